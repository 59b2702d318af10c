"""One node hands its whole part in the closed motifs to a node that has none.

Motifs such as 210 gather in a core of a dozen hubs, and which hubs they are decides how far the
core can grow. Swaps replace a member only by dismantling it arc by arc. A handover moves all of
the giver's arcs that lie in motifs to the taker at once, in return for as many of the taker's,
chosen uniformly. It stands only if it makes no new motif, so the count stays, and the taker can
hand the same arcs back. The Hastings ratio is that of the numbers of choices.

Under the mutual null every count is a constant plus a sum over triangles, all of one sign, so the
move serves the open motifs too. Sets of one node's stubs are bit masks.
"""

from motifwalk.kernel.biases.bias import link_field_change
from motifwalk.kernel.compiler import inlined, lowest_bit, population
from motifwalk.kernel.graph.stubs import (
    DEGREE,
    FIRST_STUB,
    OUT_DEGREE,
    Graph,
    corners_of,
    dyad,
    is_mutual,
    node_field,
    swap_links,
)
from motifwalk.kernel.moves.move import Move, TriadChain, passes_field, tally
from motifwalk.kernel.moves.proposals import RECIPROCAL_TABLE, TAIL_TABLE, can_draw, draw_node
from motifwalk.kernel.nulls.null_model import NullModel, keeps_mutual
from motifwalk.kernel.random import below, fraction, next_word
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.tallies import ACCEPTED, JUDGED

LARGEST_DEGREE = 62  # so many bits fit in a mask
LEAST_ARCS = 4  # swaps move fewer well enough


@inlined
def _scan(graph: Graph, triad: Triad, node: int, most: int) -> tuple[int, int]:
    """The stubs that lie in motifs, up to `most` + 1 of them, and those in mutual pairs."""
    first, tied, paired = node_field(graph, node, FIRST_STUB), 0, 0
    for place in range(node_field(graph, node, DEGREE)):
        other = int(graph.neighbour[first + place])
        code = dyad(graph, node, other)
        tail, head = (other, node) if code == 2 else (node, other)
        paired |= int(code == 3) << place
        if triad.link_guide(graph, tail, head, int(code == 3))[0]:
            tied |= 1 << place
            if population(tied) > most:
                break
    return tied, paired


@inlined
def _sort(graph: Graph, null_model: NullModel, node: int, paired: int, sort: int) -> int:
    """The outgoing or the incoming stubs; under the mutual null, pairs are a third sort."""
    outgoing = (1 << node_field(graph, node, OUT_DEGREE)) - 1
    stubs = outgoing ^ ((1 << node_field(graph, node, DEGREE)) - 1) * (sort == 1)
    apart = paired * int(keeps_mutual(null_model))
    return stubs & (apart if sort == 2 else ~apart)


@inlined
def _swap(graph: Graph, null_model: NullModel, out_stub: int, in_stub: int) -> None:
    swap_links(graph, out_stub, in_stub, keeps_mutual(null_model) and is_mutual(graph, out_stub))


@inlined
def _hand_over(chain: TriadChain) -> tuple[bool, int]:
    """Try a handover. Returns whether it stands, and about how many stubs were looked at."""
    graph, null_model, triad = chain.graph, chain.null_model, chain.statistic
    proposal, stream = chain.proposal, chain.stream
    table = TAIL_TABLE + below(next_word(stream), 3)[0]
    giver = draw_node(graph, proposal, table, next_word(stream))
    taker = draw_node(graph, proposal, table, next_word(stream))
    work, degree = node_field(graph, giver, DEGREE), node_field(graph, taker, DEGREE)
    if giver == taker or max(work, degree) > LARGEST_DEGREE or dyad(graph, giver, taker):
        return False, 0
    busy, taker_paired = _scan(graph, triad, taker, 0)
    if busy:
        return False, 2
    tied, giver_paired = _scan(graph, triad, giver, LARGEST_DEGREE)
    ratio = 1.0 if population(tied) >= LEAST_ARCS else 0.0
    for sort in range(3):
        own = _sort(graph, null_model, giver, giver_paired, sort)
        offered = population(_sort(graph, null_model, taker, taker_paired, sort))
        for drawn in range(population(tied & own)):
            ratio *= max(offered - drawn, 0) / (population(own) - drawn)
    if fraction(next_word(stream)) >= ratio:
        return False, work + degree
    first, taker_first = node_field(graph, giver, FIRST_STUB), node_field(graph, taker, FIRST_STUB)
    for place in range(work):
        if tied >> place & 1 and dyad(graph, taker, int(graph.neighbour[first + place])):
            return False, work + degree

    swaps, stands, pull = 0, True, 0.0
    for sort in range(3):
        moving = tied & _sort(graph, null_model, giver, giver_paired, sort)
        left = _sort(graph, null_model, taker, taker_paired, sort)
        while moving and stands:
            stub, pick = first + lowest_bit(moving), below(next_word(stream), degree)[0]
            if not left >> pick & 1:
                continue
            moving, left = moving & (moving - 1), left ^ 1 << pick
            code = dyad(graph, giver, int(graph.neighbour[taker_first + pick]))
            far = int(graph.mate[taker_first + pick])
            out_stub, in_stub = (far, stub) if sort == 1 else (stub, far)
            corners = corners_of(graph, out_stub, in_stub)
            stands = not code & (3 if keeps_mutual(null_model) else 1 + sort)
            stands = stands and null_model.allows_swap(corners)
            if stands:
                pull += link_field_change(chain.bias, corners, int(sort == 2))
                proposal.scratch[2 * swaps] = out_stub
                proposal.scratch[2 * swaps + 1] = graph.mate[out_stub]
                _swap(graph, null_model, out_stub, in_stub)
                swaps += 1
    for turn in range(2):
        most = turn * population(tied)
        stands = (
            stands and population(_scan(graph, triad, taker if turn else giver, most)[0]) == most
        )
    stands = stands and passes_field(chain.bias, pull, stream)
    while swaps and not stands:
        swaps -= 1
        _swap(
            graph,
            null_model,
            int(proposal.scratch[2 * swaps]),
            int(proposal.scratch[2 * swaps + 1]),
        )
    return stands, 4 * (work + degree)


@inlined
def _step(chain: TriadChain, kind: int, count: int) -> int:
    if keeps_mutual(chain.null_model) or not chain.statistic.is_open:
        stands, stubs = _hand_over(chain)
        tally(chain, kind, JUDGED, stubs // 3)
        tally(chain, kind, ACCEPTED, int(stands))
    return 0


HANDOVER = Move(
    "handover",
    _step,
    lambda ensemble, statistic: ensemble.directed and isinstance(statistic, Triad),
    lambda ensemble: can_draw(ensemble, RECIPROCAL_TABLE),
    competes=False,
    keeps_count=True,
    in_sweeps=False,  # role exchange does its work
    scratch=lambda _: 2 * LARGEST_DEGREE,
)
