"""Swaps that are aimed at one arc.

A guided swap first draws a pair of nodes. If the arc between them is absent it is made, from a
free stub at each end: one whose neighbour is no neighbour of the other end. If it is present it
is broken, by a swap with a uniform arc. Neither touches a neighbour that the pair shares, or the
reverse arc, so the chance of drawing the pair is the same before and after, and cancels. The
Hastings ratio of making is then (free stubs of u)(free stubs of v) / (number of arcs).
"""

import math
from dataclasses import replace
from functools import partial

from motifwalk.kernel.biases.bias import field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined, select
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import (
    Graph,
    corners_of,
    dyad,
    in_range,
    is_directed,
    is_mutual,
    out_range,
    stub_of_arc,
    swap,
)
from motifwalk.kernel.moves.early_draw import Drawn, drawing_early
from motifwalk.kernel.moves.look_ahead import will_draw_node, will_read_node
from motifwalk.kernel.moves.move import (
    COST_OF_GUIDING,
    Chain,
    Move,
    check_swap,
    foresee_nothing,
    passes,
    tally,
    word_passes,
)
from motifwalk.kernel.moves.plain_swap import moves_single_arcs
from motifwalk.kernel.moves.proposals import (
    HEAD_TABLE,
    RECIPROCAL_TABLE,
    TAIL_TABLE,
    can_draw,
    draw_arc,
    draw_node,
)
from motifwalk.kernel.random import Stream, below, next_word
from motifwalk.kernel.tallies import ACCEPTED, JUDGED

# How the pair is drawn. The variants follow those of the plain swaps.
PAIR = 2  # both nodes by fixed weights
RECIPROCAL = 3  # against an arc
WEDGE = 4  # 4 to 7: two neighbours of a centre; bit 0 puts u, and bit 1 v, on its incoming side
FIELD = 8  # by the bias
_WAYS = ("pair", "reciprocal", "wedge out-out", "wedge in-out", "wedge out-in", "wedge in-in")
ANY_SORT = -1  # of a stub, where 0 is that of a single arc and 1 that of a mutual pair


@inlined
def _draw_ends(chain: Chain, kind: int) -> Drawn:
    """Each end as the stub that leads to it, or as ~node, and a spare word."""
    graph, proposal, stream = chain.graph, chain.proposal, chain.stream
    variant = int(proposal.variants[kind])
    if variant == FIELD:
        u, v = chain.bias.draw_pair(stream)
        return ~u, ~v, next_word(stream)
    first_word, second_word = next_word(stream), next_word(stream)
    if variant == PAIR:
        u = draw_node(graph, proposal, TAIL_TABLE, first_word)
        return ~u, ~draw_node(graph, proposal, HEAD_TABLE, second_word), next_word(stream)
    if is_directed(graph) and variant == RECIPROCAL:
        v = draw_node(graph, proposal, RECIPROCAL_TABLE, first_word)
        first, degree = out_range(graph, v)
        pick, rest = below(second_word, degree)
        return first + pick, ~v, rest
    sides = variant - WEDGE
    centre = draw_node(graph, proposal, sides, first_word)
    u_first, u_choices = in_range(graph, centre) if sides & 1 else out_range(graph, centre)
    v_first, v_choices = in_range(graph, centre) if sides & 2 else out_range(graph, centre)
    same_side = u_first == v_first
    u_pick, rest = below(second_word, u_choices)
    v_pick, rest = below(rest, v_choices - same_side)
    v_pick += same_side & (v_pick >= u_pick)
    return u_first + u_pick, v_first + v_pick, rest


_draw_early = drawing_early(_draw_ends)


@inlined
def _pair_of(graph: Graph, drawn: Drawn) -> Drawn:
    u, v, word = drawn
    tail = int(graph.neighbour[u]) if u >= 0 else ~u
    return tail, int(graph.neighbour[v]) if v >= 0 else ~v, word


@inlined
def draw_pair(chain: Chain, kind: int) -> Drawn:
    """The tail and the head of the arc to make or break, which may be equal, and a spare word."""
    return _pair_of(chain.graph, _draw_early(chain, kind))


@inlined
def _draw_free_stub(
    graph: Graph, stubs: tuple[int, int], other: int, sort: int, stream: Stream
) -> int:
    """A uniform choice among the free ones of this sort, of which there must be one."""
    while True:
        stub = stubs[0] + below(next_word(stream), stubs[1])[0]
        is_of_sort = sort == ANY_SORT or is_mutual(graph, stub) == sort
        if (dyad(graph, other, int(graph.neighbour[stub])) == 0) & is_of_sort:
            return stub


@inlined
def draw_making(graph: Graph, u: int, v: int, sort: int, stream: Stream) -> tuple[int, int]:
    """The stubs of a guided swap that makes the arc u→v."""
    out_stub = _draw_free_stub(graph, out_range(graph, u), v, sort, stream)
    return out_stub, _draw_free_stub(graph, in_range(graph, v), u, sort, stream)


@inlined
def breaking_with(graph: Graph, u: int, v: int, other: int) -> tuple[int, int]:
    """The stubs of the swap of u→v with another arc, or -1 if no making could undo it."""
    if dyad(graph, u, int(graph.owner[other])) | dyad(graph, v, int(graph.neighbour[other])):
        return -1, -1
    return stub_of_arc(graph, u, v), int(graph.mate[other])


@inlined
def draw_breaking(graph: Graph, u: int, v: int, stream: Stream) -> tuple[int, int]:
    return breaking_with(graph, u, v, draw_arc(graph, next_word(stream))[0])


@inlined
def delay(first_ratio: float, back_ratio: float, hastings: float) -> float:
    """ln of the chance of passing a guided swap's first test backwards, over that forwards."""
    return min(0.0, back_ratio - hastings) - min(0.0, first_ratio + hastings)


@inlined
def _step(chain: Chain, kind: int, count: int) -> int:
    """Make or break an arc, with delayed acceptance (Christen and Fox 2005).

    A first test looks at that arc alone, and turns most proposals down at a quarter of the cost.
    The second test counts the first as part of the proposal, in both directions.
    """
    graph, statistic, bias, stream = chain.graph, chain.statistic, chain.bias, chain.stream
    tail, head, word = draw_pair(chain, kind)
    if tail == head:
        return 0
    code = dyad(graph, tail, head)
    breaking = code & 1
    gain, tied_out, tied_in = statistic.guide(graph, tail, head, code)
    ln, sign = chain.proposal.logarithms, 1 - 2 * breaking
    # Without a free stub at each end this is NaN, which fails the test.
    ln_free = ln[out_range(graph, tail)[1] - tied_out] + ln[in_range(graph, head)[1] - tied_in]
    hastings = sign * (ln_free - chain.proposal.ln_arcs)
    pull = sign * bias.field(tail, head)
    first_ratio = log_ratio_of(bias, count, select(breaking > 0, -gain, gain), pull)
    if not word_passes(first_ratio + hastings, 1.0, 1.0, word):
        return 0

    if breaking:
        out_stub, in_stub = draw_breaking(graph, tail, head, stream)
        if out_stub < 0:
            return 0
    else:
        out_stub, in_stub = draw_making(graph, tail, head, ANY_SORT, stream)
    corners = corners_of(graph, out_stub, in_stub)
    is_valid, uv, yx = check_swap(chain, corners)
    if not is_valid:
        return 0
    tally(chain, kind, JUDGED, 1)
    change, swap_code = statistic.swap_change(graph, out_stub, in_stub, corners, uv, yx)
    whole_pull = field_change(bias, corners)
    log_ratio = log_ratio_of(bias, count, change, whole_pull)
    if log_ratio == -math.inf:
        return 0
    gain += statistic.drift(swap_code, breaking)
    back_ratio = bias.log_ratio(count + change, -sign * gain) + bias.field_ratio(whole_pull, -pull)
    log_ratio += delay(first_ratio, back_ratio, hastings)
    if not passes(log_ratio + hastings, 1.0, 1.0, stream):
        return 0
    tally(chain, kind, ACCEPTED, 1)
    swap(graph, out_stub, in_stub)
    return change


@inlined
def _foresee(chain: Chain, kind: int, depth: int) -> int:
    variant = int(chain.proposal.variants[kind])
    if variant == PAIR:
        will_draw_node(chain, TAIL_TABLE, next_word(chain.stream))
        will_draw_node(chain, HEAD_TABLE, next_word(chain.stream))
        return False
    if depth:
        for node in _pair_of(chain.graph, _draw_ends(chain, kind))[:2]:
            will_read_node(chain, node)
    else:
        table = RECIPROCAL_TABLE if variant == RECIPROCAL else variant - WEDGE
        will_draw_node(chain, table, next_word(chain.stream))
    return depth == 0


def _is_possible(variant: int, ensemble: Ensemble) -> bool:
    if variant == PAIR:
        return True
    table = RECIPROCAL_TABLE if variant == RECIPROCAL else variant - WEDGE
    return (ensemble.directed or variant == WEDGE) and can_draw(ensemble, table)


GUIDED_SWAPS = [
    Move(
        f"guided {way}",
        _step,
        moves_single_arcs,
        partial(_is_possible, variant),
        variant=variant,
        extra_cost=COST_OF_GUIDING,
        cost_of_judging=lambda _: 5.0,  # it follows a mispredicted test, and has more to draw
        foresee=_foresee,
    )
    for variant, way in enumerate(_WAYS, start=PAIR)
]
# It has parts only where a sweep gives it some.
FIELD_SWAP = replace(
    GUIDED_SWAPS[0],
    name="guided by the field",
    variant=FIELD,
    least_parts=lambda _: 0,
    competes=False,
    foresee=foresee_nothing,  # the blocks stay in the cache
)
GUIDED_SWAPS.append(FIELD_SWAP)
