"""Clustering, assortativity, users' functions and the jackknife, against networkx."""

import math

import networkx as nx
import numpy as np
import pytest
from truth import all_graphs, small

import motifwalk as mw
from motifwalk.network.synthetic import synthetic_network


@pytest.mark.parametrize("network", [small("undirected"), small("directed"), synthetic_network()])
def test_clustering_and_assortativity_are_those_of_networkx(network):
    graph = (nx.DiGraph if network.directed else nx.Graph)(network.edges)
    assert mw.clustering(network) == pytest.approx(nx.transitivity(graph.to_undirected()))
    assert mw.assortativity(graph) == pytest.approx(nx.degree_assortativity_coefficient(graph))


def test_undefined_values_are_nan():
    assert math.isnan(mw.assortativity(small("cubic-8")))
    assert math.isnan(mw.clustering(mw.Network.from_edges([(0, 1)], directed=False)))


def label_distance(network):
    return sum(abs(u - v) for u, v in network.edges)


@pytest.mark.parametrize(("name", "motif"), [("undirected", "triangle"), ("directed-5", "021C")])
def test_a_users_function_matches_enumeration(name, motif):
    network, graphs = small(name), all_graphs(name)
    counts = sorted({census[motif] for census in graphs.values()})[:3]
    found = mw.average(label_distance, network, motif, at=counts, n=200, seed=1)
    assert found.converged
    assert found.observed == label_distance(network)
    assert [len(values) for values in found.values] == [200] * len(counts)
    for count, mean, error in zip(found.counts, found.mean, found.error, strict=True):
        values = [sum(abs(u - v) for u, v in g) for g, c in graphs.items() if c[motif] == count]
        assert abs(mean - np.mean(values)) <= 4 * error <= np.std(values)


def test_the_jackknife_of_a_mean_is_its_standard_error():
    network = synthetic_network()
    lengths = np.abs(np.diff(network.pairs))
    expected = lengths.std(ddof=1) / math.sqrt(len(lengths))

    def mean_length(network):
        return np.abs(np.diff(network.pairs)).mean()

    single = mw.jackknife(mean_length, network, groups=network.edge_count, seed=1)
    assert (single.value, single.error) == pytest.approx((lengths.mean(), expected))
    # 16 splits into 10 groups give 144 degrees of freedom.
    tenths = mw.jackknife(mean_length, network, seed=1)
    assert tenths.error == pytest.approx(expected, rel=4 / math.sqrt(2 * 144))


def test_an_average_on_a_spent_budget_warns():
    with pytest.warns(mw.NotConvergedWarning, match="budget"):
        found = mw.average(label_distance, small("undirected"), "triangle", seed=1, max_steps=1)
    assert not found.converged


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda net: mw.average(net, mw.clustering, "triangle"), "expected a function"),
        (lambda net: mw.average(mw.count, net, "triangle"), "must return one number, not a dict"),
        (lambda net: mw.average(mw.clustering, net, "triangle", at=[4, 5], seed=1), "count of 5"),
        (lambda net: mw.average(mw.clustering, net, "triangle", n=1), "n must be"),
        (lambda net: mw.jackknife(mw.clustering, net, groups=13), "12 edges cannot be split"),
        (lambda net: mw.clustering(net.edges), "expected a motifwalk.Network"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(mw.InputError, match=message):
        call(small("cubic-8"))
