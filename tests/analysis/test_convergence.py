"""A check that could not be computed has not passed, and a frozen walk has not converged."""

import numpy as np
import pytest
from made_up import alike, drawn, histograms

from motifwalk.analysis import stitch
from motifwalk.analysis.density import density_of, null_moments
from motifwalk.analysis.stitch import Blocks, overlap_disagreement
from motifwalk.analysis.sweep import sweep_of
from motifwalk.analysis.transitions import transitions_of
from motifwalk.sampling.draw import thinning
from motifwalk.sampling.windows.recorder import Hits


def test_windows_that_agree_have_converged():
    assert density_of(histograms(drawn(1, 2, 3), drawn(1, 2, 3, seed=2))).converged


@pytest.mark.parametrize(
    "windows",
    [
        (drawn(1, 1, 0, 0), drawn(0, 0, 1, 1)),
        (drawn(1, 1, 1), alike(1000, 0, 0)),
        (alike(900, 100), alike(100, 900)),
    ],
    ids=["no count in common", "one is stuck", "no error"],
)
def test_an_overlap_that_cannot_be_checked_has_not_passed(windows):
    assert "too little in their overlap" in density_of(histograms(*windows)).reasons[0]


def test_an_overlap_of_one_count_has_nothing_to_check():
    assert density_of(histograms(*[alike(1000)] * 64)).converged
    walls = np.array([[0, 0, -np.inf], [-np.inf, 0, 0]])
    assert overlap_disagreement(walls, Blocks(0, drawn(1, 1, 0)), Blocks(0, drawn(0, 1, 1))) == 0


def test_an_error_of_zero_is_not_within_the_tolerance():
    assert density_of(histograms(alike(900, 100))).reasons == ["the error could not be measured"]


def test_unsolved_histogram_equations_have_not_converged():
    """The windows' offsets are further apart than Newton's damped steps can go."""
    found = histograms(drawn(1, 2, 3), drawn(1, 2, 3, seed=2))
    found.log_weights[1] += 500
    density = density_of(found)
    assert "the error could not be measured" in density.reasons
    assert np.isinf(density.error).all()
    assert np.isnan(stitch.stitch(found.log_weights, found.windows)[1]).all()


def test_one_count_is_believed_only_if_it_cannot_vary_or_the_walk_moves():
    frozen = density_of(histograms(alike(1000), accepted_moves=3))
    assert "frozen" in frozen.reasons[0]
    moving = density_of(histograms(alike(1000), accepted_moves=10_000))
    assert moving.converged
    assert np.isnan(null_moments(moving)[0].error)
    proved = density_of(histograms(alike(1000), accepted_moves=0, fixed=True))
    assert proved.converged
    assert null_moments(proved)[0].error == 0


def test_a_valley_without_an_error_is_in_doubt():
    (valley,) = transitions_of(density_of(histograms(drawn(50, 1, 50)[:2])))
    assert "may be mere noise" in valley.notes[0]


def test_a_sweep_tells_a_count_that_cannot_vary_from_one_that_did_not():
    for visits in (alike(1000), alike(500, 500)):
        sweep = sweep_of("triangle", np.zeros(1), [Blocks(5, visits)])
        assert np.isnan(sweep.mean_error[0])
        assert "too slowly" in sweep.notes[0]
    sweep = sweep_of("triangle", np.zeros(1), [Blocks(5, alike(1000))], fixed=True)
    assert sweep.mean_error[0] == 0
    assert "cannot vary" in sweep.notes[0]


def series(edges, motifs, *mobility):
    """Of hits with a constant count and degree product, and these values of the probes."""
    rows = np.column_stack(np.broadcast_arrays(7.0, 90.0, edges, edges, motifs, motifs))
    hits = Hits(0, 1, 4096, 0, [np.array([row, row]) for row in range(len(rows))], list(rows))
    return thinning.in_order(
        [hits], 1, len(rows), *([thinning.Mobility(*mobility)] if mobility else [])
    )


NOISE, STILL = np.random.default_rng(1).normal(size=1000), np.zeros(1000)


def test_measures_that_never_changed_are_worth_no_more_than_the_edges():
    assert series(NOISE, STILL).effective > 700
    assert series(NOISE.cumsum(), STILL).effective < 50


def test_a_graph_that_never_changed_must_be_the_only_one():
    assert series(STILL, STILL, np.inf, (1, 1)).effective_graphs == 1000
    assert series(STILL, STILL, np.inf, (2, 1)).effective == 1
    assert series(STILL, STILL, 0, (1, 1)).effective == 1


def test_motifs_that_stay_on_their_nodes_are_one_sample():
    assert series(NOISE, STILL, np.inf, (100, 1)).effective_graphs > 700
    assert series(NOISE, STILL, np.inf, (100, 2)).effective_graphs == 1


def test_frozen_configurations_that_take_turns_are_not_independent():
    turns = np.random.default_rng(1).integers(4, size=1000)
    assert series(turns, STILL, np.inf, (4, 1)).effective > 700
    assert series(turns, STILL, np.inf, (100, 1)).effective < 10
    assert series(turns, STILL, 2, (4, 1)).effective == 3


def _two_counts(stay, steps, seed):
    """Four walks between two equally likely counts, which they leave once in `stay` steps."""
    random = np.random.default_rng(seed)
    leaves = random.random((4, steps)) < 1 / stay
    is_high = (np.cumsum(leaves, axis=1) + random.integers(2, size=(4, 1))) % 2
    high = is_high.reshape(4, 64, -1).sum(axis=(0, 2))
    arrivals = [0, (leaves & (is_high == 0)).sum(), (leaves & (is_high == 1)).sum(), 0]
    found = histograms(np.column_stack([steps // 16 - high, high]), arrivals=np.array(arrivals))
    found.log_weights[0, 2] = 10
    return density_of(found)


def test_a_few_arrivals_give_no_small_error():
    """Where the walks stay for most of the run, the blocks are alike whatever ρ is."""
    runs = [_two_counts(20_000, 6400, seed) for seed in range(300)]
    assert not any(run.converged for run in runs if len(run.counts) == 2)


@pytest.mark.parametrize("stay", [100, 300, 1000])
def test_the_errors_of_long_stays_are_their_scatter(stay):
    runs = [_two_counts(stay, 6400, seed) for seed in range(300)]
    misses = np.array([run.ln_rho[1] + 10 for run in runs])
    errors = np.array([run.error[1] for run in runs])
    assert 0.8 < np.sqrt(np.mean((misses / errors) ** 2)) < 1.1
    assert np.abs(misses / errors).max() < 4


def test_what_follows_from_a_seldom_reached_count_has_its_error():
    visits = alike(900, 100) + drawn(1, 1) // 100
    density = density_of(histograms(visits, arrivals=np.array([0, 8, 8, 0])))
    share = np.exp(density.ln_rho[1])
    assert density.error[1] == pytest.approx((1 - share) / 2)
    assert null_moments(density)[0].error > 0.8 * share * (1 - share) / 2


def test_a_count_that_was_never_entered_fails_at_any_tolerance():
    found = histograms(drawn(5, 5, 1), arrivals=np.array([0, 900, 900, 0, 0]), tolerance=10)
    assert density_of(found).reasons == ["the count 2 was held, but never entered"]
