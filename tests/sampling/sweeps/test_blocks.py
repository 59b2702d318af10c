"""The blocks that a field is put on can hold the core that they are meant for."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import motifwalk as mw
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.sampling.sweeps import blocks


def members_of(graph, shape, change, motif="030T", null="degrees"):
    network = mw.Network.from_graph(graph)
    candidate = blocks.CANDIDATES.index((shape, 1.0, 1))
    members, _ = blocks.blocks_for(Ensemble(network, null), motif, candidate, change)
    return [network.nodes[n] for n in members]


def test_a_ranked_block_finds_a_hidden_tournament_in_its_order():
    order = random.Random(1).sample(range(100), 12)
    graph = nx.cycle_graph(100, nx.DiGraph)
    graph.remove_nodes_from(order)
    graph.add_edges_from(itertools.combinations(order, 2))
    assert members_of(graph, blocks.RANKED, 220) == order


def test_a_nested_block_joins_the_hubs_to_the_nodes_that_they_share():
    graph = nx.complete_graph(10)
    graph.add_edges_from(itertools.product(range(10), range(10, 40)))
    triangles = sum(nx.triangles(graph).values()) // 3
    nx.add_cycle(graph, range(40, 140))
    assert sorted(members_of(graph, blocks.NESTED, triangles, "triangle")) == list(range(40))
    assert len(members_of(graph, blocks.NESTED, triangles - 10 * 45, "triangle")) == 30


@pytest.mark.parametrize("null", ["degrees", "mutual"])
def test_a_core_of_mutual_pairs_takes_only_nodes_that_can_have_them(null):
    """The others have more arcs. Only if the null lets those be mutual can node 50 be a member."""
    graph = nx.complete_graph(8, nx.DiGraph)
    graph.add_edges_from(itertools.product(range(8, 16), range(100, 160)))
    graph.add_edges_from(itertools.product(range(200, 202), range(8, 16)))
    graph.add_edges_from([*((50, n) for n in range(100, 109)), *((n, 50) for n in range(110, 119))])
    members = members_of(graph, blocks.ALL_CLIQUES, 56, "300", null)
    assert len(members) == 8
    assert set(members) - set(range(8)) == ({50} if null == "degrees" else set())


def sizes_of(degrees, candidate, change):
    network = mw.Network.from_degrees(degrees)
    number = blocks.CANDIDATES.index(candidate)
    _, numbers = blocks.blocks_for(Ensemble(network), "triangle", number, change)
    return np.bincount(numbers)[1:].tolist()


def test_a_block_takes_in_a_node_that_brings_more_triangles_for_each_edge():
    """A clique of 13 has 3.67 for each edge. One of 14 that lacks an edge has 352 for 90."""
    degrees = [13] * 12 + [12] * 2 + [8] * 20 + [2] * 100
    assert sizes_of(degrees, (blocks.CLIQUES, 1.0, 1), 436) == [14, 9]
    assert sizes_of(degrees, (blocks.ALL_CLIQUES, 1.0, 1), 370) == [13, 9]
    assert sizes_of(degrees, (blocks.FEWER_CLIQUES, 1.0, 1), 436) == [15]


def test_disjoint_cliques_are_their_own_blocks():
    degrees = [11] * 12 + [6] * 21 + [2] * 30
    assert sizes_of(degrees, (blocks.CLIQUES, 1.0, 1), 220 + 3 * 35) == [12, 7, 7, 7]


def test_variants_are_the_nearest_sizes_of_the_same_shape():
    for candidate, (shape, scale, sign) in enumerate(blocks.CANDIDATES):
        for side, way in zip(blocks.variants_of(candidate), (-1, 1), strict=True):
            found = [blocks.CANDIDATES[each] for each in side]
            assert {(each[0], each[2]) for each in found} <= {(shape, sign)}
            assert (way * np.diff([scale, *(each[1] for each in found)]) > 0).all()
