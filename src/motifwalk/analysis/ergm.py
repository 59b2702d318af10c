"""One canonical ensemble in full, and whether the one with a given mean is a usable null."""

import math
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis import canonical
from motifwalk.analysis.canonical import TOO_SHORT, coverage
from motifwalk.analysis.density import Density, Estimate, error_of
from motifwalk.analysis.transitions import Transition, sag, span_note
from motifwalk.support.arrays import Floats, Integers

LEAST_PHASE = 0.01  # the weight from which a second peak makes an ensemble bimodal
RARE = math.log(10)


@dataclass(frozen=True, repr=False, eq=False)
class Canonical:
    """The ensemble Π ∝ exp(βs): the count's mean, spread and distribution, with standard errors."""

    beta: float
    beta_error: float  # 0 unless β was fitted
    mean: float
    mean_error: float
    sd: float
    sd_error: float
    counts: Integers
    ln_rho: Floats
    error: Floats
    bimodal: bool
    converged: bool
    notes: list[str]

    def __repr__(self) -> str:
        figures = (
            f"β = {self.beta:.5g}{f' ± {self.beta_error:.2g}' if self.beta_error else ''}, "
            f"mean {self.mean:.6g} ± {self.mean_error:.2g}, sd {self.sd:.4g}"
        )
        verdict = [] if self.converged else ["NOT CONVERGED"]
        return f"<Canonical: {'; '.join([figures, *verdict, *self.notes])}>"


@dataclass
class Fit:
    """The search for the β with a given mean."""

    beta: Estimate  # NaN if the span is too short, and ±inf at the lowest or the highest count
    coverage: str
    slope: Estimate  # −d ln ρ / ds there: the β that makes the count a peak or a valley
    jump: Transition | None  # the transition at which ⟨s⟩ jumps across the mean
    warning: str | None  # that the ensemble is bimodal, in words
    notes: list[str]


def _slope(density: Density, count: float) -> Estimate:
    """−d ln ρ/ds ≈ (ln ρ(a) − ln ρ(b))/(b − a), over enough counts to damp their noise."""
    counts = density.counts
    if not counts[0] < count < counts[-1]:
        return Estimate(math.nan, math.nan)
    reach = min(count - counts[0], counts[-1] - count, max(1, (counts[-1] - counts[0]) // 32))
    left = np.searchsorted(counts, count - reach, side="right") - 1
    right = np.searchsorted(counts, count + reach)
    gradient = np.zeros(len(counts))
    gradient[[left, right]] = np.array([1, -1]) / (counts[right] - counts[left])
    return Estimate(float(gradient @ density.ln_rho), error_of(density, gradient))


def _bimodality(density: Density, jump: Transition, mean: float) -> str:
    (low, high), cut_off = jump.peaks, math.isnan(jump.beta)
    text = (
        f"the ensemble with a mean of {mean:g} is bimodal: it mixes networks with counts near "
        f"{low} and near {high}{', or further out where the span ends' if cut_off else ''}"
    )
    if mean not in density.counts:
        return text
    # For every β, one of the two peaks outweighs the count by at least its sag.
    depth = sag(density, jump.peaks, int(mean)).value
    if depth < RARE:
        return text
    return (
        f"{text}. It hardly ever produces networks with {mean:g}: for every β, that count is at "
        f"least 10^{math.floor(depth / RARE)} times rarer than the most likely one"
    )


def fit_of(density: Density, mean: float, transitions: list[Transition]) -> Fit:
    counts, unknown = density.counts, Estimate(math.nan, math.nan)
    slope, beta = _slope(density, mean), canonical.beta_for(density, mean)
    if math.isinf(beta):
        if density._ln_outside[int(beta > 0)] > -math.inf:
            return Fit(unknown, TOO_SHORT, slope, None, None, span_note(density, TOO_SHORT))
        if len(counts) == 1:
            note = f"no count but {counts[0]} was found, so β has no effect"
            return Fit(unknown, canonical.WHOLE, slope, None, None, [note])
        side, end = ("above", counts[-1]) if beta > 0 else ("below", counts[0])
        note = f"no count {side} {end} was found, so no finite β gives a mean of {mean:g}"
        return Fit(Estimate(beta, math.nan), canonical.WHOLE, slope, None, None, [note])
    covered = coverage(density, beta)
    jump = next((each for each in transitions if each.peaks[0] < mean < each.peaks[1]), None)
    return Fit(
        beta=unknown
        if covered == TOO_SHORT
        else Estimate(beta, canonical.beta_error(density, beta)),
        coverage=covered,
        slope=slope,
        jump=jump,
        warning=_bimodality(density, jump, mean) if jump else None,
        notes=span_note(density, covered),
    )


def canonical_of(
    density: Density, beta: float, transitions: list[Transition], fit: Fit | None = None
) -> Canonical:
    """The ensemble at this β, which `fit` may have found. The span must not be too short."""
    curve = canonical.curve_of(density, np.array([beta]))
    ln_rho = canonical.reweighted(density, beta)
    rho, counts = np.exp(ln_rho), density.counts
    warnings = [fit.warning] if fit and fit.warning else []
    for each in transitions:
        if not warnings and LEAST_PHASE < rho[counts > each.valley].sum() < 1 - LEAST_PHASE:
            heights = ln_rho[np.searchsorted(counts, each.peaks)]
            if heights.min() > ln_rho[np.searchsorted(counts, each.valley)]:
                warnings.append(
                    f"the ensemble is bimodal, with peaks near {each.peaks[0]} and {each.peaks[1]}"
                )
    mean, spread = float(curve.mean[0]), float(curve.sd[0])
    mean_error, spread_error = float(curve.mean_error[0]), float(curve.sd_error[0])
    if fit:  # β follows ln ρ so as to keep the mean, which takes the skew's part from the spread
        scores = (counts - mean) / spread
        gradient = rho * (scores**2 - 1 - (rho @ scores**3) * scores) * spread / 2
        mean_error, spread_error = 0.0, error_of(density, gradient)
    return Canonical(
        beta=beta,
        beta_error=fit.beta.error if fit else 0.0,
        mean=mean,
        mean_error=mean_error,
        sd=spread,
        sd_error=spread_error,
        counts=counts,
        ln_rho=ln_rho,
        error=canonical.distribution_error(density, beta, fitted=bool(fit)),
        bimodal=bool(warnings),
        converged=density.converged,
        notes=warnings + span_note(density, curve.coverage[0]),
    )
