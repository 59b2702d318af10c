"""The motif profile, and what constraining each motif does to the others (the paper's Fig. 4)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.density import Density, null_moments
from motifwalk.analysis.null_moments import Null, means_and_spreads, null_error, ratio, z_errors
from motifwalk.analysis.samples import SHIFT_WEIGHT, Samples, block_error
from motifwalk.analysis.tails import log10_tail
from motifwalk.support.arrays import Flags, Floats, Integers

LEAST_CHANGES = 10  # samples away from a motif's usual count, below which its spread is not known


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


def profile_of(densities: list[Density]) -> Profile:
    """z = (observed − μ)/σ (Milo et al. 2002), with the null's μ and σ summed over ρ."""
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
        z=ratio(observed - mean, spread),
        log10_p=np.array([tail.value for tail in tails]),
        log10_p_error=np.array([tail.error for tail in tails]),
        converged=np.array([density.converged for density in densities]),
    )


def _changes(census: Integers) -> Integers:
    """How many graphs differ from each motif's usual count."""
    return np.asarray((census != np.median(census, axis=0)).sum(axis=0))


def _tapered_row(samples: Samples, taper: Floats | None) -> tuple[Floats, Floats]:
    """The correlations under one taper, and the errors that come from the records.

    With standard scores x and y, r = ⟨xy⟩, and a record's part in it is xy − r(x² + y²)/2: the
    influence function of Devlin, Gnanadesikan and Kettenring (Biometrika 62, 531, 1975).
    """
    census, weights = samples.records.census, samples.record_weights
    if taper is not None:
        weights = weights * taper
    if not weights.any():
        return np.full(census.shape[1], np.nan), np.full(census.shape[1], np.nan)
    weights = weights / weights.mean()
    # Shifting by one record first makes a motif that never changes exactly zero.
    shifted = (census - census[weights.argmax()]).astype(float)
    centred = shifted - weights @ shifted / len(census)
    scores = ratio(centred, np.sqrt(weights @ centred**2 / len(census)))
    own = scores[:, [samples.column]]
    correlation = (weights @ (own * scores) / len(census)).clip(-1, 1)
    influence = weights[:, None] * (own * scores - correlation / 2 * (own**2 + scores**2))
    error = block_error(np.nan_to_num(influence))
    # A rare motif's few records understate their scatter. This is the error for normal counts.
    normal = (1 - correlation**2) * np.sqrt(weights @ weights) / len(census)
    error = np.where(_changes(census[weights > 0]) < LEAST_CHANGES, np.fmax(error, normal), error)
    return correlation, np.where(np.isnan(correlation), np.nan, error)


def correlation_row(samples: Samples) -> tuple[Floats, Floats]:
    """The correlation of each motif with the constrained one, and its standard error.

    The taper follows from ln ρ, and so has an error too. That is the larger part where the range
    has few counts and only its last one brings the other motif along.
    """
    correlation, error = _tapered_row(samples, samples.record_taper)
    for taper in () if samples.shifted_tapers is None else samples.shifted_tapers:
        change = np.nan_to_num(_tapered_row(samples, taper)[0] - correlation)
        error = np.sqrt(error**2 + SHIFT_WEIGHT * change**2)
    return correlation, error


def _match(z: Floats, expected: Floats, constrained: int) -> tuple[Floats, Floats, Floats]:
    """The slope and Pearson's r over the other motifs, and their gradients in z and in expected.

    With a and b the centred scores, the slope is Σab / Σa², and r = Σab / √(Σa² Σb²).
    """
    usable = np.isfinite(z) & np.isfinite(expected)
    usable[constrained] = False
    if usable.sum() < 2:
        unknown = np.full((2, len(z)), np.nan)
        return unknown[:, 0], unknown, unknown
    a, b = (np.where(usable, each - each[usable].mean(), 0) for each in (z, expected))
    norm = np.sqrt((a @ a) * (b @ b))
    slope, pearson = ratio(a @ b, a @ a), ratio(a @ b, norm)
    by_z = ratio(b - 2 * slope * a, a @ a), ratio(b, norm) - pearson * ratio(a, a @ a)
    by_expected = ratio(a, a @ a), ratio(a, norm) - pearson * ratio(b, b @ b)
    return np.array([slope, pearson]), np.array(by_z), np.array(by_expected)


def _moments(samples: Samples, observed: Integers) -> tuple[Floats, ...]:
    """The mean and its error, the spread, and the observed count's z with its error.

    A graph with the standard score u has the part −u − z(u² − 1)/2 in z = (observed − mean)/sd.
    """
    census = samples.hits.census
    if len(census) < 2:
        return (np.full(census.shape[1], np.nan),) * 5
    mean, spread = census.mean(axis=0), census.std(axis=0, ddof=1)
    effective = max(samples.effective, 1)
    resolved = _changes(census) / len(census) * effective >= LEAST_CHANGES
    z = np.where(resolved, ratio(observed - mean, spread), np.nan)
    scores = np.nan_to_num(ratio(census - mean, spread))
    z_error = samples.error_of_mean(scores + np.nan_to_num(z) * (scores**2 - 1) / 2)
    z_error[~resolved] = np.nan
    z[samples.column] = z_error[samples.column] = 0
    return mean, _mean_error(samples), spread, z, z_error


def _unseen(samples: Samples) -> Floats:
    """A count that could have changed but did not may still do so in one of n samples.

    That is a bound on its mean's error, and `mean_error_is_bound` marks it.
    """
    still = (np.ptp(samples.hits.census, axis=0) == 0) & ~samples.exact
    return np.asarray(still / max(samples.effective, 1))


def _mean_error(samples: Samples) -> Floats:
    error = samples.error_of_mean(samples.hits.census.astype(float)) + _unseen(samples)
    return np.where(samples.exact, 0, error)


def correlations_of(profile: Profile, samples: list[Samples]) -> Correlations:
    correlation, correlation_error = map(np.array, zip(*map(correlation_row, samples), strict=True))
    rows = [_moments(each, profile.observed) for each in samples]
    mean, mean_error, spread, alternative, alternative_error = np.swapaxes(rows, 0, 1)
    expected = ratio(mean - profile.null_mean, profile.null_sd)
    held = [each.column for each in samples]
    slope, pearson = np.array(
        [_match(profile.z, row, column)[0] for row, column in zip(expected, held, strict=True)]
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
        converged=profile.converged[held] & [each.converged for each in samples],
    )


def mean_error_is_bound(correlations: Correlations) -> Flags:
    return np.asarray((correlations.sd == 0) & (correlations.mean_error > 0))


def z_expected_errors(nulls: Sequence[Null], correlations: Correlations) -> Floats:
    """The samples' part and the null's are independent, since they come from separate walks."""
    from_null = [z_errors(nulls, mean) for mean in correlations.mean]
    from_samples = ratio(correlations.mean_error, means_and_spreads(nulls)[1])
    return np.asarray(np.hypot(from_null, from_samples))


def match_errors(
    nulls: Sequence[Null], correlations: Correlations, samples: list[Samples]
) -> Floats:
    """[(slope, Pearson), constrained motif], to first order in the densities and the samples.

    A motif's null moves its z and its expected z together, and the means of one row come from the
    same graphs. All else is independent.
    """
    mean, spread = means_and_spreads(nulls)
    z = ratio(np.array([null.observed for null in nulls]) - mean, spread)
    errors, scale = np.full((2, len(samples)), np.nan), np.nan_to_num(ratio(1.0, spread))
    for row, (each, expected) in enumerate(zip(samples, correlations.z_expected, strict=True)):
        values, *gradients = _match(z, expected, each.column)
        for kind in np.flatnonzero(np.isfinite(values)):
            by_z, by_expected = (gradient[kind] * scale for gradient in gradients)
            by_spread = np.nan_to_num(by_z * z) + np.nan_to_num(by_expected * expected)
            parts = [null_error(nulls, by_z + by_expected, by_spread)]
            parts += [float(each.error_of_mean(np.nan_to_num(each.hits.census) @ by_expected))]
            errors[kind, row] = np.linalg.norm([*parts, *(_unseen(each) * by_expected)])
    return errors
