"""The edge lists that motifwalk writes. They say what they are, so nothing in them is guessed.

They follow KONECT's form. A label that is not a plain word is a JSON string, and a node without
edges has a comment of its own, which other programs pass over. Under `% bip` the two columns are
the two sides.
"""

import json
import re
from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.graph import Graph
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_SIGNATURE = re.compile(r"% (a?sym|bip) unweighted\n% motifwalk edge list\n")
_ISOLATED = "% isolated node "
_SECOND_SIDE = "on the second side: "
_ARCS = "% arcs lead from the first side to the second"
_LABEL = re.compile(r'"(?:[^"\\]|\\.)*+"|\S+')


def label_texts(network: Graph) -> list[str]:
    """The labels as a file will hold them."""
    texts: dict[tuple[int, str], object] = {}
    for side, label in zip(_sides(network), network.nodes, strict=True):
        if (key := (side, str(label))) in texts:
            raise InputError(
                f"the labels {texts[key]!r} and {label!r} would be one node in a file; rename one"
            )
        texts[key] = label
    return [text for _, text in texts]


def _sides(network: Graph) -> list[int]:
    return [0] * network.node_count if network.sides is None else network.sides.tolist()


def _written(label: str) -> str:
    if label.isprintable() and re.fullmatch(r'[^\s"#%][^\s"]*', label):
        return label
    return json.dumps(label, ensure_ascii=not label.isprintable())


def edge_list_text(network: Graph, comments: Iterable[str] = ()) -> str:
    """The network in a form that `read_network` reads back with every label and node."""
    labels = [_written(text) for text in label_texts(network)]
    degree = np.bincount(network.pairs.ravel(), minlength=network.node_count)
    kind, sides = "asym" if network.directed else "sym", _sides(network)
    lines = [
        f"% {'bip' if network.bipartite else kind} unweighted",
        "% motifwalk edge list",
        *[_ARCS] * (network.bipartite and network.directed),
        *(f"% {text}" for text in comments),
        *(
            _ISOLATED + _SECOND_SIDE * sides[node] + labels[node]
            for node in np.flatnonzero(degree == 0)
        ),
        *(f"{labels[tail]} {labels[head]}" for tail, head in network.pairs.tolist()),
    ]
    return "\n".join([*lines, ""])


def _labels(text: str) -> Sequence[str]:
    if '"' not in text:
        return text.split()
    try:
        return [json.loads(word) if word[0] == '"' else word for word in _LABEL.findall(text)]
    except ValueError:
        return ()


def recognises(source: Source, options: Options) -> bool:
    return options.columns is None and bool(_SIGNATURE.match(source.text))


def read(source: Source, options: Options) -> RawNetwork:
    source.check_edge_lines()
    bipartite = source.text.startswith("% bip")
    first: dict[str, int] = {}
    indices = (first, {} if bipartite else first)
    nodes: list[str] = []
    ends, sides = array("i"), array("b")
    directed = source.text.startswith("% asym")
    for number, line in source.lines():
        isolated = line.startswith(_ISOLATED)
        if not isolated and line.lstrip()[:1] in "%#":
            directed |= bipartite and line == _ARCS
            continue
        second = bipartite and line.startswith(_ISOLATED + _SECOND_SIDE)
        labels = _labels(line.removeprefix(_ISOLATED + _SECOND_SIDE * second))
        if len(labels) != 2 - isolated:
            expected = "one node label" if isolated else "two node labels"
            raise source.error(number, f"expected {expected}, found {shown(line)}")
        for side, label in enumerate(labels, second):
            if (node := indices[side].setdefault(label, len(nodes))) == len(nodes):
                nodes.append(label)
                sides.append(side)
            if not isolated:
                ends.append(node)
    raw = RawNetwork(nodes, ends, directed, format="an edge list")
    raw.columns = "from column 1 to column 2"
    raw.sides = np.array(sides, dtype=np.int8) if bipartite else None
    return raw
