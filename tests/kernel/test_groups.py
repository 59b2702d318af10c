"""The bipartite and the grouped null: what they keep, and that their moves reach every graph."""

from collections import Counter, defaultdict
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from kernel_walk import KernelWalk
from scipy.stats import chisquare
from truth import all_graphs, between_groups, counts_of, degrees, graphs_like, key, small

import motifwalk as mw
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import ROWS
from motifwalk.kernel.tallies import ACCEPTED
from motifwalk.network.value import fingerprint
from motifwalk.storage import store


def grouped(network, groups):
    return network.with_groups(dict(enumerate(groups)))


FLAT = Table.frozen(np.zeros(1), 0)
CASES = [
    ("bipartite", "4:13260"),
    pytest.param("undirected-groups", "triangle", marks=pytest.mark.long),
    pytest.param("directed-groups", "030T", marks=pytest.mark.long),
    pytest.param("bipartite-groups", "4:13260", marks=pytest.mark.long),
]


@pytest.mark.parametrize(("name", "motif"), CASES)
def test_the_density_is_that_of_the_enumeration(name, motif):
    counts, graphs = np.unique(counts_of(name, motif), return_counts=True)
    density = mw.density(small(name), motif, tolerance=0.02, seed=1)
    assert density.converged
    assert density.counts.tolist() == counts.tolist()
    assert len(counts) > 1
    assert (np.abs(density.ln_rho - np.log(graphs / graphs.sum())) < 4 * density.error).all()


@pytest.mark.parametrize(("name", "motif"), CASES)
def test_the_samples_are_uniform(name, motif):
    counts = counts_of(name, motif)
    at = int(np.bincount(counts).argmax())
    graphs = [graph for graph, count in zip(all_graphs(name), counts, strict=True) if count == at]
    drawn = Counter(map(key, mw.sample(small(name), motif, at, 10 * len(graphs), seed=1)))
    assert set(drawn) <= set(graphs), "the distribution has changed"
    assert chisquare([drawn[graph] for graph in graphs]).pvalue > 1e-4


@pytest.mark.parametrize("name", ["bipartite", "directed-groups", "bipartite-groups"])
def test_a_stored_network_keeps_its_null(name, tmp_path):
    store.save(tmp_path / "n.h5", small(name), None, network=small(name))
    stored = store.load(tmp_path / "n.h5", "network", mw.Network)
    assert stored.bipartite == small(name).bipartite
    assert np.array_equal(stored.groups, small(name).groups)


def test_a_checkpoint_tells_groups_and_sides_apart():
    plain, sided = small("bipartite"), small("bipartite-groups")
    others = mw.Network(plain.nodes, plain.pairs, False), grouped(plain, "011101010")
    assert len({*map(fingerprint, [plain, sided, *others])}) == 4


def test_the_mutual_null_keeps_the_sides_and_refuses_groups():
    assert type(Ensemble(small("bipartite"), "mutual").null_model).__name__ == "Bipartite"
    with pytest.raises(mw.InputError, match="groups cannot be kept together"):
        Ensemble(small("directed-groups"), "mutual")


@pytest.mark.long
def test_group_swaps_are_not_wasted_on_many_groups():
    network = mw.Network.from_graph(nx.gnm_random_graph(500, 1500, seed=1))
    network = grouped(network, np.arange(500) % 50)
    walk = KernelWalk(network, "triangle", ROWS, ["group swap"], FLAT, 1)
    walk.step(100_000)
    assert walk.tallies[:, ACCEPTED].sum() > 70_000
    rewired, groups = walk.ensemble.to_network(walk.graph.mate), network.groups
    assert degrees(rewired) == degrees(network)
    assert between_groups(rewired.edges, groups, False) == between_groups(
        network.edges, groups, False
    )


def pieces(graphs):
    """How many the ensemble falls into under swaps, and reversals of 3-cycles, that stay in it."""
    near = nx.empty_graph(graphs)
    for one, other in combinations(graphs, 2):
        moved = one - other
        if len(moved) == 2 or (len(moved) == 3 and {arc[::-1] for arc in moved} == other - one):
            near.add_edge(one, other)
    return nx.number_connected_components(near)


def split_ensembles(directed, trials):
    """Of the ensembles on random degrees and groups, those that are in pieces; and all others."""
    generator, split, whole = np.random.default_rng(1), [], 0
    for _ in range(trials):
        size, share = generator.integers(5, 7) + 2 * (not directed), generator.uniform(0.25, 0.75)
        graph = nx.gnp_random_graph(size, share, int(generator.integers(1 << 30)), directed)
        network = mw.Network.from_graph(graph)
        groups, ensembles = generator.integers(0, generator.integers(2, 5), size), defaultdict(list)
        for edges in graphs_like(network):
            ensembles[frozenset(between_groups(edges, groups, directed).items())].append(edges)
        for graphs in ensembles.values():
            if 1 < len(graphs) <= 300 and pieces(graphs) > 1:
                split.append((grouped(network.with_pairs(list(graphs[0])), groups), set(graphs)))
            else:
                whole += 1 < len(graphs) <= 300
    return split, whole


@pytest.mark.long
@pytest.mark.parametrize("directed", [False, True])
def test_excursions_join_every_ensemble_that_swaps_leave_in_pieces(directed):
    split, whole = split_ensembles(directed, 400)
    assert split
    # Two 3-cycles through three groups, which only reversing both at once can turn round.
    if directed:
        cycles = [(0, 1), (1, 2), (2, 0), (4, 3), (5, 4), (3, 5), *product(range(3), range(3, 6))]
        network = grouped(mw.Network.from_edges(cycles, True, nodes=range(6)), [0, 1, 2] * 2)
        split.append(
            (network, {key(network), frozenset([e[::-1] for e in cycles[:6]] + cycles[6:])})
        )
    print(f"{len(split)} in pieces, {whole} whole")
    for network, graphs in split:
        moves = ["group swap", "group excursion", *["cycle reversal"] * directed]
        walk = KernelWalk(network, "030T" if directed else "triangle", ROWS, moves, FLAT, 1)
        seen = set()
        while seen != graphs:
            assert walk.clock < 10_000_000, "some graphs are out of reach"
            walk.step(200)
            seen.add(key(walk.ensemble.to_network(walk.graph.mate)))
