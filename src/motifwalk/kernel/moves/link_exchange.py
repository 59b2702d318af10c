"""A swap of two links onto pairs of nodes that have links of another sort, which move in return.

The dyads u–x and y–v are alike, and so are u–v and y–x. When they change places, each of the four
nodes keeps its single arcs in and out and its mutual pairs. So single arcs and mutual pairs pass
each other, or a 4-cycle is reversed. A dense network has few free pairs for any other swap.

The links that were drawn end on u–v and y–x, from where the same draw takes them back. So the
Hastings ratio is that of a swap onto free pairs.
"""

from motifwalk.kernel.biases.bias import field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph.stubs import corners_of, dyad, stub_of_arc, swap
from motifwalk.kernel.moves.move import Chain, passes, tally
from motifwalk.kernel.tallies import ACCEPTED, JUDGED


@inlined
def try_exchange(
    chain: Chain, kind: int, count: int, stubs: tuple[int, int], chances: tuple[float, float]
) -> int:
    """As `try_swap`. It takes a swap of arcs for each direction in which the two sorts differ."""
    graph, (out_stub, in_stub) = chain.graph, stubs
    u, v, x, y = corners_of(graph, out_stub, in_stub)
    drawn, other = dyad(graph, u, x), dyad(graph, u, v)
    is_alike = (drawn == dyad(graph, y, v)) & (other == dyad(graph, y, x))
    if not is_alike & (other != 0) & (other != drawn):
        return 0
    differing, change, pull, x_stub = drawn ^ other, 0, 0.0, int(graph.mate[out_stub])
    for backwards in range(1 - (differing & 1), 1 + (differing >> 1)):
        if backwards:
            if differing & 1:
                swap(graph, out_stub, in_stub)
            one, two = (x, v) if drawn & 2 else (v, x)
            out_stub = stub_of_arc(graph, one, u)
            in_stub = int(graph.mate[stub_of_arc(graph, two, y)])
        a, b, c, d = corners = corners_of(graph, out_stub, in_stub)
        made, remade = dyad(graph, a, b), dyad(graph, d, c)
        tally(chain, kind, JUDGED, 1)
        change += chain.statistic.swap_change(graph, out_stub, in_stub, corners, made, remade)[0]
        pull += field_change(chain.bias, corners)
    log_ratio = log_ratio_of(chain.bias, count, change, pull)
    stands = passes(log_ratio, chances[0], chances[1], chain.stream)
    tally(chain, kind, ACCEPTED, int(stands))
    if stands or differing == 3:
        swap(graph, out_stub if stands else stubs[0], in_stub if stands else x_stub)
    return change * stands
