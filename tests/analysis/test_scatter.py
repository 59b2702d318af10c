"""Each kind of stated error against the scatter over seeds. docs/errors.md has the table."""

import warnings
from collections import defaultdict
from functools import cache

import numpy as np
import pytest
from seed_runs import NETWORKS, runs_of

import motifwalk as mw
from motifwalk.analysis import observables
from motifwalk.analysis.averages import averages_of
from motifwalk.analysis.correlation import (
    correlations_of,
    match_errors,
    profile_of,
    z_expected_errors,
)
from motifwalk.analysis.density import density_of
from motifwalk.analysis.ergm import fit_of
from motifwalk.analysis.null_moments import z_errors
from motifwalk.analysis.samples import conditional_means

pytestmark = pytest.mark.scatter

SEEDS = 100
LOWEST, HIGHEST = 0.85, 1.2
KINDS = [
    *("ln ρ", "null mean", "null sd", "z", "tail"),
    *("canonical mean", "canonical sd", "canonical ln ρ", "fitted β", "slope of ln ρ"),
    *("β of a transition", "barrier", "conditional mean", "correlation", "constrained mean"),
    *("z_expected", "z_alternative", "match slope", "match Pearson"),
    *(
        f"observable {where}, {moment}"
        for where in ("at the count", "in the null", "across the range")
        for moment in ("mean", "sd")
    ),
    *("mw.average", "mw.metropolis"),
]


def label_distance(network):
    return np.abs(np.diff(network.pairs)).sum()


def has_the_edge(network):
    return float((network.pairs == [0, 1]).all(axis=1).any())


def of_a_density(density):
    """The kind of each figure, what tells it from the others of its kind, its value and error."""
    for count, value, error in zip(density.counts, density.ln_rho, density.error, strict=True):
        yield "ln ρ", count, value, error
        tails = mw.tails(density, count)
        yield "tail", (count, "≥"), tails.log10_at_least, tails.log10_at_least_error
        yield "tail", (count, "≤"), tails.log10_at_most, tails.log10_at_most_error
    for beta in (-1, -0.5, 0.25, 0.5, 1):
        try:
            ergm = mw.canonical(density, beta)
        except mw.InputError:  # the span is too short
            continue
        yield "canonical mean", beta, ergm.mean, ergm.mean_error
        yield "canonical sd", beta, ergm.sd, ergm.sd_error
        for count, value, error in zip(ergm.counts, ergm.ln_rho, ergm.error, strict=True):
            yield "canonical ln ρ", (beta, count), value, error
    transitions = mw.transitions(density)
    for mean in {density.observed, 2, 5, 10}:
        fit = fit_of(density, mean, transitions)
        yield "fitted β", mean, fit.beta.value, fit.beta.error
        yield "slope of ln ρ", mean, fit.slope.value, fit.slope.error
        if np.isfinite(fit.beta.value):
            ergm = mw.canonical(density, mean=mean)
            yield "canonical sd", ("fitted", mean), ergm.sd, ergm.sd_error
            for count, value, error in zip(ergm.counts, ergm.ln_rho, ergm.error, strict=True):
                yield "canonical ln ρ", ("fitted", mean, count), value, error
    for each in transitions:
        yield "β of a transition", each.peaks[1], each.beta, each.beta_error
        yield "barrier", each.peaks[1], each.barrier, each.barrier_error


def each_of(kind, place, values, errors):
    for index, value in np.ndenumerate(values):
        yield kind, (place, index), value, np.asarray(errors)[index]


def of_samples(network, densities, samples):
    density = densities[samples.column]
    trend = observables.across_the_range(network, samples)
    for place, average in [
        ("held", observables.at_the_count(network, samples)),
        ("null", observables.in_the_null(network, density, samples)),
        *zip(zip(trend.low, trend.high, strict=True), trend.averages, strict=True),
    ]:
        where = {"held": "at the count", "null": "in the null"}.get(place, "across the range")
        yield from each_of(f"observable {where}, mean", place, average.mean, average.error)
        yield from each_of(f"observable {where}, sd", place, average.sd, average.sd_error)
    if not network.directed:
        return
    for count, means, errors in zip(*conditional_means(samples), strict=True):
        yield from each_of("conditional mean", count, means, errors)
    found = correlations_of(profile_of(densities), [samples])
    slope_error, pearson_error = match_errors(densities, found, [samples])
    for kind, values, errors in [
        ("correlation", found.correlation, found.correlation_error),
        ("constrained mean", found.mean, found.mean_error),
        ("z_expected", found.z_expected, z_expected_errors(densities, found)),
        ("z_alternative", found.z_alternative, found.z_alternative_error),
        ("match slope", found.match_slope, slope_error),
        ("match Pearson", found.match_pearson, pearson_error),
    ]:
        yield from each_of(kind, None, values, errors)


def figures(name, run):
    """As above, after the motif that each figure belongs to."""
    network, densities = NETWORKS[name], list(map(density_of, run.histograms.values()))
    assert all(each.converged for each in [*densities, *run.samples.values(), *run.drawn])
    profile = profile_of(densities)
    for row, (density, z_error) in enumerate(zip(densities, z_errors(densities), strict=True)):
        motif = density.motif
        yield motif, "null mean", None, profile.null_mean[row], profile.null_mean_error[row]
        yield motif, "null sd", None, profile.null_sd[row], profile.null_sd_error[row]
        yield motif, "z", None, profile.z[row], z_error
        yield from ((motif, *figure) for figure in of_a_density(density))
    for motif, samples in run.samples.items():
        yield from ((motif, *figure) for figure in of_samples(network, densities, samples))
    for function in (mw.assortativity, label_distance, has_the_edge) if run.drawn else ():
        found = averages_of(function, network, function(network), run.drawn)
        yield from ((None, *f) for f in each_of("mw.average", function, found.mean, found.error))
    for sweep in run.sweeps:
        yield from ((None, *f) for f in each_of("mw.metropolis", 0, sweep.mean, sweep.mean_error))


@cache
def ratios():
    """For each kind, the rms stated error over the scatter, for each figure that all seeds gave."""
    series, by_kind = defaultdict(list), defaultdict(list)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mw.CanonicalWarning)
        for name in NETWORKS:
            for run in runs_of(name, SEEDS):
                for motif, kind, place, value, error in figures(name, run):
                    if np.isfinite([value, error]).all():
                        series[kind, name, motif, place].append((value, error))
    for (kind, *_), pairs in series.items():
        values, errors = np.transpose(pairs)
        if len(values) == SEEDS and np.ptp(values) > 1e-9:
            by_kind[kind].append(np.sqrt(np.mean(errors**2)) / values.std(ddof=1))
    return by_kind


def pooled(kind):
    """One figure's ratio has 7% of noise. This is the geometric mean over the kind."""
    return np.exp(np.log(ratios()[kind]).mean())


def test_each_kind_of_error_is_the_scatter_over_seeds():
    assert sorted(ratios()) == sorted(KINDS)
    print("| Error of | Figures | Stated over real | Middle 80% | Lowest |\n|---|---|---|---|---|")
    for kind in KINDS:
        least, low, high = np.quantile(ratios()[kind], [0, 0.1, 0.9])
        spread = f"{low:.2f} to {high:.2f} | {least:.2f}"
        print(f"| {kind} | {len(ratios()[kind])} | {pooled(kind):.2f} | {spread} |")
    assert [kind for kind in KINDS if not LOWEST < pooled(kind) < HIGHEST] == []


def test_no_single_correlation_has_too_small_an_error():
    """The mean over the kind would hide a few that hang on the range. 0.72 is four times 7% off."""
    assert min(ratios()["correlation"]) > 0.72
