"""The null's mean μ and spread σ of each count, from its density or from plain samples."""

from collections.abc import Sequence

import numpy as np

from motifwalk.analysis.density import Density, deviations_of, moment_gradients, moments
from motifwalk.analysis.plain import PlainCount
from motifwalk.analysis.series import batch_error
from motifwalk.support.arrays import Floats

Null = Density | PlainCount


def ratio(numerator: Floats | float, denominator: Floats | float) -> Floats:
    """NaN unless the denominator is above 0."""
    return np.asarray(numerator / np.where(np.asarray(denominator) > 0, denominator, np.nan))


def means_and_spreads(nulls: Sequence[Null]) -> Floats:
    pairs = [
        moments(null.counts, null.ln_rho) if isinstance(null, Density) else (null.mean, null.spread)
        for null in nulls
    ]
    return np.array(pairs).T


def null_error(nulls: Sequence[Null], by_mean: Floats, by_spread: Floats) -> float:
    """The standard error of Σ (a δμ + b δσ) over the motifs.

    A motif's mean and spread err together. So do all motifs that rest on the plain samples, while
    each density comes from a walk of its own.
    """
    if not np.isfinite([by_mean, by_spread]).all():
        return np.nan
    errors, shared = [], []
    for null, a, b in zip(nulls, by_mean, by_spread, strict=True):
        if (a or b) and isinstance(null, Density):
            of_mean, of_spread = moment_gradients(null.counts, null.ln_rho)
            errors.append(float(batch_error(deviations_of(null, a * of_mean + b * of_spread))))
        elif (a or b) and isinstance(null, PlainCount):
            shared.append(a * null.of_mean + b * null.of_spread)
    if shared:
        errors.append(float(batch_error(np.sum(shared, axis=0))))
    return float(np.linalg.norm(errors))


def z_errors(nulls: Sequence[Null], counts: Floats | None = None) -> Floats:
    """Of z = (s − μ)/σ at these counts, by default the observed ones: δz = −(δμ + z δσ)/σ."""
    mean, spread = means_and_spreads(nulls)
    counts = np.array([null.observed for null in nulls]) if counts is None else counts
    z = ratio(counts - mean, spread)
    errors = [null_error([null], np.ones(1), z[[row]]) for row, null in enumerate(nulls)]
    return ratio(np.array(errors), spread)


def normalised_profile(nulls: Sequence[Null]) -> tuple[Floats, Floats]:
    """SP = z/|z| over the motifs that have a z (Milo et al. 2004), and its standard errors.

    δSP_i = (δz_i − SP_i Σ_j SP_j δz_j)/|z|. NaN where z is so near 0 that its direction is noise.
    """
    mean, spread = means_and_spreads(nulls)
    z = ratio(np.array([null.observed for null in nulls]) - mean, spread)
    length = float(np.sqrt(np.nansum(z**2)))
    if not length > 3 * np.sqrt(np.nansum(z_errors(nulls) ** 2)):
        length = np.nan
    profile, known = ratio(z, length), np.nan_to_num(z)
    by_z = ratio(np.eye(len(z)) - np.outer(*[np.nan_to_num(profile)] * 2), length)
    by_mean = by_z * np.nan_to_num(ratio(1.0, spread))
    errors = np.array([null_error(nulls, row, row * known) for row in by_mean])
    return profile, np.where(np.isnan(profile), np.nan, errors)
