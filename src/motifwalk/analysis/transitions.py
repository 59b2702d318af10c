"""First-order transitions: the stretches where ln ρ sags below its concave envelope.

Adding βs to ln ρ tilts it, so the top of ρ_β always lies on the envelope. A count beneath the
envelope is the most likely one for no β, and ⟨s⟩ jumps across it.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from motifwalk.analysis.canonical import (
    RESTRICTED,
    TOO_SHORT,
    WHOLE,
    coverage,
    reweighted,
)
from motifwalk.analysis.density import Density, Estimate, error_of
from motifwalk.analysis.envelopes import concave_corners
from motifwalk.analysis.series import log_sum
from motifwalk.support.arrays import Floats, Integers

# A valley counts if it is this deep in ln ρ, and this many standard errors on top.
LEAST_BARRIER, LEAST_ERRORS = 1.0, 3.0
MOST_RIVALS = 16  # counts that are tried in place of the valley


@dataclass(frozen=True)
class Transition:
    """Two phases with a valley between them.

    At `beta` the counts on the two sides of `valley` have equal weight. `barrier` is the fall of
    ln ρ_β from the `peaks` to the valley when the peaks are equally high. Both are NaN if the
    span cuts a peak off. `notes` says that, and any other doubt.
    """

    beta: float
    beta_error: float
    barrier: float
    barrier_error: float
    peaks: tuple[int, int]
    valley: int
    converged: bool
    notes: list[str]


def sag(density: Density, peaks: tuple[int, int], count: int) -> Estimate:
    """How far ln ρ at this count lies below the straight line between the peaks."""
    part, gradient = (count - peaks[0]) / (peaks[1] - peaks[0]), np.zeros(len(density.counts))
    gradient[np.searchsorted(density.counts, [*peaks, count])] = 1 - part, part, -1
    return Estimate(float(gradient @ density.ln_rho), error_of(density, gradient))


def _equal_weight(density: Density, valley: int, beta: float) -> Estimate:
    """The β at which both sides of the valley have equal weight (Borgs and Kotecký 1992).

    Newton's method on their log-odds, whose slope in β is the gap between their means. It bisects
    where a step would leave the interval that is known to hold the root.
    """
    upper, low, high = density.counts > valley, -math.inf, math.inf
    for _ in range(100):
        ln_rho = reweighted(density, beta)
        ln_lower, ln_upper = log_sum(ln_rho[~upper]), log_sum(ln_rho[upper])
        gradient: Floats = np.where(upper, 1, -1) * np.exp(
            ln_rho - np.where(upper, ln_upper, ln_lower)
        )
        gap = float(gradient @ density.counts)
        if abs(ln_upper - ln_lower) < 1e-9:
            return Estimate(beta, error_of(density, gradient / gap))
        low, high = (low, beta) if ln_upper > ln_lower else (beta, high)
        beta -= float(ln_upper - ln_lower) / gap
        if not low < beta < high:
            beta = (low + high) / 2
    return Estimate((low + high) / 2, error_of(density, gradient / gap))


def _critical_beta(
    density: Density, counts: Integers, tilted: Floats, barrier_error: float, beta: float
) -> Estimate:
    """β at the lowest point of `tilted`, which is ln ρ_β at the counts from peak to peak.

    If the valley truly lies at another count with probability p, and β differs by Δ there, that
    adds pΔ² to the variance. It matters only where the valley is shallow.
    """
    found = _equal_weight(density, int(counts[tilted.argmin()]), beta)
    if not 0 < barrier_error < math.inf:
        return found
    gaps = (tilted - tilted.min()) / barrier_error  # a gap's error is about √2 times the barrier's
    rivals = np.flatnonzero(gaps < LEAST_ERRORS)
    variance = 0.0
    for rival in rivals[:: math.ceil(len(rivals) / MOST_RIVALS)]:
        shift = _equal_weight(density, int(counts[rival]), found.value).value - found.value
        variance = max(variance, math.erfc(gaps[rival] / 2) / 2 * shift**2)
    return Estimate(found.value, math.sqrt(found.error**2 + variance))


def span_note(density: Density, verdict: str) -> list[str]:
    """What a reader must know about figures with this coverage."""
    span = f"the span, {density.counts[0]} to {density.counts[-1]},"
    return {
        WHOLE: [],
        RESTRICTED: [
            f"counts outside {span} are left out, and another phase among them could dominate"
        ],
        TOO_SHORT: [f"{span} is too short: the ensemble has weight at its end or beyond"],
    }[verdict]


def transitions_of(density: Density) -> list[Transition]:
    """All transitions in the span, from low counts to high."""
    counts, found = density.counts, []
    for left, right in pairwise(concave_corners(density.counts, density.ln_rho)):
        slope = float(np.diff(density.ln_rho[[left, right]])[0] / (counts[right] - counts[left]))
        tilted = density.ln_rho[left : right + 1] - slope * counts[left : right + 1]
        if np.ptp(tilted) < LEAST_BARRIER:
            continue
        peaks, valley = (int(counts[left]), int(counts[right])), int(counts[left + tilted.argmin()])
        barrier = sag(density, peaks, valley)
        if barrier.value < LEAST_BARRIER + LEAST_ERRORS * barrier.error < math.inf:
            continue
        beta = _critical_beta(density, counts[left : right + 1], tilted, barrier.error, -slope)
        covered = coverage(density, beta.value)
        notes = span_note(density, covered)
        if not math.isfinite(barrier.error):
            notes.append("the barrier's error is not known, so the valley may be mere noise")
        if covered == TOO_SHORT:
            notes.append(f"the barrier is at least {barrier.value:.3g}, near β = {beta.value:.3g}")
            beta = barrier = Estimate(math.nan, math.nan)
        figures = beta.value, beta.error, barrier.value, barrier.error
        found.append(Transition(*figures, peaks, valley, density.converged, notes))
    return found
