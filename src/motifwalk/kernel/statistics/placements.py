"""The directed 4-node motifs, by placing the toggled arc u→v in them and matching rows of bits.

Each placement fixes the dyad codes of the two other nodes w and x, with u, with v and with each
other. The nodes w come from the shortest list that holds them all. For each, the rows of u, v and
w then count the nodes x at once.
"""

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import inlined, select
from motifwalk.kernel.graph.stubs import Graph, dyad, in_range, out_range, row_of, row_words
from motifwalk.kernel.graph.vectors import with_codes
from motifwalk.model.motifs.triads import IN, OUT, REVERSED
from motifwalk.support.arrays import Integers, Matchings

# A placement is two of these records, the second with w and x exchanged. OWN is how many of u, v
# and w have the codes of x. The gain is doubled, unless w and x are alike, so that each
# pair is met twice.
UW, VW, UX, VX, WX, OWN, GAIN = range(FIELDS := 7)
MOST_PLACEMENTS = 12  # one for each ordered pair of the motif's nodes
TABLE_SIZE = (MOST_PLACEMENTS + 1) * 2 * FIELDS  # a gain of 0 ends it
_NO_LIST = 1 << 31


def placements_of(gain: NDArray[np.int8], returned: bool) -> Integers:
    """`gain[type of w, type of x, dyad(w, x)]` as a table, with the types of `four_nodes`."""
    uv = IN * returned

    def record(w: int, x: int, wx: int) -> list[int]:
        (vw, uw), (vx, ux) = divmod(w, 4), divmod(x, 4)
        own = [(0, REVERSED[uv], REVERSED[uw]), (uv, 0, REVERSED[vw]), (uw, vw, 0)]
        is_symmetric = (w, wx) == (x, REVERSED[wx])
        return [uw, vw, ux, vx, wx, own.count((ux, vx, wx)), gain[w, x, wx] * (2 - is_symmetric)]

    ways = [((w, x, wx), (x, w, int(REVERSED[wx]))) for w, x, wx in np.argwhere(gain).tolist()]
    table = [each for one, other in ways if one <= other for each in record(*one) + record(*other)]
    return np.pad(np.array(table, dtype=np.int64), (0, TABLE_SIZE - len(table)))


@inlined
def _list_with(graph: Graph, node: int, code: int) -> tuple[int, int]:
    """The stubs among which are all of the node's neighbours with this code."""
    (out_first, out_degree), (in_first, in_degree) = out_range(graph, node), in_range(graph, node)
    degree = select(code & OUT != 0, out_degree, select(code != 0, in_degree, _NO_LIST))
    return select(code & OUT != 0, out_first, in_first), degree


@inlined
def _shorter_list(graph: Graph, u: int, v: int, uw: int, vw: int) -> tuple[int, int]:
    one, other = _list_with(graph, u, uw), _list_with(graph, v, vw)
    return select(one[1] <= other[1], one[0], other[0]), min(one[1], other[1])


@inlined
def placed_gain(
    tables: Integers, start: int, listed: Matchings, graph: Graph, u: int, v: int
) -> int:
    """The absent arc's gain, by the table from `start` on. Every node has a row."""
    total = 0
    while tables[start + GAIN]:
        one = _shorter_list(graph, u, v, tables[start + UW], tables[start + VW])
        other = _shorter_list(graph, u, v, tables[start + UX], tables[start + VX])
        way = start + FIELDS * (other[1] < one[1])
        first, found = select(other[1] < one[1], other[0], one[0]), 0
        for stub in range(first, first + min(one[1], other[1])):
            w = listed[found] = graph.neighbour[stub]
            is_other, w = (w >= 0) & (w != u) & (w != v), max(w, 0)
            fits = (dyad(graph, u, w) == tables[way + UW]) & (dyad(graph, v, w) == tables[way + VW])
            found += is_other & fits
        codes, pairs = (tables[way + UX], tables[way + VX], tables[way + WX]), 0
        for place in range(found):
            rows = row_of(graph, u), row_of(graph, v), row_of(graph, int(listed[place]))
            pairs += with_codes(graph.bits, rows, row_words(graph), codes) - tables[way + OWN]
        total += tables[way + GAIN] * pairs
        start += 2 * FIELDS
    return total >> 1
