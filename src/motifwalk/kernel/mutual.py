"""Moves for the null in which each node also keeps its number of mutual pairs.

A link is a single arc or a mutual pair. Two links of one sort swap like two arcs, onto pairs of
nodes that have no link. Those swaps and cycle reversals leave some dense ensembles in pieces.
An excursion joins them: it swaps arcs freely until every node has its mutual pairs back.
"""

from motifwalk.kernel.changes import (
    MUTUAL_LINKS,
    Corners,
    Observable,
    sum_over_shared,
    swap_change,
    swap_over_shared,
)
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph import Graph, dyad, swap
from motifwalk.kernel.moves import (
    LONGEST_TRAIL,
    Proposal,
    corners_of,
    draw_arc,
    draw_uniform,
    stub_of_arc,
)
from motifwalk.kernel.random import Stream, fraction, next_word

GIVING_UP = 1 / 8  # the chance that an excursion ends after a swap that does not bring it home
MOST_DRAWS = 512


@inlined
def is_mutual(graph: Graph, out_stub: int) -> int:
    return dyad(graph, int(graph.owner[out_stub]), int(graph.neighbour[out_stub])) >> 1


@inlined
def draw_arc_of_sort(graph: Graph, mutual: int, stream: Stream) -> int:
    """A uniform choice among the single or the mutual arcs, of which there must be one."""
    while True:
        stub, _ = draw_arc(graph, next_word(stream))
        if is_mutual(graph, stub) == mutual:
            return stub


@inlined
def link_gain(
    graph: Graph, observable: Observable, u: int, v: int, mutual: int
) -> tuple[int, int, int]:
    """As `arc_gain`, for a whole link. No node's mutual pairs change, so only triangles count."""
    return sum_over_shared(graph, u, v, observable.shared_gain, MUTUAL_LINKS * mutual)


@inlined
def can_swap_links(graph: Graph, corners: Corners, mutual: int) -> bool:
    u, v, x, y = corners
    if (u == v) | (x == y) | dyad(graph, u, v) | dyad(graph, y, x):
        return False
    return dyad(graph, u, x) >> 1 == mutual and dyad(graph, y, v) >> 1 == mutual


@inlined
def link_swap_change(graph: Graph, observable: Observable, corners: Corners, mutual: int) -> int:
    u, v, x, y = corners
    surroundings = dyad(graph, u, y) << 4 | dyad(graph, v, x) << 6 | mutual << 8
    start = MUTUAL_LINKS * mutual
    change = swap_over_shared(graph, observable, corners, (start, start, start, start))
    return change + int(observable.swap_correction[surroundings])


@inlined
def swap_links(graph: Graph, out_stub: int, in_stub: int, mutual: int) -> None:
    u, v, x, y = corners_of(graph, out_stub, in_stub)
    for turn in range(1 + mutual):
        if turn:
            out_stub, in_stub = stub_of_arc(graph, x, u), int(graph.mate[stub_of_arc(graph, v, y)])
        swap(graph, out_stub, in_stub)


@inlined
def _note_excess(proposal: Proposal, corners: Corners, surroundings: int, sign: int) -> int:
    """Book a swap's change in its nodes' mutual pairs, and return the change in Σ |excess|."""
    uv, yx = surroundings & 1, surroundings >> 1 & 1
    ux, yv = surroundings >> 2 & 1, surroundings >> 3 & 1
    gains, growth = (uv - ux, uv - yv, yx - ux, yx - yv), 0
    for corner in range(4):
        before = int(proposal.excess[corners[corner]])
        proposal.excess[corners[corner]] += sign * gains[corner]
        growth += abs(before + sign * gains[corner]) - abs(before)
    return growth


@inlined
def set_out(
    graph: Graph, observable: Observable, proposal: Proposal, stream: Stream
) -> tuple[int, int, bool]:
    """Make an excursion. Returns its swaps, the change in the count, and whether it came home.

    It is a Metropolis walk with the weight 2^−max(Σ |excess|, 2). That weight is the same at both
    ends, and the chance of giving up depends on the length alone, so every way home is as likely
    as its reverse.
    """
    swaps, change, astray = 0, 0, 0
    for _ in range(MOST_DRAWS):
        out_stub, in_stub = draw_uniform(graph, stream)
        u, v, x, y = corners = corners_of(graph, out_stub, in_stub)
        uv, yx = dyad(graph, u, v), dyad(graph, y, x)
        if not ((uv | yx) & 1) | (u == v) | (x == y):
            step, surroundings = swap_change(graph, observable, corners, uv, yx)
            further = astray + _note_excess(proposal, corners, surroundings, 1)
            if fraction(next_word(stream)) * (1 << max(further - max(astray, 2), 0)) < 1:
                proposal.trail[2 * swaps] = out_stub
                proposal.trail[2 * swaps + 1] = graph.mate[out_stub]
                swap(graph, out_stub, in_stub)
                swaps, change, astray = swaps + 1, change + step, further
                if swaps == LONGEST_TRAIL or fraction(next_word(stream)) < GIVING_UP:
                    break
            else:
                _note_excess(proposal, corners, surroundings, -1)
        if astray == 0:
            break
    return swaps, change, astray == 0


@inlined
def turn_back(graph: Graph, proposal: Proposal, swaps: int) -> None:
    for place in range(swaps - 1, -1, -1):
        out_stub, in_stub = int(proposal.trail[2 * place]), int(proposal.trail[2 * place + 1])
        for node in corners_of(graph, out_stub, in_stub):
            proposal.excess[node] = 0
        swap(graph, out_stub, in_stub)
