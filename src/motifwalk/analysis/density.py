"""The density of states: how it comes from a run's histograms, and what follows from it."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from motifwalk.analysis.series import LEAST_TERMS, batch_error, log_sum, standard_error
from motifwalk.analysis.stitch import (
    DISAGREEMENT,
    ROUNDING,
    Blocks,
    normalised,
    overlap_disagreement,
    stitch,
)
from motifwalk.support.arrays import Flags, Floats, Integers

LEAST_BLOCKS = 64
LEAST_MOVES = 200  # accepted ones, where no round trips can show that the walk moves


@dataclass
class Swept:
    """How well sweeps know ln ρ, by entry."""

    deviations: Floats  # see `brackets.model_deviations`
    below: Floats  # how far the bracket reaches on each side
    above: Floats
    routes: int


@dataclass
class Histograms:
    """What replica exchange measured under its last weights.

    Without `windows` it was out of reach, and `estimate` is the result of `sweeps`.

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
    fixed: bool = False  # whether the degrees prove that the count cannot vary
    accepted_moves: int | None = None  # None in files from before they were counted
    relative_tolerance: float = 0.0
    sweeps: Swept | None = None
    notes: list[str] = field(default_factory=list)
    arrivals: Floats | None = None  # at each entry from another count, if they were counted

    @property
    def found(self) -> Integers:
        """The counts with an entry of their own that have been seen."""
        return self.first_count + 1 + np.flatnonzero(self.known[1:-1])


@dataclass(frozen=True, repr=False, eq=False)
class Density:
    """ρ(s), the share of the networks with the given degrees that have s copies of a motif.

    `counts` are the counts in the span that exist, `ln_rho` is normalised over them, and `error`
    is its standard error. Unless `converged`, the numbers may be biased, and `reasons` says why.
    Where sweeps were made, `ln_rho_low` and `ln_rho_high` bracket ln ρ, converged or not.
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
    _fixed: bool = field(kw_only=True, default=False)  # as in `Histograms`
    ln_rho_low: Floats | None = field(kw_only=True, default=None)
    ln_rho_high: Floats | None = field(kw_only=True, default=None)

    def __repr__(self) -> str:
        return f"<Density of {self.motif}: {'; '.join([describe(self), *self.notes])}>"


def describe(density: Density) -> str:
    verdict = "converged" if density.converged else f"NOT CONVERGED ({'; '.join(density.reasons)})"
    if not len(density.counts):
        return f"no counts, {verdict}"
    method = f"{density.round_trips} round trips" if density.ln_rho_low is None else "by sweeps"
    return (
        f"counts {density.counts[0]} to {density.counts[-1]}, error {density.error.max():.3g}, "
        f"{method}, {verdict}"
    )


def bracket_at_observed(density: Density) -> str | None:
    """In words, if sweeps have enclosed ln ρ there."""
    low, high, is_observed = (
        density.ln_rho_low,
        density.ln_rho_high,
        density.counts == density.observed,
    )
    if low is None or high is None or not is_observed.any():
        return None
    ends = np.floor(low[is_observed][0]), min(np.ceil(high[is_observed][0]), 0)
    return f"ln ρ at the observed {density.observed} lies between {ends[0]:.0f} and {ends[1]:.0f}"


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
    notes, unchecked = [], []
    for lower in range(len(histograms.windows) - 1):
        gap = overlap_disagreement(
            histograms.log_weights[lower : lower + 2],
            histograms.windows[lower],
            histograms.windows[lower + 1],
            histograms.known,
        )
        if math.isnan(gap):
            unchecked.append(lower + 1)
        elif gap > DISAGREEMENT:
            notes.append(
                f"windows {lower + 1} and {lower + 2} disagree in their overlap "
                f"by {gap:.1f} standard errors"
            )
    if unchecked:
        others = f", as have {len(unchecked) - 1} more pairs" if len(unchecked) > 1 else ""
        notes.append(
            f"windows {unchecked[0]} and {unchecked[0] + 1} have moved too little in their "
            f"overlap to be compared{others}"
        )
    return notes


def tolerances_of(histograms: Histograms, counts: Integers) -> Floats:
    """The larger of the tolerance and R × (max ln ρ − ln ρ), with the maximum over all counts."""
    estimate = histograms.estimate
    depth = estimate[histograms.known].max() - estimate[counts - histograms.first_count]
    return np.asarray(np.maximum(histograms.tolerance, histograms.relative_tolerance * depth))


def _error_faults(counts: Integers, error: Floats, tolerances: Floats) -> list[str]:
    if len(error) < 2:  # ρ of a single count is 1 by its normalisation
        return []
    if not ROUNDING < error.max() < math.inf:
        return ["the error could not be measured"]
    worst = int((error / tolerances).argmax())
    if error[worst] > tolerances[worst]:
        where = f" at a count of {counts[worst]}" if tolerances.min() < tolerances.max() else ""
        return [
            f"the error is {error[worst]:.3g}{where}, "
            f"above the tolerance of {tolerances[worst]:.3g}"
        ]
    return []


def _travel_faults(histograms: Histograms) -> list[str]:
    """Round trips show that the walk moves. In a range of one count, accepted moves must."""
    if histograms.known[1:-1].sum() > 1:
        if histograms.round_trips < histograms.least_round_trips:
            return [
                f"{histograms.round_trips} of {histograms.least_round_trips} round trips were made"
            ]
    elif not histograms.fixed and (moves := histograms.accepted_moves) is not None:
        least = max(LEAST_MOVES, 4 * len(histograms.windows))
        return [f"the walk is all but frozen: {moves} of {least} moves were made"] * (moves < least)
    return []


def _widened(deviations: Floats, ln_rho: Floats, arrivals: Floats) -> Floats:
    """The deviations, scaled up where they claim more than so few arrivals can tell.

    A configuration that stays at a count for the whole run makes all blocks alike there. But the
    time at a count is a sum of n stays, and the time elsewhere one of n absences. In a reversible
    walk each scatters by at least its mean, so ln ρ has a variance of 2 (1 − ρ)² / n or more.
    """
    least, error = -np.expm1(ln_rho) * np.sqrt(2 / arrivals.clip(1)), standard_error(deviations)
    is_low = (error > ROUNDING) & (error < least)
    return np.asarray(deviations * np.divide(least, error, out=np.ones(len(least)), where=is_low))


def stitched(histograms: Histograms) -> Floats:
    """Unnormalised ln ρ by entry: from the windows if they have visited every count."""
    if histograms.windows and len(histograms.windows[0].visits):
        measured, _ = stitch(histograms.log_weights, histograms.windows)
        if np.isfinite(measured[histograms.known]).all():
            return measured
    return histograms.estimate


def density_of(histograms: Histograms) -> Density:
    """Stitch the windows, and judge whether the result has converged."""
    all_counts = histograms.first_count + np.arange(len(histograms.known))
    low, high = histograms.span
    inside = histograms.known & (low <= all_counts) & (all_counts <= high)
    inside[[0, -1]] = False
    counts, reasons, notes = all_counts[inside], list(histograms.faults), list(histograms.notes)
    blocks, sweeps = (
        len(histograms.windows[0].visits) if histograms.windows else 0,
        histograms.sweeps,
    )
    ln_rho, deviations = (
        np.where(histograms.known, histograms.estimate, -np.inf),
        np.zeros((0, len(inside))),
    )
    if sweeps:
        deviations, blocks = sweeps.deviations, len(sweeps.deviations)
    elif blocks:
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
    if histograms.arrivals is not None:
        deviations = _widened(deviations, ln_rho, histograms.arrivals[inside])
        unentered = counts[histograms.arrivals[inside] == 0]
        if len(deviations) and len(counts) > 1 and len(unentered):
            reasons.append(f"the count {unentered[0]} was held, but never entered")
    error = np.nan_to_num(standard_error(deviations), nan=np.inf, posinf=np.inf)
    low_bound = high_bound = None
    if sweeps:
        error = deviations.std(axis=0) / math.sqrt(blocks)  # these rows have no memory
        low_bound, high_bound = ln_rho - sweeps.below[inside], ln_rho + sweeps.above[inside]
        if log_sum(outside) > math.log(0.01):  # the span's own mass is then uncertain too
            low_bound, high_bound = low_bound - log_sum(high_bound), high_bound - log_sum(low_bound)
        high_bound = np.minimum(high_bound, 0)

    if len(deviations):
        reasons += _error_faults(counts, error, tolerances_of(histograms, counts))
    reasons += _travel_faults(histograms)
    if blocks < LEAST_BLOCKS and not reasons:
        reasons.append("the run under frozen weights was too short to measure its error")
    if histograms.fixed:
        notes.append(f"{histograms.motif} cannot vary: the degrees allow no other count")
    elif histograms.known.sum() == 1:
        notes.append(
            f"{histograms.motif} cannot vary, or too rarely to be seen: no count but "
            f"{all_counts[histograms.known][0]} was found in {histograms.steps:.2g} steps"
        )
    elif gaps := _gaps(counts, low, high):
        finding = "the sweeps met too few networks" if sweeps else "no network was found"
        notes.append(f"{finding} with the counts {_runs_as_text(gaps)}")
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
        _fixed=histograms.fixed,
        ln_rho_low=low_bound,
        ln_rho_high=high_bound,
    )


@dataclass
class Estimate:
    value: float
    error: float


def deviations_of(density: Density, gradient: Floats) -> Floats:
    """Each block's first-order part in a function of ln ρ: δf = Σ_s ∂f/∂ln ρ(s) · δln ρ(s)."""
    if len(density.counts) == 1 and not density._fixed:  # other counts may exist unseen
        return np.full(LEAST_BLOCKS, np.nan)
    deviations = np.asarray(density._deviations @ gradient)
    return deviations if len(deviations) >= LEAST_TERMS else deviations[:0]  # which gives no error


def error_of(density: Density, gradient: Floats) -> float:
    """The standard error of a function of ln ρ, from its gradient (the delta method).

    No run stops on these errors, so they do without the margin that those of ln ρ have.
    """
    return float(batch_error(deviations_of(density, gradient)))


def moment_gradients(counts: Integers, ln_rho: Floats) -> tuple[Floats, Floats]:
    """∂μ/∂ln ρ(s) = ρ(s)(s − μ), and ∂σ/∂ln ρ(s) = ρ(s)((s − μ)² − σ²)/2σ."""
    rho, (mean, spread) = np.exp(ln_rho), moments(counts, ln_rho)
    return rho * (counts - mean), rho * ((counts - mean) ** 2 - spread**2) / (2 * spread or 1)


def moments(counts: Integers, ln_rho: Floats) -> tuple[float, float]:
    """The mean μ and the standard deviation σ of a normalised distribution."""
    rho = np.exp(ln_rho)
    mean = float(rho @ counts)
    return mean, math.sqrt(rho @ (counts - mean) ** 2)


def null_moments(density: Density) -> tuple[Estimate, Estimate]:
    """The mean and the standard deviation of the count, over a span that holds both tails."""
    values = moments(density.counts, density.ln_rho)
    gradients = moment_gradients(density.counts, density.ln_rho)
    mean, spread = (
        Estimate(v, error_of(density, g)) for v, g in zip(values, gradients, strict=True)
    )
    return mean, spread
