"""Stated errors on made-up runs, whose scatter is known. test_scatter.py has the real runs."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from made_up import drawn, histograms, samples
from scipy.signal import lfilter
from truth import small

from motifwalk.analysis import observables
from motifwalk.analysis.averages import averages_of
from motifwalk.analysis.correlation import (
    correlation_row,
    correlations_of,
    match_errors,
    mean_error_is_bound,
    profile_of,
    z_expected_errors,
)
from motifwalk.analysis.density import density_of, null_moments
from motifwalk.analysis.null_moments import z_errors
from motifwalk.analysis.samples import conditional_means
from motifwalk.analysis.series import block_means
from motifwalk.analysis.transitions import sag
from motifwalk.model.motifs.names import TRIADS

REPEATS = 200  # which give the scatter to 5%


def assert_honest(pairs):
    values, errors = np.moveaxis(pairs, 1, 0)
    ratios = np.sqrt(np.mean(errors**2, axis=0)) / values.std(axis=0, ddof=1)
    assert 0.85 < ratios.mean() < 1.15


@cache
def skewed_density(seed):
    """Its mean and its spread err together."""
    return density_of(histograms(drawn(8, 4, 2, 1, 1, seed=seed)))


def densities_of(seed):
    return [
        replace(skewed_density((seed + row) % REPEATS), motif=motif, observed=row % 5)
        for row, motif in enumerate(TRIADS)
    ]


def census_of(seed):
    """Independent graphs with the first count held, in which the last count never changes."""
    generator = np.random.default_rng(seed)
    census = generator.poisson(np.linspace(0.5, 2, 13), (1000, 13)) + generator.poisson(
        1, (1000, 1)
    )
    census[:, [0, -1]] = 0
    return census


@pytest.mark.scatter
def test_the_errors_of_profiles_are_their_scatter():
    found = {kind: [] for kind in ("z", "mean", "expected", "alternative", "match")}
    for seed in range(REPEATS):
        densities, held = densities_of(seed), samples(TRIADS[0], census_of(seed), effective=250)
        profile = profile_of(densities)
        row = correlations_of(profile, [held])
        found["z"].append((profile.z, z_errors(densities)))
        for kind, values, errors in [
            ("mean", row.mean, row.mean_error),
            ("expected", row.z_expected, z_expected_errors(densities, row)),
            ("alternative", row.z_alternative, row.z_alternative_error),
        ]:
            found[kind].append((values[0, 1:-1], errors[0, 1:-1]))
        unbounded = samples(TRIADS[0], held.hits.census, fixed=np.isin(range(13), [0, 12]))
        found["match"].append(
            ([row.match_slope, row.match_pearson], match_errors(densities, row, [unbounded]))
        )
    for pairs in found.values():
        assert_honest(pairs)


def test_z_has_the_error_of_the_null_mean_and_spread_together():
    densities = [skewed_density(seed) for seed in range(REPEATS)]
    assert_honest(np.column_stack([profile_of(densities).z, z_errors(densities)]))


def test_figures_that_follow_from_a_density_have_no_margin_in_their_errors():
    """Geyer's sum alone gives 1.15 on 64 independent blocks. 2,000 repeats leave 1.6% of noise."""
    densities = (density_of(histograms(drawn(8, 4, 2, 4, 8, seed=seed))) for seed in range(2000))
    found = [[*null_moments(each), sag(each, (0, 4), 2)] for each in densities]
    values, errors = np.transpose([[(each.value, each.error) for each in row] for row in found])
    ratios = np.sqrt(np.mean(errors**2, axis=1)) / values.std(axis=1, ddof=1)
    assert ((ratios > 0.95) & (ratios < 1.11)).all()


def test_a_slow_count_does_not_raise_the_errors_of_the_others():
    census = census_of(1)
    row = correlations_of(profile_of(densities_of(1)), [samples(TRIADS[0], census, effective=250)])
    ratios = row.mean_error[0, 1:-1] / (census[:, 1:-1].std(axis=0) / np.sqrt(len(census)))
    assert 0.85 < ratios.mean() < 1.15


def test_the_error_of_a_correlation_does_not_assume_normal_counts():
    pairs = []
    for seed in range(REPEATS):
        flat = np.random.default_rng(seed).integers(20, size=(1000, 13))
        flat[:, 1:] += 2 * flat[:, :1]
        pairs.append(np.array(correlation_row(samples(TRIADS[0], flat)))[:, 1:])
    assert_honest(pairs)


def average_of(values, **changes):
    network, upcoming = small("cubic-8"), iter(values)
    networks = np.tile(network.pairs, (len(values), 1, 1))
    held = samples("triangle", np.zeros((500, 1), dtype=np.int64), networks=networks, **changes)
    found = averages_of(lambda _: next(upcoming), network, 0.0, [held])
    return found.mean[0], found.error[0]


@pytest.mark.parametrize(("size", "memory"), [(10, 0), (100, 0), (100, 0.6)])
def test_the_error_of_an_average_is_its_scatter(size, memory):
    """Independent networks are rated at about half their number."""
    noise = np.random.default_rng(1).normal(size=(2 * REPEATS, size))
    assert_honest(
        [average_of(row, networks_effective=size / 2) for row in lfilter([1], [1, -memory], noise)]
    )


def test_an_average_over_a_walk_that_may_be_frozen_is_not_exact():
    assert np.isnan(average_of(np.ones(20), converged=False)[1])
    turns = np.tile([0.0, 1.0], 10)
    assert average_of(turns, converged=False, networks_effective=1.0)[1] >= turns.std()


def test_a_count_that_did_not_change_is_exact_only_if_it_cannot():
    census, profile = census_of(1), profile_of(densities_of(1))
    unproved = samples(TRIADS[0], census)
    assert conditional_means(unproved)[2][0, 0] == 0
    assert np.isnan(conditional_means(unproved)[2][0, -1])
    row = correlations_of(profile, [unproved])
    assert row.mean_error[0, -1] == 1 / 1000
    assert np.flatnonzero(mean_error_is_bound(row)).tolist() == [12]
    proved = samples(TRIADS[0], census, fixed=np.isin(range(13), [0, 12]))
    assert conditional_means(proved)[2][0, -1] == 0
    assert correlations_of(profile, [proved]).mean_error[0, -1] == 0


def test_an_observable_that_did_not_change_is_exact_only_if_it_cannot():
    held = samples("triangle", np.full((500, 1), 2))
    clustering, assortativity = observables.at_the_count(small("undirected"), held).error
    assert clustering == 0
    assert np.isnan(assortativity)


@pytest.mark.parametrize("shape", [(64,), (200,), (1000, 3), (127, 2, 5)])
def test_blocks_are_those_of_numpy(shape):
    series = np.random.default_rng(1).normal(size=shape)
    expected = [block.mean(axis=0) for block in np.array_split(series, 64)]
    assert block_means(series, 64) == pytest.approx(np.array(expected))
