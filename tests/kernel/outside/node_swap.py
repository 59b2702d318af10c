"""A move from outside the package: a swap whose first node is uniform, whatever its degree."""

from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph.stubs import out_range
from motifwalk.kernel.moves import MOVES
from motifwalk.kernel.moves.move import Move, try_swap
from motifwalk.kernel.moves.plain_swap import moves_single_arcs
from motifwalk.kernel.moves.proposals import draw_uniform
from motifwalk.kernel.random import below, next_word


@inlined
def step(chain, kind, count):
    graph = chain.graph
    u, rest = below(next_word(chain.stream), graph.node_count)
    first, degree = out_range(graph, u)
    if degree == 0:
        return 0
    # The same stub of u and its former mate undo the swap, and are as likely to be drawn then.
    stubs = first + below(rest, degree)[0], draw_uniform(graph, chain.stream)[1]
    return try_swap(chain, kind, count, stubs, (1.0, 1.0), next_word(chain.stream))


MOVES.append(Move("node swap", step, moves_single_arcs))
