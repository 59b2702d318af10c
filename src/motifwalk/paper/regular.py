"""Regular graphs, for which ρ is known at the highest count of triangles."""

import math
from fractions import Fraction

from motifwalk.errors import InputError
from motifwalk.network.value import Network

LARGEST_EXACT = 64  # nodes; the exact sum has about N³/30 terms


def most_triangles(degree: int, nodes: int) -> int:
    """Those of disjoint cliques, where the clustering is 1."""
    return nodes * degree * (degree - 1) // 6


def regular_network(degree: int, nodes: int) -> Network:
    """A ring with chords of odd lengths, which has few triangles or none."""
    if degree < 2 or nodes % (degree + 1) or nodes < 2 * (degree + 1):
        raise InputError(
            f"{nodes} nodes of degree {degree} cannot form two or more disjoint cliques: "
            f"choose a multiple of {degree + 1}"
        )
    edges = [(u, (u + step) % nodes) for u in range(nodes) for step in range(1, degree, 2)]
    edges += [(u, u + nodes // 2) for u in range(nodes // 2 * (degree % 2))]
    return Network.from_edges(edges, directed=False)


def cubic_graphs(nodes: int) -> int:
    """The number of labelled 3-regular graphs.

    Inclusion and exclusion over the loops, double edges and triple edges of a pairing of stubs.
    """
    total, factorial = Fraction(0), math.factorial
    for triples in range(nodes // 2 + 1):
        for doubles in range(nodes // 2 - triples + 1):
            for loops in range(nodes - 2 * (triples + doubles) + 1):
                plain = nodes - loops - 2 * (triples + doubles)
                pairs = 3 * nodes // 2 - loops - 2 * doubles - 3 * triples
                ways = math.prod(map(factorial, (pairs, loops, doubles, triples, plain)))
                total += Fraction(
                    (-1) ** (loops + doubles) * factorial(2 * pairs),
                    ways * 2 ** (pairs + loops) * 4**doubles * 6 ** (triples + plain),
                )
    return int(total * factorial(nodes))


def ln_rho_of_cliques(degree: int, nodes: int) -> float:
    """ln ρ(c = 1). Exact for small cubic graphs, else asymptotic (McKay and Wormald 1991)."""
    cliques, edges = nodes // (degree + 1), nodes * degree // 2
    ln_clustered = (
        math.lgamma(nodes + 1) - cliques * math.lgamma(degree + 2) - math.lgamma(cliques + 1)
    )
    if degree == 3 and nodes <= LARGEST_EXACT:
        return ln_clustered - math.log(cubic_graphs(nodes))
    ln_pairings = math.lgamma(2 * edges + 1) - math.lgamma(edges + 1) - edges * math.log(2)
    ln_simple = -(degree**2 - 1) / 4 - degree**3 / (12 * nodes)
    return ln_clustered - (ln_pairings - nodes * math.lgamma(degree + 1) + ln_simple)
