"""The density of states: how it comes from a run's histograms, and what follows from it."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from motifwalk.analysis.series import log_sum, standard_error
from motifwalk.analysis.stitch import DISAGREEMENT, Blocks, normalised, overlap_disagreement, stitch
from motifwalk.support.arrays import Flags, Floats, Integers

LEAST_BLOCKS = 64


@dataclass
class Histograms:
    """What replica exchange measured under its last weights.

    Entry i is the count `first_count` + i. The first and the last also hold all beyond them.
    """

    motif: str
    observed: int
    first_count: int
    span: tuple[int, int]
    known: Flags
    estimate: Floats  # of ln ρ, for the counts that have no visits
    log_weights: Floats  # [window, entry]
    windows: list[Blocks]
    edges: Integers  # [window, (lowest count, highest count)]
    exchange_acceptance: Floats  # between each window and the next
    round_trips: int
    steps: int
    seconds: float
    exchange_seconds: float  # of those, in the mean over the walkers' ranks, waiting included
    tolerance: float
    least_round_trips: int
    faults: list[str]  # why the run cannot have converged, whatever its errors


@dataclass(frozen=True, repr=False, eq=False)
class Density:
    """ρ(s), the share of the networks with the given degrees that have s copies of a motif.

    `counts` are the counts in the span that exist, `ln_rho` is normalised over them, and `error`
    is its standard error. Unless `converged`, the numbers may be biased, and `reasons` says why.
    """

    motif: str
    counts: Integers
    ln_rho: Floats
    error: Floats
    converged: bool
    reasons: list[str]
    notes: list[str]
    observed: int
    round_trips: int
    steps: int
    seconds: float
    _ln_outside: Floats = field(kw_only=True)  # the mass below and above the span, on its scale
    _deviations: Floats = field(kw_only=True)  # [block, count], see `stitch`

    def __repr__(self) -> str:
        return f"<Density of {self.motif}: {'; '.join([describe(self), *self.notes])}>"


def describe(density: Density) -> str:
    verdict = "converged" if density.converged else f"NOT CONVERGED ({'; '.join(density.reasons)})"
    if not len(density.counts):
        return f"no counts, {verdict}"
    return (
        f"counts {density.counts[0]} to {density.counts[-1]}, error {density.error.max():.3g}, "
        f"{density.round_trips} round trips, {verdict}"
    )


def _gaps(counts: Integers, low: int, high: int) -> list[tuple[int, int]]:
    """The runs of whole numbers from low to high that are not among these."""
    return [
        (left + 1, right - 1)
        for left, right in pairwise([low - 1, *counts.tolist(), high + 1])
        if right > left + 1
    ]


def _runs_as_text(runs: list[tuple[int, int]]) -> str:
    texts = [f"{first} to {last}" if last > first else f"{first}" for first, last in runs]
    return ", ".join(texts[:6]) + (", ..." if len(texts) > 6 else "")


def _disagreements(histograms: Histograms) -> list[str]:
    notes = []
    for lower in range(len(histograms.windows) - 1):
        pair = slice(lower, lower + 2)
        gap = overlap_disagreement(histograms.log_weights[pair], *histograms.windows[pair])
        if gap > DISAGREEMENT:
            notes.append(
                f"windows {lower + 1} and {lower + 2} disagree in their overlap "
                f"by {gap:.1f} standard errors"
            )
    return notes


def density_of(histograms: Histograms) -> Density:
    """Stitch the windows, and judge whether the result has converged."""
    all_counts = histograms.first_count + np.arange(len(histograms.known))
    low, high = histograms.span
    inside = histograms.known & (low <= all_counts) & (all_counts <= high)
    inside[[0, -1]] = False
    counts, reasons, notes = all_counts[inside], list(histograms.faults), []
    blocks = len(histograms.windows[0].visits)
    ln_rho, deviations = (
        np.where(histograms.known, histograms.estimate, -np.inf),
        np.zeros((0, len(inside))),
    )
    if blocks:
        measured, measured_deviations = stitch(histograms.log_weights, histograms.windows)
        unvisited = histograms.known & np.isinf(measured)
        if missed := _gaps(all_counts[~unvisited], all_counts[0], all_counts[-1]):
            reasons.append(f"the final weights never reached the counts {_runs_as_text(missed)}")
        else:
            ln_rho, deviations = measured, measured_deviations
            reasons += _disagreements(histograms)
    outside = np.array(
        [log_sum(ln_rho[side & ~inside]) for side in (all_counts <= low, all_counts >= high)]
    )
    outside -= log_sum(ln_rho[inside]) if inside.any() else 0
    ln_rho, deviations = normalised(ln_rho[inside], deviations[:, inside])
    error = standard_error(deviations)

    if len(deviations) and error.max(initial=0) > histograms.tolerance:
        reasons.append(
            f"the error is {error.max():.3g}, above the tolerance of {histograms.tolerance:g}"
        )
    if histograms.known[1:-1].sum() > 1 and histograms.round_trips < histograms.least_round_trips:
        reasons.append(
            f"{histograms.round_trips} of {histograms.least_round_trips} round trips were made"
        )
    if blocks < LEAST_BLOCKS and not reasons:
        reasons.append("the run under frozen weights was too short to measure its error")
    if histograms.known.sum() == 1:
        notes.append(
            f"{histograms.motif} cannot vary, or too rarely to be seen: no count but "
            f"{all_counts[histograms.known][0]} was found in {histograms.steps:.2g} steps"
        )
    elif gaps := _gaps(counts, low, high):
        notes.append(f"no network was found with the counts {_runs_as_text(gaps)}")
    return Density(
        motif=histograms.motif,
        counts=counts,
        ln_rho=ln_rho,
        error=error,
        converged=not reasons,
        reasons=reasons,
        notes=notes,
        observed=histograms.observed,
        round_trips=histograms.round_trips,
        steps=histograms.steps,
        seconds=histograms.seconds,
        _ln_outside=outside,
        _deviations=deviations,
    )


@dataclass
class Estimate:
    value: float
    error: float


def _estimate(density: Density, value: float, gradient: Floats) -> Estimate:
    """A function of ln ρ with its standard error, from its gradient in ln ρ."""
    if len(density.counts) == 1:  # other counts may exist unseen, and then the error is unknown
        return Estimate(float(value), math.nan)
    return Estimate(float(value), float(standard_error(density._deviations @ gradient)))


def null_moments(density: Density) -> tuple[Estimate, Estimate]:
    """The mean and the standard deviation of the count, over a span that holds both tails."""
    rho = np.exp(density.ln_rho)
    mean = float(rho @ density.counts)
    offsets = density.counts - mean
    variance = rho @ offsets**2
    spread = math.sqrt(variance)
    spread_gradient = rho * (offsets**2 - variance) / (2 * spread or 1)
    return _estimate(density, mean, rho * offsets), _estimate(density, spread, spread_gradient)
