"""The undirected 4-node motifs, as sums of partial subgraphs that mostly need shared neighbours.

At fixed degrees d, the stars do not change. With t(u, v) triangles on an edge there are
Σ [(d(u) − 1)(d(v) − 1) − t(u, v)] paths and Σ C(t(u, v), 2) diamonds, and each triangle carries
d(u) + d(v) + d(w) − 6 paws. These sums keep the ensemble's degrees while a move has taken edges
out, so the edges' gains add up to the true change only over a whole move.
"""

from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph.shared import EACH_ONCE, sum_over_shared
from motifwalk.kernel.graph.stubs import UNLINKED, Graph, dyad, out_range
from motifwalk.support.arrays import Integers, Matchings

STAR, PATH, PAW, SQUARE, DIAMOND, CLIQUE = range(SHAPES := 6)  # in the order of the census


@inlined
def _shared(graph: Graph, u: int, v: int) -> int:
    return sum_over_shared(graph, u, v, EACH_ONCE, 0)[0]


@inlined
def partial_gain(
    weights: Integers, start: int, listed: Matchings, graph: Graph, u: int, v: int
) -> int:
    """The absent edge's gain in each shape's partial copies, times `weights[start + shape]`."""
    if out_range(graph, u)[1] > out_range(graph, v)[1]:
        u, v = v, u
    (first, degree), other_degree = out_range(graph, u), out_range(graph, v)[1]
    shared, squares = _shared(graph, u, v), 0
    total = weights[start + PATH] * ((degree - 1) * (other_degree - 1) - 3 * shared)
    if weights[start + SQUARE]:
        for stub in range(first, first + degree):
            if graph.neighbour[stub] != UNLINKED:
                squares += _shared(graph, int(graph.neighbour[stub]), v)
        total += weights[start + SQUARE] * squares
    if shared == 0:
        return int(total)
    found = 0
    for stub in range(first, first + degree):
        w = listed[found] = graph.neighbour[stub]
        found += w != UNLINKED and dyad(graph, v, w)
    paws, diamonds, cliques = shared * (degree + other_degree - 6), shared * (shared - 1) // 2, 0
    for place in range(shared):
        w = int(listed[place])
        paws += out_range(graph, w)[1]
        if weights[start + DIAMOND]:
            diamonds += _shared(graph, u, w) + _shared(graph, v, w)
        for earlier in range(place):
            cliques += dyad(graph, w, int(listed[earlier]))
    total += weights[start + PAW] * paws + weights[start + DIAMOND] * diamonds
    return int(total + weights[start + CLIQUE] * cliques)
