"""Swaps of two arcs, drawn uniformly or by fixed weights of their nodes.

A swap joins an outgoing stub of u to an incoming stub of v, and their former mates to each other.
"""

from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import (
    Corners,
    Graph,
    corners_of,
    fetch_arc,
    in_range,
    is_directed,
    out_range,
)
from motifwalk.kernel.moves.early_draw import Drawn, drawing_early, next_draw
from motifwalk.kernel.moves.look_ahead import will_draw_node, will_read_stub
from motifwalk.kernel.moves.move import COST_OF_GUIDING, Chain, Move, try_swap
from motifwalk.kernel.moves.proposals import (
    HEAD_TABLE,
    TAIL_TABLE,
    Proposal,
    draw_node,
    draw_two_arcs,
    draw_uniform,
    incoming_stub,
)
from motifwalk.kernel.random import Stream, below, next_word
from motifwalk.kernel.statistics.statistic import Statistic

UNIFORM, FOCUSED = 0, 1


@inlined
def draw_focused(graph: Graph, proposal: Proposal, stream: Stream) -> Drawn:
    """The two stubs of a focused swap, and a spare word."""
    words = next_word(stream), next_word(stream), next_word(stream)  # in a row, they share stores
    u = draw_node(graph, proposal, TAIL_TABLE, words[0])
    v = draw_node(graph, proposal, HEAD_TABLE, words[1])
    (out_first, out_degree), (in_first, in_degree) = out_range(graph, u), in_range(graph, v)
    out_pick, rest = below(words[2], out_degree)
    in_pick, rest = below(rest, in_degree)
    return out_first + out_pick, in_first + in_pick, rest


@inlined
def focused_chances(proposal: Proposal, corners: Corners) -> tuple[float, float]:
    """How likely a focused swap is backwards and forwards."""
    (u, v, x, y), weight = corners, proposal.stub_weight
    tail_u, tail_y = weight[2 * u], weight[2 * y]
    head_v, head_x = weight[2 * v + 1], weight[2 * x + 1]
    # Either of the two new arcs can be the one that was drawn.
    back, forth = tail_u * head_x + tail_y * head_v, tail_u * head_v + tail_y * head_x
    return float(back), float(forth)


@inlined
def _draw(chain: Chain, kind: int) -> Drawn:
    if chain.proposal.variants[kind] == FOCUSED:
        return draw_focused(chain.graph, chain.proposal, chain.stream)
    out_stub, other = draw_two_arcs(chain.graph, chain.stream)
    return out_stub, other, next_word(chain.stream)


_draw_early = drawing_early(_draw)


@inlined
def draw_stubs(chain: Chain, kind: int) -> Drawn:
    """Two stubs and a spare word. The second is incoming if focused, and else from `draw_arc`."""
    drawn = _draw_early(chain, kind)
    for stub in next_draw(chain)[:2]:
        fetch_arc(chain.graph, stub)
    return drawn


@inlined
def _step(chain: Chain, kind: int, count: int) -> int:
    graph, (out_stub, in_stub, word) = chain.graph, draw_stubs(chain, kind)
    if chain.proposal.variants[kind] == FOCUSED:
        chances = focused_chances(chain.proposal, corners_of(graph, out_stub, in_stub))
    else:
        in_stub, chances = incoming_stub(graph, in_stub), (1.0, 1.0)
    return try_swap(chain, kind, count, (out_stub, in_stub), chances, word)


@inlined
def _foresee(chain: Chain, kind: int, depth: int) -> int:
    graph, stream = chain.graph, chain.stream
    if chain.proposal.variants[kind] == UNIFORM:
        if depth:
            will_read_stub(chain, draw_uniform(graph, stream)[1])
        else:
            for stub in draw_two_arcs(graph, stream):
                will_read_stub(chain, stub)
        return int(depth < is_directed(graph))
    if depth:
        for stub in draw_focused(graph, chain.proposal, stream)[:2]:
            will_read_stub(chain, stub)
    else:
        will_draw_node(chain, TAIL_TABLE, next_word(stream))
        will_draw_node(chain, HEAD_TABLE, next_word(stream))
    return depth == 0


def moves_single_arcs(ensemble: Ensemble, _: Statistic) -> bool:
    return not ensemble.null_model.keeps_mutual


FOCUSED_SWAP = Move(
    "focused swap",
    _step,
    moves_single_arcs,
    variant=FOCUSED,
    extra_cost=COST_OF_GUIDING,
    foresee=_foresee,
)
PLAIN_SWAPS = [
    Move(
        "uniform swap",
        _step,
        moves_single_arcs,
        variant=UNIFORM,
        least_parts=lambda _: 6,
        foresee=_foresee,
    ),
    FOCUSED_SWAP,
]
