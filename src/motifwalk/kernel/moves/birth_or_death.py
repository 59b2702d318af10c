"""Births and deaths of lone triangles, for sparse graphs.

There a closed wedge is so rare that guided swaps seldom find one to break, and by detailed
balance they can then seldom make one either. This move takes its victims from a list of all
triangles. It allows only swaps that make or break that one triangle and change no other, so the
list stays right without an index for as long as no other kind of move runs.
"""

import numpy as np

from motifwalk.kernel.biases.bias import field_change
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import (
    DEGREE,
    FIRST_STUB,
    Corners,
    Graph,
    arc_count,
    corners_of,
    dyad,
    in_range,
    is_directed,
    node_field,
    out_range,
    swap,
)
from motifwalk.kernel.moves.guided_swap import ANY_SORT, draw_breaking, draw_making
from motifwalk.kernel.moves.look_ahead import will_draw_node, will_read_node, will_read_stub
from motifwalk.kernel.moves.move import (
    COST_OF_GUIDING,
    Move,
    TriadChain,
    passes,
    passes_field,
    tally,
)
from motifwalk.kernel.moves.proposals import CENTRE_TABLE, Proposal, can_draw, draw_arc, draw_node
from motifwalk.kernel.random import Stream, below, next_word
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.tallies import ACCEPTED, JUDGED

# The scratch lists the triangles: their number and then their nodes, in rows of three.


@inlined
def has_room(graph: Graph, listed: int) -> bool:
    return listed <= graph.stub_count // 2


@inlined
def draw_wedge(graph: Graph, proposal: Proposal, stream: Stream) -> tuple[int, int, int]:
    """The ends and the centre of a uniform ordered pair of one node's stubs."""
    centre = draw_node(graph, proposal, CENTRE_TABLE, next_word(stream))
    first, degree = node_field(graph, centre, FIRST_STUB), node_field(graph, centre, DEGREE)
    u_pick, rest = below(next_word(stream), degree)
    v_pick, _ = below(rest, degree - 1)
    v_pick += v_pick >= u_pick
    return int(graph.neighbour[first + u_pick]), int(graph.neighbour[first + v_pick]), centre


@inlined
def listed_wedge(proposal: Proposal, row: int, word: np.uint64) -> tuple[int, int, int]:
    """A listed triangle's nodes, in one of their six orders."""
    order, _ = below(word, 6)
    first, turn, nodes = order >> 1, 1 + (order & 1), proposal.scratch
    u, v = nodes[3 * row + first], nodes[3 * row + (first + turn) % 3]
    return int(u), int(v), int(nodes[3 * row + (first + 2 * turn) % 3])


@inlined
def is_lone(graph: Graph, triad: Triad, corners: Corners, dying: int) -> bool:
    """Whether the swap is valid, and its three other arcs are single and in no triangle."""
    u, v, x, y = corners
    if (u == v) | (x == y) | dyad(graph, u, v) | dyad(graph, y, x):
        return False
    if dyad(graph, u, x) != 1 or dyad(graph, y, v) != 1:
        return False
    return not (
        triad.triangles_on(graph, u, v if dying else x)
        or triad.triangles_on(graph, y, v)
        or triad.triangles_on(graph, y, x)
    )


@inlined
def note_birth(proposal: Proposal, u: int, v: int, centre: int) -> None:
    nodes = proposal.scratch
    nodes[0] += 1
    nodes[3 * nodes[0]], nodes[3 * nodes[0] + 1], nodes[3 * nodes[0] + 2] = u, v, centre


@inlined
def note_death(proposal: Proposal, row: int) -> None:
    nodes = proposal.scratch
    for corner in range(3):
        nodes[3 * row + corner] = nodes[3 * nodes[0] + corner]
    nodes[0] -= 1


@inlined
def _step(chain: TriadChain, kind: int, count: int) -> int:
    graph, triad, proposal, stream = chain.graph, chain.statistic, chain.proposal, chain.stream
    listed = int(proposal.scratch[0])
    dying, rest = below(next_word(stream), 2)
    if not has_room(graph, listed + 1 - dying) or listed < dying:
        return 0
    row, rest = below(rest, listed)
    if dying:
        tail, head, centre = listed_wedge(proposal, row + 1, rest)
    else:
        tail, head, centre = draw_wedge(graph, proposal, stream)
    if tail == head or out_range(graph, tail)[1] == 0 or dyad(graph, tail, head) != dying:
        return 0
    # With the centre as their only shared neighbour, all else follows from its two dyads.
    p, q = dyad(graph, tail, centre), dyad(graph, head, centre)
    change, tied_out, tied_in, draws = 1, 1, 1, 1
    if is_directed(graph):
        change, tied_out, tied_in = int(triad.shared_gain[4 * p + q]), p & 1, q >> 1
        draws = (1 + (p == 3)) * (1 + (q == 3))  # a mutual neighbour holds two stubs
    free = (out_range(graph, tail)[1] - tied_out) * (in_range(graph, head)[1] - tied_in)
    if free == 0:
        return 0
    # A birth is proposed with chance draws / (stub pairs × free), a death with 1 / (6 T arcs).
    death, birth = (
        proposal.stub_pairs * free,
        6.0 * (listed + 1 - dying) * arc_count(graph) * draws,
    )
    change *= 1 - 2 * dying
    if not passes(
        chain.bias.log_ratio(count, change),
        birth if dying else death,
        death if dying else birth,
        stream,
    ):
        return 0
    tally(chain, kind, JUDGED, 1)
    if triad.triangles_on(graph, tail, head) != 1:
        return 0
    if dying:
        out_stub, in_stub = draw_breaking(graph, tail, head, stream)
    else:
        out_stub, in_stub = draw_making(graph, tail, head, ANY_SORT, stream)
    if out_stub < 0:
        return 0
    corners = corners_of(graph, out_stub, in_stub)
    if not is_lone(graph, triad, corners, dying) or not chain.null_model.allows_swap(corners):
        return 0
    if not passes_field(chain.bias, field_change(chain.bias, corners), stream):
        return 0
    tally(chain, kind, ACCEPTED, 1)
    swap(graph, out_stub, in_stub)
    if dying:
        note_death(proposal, row + 1)
    else:
        note_birth(proposal, tail, head, centre)
    return change


@inlined
def _foresee(chain: TriadChain, kind: int, depth: int) -> int:
    """As if the first test were passed, and the first stubs that are drawn were free."""
    graph, stream = chain.graph, chain.stream
    if below(next_word(stream), 2)[0]:
        next_word(stream)
        if depth < 2:
            other = draw_arc(graph, next_word(stream))[0]
            will_read_stub(chain, int(graph.mate[other]) if depth else other)
    elif depth == 0:
        will_draw_node(chain, CENTRE_TABLE, next_word(stream))
    else:
        tail, head, _ = draw_wedge(graph, chain.proposal, stream)
        if depth == 1:
            will_read_node(chain, tail)
            will_read_node(chain, head)
        else:
            next_word(stream)
            for side in range(2):
                first, degree = in_range(graph, head) if side else out_range(graph, tail)
                if degree:
                    will_read_stub(chain, first + below(next_word(stream), degree)[0])
    return depth < 2


BIRTH_OR_DEATH = Move(
    "birth or death",
    _step,
    lambda _, statistic: isinstance(statistic, Triad),
    lambda ensemble: can_draw(ensemble, CENTRE_TABLE),
    least_parts=lambda _: 0,
    extra_cost=COST_OF_GUIDING,
    scratch=lambda ensemble: 3 * (ensemble.network.edge_count + 1),
    prepare=Ensemble.list_triangles,
    foresee=_foresee,
)
