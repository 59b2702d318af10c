"""The reversal of one arc within a path: y→u→v→x becomes y→v→u→x.

A core without cycles puts its members in an order. Two that are next to each other in it can change
places at no cost in the count, but swaps get there only through a graph that lacks their arc.

The arc is drawn from its tail or its head, by their fixed weights, and x and y uniformly. So a path
is drawn with a chance in proportion to (tail(u) + head(v)) / (in-degree(u) out-degree(v)).
"""

from motifwalk.kernel.biases.bias import field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph.stubs import corners_of, dyad, in_range, out_range, swap
from motifwalk.kernel.moves.look_ahead import will_draw_node, will_read_stub
from motifwalk.kernel.moves.move import Move, TriadChain, passes, tally
from motifwalk.kernel.moves.proposals import RECIPROCAL_TABLE, TAIL_TABLE, can_draw, draw_node
from motifwalk.kernel.random import below, next_word
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.tallies import ACCEPTED, JUDGED


@inlined
def _draw_arc(chain: TriadChain) -> int:
    """Its outgoing stub."""
    graph = chain.graph
    at_head, rest = below(next_word(chain.stream), 2)
    node = draw_node(graph, chain.proposal, TAIL_TABLE + at_head, next_word(chain.stream))
    first, degree = in_range(graph, node) if at_head else out_range(graph, node)
    stub = first + below(rest, degree)[0]
    return int(graph.mate[stub]) if at_head else stub


@inlined
def _draw_ends(chain: TriadChain, middle: int) -> tuple[int, int]:
    """The stubs of y→u at u and of v→x at v, or -1 if there is no such path to reverse."""
    graph = chain.graph
    u, v = int(graph.owner[middle]), int(graph.neighbour[middle])
    (u_first, into_u), (v_first, out_of_v) = in_range(graph, u), out_range(graph, v)
    if into_u == 0 or out_of_v == 0 or not chain.null_model.allows_swap((u, v, u, v)):
        return -1, -1
    pick, rest = below(next_word(chain.stream), into_u)
    return u_first + pick, v_first + below(rest, out_of_v)[0]


@inlined
def _step(chain: TriadChain, kind: int, count: int) -> int:
    graph, proposal = chain.graph, chain.proposal
    middle = _draw_arc(chain)
    in_stub, out_stub = _draw_ends(chain, middle)
    if in_stub < 0:
        return 0
    u, v = int(graph.owner[middle]), int(graph.neighbour[middle])
    y, x = int(graph.neighbour[in_stub]), int(graph.neighbour[out_stub])
    # All three arcs are single before and after, and y→x must be free to stand in between.
    if x == y or dyad(graph, u, x) or dyad(graph, y, v) or dyad(graph, y, x) & 1:
        return 0
    if dyad(graph, u, v) != 1 or dyad(graph, y, u) != 1 or dyad(graph, v, x) != 1:
        return 0

    tally(chain, kind, JUDGED, 3)
    y_stub, x_stub = int(graph.mate[in_stub]), int(graph.mate[out_stub])
    # First v→x and y→u become v→u and y→x, and then u→v and y→x become u→x and y→v.
    change, pull = 0, 0.0
    for turn in range(2):
        tail, head = (middle, x_stub) if turn else (out_stub, in_stub)
        a, b, c, d = corners = corners_of(graph, tail, head)
        made, remade = dyad(graph, a, b), dyad(graph, d, c)
        change += chain.statistic.swap_change(graph, tail, head, corners, made, remade)[0]
        pull += field_change(chain.bias, corners)
        if not turn:
            swap(graph, tail, head)
    weight, totals = proposal.stub_weight, proposal.side_weights
    back = weight[2 * v] / totals[0] + weight[2 * u + 1] / totals[1]
    back = back * in_range(graph, u)[1] * out_range(graph, v)[1]
    forth = weight[2 * u] / totals[0] + weight[2 * v + 1] / totals[1]
    forth *= in_range(graph, v)[1] * out_range(graph, u)[1]
    stands = passes(log_ratio_of(chain.bias, count, change, pull), back, forth, chain.stream)
    swap(graph, middle if stands else y_stub, x_stub if stands else in_stub)
    tally(chain, kind, ACCEPTED, stands)
    return change * stands


@inlined
def _foresee(chain: TriadChain, kind: int, depth: int) -> int:
    stream = chain.stream
    if depth == 0:
        at_head = below(next_word(stream), 2)[0]
        will_draw_node(chain, TAIL_TABLE + at_head, next_word(stream))
    elif depth == 1:
        will_read_stub(chain, _draw_arc(chain))
    else:
        for stub in _draw_ends(chain, _draw_arc(chain)):
            will_read_stub(chain, max(stub, 0))
    return depth < 2


PATH_REVERSAL = Move(
    "path reversal",
    _step,
    lambda ensemble, statistic: ensemble.directed and isinstance(statistic, Triad),
    lambda ensemble: can_draw(ensemble, RECIPROCAL_TABLE),
    least_parts=lambda _: 0,
    competes=False,
    for_sweeps=True,
    foresee=_foresee,
)
