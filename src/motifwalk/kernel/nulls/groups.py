"""The graphs that also keep the number of edges between each two groups of nodes.

A swap keeps those numbers just if its two tails, or its two heads, are of one group. Such swaps
leave some dense ensembles in pieces, which the group excursion joins: see docs/motifs.md.
"""

from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.graph.stubs import Corners
from motifwalk.kernel.nulls.null_model import NullModel
from motifwalk.network.value import Network
from motifwalk.support.arrays import Integers


class _Tables(NamedTuple):
    group: NDArray[np.int32]  # of each node
    # A pool is the outgoing, or the incoming, stubs of one group.
    by_pool: NDArray[np.int32]  # the stubs
    pool_first: NDArray[np.int32]  # of each stub: where its pool starts in `by_pool`
    pool_size: NDArray[np.int32]


class Groups(NullModel, _Tables):
    name = "degrees"
    connecting: ClassVar[tuple[str, ...]] = ("group swap", "cycle reversal", "group excursion")

    @classmethod
    def suits(cls, network: Network) -> bool:
        return network.groups is not None

    @classmethod
    def of(cls, network: Network) -> Self:
        sides, groups = (0 if x is None else x for x in (network.sides, network.groups))
        group = np.unique(2 * np.int64(groups) + sides, return_inverse=True)[1]
        ends = network.pairs.T.ravel()
        is_incoming = network.directed & (np.arange(len(ends)) >= network.edge_count)
        pool = (2 * group[ends] + is_incoming)[np.argsort(ends, kind="stable")]
        sizes = np.bincount(pool)
        tables = group, np.argsort(pool, kind="stable"), (sizes.cumsum() - sizes)[pool], sizes[pool]
        return cls(*(table.astype(np.int32) for table in tables))

    def kept(self, network: Network) -> Integers:
        ends = self.group[network.pairs].astype(np.int64)
        return np.sort((ends if network.directed else np.sort(ends)) @ [1 << 32, 1])

    def node_kinds(self, network: Network) -> Integers:
        return self.group.astype(np.int64)

    def allows_swap(self, corners: Corners) -> bool:
        u, v, x, y = corners
        return bool((self.group[u] == self.group[y]) | (self.group[v] == self.group[x]))

    def allows_reversal(self, cycle: tuple[int, int, int]) -> bool:
        a, b, c = self.group[cycle[0]], self.group[cycle[1]], self.group[cycle[2]]
        return bool((a == b) | (b == c) | (c == a))
