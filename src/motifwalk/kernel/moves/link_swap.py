"""The plain and the guided swaps where each node keeps its number of mutual pairs.

A link is a single arc or a mutual pair. Two links of one sort swap like two arcs, onto pairs of
nodes that have no link, or else as in `link_exchange`. A guided swap makes a link from free stubs
of its own sort, since a node in a core may have just one such among many of the other.
"""

import math
from dataclasses import replace

import numpy as np

from motifwalk.kernel.biases.bias import link_field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined, select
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
    draw_making,
    draw_pair,
)
from motifwalk.kernel.moves.link_exchange import try_exchange
from motifwalk.kernel.moves.move import Chain, Move, tally, word_passes
from motifwalk.kernel.moves.plain_swap import (
    FOCUSED,
    PLAIN_SWAPS,
    draw_stubs,
    focused_chances,
)
from motifwalk.kernel.moves.proposals import draw_arc
from motifwalk.kernel.nulls.mutual import Mutual
from motifwalk.kernel.random import Stream, below, next_word
from motifwalk.kernel.statistics.statistic import Statistic
from motifwalk.kernel.tallies import ACCEPTED, JUDGED

# The table for `sum_over_shared` that counts the first node's mutual pairs with shared neighbours.
_PAIRS_OF_FIRST = np.array([p == 3 and q > 0 for p in range(4) for q in range(4)], dtype=np.int8)
# One end of a link: its node, the other node, and its stubs in that direction, all and tied.
Side = tuple[int, int, int, int]


class MutualChain(Chain):
    """Only for annotations."""

    null_model: Mutual


@inlined
def _draw_arc_of_sort(graph: Graph, mutual: int, stream: Stream) -> int:
    """A uniform choice among the single or the mutual arcs, of which there must be one."""
    while True:
        stub, _ = draw_arc(graph, next_word(stream))
        if is_mutual(graph, stub) == mutual:
            return stub


@inlined
def _free_stubs(chain: MutualChain, side: Side, mutual: int) -> int:
    """How many are of this sort."""
    node, other, degree, tied = side
    free_pairs = int(chain.null_model.pairs[node])
    if free_pairs * tied:
        free_pairs -= sum_over_shared(chain.graph, node, other, _PAIRS_OF_FIRST, 0)[0]
    return free_pairs if mutual else degree - tied - free_pairs


@inlined
def _free_stubs_at_best(chain: MutualChain, side: Side, mutual: int, breaking: int) -> int:
    """A bound that needs no sum: from above for making a link, and from below for breaking it."""
    node, _, degree, tied = side
    pairs = int(chain.null_model.pairs[node])
    of_sort = select(mutual > 0, pairs, degree - pairs)
    return int(select(breaking > 0, max(of_sort - tied, 1), min(of_sort, degree - tied)))


@inlined
def _chances(chain: MutualChain, free: int, mutual: int, breaking: int) -> tuple[float, float]:
    """Of a guided swap backwards and forwards, with so many pairs of free stubs."""
    mutual_arcs = chain.null_model.mutual_arcs
    arcs = select(mutual > 0, mutual_arcs, arc_count(chain.graph) - mutual_arcs)
    makings = 2 * free  # it first tosses a coin for the sort of link
    return float(select(breaking > 0, arcs, makings)), float(select(breaking > 0, makings, arcs))


@inlined
def _can_swap_links(graph: Graph, corners: Corners, mutual: int) -> bool:
    u, v, x, y = corners
    unlike = (dyad(graph, u, x) >> 1 ^ mutual) | (dyad(graph, y, v) >> 1 ^ mutual)
    return not (u == v) | (x == y) | dyad(graph, u, v) | dyad(graph, y, x) | unlike


@inlined
def _step(chain: MutualChain, kind: int, count: int) -> int:
    graph, bias, stream = chain.graph, chain.bias, chain.stream
    variant = int(chain.proposal.variants[kind])
    back, forth, sign, gain, first_ratio, pull = 1.0, 1.0, 0, 0, 0.0, 0.0
    if variant <= FOCUSED:
        out_stub, in_stub, word = draw_stubs(chain, kind)
        sort = is_mutual(graph, out_stub)
        if variant == FOCUSED:
            back, forth = focused_chances(chain.proposal, corners_of(graph, out_stub, in_stub))
        else:
            if is_mutual(graph, in_stub) != sort:
                in_stub = _draw_arc_of_sort(graph, sort, stream)
            in_stub = int(graph.mate[in_stub])
    else:
        tail, head, word = draw_pair(chain, kind)
        code = dyad(graph, tail, head)
        if (tail == head) | (code == 2):
            return 0
        (coin, word), breaking = below(word, 2), code & 1
        sort, sign = select(breaking > 0, code >> 1, coin), 1 - 2 * breaking
        gain, tied_out, tied_in = chain.statistic.link_guide(graph, tail, head, sort)
        pull = sign * (bias.field(tail, head) + sort * bias.field(head, tail))
        first_ratio = log_ratio_of(bias, count, sign * gain, pull)
        out_side = tail, head, out_range(graph, tail)[1], tied_out
        in_side = head, tail, in_range(graph, head)[1], tied_in
        # A word that fails with the bounds would fail with the true numbers too, and most do.
        free = _free_stubs_at_best(chain, out_side, sort, breaking)
        free *= _free_stubs_at_best(chain, in_side, sort, breaking)
        back, forth = _chances(chain, free, sort, breaking)
        if (free == 0) | (not word_passes(first_ratio, back, forth, word)):
            return 0
        free = _free_stubs(chain, out_side, sort) * _free_stubs(chain, in_side, sort)
        back, forth = _chances(chain, free, sort, breaking)
        if free == 0 or not word_passes(first_ratio, back, forth, word):
            return 0
        word = next_word(stream)
        if breaking:
            other = _draw_arc_of_sort(graph, sort, stream)
            out_stub, in_stub = breaking_with(graph, tail, head, other)
        else:
            out_stub, in_stub = draw_making(graph, tail, head, sort, stream)
        if out_stub < 0:
            return 0
    corners = corners_of(graph, out_stub, in_stub)
    if not chain.null_model.allows_swap(corners):
        return 0
    if not _can_swap_links(graph, corners, sort):
        return 0 if sign else try_exchange(chain, kind, count, (out_stub, in_stub), (back, forth))
    tally(chain, kind, JUDGED, 1)
    change = chain.statistic.link_swap_change(graph, out_stub, in_stub, corners, sort)
    whole_pull = link_field_change(bias, corners, sort)
    log_ratio = log_ratio_of(bias, count, change, whole_pull)
    if sign and log_ratio > -math.inf:
        back_ratio = bias.log_ratio(count + change, -sign * gain)
        back_ratio += bias.field_ratio(whole_pull, -pull)
        log_ratio += delay(first_ratio, back_ratio, math.log(back / forth))
    if not word_passes(log_ratio, back, forth, word):
        return 0
    tally(chain, kind, ACCEPTED, 1)
    swap_links(graph, out_stub, in_stub, sort)
    return change


def moves_links(ensemble: Ensemble, _: Statistic) -> bool:
    return ensemble.null_model.keeps_mutual


def _for_links(moves: list[Move]) -> list[Move]:
    return [replace(move, step=_step, serves=moves_links) for move in moves]


_UNIFORM_SWAP, _FOCUSED_SWAP = _for_links(PLAIN_SWAPS)
# A uniform swap draws again until it has two links of one sort.
PLAIN_LINK_SWAPS = [replace(_UNIFORM_SWAP, extra_cost=1.5), _FOCUSED_SWAP]
GUIDED_LINK_SWAPS = _for_links([move for move in GUIDED_SWAPS if move.variant != RECIPROCAL])
