"""The plain and the guided swaps where each node keeps its number of mutual pairs.

A link is a single arc or a mutual pair. Two links of one sort swap like two arcs, onto pairs of
nodes that have no link, or else as in `link_exchange`. A guided swap makes a link from free stubs
of its own sort, since a node in a core may have just one such among many of the other.
"""

import math
from dataclasses import replace

import numpy as np

from motifwalk.kernel.biases.bias import link_field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.shared import sum_over_shared
from motifwalk.kernel.graph.stubs import (
    Corners,
    Graph,
    arc_count,
    corners_of,
    dyad,
    in_range,
    is_mutual,
    out_range,
    swap_links,
)
from motifwalk.kernel.moves.guided_swap import (
    GUIDED_SWAPS,
    RECIPROCAL,
    breaking_with,
    delay,
    draw_pair,
)
from motifwalk.kernel.moves.link_exchange import try_exchange
from motifwalk.kernel.moves.move import Chain, Move, passes, tally
from motifwalk.kernel.moves.plain_swap import (
    FOCUSED,
    PLAIN_SWAPS,
    UNIFORM,
    draw_focused,
    focused_chances,
)
from motifwalk.kernel.moves.proposals import draw_arc
from motifwalk.kernel.nulls.mutual import Mutual
from motifwalk.kernel.random import Stream, below, next_word
from motifwalk.kernel.statistics.statistic import Statistic
from motifwalk.kernel.tallies import ACCEPTED, JUDGED

# The table for `sum_over_shared` that counts the first node's mutual pairs with shared neighbours.
_PAIRS_OF_FIRST = np.array([p == 3 and q > 0 for p in range(4) for q in range(4)], dtype=np.int8)


class MutualChain(Chain):
    """Only for annotations."""

    null_model: Mutual


@inlined
def draw_arc_of_sort(graph: Graph, mutual: int, stream: Stream) -> int:
    """A uniform choice among the single or the mutual arcs, of which there must be one."""
    while True:
        stub, _ = draw_arc(graph, next_word(stream))
        if is_mutual(graph, stub) == mutual:
            return stub


@inlined
def _free_stubs(
    chain: MutualChain, node: int, other: int, degree: int, tied: int, mutual: int
) -> int:
    """How many are of this sort, on a side of the node with this degree and so many tied stubs."""
    free_pairs = int(chain.null_model.pairs[node])
    if free_pairs * tied:
        free_pairs -= sum_over_shared(chain.graph, node, other, _PAIRS_OF_FIRST, 0)[0]
    return free_pairs if mutual else degree - tied - free_pairs


@inlined
def _draw_free_stub(
    chain: MutualChain, node: int, stubs: tuple[int, int], other: int, mutual: int
) -> int:
    """A uniform choice among the node's free stubs of this sort, of which there must be one."""
    graph = chain.graph
    while True:
        stub = stubs[0] + below(next_word(chain.stream), stubs[1])[0]
        end = int(graph.neighbour[stub])
        if (dyad(graph, other, end) == 0) & ((dyad(graph, node, end) == 3) == mutual):
            return stub


@inlined
def can_swap_links(graph: Graph, corners: Corners, mutual: int) -> bool:
    u, v, x, y = corners
    if (u == v) | (x == y) | dyad(graph, u, v) | dyad(graph, y, x):
        return False
    return dyad(graph, u, x) >> 1 == mutual and dyad(graph, y, v) >> 1 == mutual


@inlined
def _step(chain: MutualChain, kind: int, count: int) -> int:
    graph, bias, proposal, stream = chain.graph, chain.bias, chain.proposal, chain.stream
    variant, mutual_arcs = int(proposal.variants[kind]), chain.null_model.mutual_arcs
    back, forth, sign, gain, first_ratio, pull = 1.0, 1.0, 0, 0, 0.0, 0.0
    if variant == UNIFORM:
        out_stub, _ = draw_arc(graph, next_word(stream))
        sort = is_mutual(graph, out_stub)
        in_stub = int(graph.mate[draw_arc_of_sort(graph, sort, stream)])
    elif variant == FOCUSED:
        out_stub, in_stub, _ = draw_focused(graph, proposal, stream)
        back, forth = focused_chances(proposal, corners_of(graph, out_stub, in_stub))
        sort = is_mutual(graph, out_stub)
    else:
        tail, head, _ = draw_pair(chain, kind)
        code = dyad(graph, tail, head)
        if tail == head or code == 2:
            return 0
        sort, sign = code >> 1 if code else below(next_word(stream), 2)[0], -1 if code else 1
        gain, tied_out, tied_in = chain.statistic.link_guide(graph, tail, head, sort)
        # Making first tosses a coin for the sort of link, which doubles its choices.
        free = 2 * _free_stubs(chain, tail, head, out_range(graph, tail)[1], tied_out, sort)
        free *= _free_stubs(chain, head, tail, in_range(graph, head)[1], tied_in, sort)
        arcs = mutual_arcs if sort else arc_count(graph) - mutual_arcs
        back, forth = float(arcs if code else free), float(free if code else arcs)
        pull = sign * (bias.field(tail, head) + sort * bias.field(head, tail))
        first_ratio = log_ratio_of(bias, count, sign * gain, pull)
        if free * arcs == 0 or not passes(first_ratio, back, forth, stream):
            return 0
        if code:
            other = draw_arc_of_sort(graph, sort, stream)
            out_stub, in_stub = breaking_with(graph, tail, head, other)
        else:
            out_stub = _draw_free_stub(chain, tail, out_range(graph, tail), head, sort)
            in_stub = _draw_free_stub(chain, head, in_range(graph, head), tail, sort)
        if out_stub < 0:
            return 0
    corners = corners_of(graph, out_stub, in_stub)
    if not chain.null_model.allows_swap(corners):
        return 0
    if not can_swap_links(graph, corners, sort):
        return 0 if sign else try_exchange(chain, kind, count, (out_stub, in_stub), (back, forth))
    tally(chain, kind, JUDGED, 1)
    change = chain.statistic.link_swap_change(graph, out_stub, in_stub, corners, sort)
    whole_pull = link_field_change(bias, corners, sort)
    log_ratio = log_ratio_of(bias, count, change, whole_pull)
    if sign and log_ratio > -math.inf:
        back_ratio = bias.log_ratio(count + change, -sign * gain)
        back_ratio += bias.field_ratio(whole_pull, -pull)
        log_ratio += delay(first_ratio, back_ratio, math.log(back / forth))
    if not passes(log_ratio, back, forth, stream):
        return 0
    tally(chain, kind, ACCEPTED, 1)
    swap_links(graph, out_stub, in_stub, sort)
    return change


def moves_links(ensemble: Ensemble, _: Statistic) -> bool:
    return ensemble.null_model.keeps_mutual


def _for_links(moves: list[Move]) -> list[Move]:
    return [replace(move, step=_step, serves=moves_links) for move in moves]


PLAIN_LINK_SWAPS = _for_links(PLAIN_SWAPS)
GUIDED_LINK_SWAPS = _for_links([move for move in GUIDED_SWAPS if move.variant != RECIPROCAL])
