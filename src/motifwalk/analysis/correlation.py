"""The motif profile, and what constraining each motif does to the others (the paper's Fig. 4)."""

from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.density import Density, null_moments
from motifwalk.analysis.samples import Samples, block_means
from motifwalk.analysis.series import standard_error
from motifwalk.analysis.tails import log10_tail
from motifwalk.support.arrays import Flags, Floats, Integers

LEAST_CHANGES = 10
RESAMPLINGS = 200


@dataclass
class Profile:
    """The observed counts against the null, a value for each motif. NaN where one cannot vary."""

    motifs: list[str]
    observed: Integers
    null_mean: Floats
    null_mean_error: Floats
    null_sd: Floats
    null_sd_error: Floats
    z: Floats
    log10_p: Floats  # the smaller tail, the observed count included
    log10_p_error: Floats
    converged: Flags


@dataclass
class Correlations:
    """Matrices have a row for each constrained motif and a column for each measured one."""

    correlation: Floats  # Pearson's, with the constrained count flat over its range
    correlation_error: Floats
    mean: Floats  # with the constrained motif at its observed count
    mean_error: Floats
    sd: Floats
    z_expected: Floats  # (mean − null mean) / null sd
    z_alternative: Floats  # (observed − mean) / sd
    z_alternative_error: Floats
    match_slope: Floats  # cov(z, z_expected) / var(z) over the other motifs: the paper's R
    match_pearson: Floats
    converged: Flags  # of each row's sampling and density


def _ratio(numerator: Floats | float, denominator: Floats | float) -> Floats:
    return np.asarray(numerator / np.where(np.asarray(denominator) > 0, denominator, np.nan))


def profile_of(densities: list[Density]) -> Profile:
    means, spreads = zip(*map(null_moments, densities), strict=True)
    tails = [
        min(
            (log10_tail(density, density.observed, upper) for upper in (False, True)),
            key=lambda tail: tail.value,
        )
        for density in densities
    ]
    observed = np.array([density.observed for density in densities])
    mean, spread = np.array([m.value for m in means]), np.array([s.value for s in spreads])
    return Profile(
        motifs=[density.motif for density in densities],
        observed=observed,
        null_mean=mean,
        null_mean_error=np.array([m.error for m in means]),
        null_sd=spread,
        null_sd_error=np.array([s.error for s in spreads]),
        z=_ratio(observed - mean, spread),
        log10_p=np.array([tail.value for tail in tails]),
        log10_p_error=np.array([tail.error for tail in tails]),
        converged=np.array([density.converged for density in densities]),
    )


def z_error(profile: Profile) -> Floats:
    """At most this: the errors of the null's mean and spread are added, as if fully correlated."""
    spread_part = np.where(profile.z == 0, np.nan, np.abs(profile.z)) * profile.null_sd_error
    return _ratio(profile.null_mean_error + np.nan_to_num(spread_part), profile.null_sd)


def correlation_row(samples: Samples) -> tuple[Floats, Floats]:
    """The correlation of each motif with the constrained one, and its standard error."""
    census, weights = samples.records.census, samples.record_weights
    if not weights.any():
        return np.full(census.shape[1], np.nan), np.full(census.shape[1], np.nan)
    weights = weights / weights.mean()
    # Shifting by one record first makes a motif that never changes exactly zero.
    shifted = (census - census[weights.argmax()]).astype(float)
    centred = shifted - weights @ shifted / len(census)
    scores = _ratio(centred, np.sqrt(weights @ centred**2 / len(census)))
    own = scores[:, [samples.column]]
    correlation = (weights @ (own * scores) / len(census)).clip(-1, 1)
    influence = weights[:, None] * (own * scores - correlation / 2 * (own**2 + scores**2))
    error = standard_error(block_means(np.nan_to_num(influence)))
    # A rare motif's few records understate their scatter. This is the error for normal counts.
    error = np.maximum(error, (1 - correlation**2) * np.sqrt(weights @ weights) / len(census))
    return correlation, np.where(np.isnan(correlation), np.nan, error)


def _match(z: Floats, expected: Floats, constrained: int) -> tuple[float, float]:
    usable = np.isfinite(z) & np.isfinite(expected)
    usable[constrained] = False
    if usable.sum() < 2:
        return np.nan, np.nan
    (variance, covariance), (_, other) = np.cov(z[usable], expected[usable])
    return float(_ratio(covariance, variance)), float(_ratio(covariance, np.sqrt(variance * other)))


def _moments(samples: Samples, observed: Integers) -> tuple[Floats, ...]:
    """The mean and its error, the spread, and the observed count's z with its error."""
    census = samples.hits.census.astype(float)
    if len(census) < 2:
        return (np.full(census.shape[1], np.nan),) * 5
    mean, spread = census.mean(axis=0), census.std(axis=0, ddof=1)
    effective = max(samples.effective, 1)
    # A motif that hardly ever leaves its usual count has no measured spread, and an unseen
    # change could still move its mean by about 1 / n.
    resolved = (census != np.median(census, axis=0)).mean(axis=0) * effective >= LEAST_CHANGES
    mean_error = np.hypot(spread / np.sqrt(effective), ~resolved / effective)
    z = np.where(resolved, _ratio(observed - mean, spread), np.nan)
    kurtosis = (_ratio(census - mean, spread) ** 4).mean(axis=0)
    z_error = np.sqrt((1 + z**2 * (kurtosis - 1).clip(0) / 4) / effective)
    mean_error[samples.column] = z[samples.column] = z_error[samples.column] = 0
    return mean, mean_error, spread, z, z_error


def correlations_of(profile: Profile, samples: list[Samples]) -> Correlations:
    correlation, correlation_error = map(np.array, zip(*map(correlation_row, samples), strict=True))
    moments = [_moments(each, profile.observed) for each in samples]
    mean, mean_error, spread, alternative, alternative_error = np.swapaxes(moments, 0, 1)
    expected = _ratio(mean - profile.null_mean, profile.null_sd)
    slope, pearson = np.array(
        [_match(profile.z, row, number) for number, row in enumerate(expected)]
    ).T
    return Correlations(
        correlation=correlation,
        correlation_error=correlation_error,
        mean=mean,
        mean_error=mean_error,
        sd=spread,
        z_expected=expected,
        z_alternative=alternative,
        z_alternative_error=alternative_error,
        match_slope=slope,
        match_pearson=pearson,
        converged=profile.converged & [each.converged for each in samples],
    )


def match_errors(profile: Profile, correlations: Correlations, samples: list[Samples]) -> Floats:
    """[(slope, Pearson), constrained motif], by drawing the inputs again within their errors."""
    size, generator = len(samples), np.random.default_rng(0)
    errors = np.full((2, size), np.nan)
    if np.isinf(profile.null_sd_error).any():
        return errors
    shift, stretch = generator.standard_normal((2, RESAMPLINGS, size))
    null_mean = profile.null_mean + shift * profile.null_mean_error
    relative = _ratio(profile.null_sd_error, profile.null_sd).clip(max=10)
    null_sd = profile.null_sd * np.exp(stretch * relative)
    z = _ratio(profile.observed - null_mean, null_sd)
    for row, each in enumerate(samples):
        if len(census := each.hits.census) < 2:
            continue
        # The means of one row come from the same graphs, so they err together as those do.
        scores = _ratio(census - census.mean(axis=0), census.std(axis=0))
        noise = np.nan_to_num(scores[generator.integers(len(census), size=(16, RESAMPLINGS))])
        mean = correlations.mean[row] + noise.sum(axis=0) / 4 * correlations.mean_error[row]
        expected = _ratio(mean - null_mean, null_sd)
        errors[:, row] = np.std([_match(*pair, row) for pair in zip(z, expected, strict=True)], 0)
    return errors
