"""What GraphML, GEXF and GML share: nodes that have ids and attributes, and edges between ids."""

import re
from array import array
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.raw import RawNetwork
from motifwalk.network.sides import OWN_KEY, sides_by_attribute, tell_apart

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_TYPES: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: _TRUTH[text.strip().lower()],
}


def typed(text: str, kind: str) -> object:
    """An attribute's value, or its text if that is not what the type declares."""
    try:
        return _TYPES.get(kind, str)(text)
    except (KeyError, ValueError):
        return text


@lru_cache(maxsize=1024)
def is_weight(text: str) -> bool:
    """Whether an edge loses anything with this weight."""
    return text not in ("1", "1.0") and typed(text, "float") != 1


class GraphBuilder:
    """Gathers the nodes and edges, which may come in any order."""

    def __init__(self, source: Source, format: str) -> None:
        self.source, self.format = source, format
        self.index: dict[str, int] = {}  # in the order of first mention
        self.first_line = array("i")
        self.nodes: dict[str, dict[str, Any]] = {}  # those declared, with their attributes
        self.defaults: dict[str, Any] = {}
        self.ends, self.directions, self.weights = array("i"), array("b"), 0

    def add_node(self, id: str | None, attributes: dict[str, Any], line: int) -> None:
        if id is None or id in self.nodes:
            raise self.source.error(line, "every node needs an id of its own")
        self.nodes[id] = attributes

    def add_edge(self, tail: str, head: str, directed: bool | None, line: int) -> None:
        index = self.index
        for end in (tail, head):
            if (node := index.get(end)) is None:
                node = index[end] = len(index)
                self.first_line.append(line)
            self.ends.append(node)
        self.directions.append(-1 if directed is None else directed)
        if len(self.directions) > limits.MAX_EDGES:
            limits.check_size(self.source.place(line), edges=len(self.directions))

    def _pairs(self) -> NDArray[np.int32]:
        place = {id: node for node, id in enumerate(self.nodes)}
        for id, line in zip(self.index, self.first_line, strict=True):
            if id not in place:
                raise self.source.error(line, f"the edge ends at {shown(id)}, which is not a node")
        places = np.array([place[id] for id in self.index], dtype=np.int32)
        return places[np.frombuffer(self.ends, dtype=np.int32)].reshape(-1, 2)

    def _label(self, raw: RawNetwork, pairs: NDArray[np.int32]) -> None:
        """Where the ids are mere numbers, as igraph and Gephi write them, names are the labels."""
        if not all(re.fullmatch(r"n?\d+", id) for id in self.nodes):
            return
        for sides in (None, sides_by_attribute(raw.attributes, pairs, False)[0]):
            for key in ("name", "label"):
                names = [each.get(key) for each in self.nodes.values()]
                if None not in names and tell_apart(texts := list(map(str, names)), sides):
                    raw.nodes, raw.sides = texts, sides
                    return
            if raw.directed is not False and not any(OWN_KEY in each for each in raw.attributes):
                break
        if any(each.get("name") or each.get("label") for each in self.nodes.values()):
            self.source.note(
                "the nodes' names are missing or shared in part, so their ids are used"
            )

    def finish(self) -> RawNetwork:
        limits.check_size(self.source.name, len(self.nodes))
        pairs, directions = self._pairs(), np.frombuffer(self.directions, dtype=np.int8)
        kinds = set(np.unique(directions).tolist())
        if -1 in kinds and len(kinds) > 1:
            raise InputError(
                f"{self.source.name}: only some edges say whether they are directed; "
                "give the graph a default"
            )
        # Seeds depend on the order of the edges, which is that of networkx's adjacency lists.
        arcs, edges = pairs[directions != 0], np.sort(pairs[directions == 0], axis=1)
        arcs, edges = (each[np.argsort(each[:, 0], kind="stable")] for each in (arcs, edges))
        directed = None if kinds not in ({0}, {1}) else kinds == {1}
        raw = RawNetwork(list(self.nodes), arcs, directed, edges, {"weights": self.weights})
        raw.format = self.format
        raw.attributes = [
            self.defaults | each if self.defaults else each for each in self.nodes.values()
        ]
        self._label(raw, pairs)
        return raw
