"""The check for dense cores that the walk has missed."""

import math
import random
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.stats import poisson
from truth import ln_regular_graphs, regular_network

import motifwalk as mw
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.sampling.density import cores
from motifwalk.sampling.windows.estimate import DensityEstimate


def circulant(degree, nodes, directed):
    reach = degree if directed else degree // 2
    edges = [(u, (u + step) % nodes) for u in range(nodes) for step in range(1, reach + 1)]
    return mw.Network.from_edges(edges, directed)


def lone_triangles(mean, highest):
    counts = np.arange(-1, highest + 2)
    return DensityEstimate(-1, poisson.logpmf(counts.clip(0), mean), counts >= 0)


@pytest.mark.parametrize(("degree", "nodes"), [(4, 2000), (8, 20000)])
def test_the_largest_clique_of_a_regular_graph_against_the_closed_form(degree, nodes):
    *_, largest = cores.cores(Ensemble(circulant(degree, nodes, False)))
    truth = math.log(math.comb(nodes, degree + 1))
    truth += ln_regular_graphs(degree, nodes - degree - 1) - ln_regular_graphs(degree, nodes)
    assert largest.nodes == degree + 1
    assert truth - 0.5 < largest.ln_copies < truth


def test_tournaments_against_the_pairing_model():
    """Among 4-regular digraphs the five places take 4!/i! out-stubs and 4!/(4 − i)! in-stubs."""
    nodes, stubs = 5000, (24 * 24 * 12 * 4 * 1) ** 2
    (core,) = cores.cores(Ensemble(circulant(4, nodes, True)))
    truth = math.log(math.perm(nodes, 5) * stubs / math.perm(4 * nodes, 10))
    assert truth - 0.1 < core.ln_copies < truth


def test_hubs_that_must_be_mutual_make_no_core_under_their_null():
    hubs = [(u, v) for u in range(10) for v in range(10) if u != v]
    hubs += [(u, ("out", u, leaf)) for u in range(10) for leaf in range(10)]
    hubs += [(("in", u, leaf), u) for u in range(10) for leaf in range(10)]
    triads = [((t, u), (t, v)) for t in range(1000) for u, v in combinations(range(3), 2)]
    network = mw.Network.from_edges(hubs + triads, True)
    assert list(cores.cores(Ensemble(network)))
    assert not list(cores.cores(Ensemble(network, "mutual")))


def test_lone_triangles_are_not_enough_far_from_the_null():
    ensemble, estimate = Ensemble(circulant(20, 5000, False)), lone_triangles(19**3 / 6, 5000)
    assert not cores.missed_core(ensemble, "triangle", estimate, 3500)
    assert "dense core" in cores.missed_core(ensemble, "triangle", estimate, 4500)[0]


def hubs_among_leaves():
    random.seed(1)
    graph = igraph.Graph.Degree_Sequence([7] * 24 + [1] * 600, method="edge_switching_simple")
    return mw.Network.from_edges(graph.get_edgelist(), False)


def triangles_among_leaves():
    """The triangles use up their nodes, and fall far below Poisson."""
    parts = [nx.complete_graph(5), *[nx.complete_graph(3)] * 10, *[nx.path_graph(2)] * 150]
    return mw.Network.from_edges(nx.disjoint_union_all(parts).edges, False)


@pytest.mark.parametrize(
    ("make", "highest"),
    [
        (lambda: regular_network(4, 80), 160),
        (hubs_among_leaves, 60),
        pytest.param(triangles_among_leaves, 20, marks=pytest.mark.long),
    ],
)
def test_a_walk_that_grows_its_cores_stays_above_the_estimate(make, highest):
    network = make()
    density = mw.density(network, "triangle", span=(0, highest), tolerance=1, seed=1)
    known = np.isin(np.arange(-1, highest + 2), density.counts)
    estimate = DensityEstimate(
        -1, np.interp(np.arange(-1, highest + 2), density.counts, density.ln_rho), known
    )
    excesses = np.concatenate([each for *_, each in cores.excesses(Ensemble(network), estimate)])
    assert density.converged
    assert excesses.max() < 0


def test_a_missed_core_ends_the_run_and_marks_density_and_samples(monkeypatch):
    monkeypatch.setattr(cores, "MARGIN", -math.inf)
    network = regular_network(4, 80)
    with pytest.warns(mw.NotConvergedWarning, match="dense core of about 5 nodes"):
        density = mw.density(network, "triangle", span=(0, 30), seed=1)
    assert len(density.reasons) == 1
    with pytest.warns(mw.NotConvergedWarning, match="dense core of about 5 nodes"):
        mw.sample(network, "triangle", at=30, seed=1)
