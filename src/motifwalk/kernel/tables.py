"""The tables that tell the kernel which motif to count and which moves to propose."""

from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel import moves
from motifwalk.kernel.changes import MutualObservable, Observable
from motifwalk.kernel.compiler import entry_point
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.moves import Proposal
from motifwalk.kernel.vectors import LARGEST_GAIN
from motifwalk.model.motifs.names import TRIADS, TRIANGLE
from motifwalk.model.motifs.triads import TRIANGLE_CENSUS, wedge_census

# The four nodes of a swap, which turns U→X and Y→V into U→V and Y→X.
U, V, X, Y = range(4)
Dyads = NDArray[np.int64]
Degrees = tuple[NDArray[np.int64], NDArray[np.int64]]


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
def observable(motif: str, keeps_mutual: bool = False) -> Observable:
    """The tables for one motif.

    A count is a sum of a term per triangle and a term per node, which at fixed degrees depends
    on the node's number m of mutual pairs alone (`motifs.triads`). So an arc u→v gains:

    - `shared_gain[r, p, q]` for each shared neighbour w, where r says whether v→u exists,
      p = dyad(u, w) and q = dyad(v, w);
    - if v→u exists, `mutual_gain` · (1, out-degree, in-degree, m) at each of its ends.

    A swap's four arcs are each judged in the unchanged graph. That errs only among its own four
    nodes, which `swap_correction` puts right. `drift` is what the swap does to the gains of the
    arcs u→v and u→x themselves. A second half of `swap_correction` serves swaps of mutual pairs.
    """
    directed = motif != TRIANGLE
    per_triangle = np.zeros((4, 4, 4), dtype=np.int64)
    mutual_gain = np.zeros(4, dtype=np.int64)
    if directed:
        column = TRIADS.index(motif)
        per_triangle = TRIANGLE_CENSUS[..., column]
        # The gain of one more mutual pair is linear, so it is read off at 0 and the unit vectors.
        out_degree, in_degree, mutual = np.eye(4, dtype=np.int64)[1:, :, None]
        before, after = (wedge_census(out_degree, in_degree, mutual + more) for more in (0, 1))
        mutual_gain = (after - before)[:, column].copy()
        mutual_gain[1:] -= mutual_gain[0]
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
    shares_one = np.pad(np.ones((3, 3)), (1, 0))
    shared_gain = np.append(shared_gain, [shares_one, per_triangle[3]]).astype(np.int8)
    assert np.abs(shared_gain).max() <= LARGEST_GAIN
    return (MutualObservable if keeps_mutual else Observable)(
        shared_gain=shared_gain,
        mutual_gain=mutual_gain,
        swap_correction=np.append(correction, paired_correction).astype(np.int32),
        drift=np.column_stack(drift).astype(np.int32).ravel(),
        is_open=bool(mutual_gain.any()),
    )


@entry_point
def _fill_alias_table(
    keep: NDArray[np.float64], other: NDArray[np.int32], order: NDArray[np.int64]
) -> None:
    """Walker's table: draw a uniform i, and keep it with probability keep[i] or take other[i].

    `keep` comes in as weights of mean 1, and `order` sorts them. Weights of zero are served
    first, before rounding can strand one.
    """
    heavy = len(order) - 1
    for light in range(len(order)):
        if light >= heavy:
            break
        small = order[light]
        while light < heavy:
            large = order[heavy]
            other[small] = large
            keep[large] -= 1 - keep[small]
            if keep[large] >= 1 or light == heavy - 1:
                break
            small, heavy = large, heavy - 1


def _node_weights(
    directed: bool, degrees: Degrees, focus: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The weights of the nodes in each of the alias tables."""
    (out_degree, in_degree), (tail, head) = degrees, focus
    out_side, in_side = out_degree * tail, in_degree * head
    paths = out_side * in_side / np.sqrt(tail * head)
    wedges = [
        out_side * np.maximum(out_degree - 1, 0),
        paths,
        paths,
        in_side * np.maximum(in_degree - 1, 0),
    ]
    degree = out_degree + directed * in_degree
    return np.array([*wedges, out_side, in_side, paths, degree * (degree - 1)])


def possible_kinds(ensemble: Ensemble) -> NDArray[np.bool_]:
    """Which kinds of move exist for these degrees."""
    directed, degrees = ensemble.directed, ensemble.degrees
    drawable = _node_weights(directed, degrees, np.ones((2, len(degrees[0])))).sum(axis=1) > 0
    possible = np.ones(moves.KINDS, dtype=bool)
    possible[moves.WEDGE : moves.BIRTH] = drawable[:4]
    possible[moves.BIRTH] = drawable[moves.CENTRE_TABLE]
    possible[[moves.CYCLE, moves.HANDOVER, moves.RECIPROCAL]] = (
        directed and drawable[moves.RECIPROCAL_TABLE]
    )
    possible[moves.WEDGE + 1 : moves.BIRTH] &= directed
    possible[moves.EXCURSION] = ensemble.keeps_mutual
    possible[moves.RECIPROCAL] &= not ensemble.keeps_mutual
    return possible


def _menu(parts: NDArray[np.int64]) -> NDArray[np.uint8]:
    """The kinds spread evenly through the menu. Births stay out, and the others fill their room."""
    parts = parts[: moves.BIRTH]
    kinds = np.repeat(np.arange(moves.BIRTH, dtype=np.uint8), parts)
    spread = np.concatenate([(np.arange(part) + 0.5) / part for part in parts if part])
    return np.resize(kinds[np.argsort(spread, kind="stable")], moves.MENU_SIZE)


def shares(parts: NDArray[np.int64]) -> NDArray[np.float64]:
    """The share of all steps that each kind gets."""
    births = parts[moves.BIRTH] / moves.MENU_SIZE
    return np.append(
        np.bincount(_menu(parts), minlength=moves.BIRTH) * (1 - births) / moves.MENU_SIZE, births
    )


def only_births(mixture: Proposal) -> Proposal:
    """The proposal for a spell of births, before which `triangles` must be listed afresh."""
    return mixture._replace(menu=np.full(moves.MENU_SIZE, moves.BIRTH, dtype=np.uint8))


def proposal(ensemble: Ensemble, parts: NDArray[np.int64], focus: NDArray[np.float64]) -> Proposal:
    """The tables for a mixture that gives `parts[kind]` of the menu's entries to each kind.

    `focus` holds positive weights for each node's outgoing and incoming stubs, in two rows that
    are equal for an undirected graph.
    """
    if parts.sum() != moves.MENU_SIZE:
        raise ValueError(f"the parts of a mixture must add up to {moves.MENU_SIZE}")
    keep = _node_weights(ensemble.directed, ensemble.degrees, focus)
    stub_pairs = float(keep[moves.CENTRE_TABLE].sum())
    other = np.tile(np.arange(keep.shape[1], dtype=np.int32), (len(keep), 1))
    for row in np.flatnonzero(keep.any(axis=1)):
        keep[row] /= keep[row].mean()
        _fill_alias_table(keep[row], other[row], np.argsort(keep[row], kind="stable"))
    return Proposal(
        menu=_menu(parts),
        alias_keep=keep.ravel(),
        alias_other=other.ravel(),
        stub_weight=focus.T.flatten(),
        triangles=np.zeros(3 * (ensemble.network.edge_count + 1), dtype=np.int32),
        trail=np.zeros(2 * moves.LONGEST_TRAIL, dtype=np.int32),
        excess=np.zeros(ensemble.network.node_count, dtype=np.int32),
        mutual_arcs=ensemble.mutual_arcs,
        stub_pairs=stub_pairs,
    )
