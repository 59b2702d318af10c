"""Graphs from other libraries in, samples and results out."""

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from commands import motifwalk, table
from matplotlib.figure import Figure
from network_files import random_graph
from truth import recount

import motifwalk as mw
from motifwalk.analysis.correlation import profile_of
from motifwalk.analysis.samples import Samples
from motifwalk.model.settings import Settings
from motifwalk.report.networks import write_networks
from motifwalk.storage import store


def axes():
    return Figure().subplots()


@pytest.mark.parametrize("directed", [False, True])
def test_graphs_convert_both_ways(directed):
    graph = random_graph(directed, lambda n: (n, "x"), isolated=1)
    matrix, network = nx.to_scipy_sparse_array(graph), mw.Network.from_graph(graph)
    assert nx.utils.graphs_equal(network.to_networkx(), graph)
    assert (network.to_scipy() != matrix).nnz == 0
    assert mw.Network.from_graph(network.to_igraph()) == network
    for other in (
        graph,
        matrix,
        scipy.sparse.lil_matrix(matrix),
        igraph.Graph.from_networkx(graph),
    ):
        assert mw.count(other) == recount(graph.edges, directed)


def test_a_symmetric_matrix_can_be_directed():
    matrix = scipy.sparse.csr_array(1 - np.eye(3))
    assert mw.count(mw.Network.from_graph(matrix, directed=True))["300"] == 1


def test_stored_zeros_are_no_edges():
    matrix = scipy.sparse.coo_array(([1, 1, 0], ([0, 1, 2], [1, 0, 0])), shape=(3, 3))
    assert mw.Network.from_graph(matrix) == mw.Network.from_edges([(0, 1)], False, nodes=range(3))


def test_what_a_graph_loses_is_counted():
    with pytest.warns(mw.InputNotice, match="1 self-loops, 1 repeated edges, 1 weights") as caught:
        mw.count(nx.MultiGraph([(0, 0), (0, 1), (1, 0), (1, 2, {"weight": 3})]))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ("net.txt", "read_network"),
        (scipy.sparse.csr_array((2, 3)), "square"),
        (scipy.sparse.coo_array((10**9, 10**9)), "limit"),
        (scipy.sparse.csr_array([[0, np.nan], [1, 0]]), "NaN"),
        (igraph.Graph(2, vertex_attrs={"name": ["a", "a"]}), "share a name"),
    ],
)
def test_bad_graphs(graph, message):
    with pytest.raises(mw.InputError, match=message):
        mw.count(graph)


def test_labels_that_a_file_would_merge(tmp_path):
    with pytest.raises(mw.InputError, match="1 and '1'"):
        mw.Network.from_edges([(1, "1")], False).write(tmp_path / "net.txt")


def test_sampling_a_networkx_graph():
    graph = nx.florentine_families_graph()
    nx.set_node_attributes(graph, {name: len(name) for name in graph}, "letters")
    drawn = mw.sample(graph, "triangle", at=5, seed=1)[0].to_networkx()
    assert dict(drawn.nodes(data=True)) == dict(graph.nodes(data=True))
    assert dict(drawn.degree) == dict(graph.degree)
    assert sum(nx.triangles(drawn).values()) == 3 * 5


def test_samples_keep_awkward_labels_and_isolated_nodes(tmp_path):
    graph = nx.relabel_nodes(nx.florentine_families_graph(), lambda name: f'#{name}, "the" é')
    graph.add_node("% Pucci")
    nx.write_gml(graph, tmp_path / "net.gml")
    words = ["sample", "net.gml", "--motif", "triangle", "-n", 2, "--seed", 1, "--out", "."]
    motifwalk(*words, "--sample-format", "graphml", cwd=tmp_path)
    graphs = [nx.read_graphml(path) for path in sorted(tmp_path.glob("networks/*"))]
    samples = store.load(tmp_path / "samples.h5", "samples", Samples)
    write_networks(
        tmp_path / "networks",
        mw.read_network(tmp_path / "net.gml"),
        samples,
        Settings("triangle", 1),
    )
    listed = [mw.read_network(path) for path in sorted(tmp_path.glob("networks/*"))]
    loaded = mw.load(tmp_path / "samples.h5")
    assert listed == loaded.networks == [mw.Network.from_graph(each) for each in graphs]
    assert dict(graphs[0].degree) == dict(graph.degree)
    expected = [nx.degree_assortativity_coefficient(each) for each in graphs]
    assert loaded.table()["assortativity"] == pytest.approx(expected)
    assert len(table(tmp_path / "observables.tsv")) == len(loaded.networks) == 2
    assert loaded.plot(axes()).get_title() == "Networks with triangle = 3"


@pytest.mark.filterwarnings("ignore::motifwalk.errors.NotConvergedWarning")
@pytest.mark.parametrize("converged", [True, False])
def test_results_load_and_say_whether_they_converged(tmp_path, recwarn, converged):
    network = mw.Network.from_graph(nx.florentine_families_graph())
    density = mw.density(network, "triangle", seed=1, max_steps=None if converged else 1)
    store.save(tmp_path / "density.h5", network, None, density=density)
    store.save(tmp_path / "profile.h5", network, None, profile=profile_of([density]))
    recwarn.clear()
    loaded, profile = mw.load(tmp_path / "density.h5"), mw.load(tmp_path / "profile.h5")
    assert [each.category for each in recwarn] == [mw.NotConvergedWarning] * 2 * (not converged)
    assert loaded.table()["ln_rho"].tolist() == density.ln_rho.tolist()
    assert list(loaded.plot(axes()).lines[0].get_ydata()) == density.ln_rho.tolist()
    assert profile.table()["observed"].tolist() == [3]
    for result in (loaded, profile):
        views = repr(result.table()), result.table()._repr_html_(), result.plot(axes()).get_title()
        assert ["NOT CONVERGED" in view for view in views] == [not converged] * 3


def test_loading_what_is_no_result(tmp_path):
    network = mw.Network.from_edges([(0, 1)], False)
    store.save(tmp_path / "network.h5", network, None, network=network)
    (tmp_path / "density.tsv").write_text("count")
    for name, message in [("", "network.h5"), ("network.h5", "no density"), ("density.tsv", "not")]:
        with pytest.raises(mw.InputError, match=message):
            mw.load(tmp_path / name)
