"""The directed 4-node motifs, from the lists of the nodes within two steps of the toggled arc u→v.

A node is near if its type is not 0. Any two near nodes are first counted as if they were unlinked,
which needs only the number of each type. The lists of the near nodes then put the linked pairs
right, and add the nodes that only they reach.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import inlined, population
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import UNLINKED, Graph, dyad, in_range, out_range
from motifwalk.model.motifs.triads import IN, MUTUAL, OUT, REVERSED
from motifwalk.support.arrays import Integers

END = 16  # the type of u and v themselves, and of UNLINKED
TYPES = 17
Small = NDArray[np.int8]


class NearTables(NamedTuple):
    """The first axis is the case. Gains are doubled."""

    apart: Small  # [·, type, type]: of two unlinked nodes; not doubled
    linked: Small  # [·, type of w, type of x, dyad(w, x)]: what their link adds to that
    read: Small  # [·, type]: OUT and IN, for the stubs of such a node that have any gain
    type_of: Small  # of each node + 1; 0 between calls
    near: NDArray[np.int32]
    of_type: Integers  # how many near nodes; 0 between calls


def _split(gain: Small) -> tuple[Small, Small, Small]:
    apart, link = gain[:, :, 0], gain - gain[:, :, :1]
    # A link between two near nodes can be seen from either. Give it to the one whose list must be
    # read anyway, or else has the most to show, so that few lists are read.
    linked = np.zeros((TYPES, TYPES, 4), dtype=np.int8)
    merit = 1000 * link[:, 0].any(axis=1) + (link != 0).sum(axis=(1, 2))
    for kind in 1 + np.argsort(-merit[1:], kind="stable"):
        linked[kind, :16] = 2 * link[kind] - linked[:16, kind][:, REVERSED]
        linked[kind, kind] = link[kind, kind]
    used = np.asarray(linked.any(axis=1))
    read = OUT * (used[:, OUT] | used[:, MUTUAL]) + IN * used[:, IN]
    return np.pad(apart, (0, 1)), linked, read.astype(np.int8)


def near_tables(ensemble: Ensemble, cases: list[Small]) -> NearTables:
    """Each case is a gain by [type of w, type of x, dyad(w, x)]."""
    parts = [_split(gain) for gain in cases]
    apart, linked, read = (np.array([each[k] for each in parts], np.int8).ravel() for k in range(3))
    type_of = np.zeros(ensemble.network.node_count + 1, dtype=np.int8)
    type_of[UNLINKED + 1] = END
    near = np.zeros(2 * ensemble.largest_degree + 1, dtype=np.int32)
    return NearTables(apart, linked, read, type_of, near, np.zeros(TYPES, np.int64))


@inlined
def _note(tables: NearTables, graph: Graph, stubs: tuple[int, int], code: int, near: int) -> int:
    for stub in range(stubs[0], stubs[0] + stubs[1]):
        w = int(graph.neighbour[stub])
        kind = tables.type_of[w + 1]
        tables.near[near] = w
        near += kind == 0
        tables.type_of[w + 1] = kind if kind == END else kind | code
    return near


@inlined
def _through(tables: NearTables, graph: Graph, w: int, row: int) -> int:
    """Twice the gain from the links of a near node."""
    total = 0
    for side in range(2):
        if tables.read[row] >> side & 1:
            first, degree = in_range(graph, w) if side else out_range(graph, w)
            for stub in range(first, first + degree):
                x = int(graph.neighbour[stub])
                entry = 4 * (TYPES * row + tables.type_of[x + 1])
                if tables.linked[entry + 1 + side] | tables.linked[entry + MUTUAL]:
                    code = dyad(graph, w, x)
                    # A mutual neighbour holds two stubs, and counts at the outgoing one.
                    total += 0 if side and code == MUTUAL else tables.linked[entry + code]
    return total


@inlined
def near_gain(tables: NearTables, case: int, graph: Graph, u: int, v: int) -> int:
    rows, near = TYPES * case, 0
    tables.type_of[u + 1] = tables.type_of[v + 1] = END
    for turn in range(4):
        node, incoming = v if turn & 1 else u, turn >> 1
        stubs = in_range(graph, node) if incoming else out_range(graph, node)
        near = _note(tables, graph, stubs, OUT + incoming << 2 * (turn & 1), near)
    total, present = 0, 0
    for listed in range(near):
        w = int(tables.near[listed])
        kind = int(tables.type_of[w + 1])
        tables.of_type[kind] += 1
        present |= 1 << kind
        if tables.read[rows + kind]:
            total += _through(tables, graph, w, rows + kind)
    while present:
        kind = population((present & -present) - 1)
        present &= present - 1
        row, number, others = TYPES * (rows + kind), tables.of_type[kind], present
        tables.of_type[kind] = 0
        total += number * (number - 1) * tables.apart[row + kind]
        while others:
            other = population((others & -others) - 1)
            others &= others - 1
            total += 2 * number * tables.of_type[other] * tables.apart[row + other]
    for listed in range(near):
        tables.type_of[tables.near[listed] + 1] = 0
    tables.type_of[u + 1] = tables.type_of[v + 1] = 0
    return total >> 1
