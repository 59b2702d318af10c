"""A step of each kind: draw, judge, and apply if accepted. Each returns the count's change."""

import math

import numpy as np

from motifwalk.kernel import births, moves, mutual
from motifwalk.kernel.changes import (
    Observable,
    arc_gain,
    cycle_change,
    shared_count,
    swap_change,
)
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph import Graph, dyad, in_range, is_directed, out_range, swap
from motifwalk.kernel.moves import Proposal
from motifwalk.kernel.random import Stream, below, fraction, next_word
from motifwalk.kernel.weights import (
    ACCEPTED,
    JUDGED,
    MOVE_COLUMNS,
    Walk,
    log_ratio_of,
)


@inlined
def passes(log_ratio: float, numerator: float, denominator: float, stream: Stream) -> bool:
    """True with probability min(1, exp(log_ratio) × numerator / denominator).

    A float's bits, read as an integer, are its logarithm to within 0.06. That settles nearly
    every case without the exponential.
    """
    threshold = denominator * (fraction(next_word(stream)) + 2.0**-54)
    bits = np.float64(numerator).view(np.int64) - np.float64(threshold).view(np.int64)
    margin = log_ratio + bits * (math.log(2) / 2**52)
    if abs(margin) > 0.0625:
        return bool(margin > 0)
    return threshold < numerator * math.exp(log_ratio)


@inlined
def _delay(first_ratio: float, back_ratio: float, hastings: float) -> float:
    """ln of the chance of passing a guided swap's first test backwards, over that forwards."""
    return min(0.0, back_ratio - hastings) - min(0.0, first_ratio + hastings)


@inlined
def plain_swap(
    graph: Graph,
    observable: Observable,
    proposal: Proposal,
    state: Walk,
    kind: int,
    count: int,
    stream: Stream,
) -> int:
    if kind == moves.UNIFORM:
        (out_stub, in_stub), back, forth = moves.draw_uniform(graph, stream), 1.0, 1.0
    else:
        out_stub, in_stub, back, forth = moves.draw_focused(graph, proposal, stream)
    u, v, x, y = corners = moves.corners_of(graph, out_stub, in_stub)
    uv, yx = dyad(graph, u, v), dyad(graph, y, x)
    # If u = y or v = x, the arc u→v exists already.
    if ((uv | yx) & 1) | (u == v) | (x == y):
        return 0
    state.moves[kind * MOVE_COLUMNS + JUDGED] += 1
    change, _ = swap_change(graph, observable, corners, uv, yx)
    if not passes(log_ratio_of(state, count, change), back, forth, stream):
        return 0
    state.moves[kind * MOVE_COLUMNS + ACCEPTED] += 1
    swap(graph, out_stub, in_stub)
    return change


@inlined
def guided_swap(
    graph: Graph,
    observable: Observable,
    proposal: Proposal,
    state: Walk,
    kind: int,
    count: int,
    stream: Stream,
) -> int:
    """Make or break an arc, with delayed acceptance (Christen and Fox 2005).

    A first test looks at that arc alone, and turns most proposals down at a quarter of the cost.
    The second test counts the first as part of the proposal, in both directions.
    """
    tail, head = moves.draw_pair(graph, proposal, kind, stream)
    if tail == head:
        return 0
    code = dyad(graph, tail, head)
    breaking = code & 1
    gain, tied_out, tied_in = arc_gain(graph, observable, tail, head, code)
    free = (out_range(graph, tail)[1] - tied_out) * (in_range(graph, head)[1] - tied_in)
    if free == 0:
        return 0
    arcs = moves.arc_count(graph)
    back, forth = float(arcs if breaking else free), float(free if breaking else arcs)
    sign = 1 - 2 * breaking
    first_ratio = log_ratio_of(state, count, sign * gain)
    if not passes(first_ratio, back, forth, stream):
        return 0

    if breaking:
        out_stub, in_stub = moves.draw_breaking(graph, tail, head, stream)
        if out_stub < 0:
            return 0
    else:
        out_stub, in_stub = moves.draw_making(graph, tail, head, stream)
    u, v, x, y = corners = moves.corners_of(graph, out_stub, in_stub)
    uv, yx = dyad(graph, u, v), dyad(graph, y, x)
    if ((uv | yx) & 1) | (u == v) | (x == y):
        return 0
    state.moves[kind * MOVE_COLUMNS + JUDGED] += 1
    change, surroundings = swap_change(graph, observable, corners, uv, yx)
    log_ratio = log_ratio_of(state, count, change)
    if log_ratio == -math.inf:
        return 0
    gain += observable.drift[2 * surroundings + breaking]
    back_ratio = log_ratio_of(state, count + change, -sign * gain)
    log_ratio += _delay(first_ratio, back_ratio, math.log(back / forth))
    if not passes(log_ratio, back, forth, stream):
        return 0
    state.moves[kind * MOVE_COLUMNS + ACCEPTED] += 1
    swap(graph, out_stub, in_stub)
    return change


@inlined
def link_swap(
    graph: Graph,
    observable: Observable,
    proposal: Proposal,
    state: Walk,
    kind: int,
    count: int,
    stream: Stream,
) -> int:
    """A swap of any kind under the mutual null."""
    back, forth, sign, gain, first_ratio = 1.0, 1.0, 0, 0, 0.0
    if kind == moves.UNIFORM:
        out_stub, _ = moves.draw_arc(graph, next_word(stream))
        sort = mutual.is_mutual(graph, out_stub)
        in_stub = int(graph.mate[mutual.draw_arc_of_sort(graph, sort, stream)])
    elif kind == moves.FOCUSED:
        out_stub, in_stub, back, forth = moves.draw_focused(graph, proposal, stream)
        sort = mutual.is_mutual(graph, out_stub)
    else:
        tail, head = moves.draw_pair(graph, proposal, kind, stream)
        code = dyad(graph, tail, head)
        if tail == head or code == 2:
            return 0
        sort, sign = code >> 1 if code else below(next_word(stream), 2)[0], -1 if code else 1
        gain, tied_out, tied_in = mutual.link_gain(graph, observable, tail, head, sort)
        # Making first tosses a coin for the sort of link, which doubles its choices.
        free = 2 * (out_range(graph, tail)[1] - tied_out) * (in_range(graph, head)[1] - tied_in)
        arcs = proposal.mutual_arcs if sort else moves.arc_count(graph) - proposal.mutual_arcs
        back, forth = float(arcs if code else free), float(free if code else arcs)
        first_ratio = log_ratio_of(state, count, sign * gain)
        if free * arcs == 0 or not passes(first_ratio, back, forth, stream):
            return 0
        if code:
            other = mutual.draw_arc_of_sort(graph, sort, stream)
            out_stub, in_stub = moves.breaking_with(graph, tail, head, other)
        else:
            out_stub, in_stub = moves.draw_making(graph, tail, head, stream)
        if out_stub < 0:
            return 0
    corners = moves.corners_of(graph, out_stub, in_stub)
    if not mutual.can_swap_links(graph, corners, sort):
        return 0
    state.moves[kind * MOVE_COLUMNS + JUDGED] += 1
    change = mutual.link_swap_change(graph, observable, corners, sort)
    log_ratio = log_ratio_of(state, count, change)
    if sign and log_ratio > -math.inf:
        back_ratio = log_ratio_of(state, count + change, -sign * gain)
        log_ratio += _delay(first_ratio, back_ratio, math.log(back / forth))
    if not passes(log_ratio, back, forth, stream):
        return 0
    state.moves[kind * MOVE_COLUMNS + ACCEPTED] += 1
    mutual.swap_links(graph, out_stub, in_stub, sort)
    return change


@inlined
def excursion(
    graph: Graph,
    observable: Observable,
    proposal: Proposal,
    state: Walk,
    count: int,
    stream: Stream,
) -> int:
    swaps, change, is_home = mutual.set_out(graph, observable, proposal, stream)
    state.moves[moves.EXCURSION * MOVE_COLUMNS + JUDGED] += 3 * swaps
    if is_home and passes(log_ratio_of(state, count, change), 1.0, 1.0, stream):
        return change
    mutual.turn_back(graph, proposal, swaps)
    return 0


@inlined
def cycle_reversal(
    graph: Graph, observable: Observable, state: Walk, count: int, stream: Stream
) -> int:
    a, b, c = moves.draw_cycle(graph, stream)
    # Half are let pass, or the lone triangle would flip in step with the clock.
    if a < 0 or fraction(next_word(stream)) < 0.5:
        return 0
    change = cycle_change(graph, observable, (a, b, c))
    if not passes(log_ratio_of(state, count, change), 1.0, 1.0, stream):
        return 0
    moves.reverse_cycle(graph, (a, b, c))
    return change


@inlined
def birth_or_death(
    graph: Graph,
    observable: Observable,
    proposal: Proposal,
    state: Walk,
    count: int,
    stream: Stream,
) -> int:
    listed = int(proposal.triangles[0])
    dying, rest = below(next_word(stream), 2)
    if not births.has_room(graph, listed + 1 - dying) or listed < dying:
        return 0
    row, rest = below(rest, listed)
    if dying:
        tail, head, centre = births.listed_wedge(proposal, row + 1, rest)
    else:
        tail, head, centre = births.draw_wedge(graph, proposal, stream)
    if tail == head or out_range(graph, tail)[1] == 0 or dyad(graph, tail, head) != dying:
        return 0
    # With the centre as their only shared neighbour, all else follows from its two dyads.
    p, q = dyad(graph, tail, centre), dyad(graph, head, centre)
    change, tied_out, tied_in, draws = 1, 1, 1, 1
    if is_directed(graph):
        change, tied_out, tied_in = int(observable.shared_gain[4 * p + q]), p & 1, q >> 1
        draws = (1 + (p == 3)) * (1 + (q == 3))  # a mutual neighbour holds two stubs
    free = (out_range(graph, tail)[1] - tied_out) * (in_range(graph, head)[1] - tied_in)
    if free == 0:
        return 0
    # A birth is proposed with chance draws / (stub pairs × free), a death with 1 / (6 T arcs).
    death, birth = (
        proposal.stub_pairs * free,
        6.0 * (listed + 1 - dying) * moves.arc_count(graph) * draws,
    )
    change *= 1 - 2 * dying
    if not passes(
        log_ratio_of(state, count, change),
        birth if dying else death,
        death if dying else birth,
        stream,
    ):
        return 0
    state.moves[moves.BIRTH * MOVE_COLUMNS + JUDGED] += 1
    if shared_count(graph, observable, tail, head) != 1:
        return 0
    if dying:
        out_stub, in_stub = moves.draw_breaking(graph, tail, head, stream)
    else:
        out_stub, in_stub = moves.draw_making(graph, tail, head, stream)
    if out_stub < 0 or not births.is_lone(
        graph, observable, moves.corners_of(graph, out_stub, in_stub), dying
    ):
        return 0
    state.moves[moves.BIRTH * MOVE_COLUMNS + ACCEPTED] += 1
    swap(graph, out_stub, in_stub)
    if dying:
        births.note_death(proposal, row + 1)
    else:
        births.note_birth(proposal, tail, head, centre)
    return change
