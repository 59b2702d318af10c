"""The reversal of a directed 3-cycle, without which swaps leave some ensembles in pieces."""

from motifwalk.kernel.biases.bias import cycle_field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph.stubs import Graph, dyad, join, out_range, stub_of_arc, toggle
from motifwalk.kernel.moves.move import Chain, Move, passes
from motifwalk.kernel.moves.proposals import RECIPROCAL_TABLE, can_draw, draw_arc
from motifwalk.kernel.random import Stream, below, fraction, next_word


@inlined
def draw_cycle(graph: Graph, stream: Stream) -> tuple[int, int, int]:
    """The nodes of a 3-cycle a→b→c→a without mutual arcs, or -1.

    It is drawn with probability Σ 1/(M out-degree) over its nodes, whichever way it runs.
    """
    stub, rest = draw_arc(graph, next_word(stream))
    a, b = int(graph.owner[stub]), int(graph.neighbour[stub])
    first, degree = out_range(graph, b)
    if degree:
        c = int(graph.neighbour[first + below(rest, degree)[0]])
        if dyad(graph, c, a) == 1 and dyad(graph, a, b) == 1 and dyad(graph, b, c) == 1:
            return a, b, c
    return -1, -1, -1


@inlined
def reverse_cycle(graph: Graph, cycle: tuple[int, int, int]) -> None:
    for turn in range(3):
        toggle(graph, cycle[turn], cycle[(turn + 1) % 3])
        toggle(graph, cycle[(turn + 1) % 3], cycle[turn])
    a, b, c = cycle
    ab, bc, ca = stub_of_arc(graph, a, b), stub_of_arc(graph, b, c), stub_of_arc(graph, c, a)
    into_b, into_c, into_a = int(graph.mate[ab]), int(graph.mate[bc]), int(graph.mate[ca])
    join(graph, ab, into_c)
    join(graph, bc, into_a)
    join(graph, ca, into_b)


@inlined
def _step(chain: Chain, kind: int, count: int) -> int:
    cycle = draw_cycle(chain.graph, chain.stream)
    # Half are let pass, or the lone triangle would flip in step with the clock.
    if cycle[0] < 0 or fraction(next_word(chain.stream)) < 0.5:
        return 0
    if not chain.null_model.allows_reversal(cycle):
        return 0
    change = chain.statistic.cycle_change(chain.graph, cycle)
    log_ratio = log_ratio_of(chain.bias, count, change, cycle_field_change(chain.bias, cycle))
    if not passes(log_ratio, 1.0, 1.0, chain.stream):
        return 0
    reverse_cycle(chain.graph, cycle)
    return change


CYCLE_REVERSAL = Move(
    "cycle reversal",
    _step,
    lambda ensemble, _: ensemble.directed,
    lambda ensemble: can_draw(ensemble, RECIPROCAL_TABLE),
    competes=False,
)
