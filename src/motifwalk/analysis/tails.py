"""The probabilities of a count at most, and at least, as large as a given one."""

import math
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.density import Density, Estimate, deviations_of
from motifwalk.analysis.series import log_sum, standard_error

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


def log10_tail(density: Density, count: int, upper: bool) -> Estimate:
    """log10 P(s ≥ count), or of P(s ≤ count), in the whole ensemble, for a count in the span.

    P = Σ_{s in the tail} ρ(s) / Σ_s ρ(s), so ∂ln P/∂ln ρ(s) is s's share of the tail less its
    share of the whole. The mass beyond an end of the span is taken to err as that end does.
    """
    ln_rho = density.ln_rho.copy()
    inside = density.counts >= count if upper else density.counts <= count
    ln_tail = np.where(inside, ln_rho, -np.inf)
    for values, side in ((ln_rho, 0), (ln_rho, 1), (ln_tail, int(upper))):
        values[-side] = np.logaddexp(values[-side], density._ln_outside[side])
    tail, total = float(log_sum(ln_tail)), float(log_sum(ln_rho))
    gradient = np.exp(ln_tail - tail) - np.exp(ln_rho - total)
    # A far tail is all but ln ρ at the count, on whose error the run stopped. It keeps that margin.
    error = float(standard_error(deviations_of(density, gradient)))
    return Estimate(min(0, tail - total) / math.log(10), error / math.log(10))


def tails_of(density: Density, count: int) -> Tails:
    """For a count between the ends of a span that holds the bulk. NaN beyond those ends."""
    if not density.counts[0] <= count <= density.counts[-1]:
        return Tails(count, math.nan, math.nan, math.nan, math.nan, density.converged)
    lower, upper = log10_tail(density, count, False), log10_tail(density, count, True)
    return Tails(count, lower.value, lower.error, upper.value, upper.error, density.converged)
