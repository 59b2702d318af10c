"""Plain samples and their profile, against enumeration and igraph."""

import math
import random
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare
from truth import all_graphs, key, null_of, small

import motifwalk as mw
from motifwalk.errors import StoppedError
from motifwalk.model.settings import PlainRequest, plain_settings
from motifwalk.pipeline import stages
from motifwalk.sampling.null import spacing
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.storage.checkpoint import Checkpoint

ENSEMBLES = ["undirected", "directed-sparse", "mutual", "anchored-cycle"]


def exact_figures(name):
    censuses = np.array([list(census.values()) for census in all_graphs(name).values()])
    observed = np.array(list(mw.count(small(name)).values()))
    mean, spread = censuses.mean(axis=0), censuses.std(axis=0)
    z = (observed - mean) / np.where(spread > 0, spread, np.nan)
    return {
        "null_mean": mean,
        "null_sd": spread,
        "z": z,
        "significance": z / (math.sqrt(np.nansum(z**2)) or np.nan),
        "log10_at_least": np.log10((censuses >= observed).mean(axis=0)),
        "log10_at_most": np.log10((censuses <= observed).mean(axis=0)),
    }


@pytest.mark.parametrize("name", ENSEMBLES)
def test_the_profile_matches_enumeration(name):
    found = mw.profile(small(name), samples=2000, null=null_of(name), seed=1).table()
    exact = exact_figures(name)
    assert np.isnan(found["z"]).tolist() == np.isnan(exact["z"]).tolist()
    assert all("no z" in note for note in found["note"][np.isnan(found["z"])])
    for column, truth in exact.items():
        known = np.isfinite(truth) & np.isfinite(found[f"{column}_error"])
        miss = np.abs(found[column] - truth)[known]
        # The spread of a count with two equally likely values errs only in second order.
        assert (miss <= 4 * found[f"{column}_error"][known] + 1e-3).all(), column
    assert (found["null_mean_error"] <= 0.04 * exact["null_sd"] + 1e-3).all()


@pytest.mark.parametrize("name", ENSEMBLES)
def test_networks_are_uniform_and_independent(name):
    graphs, network = list(all_graphs(name)), small(name)
    size = min(max(32 * len(graphs), 1600), 4000)
    drawn = [
        graphs.index(key(each)) for each in mw.sample(network, n=size, null=null_of(name), seed=1)
    ]
    groups = min(len(graphs), size // 8)
    tally = Counter(number % groups for number in drawn)
    shares = np.bincount(np.arange(len(graphs)) % groups) / len(graphs)
    assert chisquare([tally[group] for group in range(groups)], size * shares).pvalue > 1e-3
    walkers = PlainRequest(networks=size).walker_count(network.edge_count)
    repeats = np.equal(drawn[walkers:], drawn[:-walkers])
    expected = len(repeats) / len(graphs)
    assert abs(repeats.sum() - expected) < 4 * math.sqrt(expected) + 1


def hubs_and_cliques():
    """Far from its null, and with hubs whose edges move slowly."""
    graph = nx.ring_of_cliques(12, 8)
    graph.add_edges_from((hub, node) for hub in (96, 97, 98) for node in range(hub - 96, 90))
    return mw.Network.from_graph(graph)


def test_a_network_far_from_its_null_agrees_with_igraph():
    network, counts = hubs_and_cliques(), []
    random.seed(1)
    graph = igraph.Graph(network.node_count, network.pairs.tolist())
    graph.rewire(100 * network.edge_count)
    for _ in range(400):
        graph.rewire(15 * network.edge_count)
        counts.append(len(graph.list_triangles()))
    found, error = mw.profile(network, seed=1).table(), np.std(counts) / math.sqrt(len(counts))
    assert abs(found["null_mean"][0] - np.mean(counts)) < 4 * math.hypot(
        error, *found["null_mean_error"]
    )
    assert abs(found["null_sd"][0] - np.std(counts)) < 4 * math.hypot(
        error, *found["null_sd_error"]
    )
    assert found["p_is_bound"].tolist() == [True]
    assert found["log10_p"][0] == pytest.approx(math.log10(3 / 1000), abs=0.1)


def plain(network, request, controls=None):
    return stages.plain(
        World(), network, plain_settings(1, "degrees"), request, controls or Controls()
    )


def test_the_spacing_grows_where_few_swaps_are_valid():
    sparse, dense = (
        plain(mw.Network.from_graph(nx.gnp_random_graph(size, share, seed=1)), PlainRequest(300))
        for size, share in ((300, 0.04), (60, 0.95))
    )
    assert sparse.converged
    assert dense.converged
    # One swap in 400 is valid, and it moves 2 of about 88 missing edges.
    assert dense.spacing > 400 * 88 / 2 > sparse.spacing
    assert abs(np.corrcoef(dense.measures.census[1:, 0], dense.measures.census[:-1, 0])[0, 1]) < 0.3


def test_drift_is_burn_in_and_a_stuck_walker_is_memory():
    noise, time = (
        np.random.default_rng(1).standard_normal((200, 8, 1)),
        np.arange(200)[:, None, None],
    )
    assert spacing.burn_in(noise) <= 5
    assert not spacing.are_too_close(noise)
    decaying = noise + 1000 * np.exp(-time / 4)
    assert 1000 * math.exp(-spacing.burn_in(decaying) / 4) < 0.01
    assert spacing.burn_in(decaying) < 100
    assert not spacing.are_too_close(decaying)
    assert spacing.burn_in(noise + time / 20) > 100
    assert spacing.are_too_close(noise + 3 * (np.arange(8) == 0)[:, None])


def test_one_graph_is_proved_and_a_frozen_walk_is_not_converged():
    star = mw.profile(nx.star_graph(5), seed=1).table()
    assert (star["null_mean"][0], star["null_mean_error"][0], star["log10_p"][0]) == (0, 0, 0)
    # Its mutual null has one graph too, which the degrees do not show.
    stuck = mw.Network.from_edges(map(tuple, ["ab", "ba", "cd", "dc", "ac", "ad"]), True)
    with pytest.warns(mw.NotConvergedWarning, match="frozen"):
        found = mw.profile(stuck, samples=10, null="mutual", seed=1, max_steps=3e5)
    assert np.isnan(found.table()["null_mean"]).all()


def test_an_unfinished_burn_in_gives_no_figure():
    with pytest.warns(mw.NotConvergedWarning, match="budget.*forgotten"):
        found = mw.profile(hubs_and_cliques(), seed=1, max_steps=1000)
    assert np.isnan([found.table()[name] for name in ("null_mean", "z", "log10_p")]).all()
    assert "NOT CONVERGED" in found._repr_html_()


@pytest.mark.parametrize("request_", [PlainRequest(300), PlainRequest(networks=30)])
def test_a_run_that_is_stopped_at_every_check_gives_the_same(request_, tmp_path):
    network, stops, polls = hubs_and_cliques(), 0, iter(range(10**6))
    controls = Controls(
        alarm=lambda: "a test" if next(polls) % 2 else None,
        checkpoint=Checkpoint(tmp_path / "plain.h5", 1e9),
    )
    whole, resumed = plain(network, request_), None
    while not resumed:
        try:
            resumed = plain(network, request_, controls)
        except StoppedError:
            stops += 1
    assert stops >= 2
    for each in (resumed, plain(network, request_, Controls(checkpoint=controls.checkpoint))):
        assert each.measures.census.tolist() == whole.measures.census.tolist()
        assert each.networks.tolist() == whole.networks.tolist()
        assert (each.steps, each.converged) == (whole.steps, True)


@pytest.mark.scatter
@pytest.mark.parametrize("name", ["hubs", "directed"])
def test_errors_match_the_scatter_over_seeds(name):
    """With 120 seeds a ratio is known to 6.5%, and the bounds are four times that."""
    network = hubs_and_cliques() if name == "hubs" else nx.gnm_random_graph(40, 240, 1, True)
    tables = [mw.profile(network, samples=400, seed=seed).table() for seed in range(120)]
    for column in (
        "null_mean",
        "null_sd",
        "z",
        *["significance", "log10_at_least"] * (name != "hubs"),
    ):
        values, errors = (
            np.array([t[each] for t in tables]) for each in (column, f"{column}_error")
        )
        known = np.isfinite(errors).all(axis=0) & values.all(axis=0)  # p = 1 has only a bound
        ratios = values[:, known].std(axis=0, ddof=1) / np.sqrt(
            (errors[:, known] ** 2).mean(axis=0)
        )
        print(f"{name}, {column}: scatter / error from {ratios.min():.2f} to {ratios.max():.2f}")
        assert ((ratios > 0.75) & (ratios < 1.3)).all(), column


@pytest.mark.slow
def test_sides_and_groups_reach_the_walk():
    pairs = [(u, v) for u in range(6) for v in range(6) if (u + 2 * v) % 3 == 0 or u == v]
    sided = mw.Network.from_edges(pairs, False, bipartite=True)
    assert len(set(mw.sample(sided, n=5, seed=1))) > 1  # a Network checks its sides
    network, groups = hubs_and_cliques(), np.arange(99) // 33

    def between(each):
        return Counter(map(tuple, np.sort(groups[each.pairs]).tolist()))

    (drawn,) = mw.sample(network.with_groups(dict(zip(network.nodes, groups, strict=True))), seed=1)
    assert between(drawn) == between(network)
    assert drawn != network
