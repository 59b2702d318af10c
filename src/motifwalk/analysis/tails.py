"""The probabilities of a count at most, and at least, as large as a given one."""

import math
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.canonical import error_of
from motifwalk.analysis.density import Density, Estimate, log10_tail
from motifwalk.analysis.series import log_sum

# The share of the null that may lie outside the span. Its own error is not stored.
MOST_OUTSIDE = 0.01


@dataclass(frozen=True)
class Tails:
    """log10 P(s ≤ count) and log10 P(s ≥ count) in the null, with their standard errors."""

    count: int
    log10_at_most: float
    log10_at_most_error: float
    log10_at_least: float
    log10_at_least_error: float
    converged: bool


def holds_the_bulk(density: Density) -> bool:
    return bool(log_sum(density._ln_outside) < math.log(MOST_OUTSIDE))


def _tail(density: Density, count: int, upper: bool) -> Estimate:
    """Near an end of the span most of a tail lies outside it, and errs as that end does."""
    ln_rho = density.ln_rho.copy()
    for end, ln_mass in zip((0, -1), density._ln_outside, strict=True):
        ln_rho[end] = np.logaddexp(ln_rho[end], ln_mass)
    inside = density.counts >= count if upper else density.counts <= count
    ln_tail = np.where(inside, ln_rho, -np.inf)
    gradient = np.exp(ln_tail - log_sum(ln_tail)) - np.exp(ln_rho - log_sum(ln_rho))
    return Estimate(
        log10_tail(density, count, upper).value, error_of(density, gradient / math.log(10))
    )


def tails_of(density: Density, count: int) -> Tails:
    """For a count between the ends of a span that holds the bulk. NaN beyond those ends."""
    if not density.counts[0] <= count <= density.counts[-1]:
        return Tails(count, math.nan, math.nan, math.nan, math.nan, density.converged)
    lower, upper = _tail(density, count, False), _tail(density, count, True)
    return Tails(count, lower.value, lower.error, upper.value, upper.error, density.converged)
