"""NumPy arrays and DataFrames in, and the nodes' attributes out."""

import io
import sys
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from commands import execute
from network_files import random_graph, read
from truth import recount

import motifwalk as mw

pytestmark = pytest.mark.filterwarnings("ignore::motifwalk.errors.InputNotice")


@pytest.mark.parametrize("directed", [False, True])
def test_matrices(directed):
    graph = random_graph(directed, int, isolated=1)
    expected, matrix = mw.Network.from_graph(graph), nx.to_numpy_array(graph)
    gaps = matrix + np.diag([np.nan] * len(graph))
    kinds = [matrix.astype(kind) for kind in (float, bool, np.uint8, object)]
    for given in (*kinds, gaps, np.ma.masked_invalid(gaps), pd.DataFrame(gaps)):
        with warnings.catch_warnings(action="error"):
            assert mw.Network.from_graph(given) == expected
    assert mw.count(matrix) == recount(graph.edges, directed)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("labels", [lambda n: f"sp{n}x", lambda n: 10 + n])
def test_a_frame_that_is_a_matrix_with_names(directed, labels):
    graph = random_graph(directed, labels)
    frame = nx.to_pandas_adjacency(graph)
    saved = frame.to_csv()
    for given in (
        frame,
        frame.iloc[:, ::-1],
        frame.astype("Int64"),
        pd.read_csv(io.StringIO(saved), index_col=0),
        pd.read_csv(io.StringIO(saved)),
        frame.reset_index(drop=True),
    ):
        assert mw.Network.from_graph(given) == mw.Network.from_graph(graph)


def test_cross_tables():
    web = pd.DataFrame([(f"sp{u}x", f"sp{v}x") for u, v in random_graph(True).edges if u < "7"])
    found = mw.Network.from_graph(pd.crosstab(web[0], web[1]))
    assert found == mw.Network.from_edges(web, True)
    visits = [("rose", "bee"), ("rose", "fly"), ("iris", "bee"), ("lily", "fly")]
    found = mw.Network.from_graph(pd.crosstab(*zip(*visits, strict=True)).T.T)
    assert found == mw.Network.from_edges(visits, False, bipartite=True)


@pytest.mark.parametrize("labels", [int, lambda n: f"sp{n}x"])
@pytest.mark.parametrize(("tail", "head"), [("source", "target"), ("pre_id", "post_id")])
def test_a_frame_of_edges_in_any_order(labels, tail, head):
    graph = random_graph(True, labels)
    frame = nx.to_pandas_edgelist(graph, tail, head).assign(weight=0.5, time=range(40))
    for order in ([tail, head], [head, tail], ["time", head, "weight", tail]):
        with pytest.warns(mw.InputNotice, match=f"'{tail}'.* to .*'{head}'.*; directed") as caught:
            assert mw.count(frame[order]) == recount(graph.edges, True)
        assert caught[0].filename == __file__
        assert set(mw.Network.from_graph(frame[order][5:], True).edges) == set(
            list(graph.edges)[5:]
        )


def test_edges_in_or_beside_an_index():
    edges = list(random_graph(True, int).edges)
    frame = pd.DataFrame(edges, columns=["source", "target"]).assign(n=2, m=3)
    grouped = frame.groupby(["target", "source"]).sum()
    assert set(mw.Network.from_graph(grouped).edges) == set(edges)
    named = pd.DataFrame(edges, index=[f"edge {n}" for n in range(len(edges))])
    assert mw.Network.from_graph(named, True).edges == edges


def test_a_frame_whose_headings_say_nothing():
    edges = list(random_graph(False, int).edges)
    assert mw.Network.from_graph(pd.DataFrame(edges)) == mw.Network.from_edges(edges, False)
    frame = pd.DataFrame([(31000 + 20 * n, u, v) for n, (u, v) in enumerate(edges)])
    with pytest.raises(mw.InputError, match="columns="):
        mw.count(frame)
    assert mw.Network.from_graph(frame, True, columns=(1, 2)).edges == edges
    frame.columns = ["when", "boss", "worker"]
    assert mw.Network.from_graph(frame, True, columns=("boss", "worker")).edges == edges


@pytest.mark.parametrize("gap", [None, float("nan"), np.float32("nan"), pd.NA, pd.NaT])
def test_a_missing_end_is_never_a_node(gap):
    edges = [("a", "b"), ("b", gap)]
    frame = pd.DataFrame(edges, columns=["source", "target"])
    makers = [
        lambda: mw.Network.from_edges(edges, True),
        lambda: mw.Network.from_edges(frame, True),
        lambda: mw.Network.from_edges(edges[:1], True, nodes=[gap]),
        lambda: mw.count(frame),
        lambda: mw.count(igraph.Graph(2, [(0, 1)], vertex_attrs={"name": ["a", gap]})),
    ]
    if gap is not None:  # networkx refuses that itself
        makers.append(lambda: mw.count(nx.Graph(edges)))
    for make in makers:
        with pytest.raises(mw.InputError, match=r"missing value|NaN or None"):
            make()


def test_attributes_go_back_with_other_edges(tmp_path):
    graph = nx.karate_club_graph()
    nx.write_graphml(graph, tmp_path / "net.graphml")
    clubs = [club for _, club in graph.nodes(data="club")]
    for given in (graph, igraph.Graph.from_networkx(graph), read(tmp_path / "net.graphml")):
        other = mw.Network.from_graph(given).with_pairs([[0, 1]])
        assert [club for _, club in other.to_networkx().nodes(data="club")] == clubs
        assert other.to_igraph().vs["club"] == clubs
    network = mw.Network.from_graph(graph)
    graph.nodes[0]["club"] = network.to_networkx().nodes[0]["club"] = "changed"
    assert network.to_networkx().nodes[0]["club"] == clubs[0]


def test_pandas_is_not_needed():
    code = "import sys, numpy, motifwalk as mw; mw.Network.from_graph(1 - numpy.eye(3)); "
    assert (
        execute([sys.executable, "-c", code + "print('pandas' in sys.modules)"]).stdout == "False\n"
    )
