"""Swaps of two arcs, drawn uniformly or by fixed weights of their nodes.

A swap joins an outgoing stub of u to an incoming stub of v, and their former mates to each other.
"""

from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Graph, in_range, is_directed, out_range
from motifwalk.kernel.moves.look_ahead import will_draw_node, will_read_stub
from motifwalk.kernel.moves.move import COST_OF_GUIDING, Chain, Move, try_swap
from motifwalk.kernel.moves.proposals import (
    HEAD_TABLE,
    TAIL_TABLE,
    Proposal,
    draw_arc,
    draw_node,
    draw_uniform,
)
from motifwalk.kernel.random import Stream, below, next_word
from motifwalk.kernel.statistics.statistic import Statistic

UNIFORM, FOCUSED = 0, 1


@inlined
def draw_focused(graph: Graph, proposal: Proposal, stream: Stream) -> tuple[int, int, float, float]:
    """The two stubs of a focused swap, and how likely it is backwards and forwards."""
    u = draw_node(graph, proposal, TAIL_TABLE, next_word(stream))
    v = draw_node(graph, proposal, HEAD_TABLE, next_word(stream))
    (out_first, out_degree), (in_first, in_degree) = out_range(graph, u), in_range(graph, v)
    out_pick, rest = below(next_word(stream), out_degree)
    out_stub, in_stub = out_first + out_pick, in_first + below(rest, in_degree)[0]
    x, y = graph.neighbour[out_stub], graph.neighbour[in_stub]
    weight = proposal.stub_weight
    tail_u, tail_y, head_v, head_x = (
        weight[2 * u],
        weight[2 * y],
        weight[2 * v + 1],
        weight[2 * x + 1],
    )
    # Either of the two new arcs can be the one that was drawn.
    back, forth = tail_u * head_x + tail_y * head_v, tail_u * head_v + tail_y * head_x
    return out_stub, in_stub, float(back), float(forth)


@inlined
def _step(chain: Chain, kind: int, count: int) -> int:
    if chain.proposal.variants[kind] == UNIFORM:
        (out_stub, in_stub), back, forth = draw_uniform(chain.graph, chain.stream), 1.0, 1.0
    else:
        out_stub, in_stub, back, forth = draw_focused(chain.graph, chain.proposal, chain.stream)
    return try_swap(chain, kind, count, out_stub, in_stub, back, forth)


@inlined
def _foresee(chain: Chain, kind: int, depth: int) -> int:
    graph, stream = chain.graph, chain.stream
    if chain.proposal.variants[kind] == UNIFORM:
        if depth:
            will_read_stub(chain, draw_uniform(graph, stream)[1])
        else:
            stub, rest = draw_arc(graph, next_word(stream))
            will_read_stub(chain, stub)
            will_read_stub(chain, draw_arc(graph, rest)[0])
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
