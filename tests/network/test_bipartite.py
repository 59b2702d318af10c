"""Two sides: how they are declared, and that they survive every way in and out."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
from network_files import read, read_with_notices
from truth import data_file

import motifwalk as mw
from motifwalk.network.value import fingerprint

EDGES = [("1", "1"), ("1", "2"), ("2", "1"), ("3", "2")]
SHARED = mw.Network.from_edges(EDGES, False, bipartite=True)


def davis():
    graph = nx.davis_southern_women_graph()
    edges = [(woman, event) for woman in graph.graph["top"] for event in graph[woman]]
    return graph, mw.Network.from_edges(edges, False, bipartite=True)


def test_a_label_on_both_sides_is_two_nodes():
    assert (SHARED.nodes, SHARED.edges) == (tuple("12312"), EDGES)
    assert SHARED.sides.tolist() == [0, 0, 0, 1, 1]
    assert "bipartite" in repr(SHARED)


def test_sides_are_part_of_a_networks_identity():
    plain, sided = (mw.Network.from_edges([("a", "b")], False, bipartite=b) for b in (False, True))
    assert (plain.bipartite, plain.sides, plain != sided) == (False, None, True)
    assert fingerprint(plain) != fingerprint(sided)
    # Checkpoints of version 0.1.0 hold this hash.
    assert fingerprint(plain) == "6f6f59abdab961edc2e7be391fedadd614b052b94dfbf2baa9b46dcdae662902"


def test_other_edges_keep_the_sides():
    other = SHARED.with_pairs([[3, 2], [0, 4]])
    assert (type(other), other.pairs.tolist()) == (mw.Network, [[2, 3], [0, 4]])
    assert other.sides.tolist() == SHARED.sides.tolist()
    with pytest.raises(mw.InputError, match="does not lead from one side to the other"):
        SHARED.with_pairs([[0, 1]])


@pytest.mark.parametrize("name", ["net.txt", "net.graphml"])
def test_sides_survive_libraries_and_files(tmp_path, name):
    isolated = SHARED.with_pairs(SHARED.pairs[:1])
    for network in (SHARED, isolated, davis()[1]):
        assert mw.Network.from_graph(network.to_networkx()) == network
        assert mw.Network.from_graph(network.to_igraph()) == network
        assert pickle.loads(pickle.dumps(network)) == network
        assert network.to_igraph().vs["type"] == [bool(side) for side in network.sides]
        network.write(tmp_path / name)
        assert read_with_notices(tmp_path / name, None, None) == (network, "")
    arcs = mw.Network.from_edges(EDGES, True, bipartite=True)
    arcs.write(tmp_path / name)
    assert read(tmp_path / name, None, None) == arcs


@pytest.mark.parametrize("format", ["graphml", "gml", "gexf"])
def test_networkxs_attribute(tmp_path, format):
    graph, expected = davis()
    graph.graph.clear()
    getattr(nx, f"write_{format}")(graph, tmp_path / "net")
    assert read(tmp_path / "net", None, None) == mw.Network.from_graph(graph) == expected
    assert not read(tmp_path / "net", None, None, bipartite=False).bipartite


@pytest.mark.filterwarnings("ignore:.*[Bb]oolean.*:RuntimeWarning")
@pytest.mark.parametrize("format", ["graphml", "gml", "pajek"])
def test_igraphs_type(tmp_path, format):
    graph = igraph.Graph.Bipartite([0, 0, 0, 1, 1], SHARED.pairs.tolist())
    graph.vs["name"] = list("12312")
    graph.write(str(tmp_path / "net"), format)
    assert read(tmp_path / "net", None, None) == mw.Network.from_graph(graph) == SHARED


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("% bip unweighted\n1 1\n1 2\n2 1\n3 2\n", {}),
        ("1 1\n1 2\n2 1\n3 2\n", {"bipartite": True}),
        ("n,site,bird\n7,1,1\n8,1,2\n9,2,1\n10,3,2\n", {"bipartite": True, "columns": "site,bird"}),
        ('*Vertices 5 3\n4 "1"\n5 "2"\n*Edges\n1 4\n5 1\n2 4\n3 5\n', {}),
        ('*Vertices 5 3\n4 "1"\n5 "2"\n*Matrix\n1 1\n1 0\n0 1\n', {}),
        ("dl nr=3, nc=2\ndata:\n1 1\n1 0\n0 1\n", {}),
        ("dl nr=3 nc=2 format=edgelist2\ndata:\n1 1\n1 2\n2 1\n3 2\n", {}),
        ("dl nr=3 nc=2 format=nodelist2\nlabels embedded\ndata:\n1 1 2\n2 1\n3 2\n", {}),
    ],
)
def test_files_that_declare_two_sides(tmp_path, content, options):
    assert read(tmp_path / "net", content, None, **options) == SHARED


def test_rectangular_arrays(tmp_path):
    entries = np.array([[1, 1], [1, 0], [0, 1]])
    np.save(tmp_path / "net.npy", entries)
    scipy.io.mmwrite(tmp_path / "net.mtx", entries)
    assert read(tmp_path / "net.npy", None, None) == SHARED
    assert read(tmp_path / "net.mtx", None, None, format="incidence") == SHARED
    assert mw.Network.from_graph(entries, bipartite=True).edges == [(0, 0), (0, 1), (1, 0), (2, 1)]


def test_konect_declares_the_size_of_each_side(tmp_path):
    network = read(tmp_path / "out.x", "% bip unweighted\n% 2 3 4\n1 1\n3 2\n", None)
    assert (np.bincount(network.sides).tolist(), network.edges) == (
        [3, 4],
        [("1", "1"), ("3", "2")],
    )


def test_real_bipartite_network():
    network = mw.read_network(data_file("networks/panel/southern_women.txt"))
    assert nx.is_isomorphic(network.to_networkx(), davis()[0])


def test_an_attribute_that_is_no_side():
    graph = nx.complete_graph(3)
    nx.set_node_attributes(graph, {0: 0, 1: 1, 2: 1}, "type")
    assert not mw.Network.from_graph(graph).bipartite
    nx.set_node_attributes(graph, {0: 0, 1: 1, 2: 1}, "bipartite")
    with pytest.warns(mw.InputNotice, match="ignored: 1 edges stay on one side"):
        assert not mw.Network.from_graph(graph).bipartite
    with pytest.raises(mw.InputError, match="do not divide the nodes into two sides"):
        mw.Network.from_graph(graph, bipartite=True)


def test_arcs_both_ways_between_the_sides(tmp_path):
    with pytest.raises(mw.InputError, match="--undirected to keep the sides"):
        read(tmp_path / "net", "*Vertices 3 1\n*Arcs\n1 2\n3 1\n", None)
    assert read(tmp_path / "net", None, False).edges == [("1", "2"), ("1", "3")]
