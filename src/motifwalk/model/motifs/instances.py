"""The copies of one motif, found place by place and in pieces of bounded size."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from motifwalk.model.motifs.neighbours import neighbours_of
from motifwalk.model.motifs.shapes import dyads_of
from motifwalk.network.value import Network
from motifwalk.support.arrays import Integers

CANDIDATES_AT_ONCE = 1 << 16


def _search_order(dyads: list[list[int]]) -> list[int]:
    """Each place is linked to as many earlier ones as can be, so that false starts end early."""

    def links(order: tuple[int, ...]) -> list[int]:
        return [sum(dyads[u][v] > 0 for v in order[:k]) for k, u in enumerate(order)]

    return list(max(permutations(range(len(dyads))), key=links))


def _ascending(dyads: Integers) -> set[tuple[int, int]]:
    """The pairs of places whose nodes must ascend, so that each copy is found in one order only.

    Each place comes before all to which a symmetry that fixes the earlier places can take it
    (Grochow and Kellis, RECOMB 2007).
    """
    pairs = set()
    for order in permutations(range(len(dyads))):
        if (dyads[np.ix_(order, order)] == dyads).all():
            pairs.update([(u, v) for u, v in enumerate(order) if u != v][:1])
    return pairs


class _Search:
    def __init__(self, network: Network, dyads: Integers) -> None:
        self.dyads, self.ascending = dyads, _ascending(dyads)
        lists = neighbours_of(network.node_count, network.pairs, network.directed)
        owners = np.repeat(np.arange(network.node_count), np.diff(lists.first))
        self.position, self.keys = lists.position, owners << 32 | lists.entries
        group = 4 * owners + (lists.entries & 3)
        self.by_code = lists.entries[np.argsort(group, kind="stable")] >> 2
        self.sizes = np.bincount(group, minlength=4 * network.node_count)
        self.starts = np.cumsum(self.sizes) - self.sizes

    def _dyad(self, u: Integers, v: Integers) -> Integers:
        wanted = u << 32 | v << 2
        found = self.keys[np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)]
        return np.where(found >> 2 == wanted >> 2, found & 3, 0)

    def completed(self, rows: Integers) -> Iterator[Integers]:
        """All copies whose first places are one of these rows."""
        place = rows.shape[1]
        if place == len(self.dyads):
            yield self.position[rows]
            return
        codes = self.dyads[:place, place]
        # The candidates are the neighbours of whichever linked node has the fewest of that code.
        groups = (4 * rows + codes)[:, codes > 0]
        group = groups[np.arange(len(rows)), self.sizes[groups].argmin(axis=1)]
        cuts = np.flatnonzero(np.diff(np.cumsum(self.sizes[group]) // CANDIDATES_AT_ONCE)) + 1
        for piece in np.split(np.arange(len(rows)), cuts):
            sizes = self.sizes[group[piece]]
            row = np.repeat(piece, sizes)
            within = np.arange(len(row)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
            new = self.by_code[self.starts[group[row]] + within]
            for earlier, code in enumerate(codes):
                old = rows[row, earlier]
                fits = old < new if (earlier, place) in self.ascending else old != new
                fits[fits] = self._dyad(old[fits], new[fits]) == code
                row, new = row[fits], new[fits]
            if len(row):
                yield from self.completed(np.column_stack([rows[row], new]))


def instances(network: Network, motif: str) -> Iterator[Integers]:
    """Each induced copy once, as a row of positions in `network.nodes` for a, b, c and d."""
    dyads = dyads_of(motif)
    order = _search_order(dyads)
    search = _Search(network, np.array(dyads)[np.ix_(order, order)])
    for rows in search.completed(np.arange(network.node_count)[:, None]):
        yield rows[:, np.argsort(order)]
