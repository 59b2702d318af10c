"""What a Network holds. Converters and writers need no more, so they stand below `Network`."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motifwalk.errors import InputError
from motifwalk.network.provenance import Provenance

Attributes = Sequence[Mapping[Any, Any]]  # of each node, or empty if no node has any


class Graph:
    __slots__ = ("_attributes", "_directed", "_groups", "_nodes", "_pairs", "_provenance", "_sides")

    def __init__(
        self,
        nodes: Sequence[Hashable],
        pairs: ArrayLike,
        directed: bool,
        *,
        sides: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        attributes: Attributes = (),
        provenance: Provenance | None = None,
    ) -> None:
        self._nodes = tuple(nodes)
        self._pairs = np.array(pairs, dtype=np.int32).reshape(-1, 2)
        self._directed = directed
        self._attributes = tuple(attributes)
        self._provenance = provenance
        self._groups = None if groups is None else np.array(groups, dtype=np.int32)
        if self._groups is not None:
            self._groups.flags.writeable = False
        self._sides = None if sides is None else np.array(sides, dtype=np.int8)
        if self._sides is not None:
            self._sides.flags.writeable = False
            self._orient(self._sides)
        self._pairs.flags.writeable = False

    def _orient(self, sides: NDArray[np.int8]) -> None:
        if not self._directed:
            backward = sides[self._pairs[:, 0]] == 1
            self._pairs[backward] = self._pairs[backward, ::-1]
        if (astray := (sides[self._pairs] != (0, 1)).any(axis=1)).any():
            edge = self.edges[int(astray.argmax())]
            raise InputError(f"the edge {edge!r} does not lead from one side to the other")

    @classmethod
    def _from(cls, graph: "Graph", pairs: ArrayLike, provenance: Provenance | None) -> Self:
        return cls(
            graph.nodes,
            pairs,
            graph.directed,
            sides=graph.sides,
            groups=graph.groups,
            attributes=graph.node_attributes,
            provenance=provenance,
        )

    def with_pairs(self, pairs: ArrayLike) -> Self:
        """The same nodes, with their labels, sides, groups and attributes, and other edges."""
        return self._from(self, pairs, None)

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def bipartite(self) -> bool:
        """Whether two sides were declared. It is not enough that two colours would do."""
        return self._sides is not None

    @property
    def sides(self) -> NDArray[np.int8] | None:
        """The side of each node, 0 or 1. Every edge is stored from side 0 to side 1."""
        return self._sides

    @property
    def groups(self) -> NDArray[np.int32] | None:
        """The number of each node's group, if groups were given."""
        return self._groups

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The node labels. In a bipartite network a label may stand once on each side."""
        return self._nodes

    @property
    def node_attributes(self) -> Attributes:
        """The attributes that each node came with, or nothing if none had any."""
        return self._attributes

    @property
    def provenance(self) -> Provenance | None:
        """How the network was read: format, columns, direction, and what was dropped."""
        return self._provenance

    @property
    def edges(self) -> list[tuple[Hashable, Hashable]]:
        """The edges as pairs of node labels."""
        return [(self._nodes[tail], self._nodes[head]) for tail, head in self._pairs.tolist()]

    @property
    def pairs(self) -> NDArray[np.int32]:
        """The edges as rows of two positions in `nodes`."""
        return self._pairs

    @property
    def node_count(self) -> int:
        return len(self._nodes)

    @property
    def edge_count(self) -> int:
        return len(self._pairs)


def faults(graph: Graph) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which edges are self-loops, and which others repeat an earlier edge."""
    pairs = graph.pairs if graph.directed else np.sort(graph.pairs, axis=1)
    keys = pairs[:, 0].astype(np.int64) * graph.node_count + pairs[:, 1]
    loops = pairs[:, 0] == pairs[:, 1]
    repeats = ~loops
    repeats[np.unique(keys, return_index=True)[1]] = False
    return loops, repeats


def all_mutual(pairs: NDArray[Any], size: int) -> bool:
    """Whether every arc is returned."""
    tails, heads = pairs.astype(np.int64).T
    return bool(np.array_equal(np.sort(tails * size + heads), np.sort(heads * size + tails)))


def distinct_labels(graph: Graph) -> Sequence[Hashable]:
    """The labels, or for every node (side, label) if some label stands on both sides."""
    if graph.sides is None or len(set(graph.nodes)) == graph.node_count:
        return graph.nodes
    return list(zip(graph.sides.tolist(), graph.nodes, strict=True))
