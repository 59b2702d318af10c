"""The mutual null on dense networks, where swaps have little room."""

from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare
from truth import key, recount

import motifwalk as mw


def _graphs_with(degrees, directed, taken=frozenset()):
    """Every graph with these (out, in) degrees that has no link on the taken pairs."""
    room, size = [wanted for _, wanted in degrees], len(degrees)

    def extend(node, edges):
        if node == size:
            yield edges
            return
        others = [
            v
            for v in range(0 if directed else node + 1, size)
            if v != node and room[v] and (node, v) not in taken and (v, node) not in edges
        ]
        for chosen in combinations(others, degrees[node][0] if directed else room[node]):
            for v in chosen:
                room[v] -= 1
            yield from extend(node + 1, edges | {(node, v) for v in chosen})
            for v in chosen:
                room[v] += 1

    return extend(0, frozenset())


def members_of(arcs):
    size, pairs = 1 + max(map(max, arcs)), {(u, v) for u, v in arcs if (v, u) in arcs}

    def degrees(links):
        return [
            [sum(link[end] == node for link in links) for end in (0, 1)] for node in range(size)
        ]

    for half in _graphs_with(degrees(pairs), False):
        both = half | {(v, u) for u, v in half}
        yield from (both | singles for singles in _graphs_with(degrees(arcs - pairs), True, both))


def _one_move_away(arcs):
    """By a swap of links, onto free pairs or onto links of another sort, or by a cycle reversal."""
    for (u, x), (y, v) in combinations(arcs, 2):
        forwards, backwards = [(u, x), (y, v), (u, v), (y, x)], [(x, u), (v, y), (v, u), (x, y)]
        ways = [(way, [arc in arcs for arc in way]) for way in (forwards, backwards)]
        if len({u, v, x, y}) == 4 and all(a == b and c == d for _, (a, b, c, d) in ways):
            yield arcs ^ {arc for way, (a, _, c, _) in ways if a != c for arc in way}
    for a, b, c in permutations({u for u, _ in arcs}, 3):
        cycle, reverse = {(a, b), (b, c), (c, a)}, {(b, a), (c, b), (a, c)}
        if cycle <= arcs and not reverse & arcs:
            yield arcs - cycle | reverse


def pieces_of(members):
    linked = nx.Graph({arcs: list(_one_move_away(arcs)) for arcs in members})
    assert len(linked) == len(members)
    return sorted(nx.connected_components(linked), key=len)


def uniformity(pieces, n, seed):
    """The p-values of samples from the smallest piece's start: by graph, and by piece."""
    start = min(pieces[0], key=sorted)
    network, census = mw.Network.from_edges(sorted(start), True), recount(start, True)
    motif = min(census, key=census.get)
    fitting = [[g for g in piece if recount(g, True)[motif] == census[motif]] for piece in pieces]
    drawn = Counter(map(key, mw.sample(network, motif, n=n, seed=seed, null="mutual", windows=1)))
    assert set(drawn) == {arcs for piece in fitting for arcs in piece}
    by_piece = [(sum(drawn[g] for g in p), n * len(p) / len(drawn)) for p in fitting if p]
    return min(
        chisquare(list(drawn.values())).pvalue if len(drawn) > 1 else 1,
        chisquare(*zip(*by_piece, strict=True)).pvalue if len(by_piece) > 1 else 1,
    )


def broken_ensembles(tries):
    """A search of random graphs with 4 to 7 nodes."""
    generator, seen = np.random.default_rng(1), set()
    for _ in range(tries):
        size, arcs = generator.integers(4, 8), set()
        chances = generator.dirichlet([2, 3, 2])
        for u, v in combinations(range(size), 2):
            single = [(u, v)] if generator.random() < 0.5 else [(v, u)]
            arcs.update([[], single, [(u, v), (v, u)]][generator.choice(3, p=chances)])
        members = list(members_of(frozenset(arcs))) if arcs else []
        if 1 < len(members) <= 300 and len(pieces := pieces_of(members)) > 1:
            shape = (size, len(arcs), *map(len, pieces))
            if shape not in seen:
                seen.add(shape)
                yield pieces


def dense_and_its_complement():
    """Of 190 pairs of nodes, 50 have a single arc and the rest are mutual or, in turn, free."""
    edges = nx.gnm_random_graph(20, 50, seed=1).edges
    sparse = nx.DiGraph([(u, v) if (u + v) % 2 else (v, u) for u, v in edges])
    return mw.Network.from_graph(nx.complement(sparse)), mw.Network.from_graph(sparse)


@pytest.mark.parametrize(
    ("motif", "its_complement"),
    [("030T", "030T"), pytest.param("120C", "021C", marks=pytest.mark.long)],
)
def test_a_complete_network_has_the_density_of_its_complement(motif, its_complement):
    """Taking complements maps one ensemble onto the other, whose walk needs only plain swaps."""
    dense, sparse = dense_and_its_complement()
    found = mw.density(dense, motif, null="mutual", seed=1, max_steps=2e8)
    known = mw.density(sparse, its_complement, null="mutual", seed=1, tolerance=0.05)
    counts, here, there = np.intersect1d(found.counts, known.counts, return_indices=True)
    assert found.converged
    assert len(counts) > 0.8 * len(known.counts)
    errors = np.hypot(found.error[here], known.error[there])
    assert (np.abs(found.ln_rho[here] - known.ln_rho[there]) < 4 * errors).all()


def test_an_excursion_joins_the_pieces():
    pieces = next(pieces for pieces in broken_ensembles(1000) if len(pieces) == 3)
    assert uniformity(pieces, 1000, seed=1) > 1e-3


@pytest.mark.long
def test_excursions_join_every_broken_ensemble_that_a_search_finds():
    found = list(broken_ensembles(1000))
    values = [uniformity(p, max(400, 20 * sum(map(len, p))), seed) for seed, p in enumerate(found)]
    print(f"{len(found)} broken ensembles; the lowest p-value is {min(values):.2g}")
    assert len(found) > 50
    assert min(values) > 0.005 / len(found)
