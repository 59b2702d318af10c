"""A node that is dragged into a core or out of it leaves the ensemble as it is, however fast."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare
from sweep_runs import cliques
from truth import all_graphs, counts_of, key, members, null_of, small

import motifwalk as mw
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import rebuild
from motifwalk.kernel.random import new_stream
from motifwalk.kernel.walk import Kernel
from motifwalk.sampling.draw import membership
from motifwalk.sampling.sweeps.mixtures import dragging_parts

DRAWS = 10_000


@pytest.mark.parametrize(
    ("name", "motif"),
    [
        ("undirected", "triangle"),
        pytest.param("directed-sparse", "030T", marks=pytest.mark.long),
        pytest.param("mutual", "120C", marks=pytest.mark.long),
    ],
)
def test_a_try_keeps_the_exact_distribution(name, motif):
    network, counts, stream = small(name), counts_of(name, motif), new_stream(1)
    kernel = Kernel(ensemble := Ensemble(network, null_of(name)), motif)
    graph, proposal = ensemble.graph(ensemble.observed), kernel.proposal(dragging_parts(kernel))
    core = np.isin(np.arange(network.node_count), [1, 2, 3])
    margin = membership.Margin(core, np.array([0, 4]), np.array([1.2, 0.4]), 3.0)
    chance = np.exp(-0.25 * (counts - 2) ** 2)
    chance /= chance.sum()
    matchings = [Ensemble(member).observed for member in members(name)]
    number = {edges: index for index, edges in enumerate(all_graphs(name))}
    starts, ends = np.random.default_rng(1).choice(len(chance), DRAWS, p=chance), []
    for start in starts:
        graph.mate[:] = matchings[start]
        rebuild(graph)
        membership.try_membership(kernel, graph, margin, (2.0, 0.5), proposal, stream, 2048)
        ends.append(number[key(ensemble.to_network(graph.mate))])
    assert 0.1 < np.mean(starts != ends) < 0.9
    into_core = [sum({u, v} - {1, 2, 3} == {0} for u, v in edges) for edges in all_graphs(name)]
    for groups in np.arange(len(chance)), counts, np.array(into_core):
        expected = np.bincount(groups, DRAWS * chance)
        seen = np.bincount(groups[ends], minlength=len(expected))
        fit = chisquare(seen[expected > 0], expected[expected > 0])
        assert fit.pvalue > 1e-4, "the distribution has changed"


def with_a_clique(size):
    """Nodes of degree 14, of which the first are a clique, among many of degree 1."""
    ends = iter(range(100, 10_000))
    edges = list(nx.complete_graph(size).edges)
    edges += [(u, next(ends)) for u in range(24) for _ in range(14 - (size - 1) * (u < size))]
    edges += [(next(ends), next(ends)) for _ in range(1500 - len(edges))]
    return mw.Network.from_edges(edges, directed=False)


def test_the_margin_is_the_weakest_members_and_nodes_like_them():
    kernel = Kernel(ensemble := Ensemble(with_a_clique(12)), "triangle")
    margin = membership.margin_of(kernel, ensemble.graph(ensemble.observed))
    labels = np.array(ensemble.network.nodes)
    assert sorted(labels[margin.core]) == list(range(12))
    assert Counter(labels[margin.nodes] // 12) == {0: 6, 1: 6}
    assert margin.span == 11
    assert margin.halfway == pytest.approx(5.5)


def test_no_margin_where_every_node_is_in_a_core():
    kernel = Kernel(ensemble := Ensemble(cliques((4, 4))), "triangle")
    assert membership.margin_of(kernel, ensemble.graph(ensemble.observed)) is None
