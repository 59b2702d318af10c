"""An edge between two hubs carries many triangles, and no window may be too narrow for it."""

import random

import igraph
import numpy as np
import pytest
from scipy.special import softmax
from sweep_runs import swept
from truth import data_file

import motifwalk as mw
from motifwalk.analysis.density import density_of
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Settings
from motifwalk.sampling.annealing import Annealer
from motifwalk.sampling.density.pilot import pilot_run
from motifwalk.sampling.windows.estimate import completed
from motifwalk.sampling.windows.plan import hard_edges
from motifwalk.sampling.windows.tallies import no_tallies
from motifwalk.sampling.windows.tuning import next_plan
from motifwalk.sampling.windows.wang_landau import first_fill_factor

DEGREES = [110] * 2 + [4] * 200


@pytest.fixture(scope="module")
def rewired():
    """A network, and from igraph's rewiring the counts with the hubs' edge and without it."""
    random.seed(1)
    graph, counts = igraph.Graph.Realize_Degree_Sequence(DEGREES), {True: [], False: []}
    graph.rewire(100 * graph.ecount())
    for _ in range(4000):
        graph.rewire(4 * graph.ecount())
        counts[graph.are_adjacent(0, 1)].append(len(graph.list_triangles()))
    return mw.Network.from_edges(graph.get_edgelist(), False), counts[True], counts[False]


def assert_has_the_networks_without_the_edge(density, linked, apart):
    border = (np.mean(linked) + np.mean(apart)) / 2
    below = np.sum(np.array(linked + apart) < border)
    share = np.exp(density.ln_rho[density.counts < border]).sum()
    error = np.hypot(below**-0.5, density.error[np.abs(density.counts - np.mean(apart)).argmin()])
    assert density.converged
    assert error < 0.3
    assert abs(np.log(share * len(linked + apart) / below)) < 4 * error, "the density is biased"


def test_the_null_walk_sees_the_jump(rewired):
    network, linked, apart = rewired
    annealer = Annealer(Ensemble(network), Settings("triangle", 1))
    annealer.null_counts()
    assert 1 < annealer.longest_jump / (np.mean(linked) - np.mean(apart)) < 1.5


@pytest.mark.parametrize("seed", [1, 2])
def test_sweeps(rewired, seed):
    network, linked, apart = rewired
    evidence = swept(network, Settings("triangle", seed, (min(apart), max(linked)), 0.25))
    assert_has_the_networks_without_the_edge(density_of(evidence.histograms()), linked, apart)


def test_many_windows(rewired):
    network, linked, apart = rewired
    span = min(apart), max(linked)
    density = mw.density(network, "triangle", span, seed=1, windows=24, max_steps=3e8)
    assert_has_the_networks_without_the_edge(density, linked, apart)


def test_each_jump_lies_within_one_of_many_hard_windows(rewired):
    network, linked, apart = rewired
    plan = pilot_run(Ensemble(network), Settings("triangle", 1, windows=64)).plan
    jump, (firsts, lasts) = round(np.mean(linked) - np.mean(apart)), plan.edges.T
    for entry in range(plan.estimate.size - jump):
        assert ((firsts <= entry) & (entry + jump <= lasts)).any()


def test_a_window_that_a_jump_has_widened_fills_as_soon_as_a_narrow_one():
    flat = completed(0, np.zeros(1000), np.ones(1000, dtype=bool))
    (narrow, wide), factors = (
        [np.ptp(hard_edges(flat, 64, jump)[0]) for jump in (1, 200)],
        [first_fill_factor(flat, 64, 10_000, jump) for jump in (1, 200)],
    )
    assert wide > 3 * narrow
    assert factors[1] / factors[0] >= wide / narrow


def test_many_soft_windows_leave_room_for_the_jump(rewired):
    network, linked, apart = rewired
    first = pilot_run(Ensemble(network), Settings("triangle", 1, windows=64)).plan
    size, jump = first.estimate.size, round(np.mean(linked) - np.mean(apart))
    flat = completed(0, np.zeros(size), np.ones(size, dtype=bool))
    plan = next_plan(first, no_tallies(Ensemble(network), size), flat, first.moves, np.ones(size))
    shares = softmax(plan.log_weights(), axis=1)
    # Of the time in the best window for it, at the rarer end of each jump.
    rarer = np.minimum(shares[:, jump:], shares[:, :-jump]).max(axis=0)
    assert (rarer / shares.max(axis=0)[jump:]).min() > 0.01


@pytest.mark.long
def test_sweeps_agree_with_replica_exchange_where_an_edge_carries_400_triangles():
    network, span = mw.read_network(data_file("networks/panel/as_oregon1.txt")), (18_300, 24_000)
    walked = mw.density(network, "triangle", span, 0.5, seed=1)
    settings = Settings("triangle", 2, span, relative_tolerance=0.05)
    density = density_of(swept(network, settings).histograms())
    assert walked.converged
    assert density.converged
    assert np.array_equal(walked.counts, density.counts)
    scores = (density.ln_rho - walked.ln_rho) / np.hypot(density.error, walked.error)
    assert np.abs(scores[::500]).max() < 4
