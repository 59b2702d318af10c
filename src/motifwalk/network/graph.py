"""What a Network holds. Converters and writers need no more, so they stand below `Network`."""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Graph:
    __slots__ = ("_directed", "_nodes", "_pairs")

    def __init__(self, nodes: Sequence[Hashable], pairs: ArrayLike, directed: bool) -> None:
        self._nodes = tuple(nodes)
        self._pairs = np.array(pairs, dtype=np.int32).reshape(-1, 2)
        self._pairs.flags.writeable = False
        self._directed = directed

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The node labels."""
        return self._nodes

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


def faults(network: Graph) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which edges are self-loops, and which others repeat an earlier edge."""
    pairs = network.pairs if network.directed else np.sort(network.pairs, axis=1)
    keys = pairs[:, 0].astype(np.int64) * network.node_count + pairs[:, 1]
    loops = pairs[:, 0] == pairs[:, 1]
    repeats = ~loops
    repeats[np.unique(keys, return_index=True)[1]] = False
    return loops, repeats
