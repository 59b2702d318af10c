"""Canonical ensembles, Π ∝ exp(βs), by reweighting: ρ_β(s) ∝ ρ(s) exp(+βs)."""

import math
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.density import Density, deviations_of, error_of, moment_gradients, moments
from motifwalk.analysis.series import batch_error, log_sum, standard_error
from motifwalk.support.arrays import Flags, Floats

# The share of ρ_β that may lie outside the span.
NEGLIGIBLE = 3e-4

# How much of a canonical ensemble the span holds.
WHOLE = "whole"  # all but a negligible share, for certain
RESTRICTED = "restricted"  # ρ_β has died away at the ends, but could rise again beyond them
TOO_SHORT = "too short"


@dataclass
class Curve:
    """The count's mean and spread against β. They are NaN where the span is too short."""

    beta: Floats
    mean: Floats
    mean_error: Floats
    sd: Floats
    sd_error: Floats
    coverage: list[str]

    @property
    def whole(self) -> Flags:
        return np.array([each == WHOLE for each in self.coverage])


def reweighted(density: Density, beta: float) -> Floats:
    """ln ρ_β(s) = ln ρ(s) + βs − ln Z(β), over the span (Ferrenberg and Swendsen 1988)."""
    terms = density.ln_rho + beta * (density.counts - density.counts[0])
    terms -= terms.max()
    return np.asarray(terms - log_sum(terms))


def coverage(density: Density, beta: float) -> str:
    """Judge from the mass outside the span, whose size is known but not its place."""
    counts, ln_rho = density.counts, reweighted(density, beta)
    (mean, spread), limit, verdict = moments(counts, ln_rho), math.log(NEGLIGIBLE), WHOLE
    for end, ln_mass in zip((0, -1), density._ln_outside, strict=True):
        if ln_mass == -math.inf:
            continue
        # That mass lies from 0 to just below the span, or anywhere above it.
        distances = (1.0, math.inf) if end else (-1.0, -float(counts[0]))
        least, most = sorted(
            ln_mass + ln_rho[end] - density.ln_rho[end] + (beta * distance if beta else 0)
            for distance in distances
        )
        # A small mass far below would still inflate the variance.
        if most + (0 if end else math.log1p((mean / max(spread, 1)) ** 2)) < limit:
            continue
        if not (least <= limit and ln_rho[end] + math.log(max(spread, 1)) <= limit):
            return TOO_SHORT
        verdict = RESTRICTED
    return verdict


def curve_of(density: Density, betas: Floats) -> Curve:
    coverages = [coverage(density, beta) for beta in betas]
    rows, deviations = np.full((len(betas), 4), np.nan), list[Floats]()
    for row, beta, covered in zip(rows, betas, coverages, strict=True):
        if covered != TOO_SHORT:
            ln_rho = reweighted(density, beta)
            row[::2] = moments(density.counts, ln_rho)
            deviations += [
                deviations_of(density, each) for each in moment_gradients(density.counts, ln_rho)
            ]
    if deviations:
        is_covered = np.array(coverages) != TOO_SHORT
        rows[is_covered, 1::2] = batch_error(np.array(deviations).T).reshape(-1, 2)
    return Curve(betas, rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3], coverages)


def distribution_error(density: Density, beta: float, fitted: bool = False) -> Floats:
    """The standard error of ln ρ_β at each count. A fitted β moves too, to keep the mean.

    δln ρ_β(s) = δln ρ(s) − ⟨δln ρ⟩ + (s − ⟨s⟩) δβ, with δβ as in `beta_error`, or 0.
    """
    ln_rho, deviations = reweighted(density, beta), density._deviations
    rho = np.exp(ln_rho)
    deviations = deviations - (deviations @ rho)[:, None]
    if fitted:
        mean, spread = moments(density.counts, ln_rho)
        scores = (density.counts - mean) / spread
        deviations = deviations - np.outer(deviations @ (rho * scores), scores)
    return standard_error(deviations)


def beta_for(density: Density, mean: float) -> float:
    """The β with this mean over the span; ±inf at its ends and beyond them."""
    counts = density.counts
    if not counts[0] < mean < counts[-1]:
        return math.inf if mean >= counts[-1] else -math.inf

    def excess(beta: float) -> float:
        return float(np.exp(reweighted(density, beta)) @ (counts - mean))

    low, high = -1.0, 1.0
    while excess(low) > 0:
        low *= 2
    while excess(high) < 0:
        high *= 2
    for _ in range(56):
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) < 0 else (low, middle)
    return (low + high) / 2


def beta_error(density: Density, beta: float) -> float:
    """Of a β that was fitted to a mean: δβ = −δ⟨s⟩ / var(s)."""
    ln_rho = reweighted(density, beta)
    mean, spread = moments(density.counts, ln_rho)
    return error_of(density, np.exp(ln_rho) * (density.counts - mean) / spread**2)


def spanning_betas(density: Density, points: int = 101) -> Floats:
    """Evenly spaced values of β, from 0 to where the mean is nearly at either end of the span."""
    if len(density.counts) < 2:
        return np.zeros(1)
    low, high = (
        beta_for(density, density.counts[0] + 0.1),
        beta_for(density, density.counts[-1] - 0.1),
    )
    for _ in range(2):  # drop the stretches that the span cannot serve
        betas = np.linspace(min(low, 0), max(high, 0), points // 2)
        usable = np.flatnonzero([coverage(density, beta) != TOO_SHORT for beta in betas])
        if len(usable):
            low, high = betas[max(usable[0] - 1, 0)], betas[min(usable[-1] + 1, len(betas) - 1)]
    return np.union1d(np.linspace(min(low, 0), max(high, 0), points - 1), [0.0])
