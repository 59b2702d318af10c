"""The tables from which the change in a 3-node motif's count is read."""

from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.graph.shared import EACH_ONCE
from motifwalk.kernel.graph.vectors import LARGEST_GAIN
from motifwalk.model.motifs.triads import MUTUAL_GAIN, TRIANGLE_CENSUS, wedge_census

# The four nodes of a swap, which turns U→X and Y→V into U→V and Y→X.
U, V, X, Y = range(4)
# What follows the gains in `shared_gain`: a table of ones, the gains of a whole mutual pair, and
# the gains for sums over all nodes.
ONES, MUTUAL_LINKS, ALL_NODES = 32, 48, 64
# What follows the corrections in `swap_correction`: those for mutual pairs, and for such sums.
LINK_CORRECTION, ALL_NODES_CORRECTION = 256, 512
Dyads = NDArray[np.int64]


class TriadTables(NamedTuple):
    shared_gain: NDArray[np.int8]
    mutual_gain: NDArray[np.int64]
    dyad_gain: NDArray[np.int64]
    swap_correction: NDArray[np.int32]
    gain_drift: NDArray[np.int32]
    is_open: bool
    column: int  # in the census


@cache
def _four_node_graphs(directed: bool) -> tuple[Dyads, Dyads]:
    """The dyad codes [surroundings, node, node] before and after a swap."""
    optional = [(V, U), (X, Y), (X, U), (V, Y), (U, Y), (Y, U), (V, X), (X, V)]
    graphs = []
    for moved in ([(U, X), (Y, V)], [(U, V), (Y, X)]):
        arcs = np.zeros((256, 4, 4), dtype=np.int64)
        for bit, (tail, head) in enumerate(optional):
            arcs[:, tail, head] = np.arange(256) >> bit & 1
        for tail, head in moved:
            arcs[:, tail, head] = 1
        back = arcs.transpose(0, 2, 1)
        graphs.append(arcs + 2 * back if directed else arcs | back)
    return graphs[0], graphs[1]


@cache
def triad_tables(directed: bool, column: int) -> TriadTables:
    """The tables for one motif.

    A count is a sum of a term per triangle and a term per node, which at fixed degrees depends
    on the node's number m of mutual pairs alone (`model.motifs`). So an arc u→v gains:

    - `shared_gain[r, p, q]` for each shared neighbour w, where r says whether v→u exists,
      p = dyad(u, w) and q = dyad(v, w);
    - if v→u exists, `mutual_gain` · (1, out-degree, in-degree, m) at each of its ends.

    The degrees are sums over w too. So a sum over all nodes, shared or not, takes them in at no
    cost, and leaves only `dyad_gain[dyad(u, v)]`.

    A swap's four arcs are each judged in the unchanged graph. That errs only among its own four
    nodes, which `swap_correction` puts right. `gain_drift` is what the swap does to the gains of
    the arcs u→v and u→x themselves.
    """
    per_triangle = np.zeros((4, 4, 4), dtype=np.int64)
    mutual_gain = np.zeros(4, dtype=np.int64)
    if directed:
        per_triangle = TRIANGLE_CENSUS[..., column]
        mutual_gain = MUTUAL_GAIN[:, column].copy()
    else:
        per_triangle[1, 1, 1] = 1
    shared_gain = per_triangle[1::2] - per_triangle[::2]

    def degrees(dyads: Dyads) -> list[NDArray[np.int64]]:
        return [(dyads & code == code).sum(axis=2) for code in (1, 2, 3)]

    def count(dyads: Dyads) -> NDArray[np.int64]:
        total = wedge_census(*degrees(dyads))[:, column] if directed else np.zeros(256, np.int64)
        for a, b, c in combinations(range(4), 3):
            total += per_triangle[dyads[:, a, b], dyads[:, a, c], dyads[:, b, c]]
        return total

    def gain(dyads: Dyads, u: int, v: int) -> NDArray[np.int64]:
        reverse, present = dyads[:, u, v] >> 1, dyads[:, u, v] & 1
        total: NDArray[np.int64] = shared_gain[reverse[:, None], dyads[:, u], dyads[:, v]].sum(1)
        for end in (u, v):
            out_degree, in_degree, mutual = (degree[:, end] for degree in degrees(dyads))
            total += reverse * (
                mutual_gain @ [np.ones_like(mutual), out_degree, in_degree, mutual - present]
            )
        return total

    before, after = _four_node_graphs(directed)
    judged = gain(before, U, V) + gain(before, Y, X) - gain(before, U, X) - gain(before, Y, V)
    drift = [gain(after, U, head) - gain(before, U, head) for head in (V, X)]
    correction = count(after) - count(before) - judged

    def paired(dyads: Dyads) -> Dyads:
        """The graphs with both moved arcs made mutual, and no other arc between those sides."""
        dyads = np.take(dyads, np.arange(256) & ~15, axis=0)
        dyads[:, [[U], [Y]], [V, X]] *= 3
        dyads[:, [[V], [X]], [U, Y]] = dyads[:, [U, Y], [[V], [X]]]
        return dyads

    before, after = paired(before), paired(after)
    paired_correction = count(after) - count(before)
    for u, v, sign in ((U, V, 1), (Y, X, 1), (U, X, -1), (Y, V, -1)):
        paired_correction -= sign * per_triangle[3, before[:, u], before[:, v]].sum(axis=1)

    codes, (constant, *by_degree) = np.arange(4), mutual_gain
    by_code = np.dot(by_degree, [codes & code == code for code in (1, 2, 3)])
    of_all = shared_gain[0], shared_gain[1] + by_code[:, None] + by_code
    dyad_gain = 2 * (codes >> 1) * (constant - by_degree[2] * (codes & 1))
    of_dyads = dyad_gain[_four_node_graphs(directed)[0][:, [U, Y, U, Y], [V, X, X, V]]]
    gains = np.array([*shared_gain, EACH_ONCE.reshape(4, 4), per_triangle[3], *of_all], np.int8)
    assert np.abs(gains).max() <= LARGEST_GAIN
    corrections = correction, paired_correction, correction + of_dyads @ [1, 1, -1, -1]
    return TriadTables(
        shared_gain=gains.ravel(),
        mutual_gain=mutual_gain,
        dyad_gain=dyad_gain,
        swap_correction=np.concatenate(corrections).astype(np.int32),
        gain_drift=np.column_stack(drift).astype(np.int32).ravel(),
        is_open=bool(mutual_gain.any()),
        column=column,
    )
