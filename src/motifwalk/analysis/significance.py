"""The profile that users see: each motif's figures from the best source that can be trusted.

A converged density gives them all. Otherwise the mean, the spread and z come from the plain
samples, and so does p, which may then be a bound that the density's bracket narrows.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from motifwalk.analysis.correlation import LEAST_CHANGES, Profile
from motifwalk.analysis.density import Density, Estimate, null_moments
from motifwalk.analysis.null_moments import (
    Null,
    means_and_spreads,
    normalised_profile,
    null_error,
    ratio,
    z_errors,
)
from motifwalk.analysis.plain import PlainCount, PlainSamples, log10_bound, plain_count, plain_tail
from motifwalk.analysis.series import log_sum
from motifwalk.analysis.tails import log10_tail
from motifwalk.support.arrays import Flags, Floats

PLAIN, REFINED, BOUND, BRACKET, UNKNOWN = "plain", "refined", "bound", "bracket", "unknown"
# Two sources of one mean disagree if they are this many errors, and this many spreads, apart.
DISAGREEING_ERRORS, DISAGREEING_SPREADS = 6.0, 0.2


def _absent() -> Any:
    """For a field that files of format 1 lack."""
    return np.zeros(0)


@dataclass
class Significance(Profile):
    """Where `p_is_bound`, `log10_p` is at most its value, and so is the tail that it stands for."""

    z_error: Floats = field(default_factory=_absent)
    log10_at_least: Floats = field(default_factory=_absent)
    log10_at_least_error: Floats = field(default_factory=_absent)
    log10_at_most: Floats = field(default_factory=_absent)
    log10_at_most_error: Floats = field(default_factory=_absent)
    p_is_bound: Flags = field(default_factory=_absent)
    # A bracket of log10 p, or NaN.
    log10_p_low: Floats = field(default_factory=_absent)
    log10_p_high: Floats = field(default_factory=_absent)
    significance: Floats = field(default_factory=_absent)  # z/|z|
    significance_error: Floats = field(default_factory=_absent)
    z_source: list[str] = field(default_factory=list)  # also of the mean and the spread
    p_source: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def tail_bracket(density: Density, upper: bool) -> tuple[float, float]:
    """Of log10 P at the observed count, from the bracket of ln ρ. Without one, (−inf, 0)."""
    low, high, counts = density.ln_rho_low, density.ln_rho_high, density.counts
    if low is None or high is None or density.observed not in counts:
        return -math.inf, 0.0
    inside, end = counts >= density.observed if upper else counts <= density.observed, -int(upper)
    outside, ends = density._ln_outside, []
    for side, unknown in ((low, -math.inf), (high, 0.0)):
        with np.errstate(invalid="ignore"):
            # The mass beyond the span's end is taken to be off as that end is.
            beyond = outside[int(upper)] + side[end] - density.ln_rho[end]
            terms = np.append(side[inside], beyond if outside[int(upper)] > -math.inf else [])
            value = float(log_sum(terms) - log_sum(np.append(outside, 0))) / math.log(10)
        ends.append(unknown if math.isnan(value) else min(value, 0.0))
    return ends[0], ends[1]


def disagreement(density: Density, plain: PlainSamples | None) -> list[str]:
    """The two walks share nothing, so each is a check of the other."""
    if not (density.converged and plain and plain.converged):
        return []
    count, mean = plain_count(plain, plain.motifs.index(density.motif)), null_moments(density)[0]
    error = math.hypot(mean.error, count.unseen, null_error([count], np.ones(1), np.zeros(1)))
    spread = max(count.spread, null_moments(density)[1].value)
    if abs(mean.value - count.mean) > max(DISAGREEING_ERRORS * error, DISAGREEING_SPREADS * spread):
        return [f"the density's mean is {mean.value:.6g}, but the plain samples' {count.mean:.6g}"]
    return []


def nulls_of(plain: PlainSamples | None, densities: Sequence[Density]) -> dict[str, Null]:
    """For each motif, what its mean and spread come from."""
    nulls: dict[str, Null] = {}
    if plain:
        nulls = {motif: plain_count(plain, column) for column, motif in enumerate(plain.motifs)}
    for density in densities:
        if density.converged and not disagreement(density, plain):
            nulls[density.motif] = density
        elif not plain:
            none = np.zeros(0)
            nulls[density.motif] = PlainCount(density.observed, math.nan, math.nan, none, none, 0)
    return nulls


@dataclass
class _Row:
    mean_error: float
    spread_error: float
    tails: list[Estimate]  # at most, and at least
    z_source: str
    p_source: str
    bracket: tuple[float, float] = (math.nan, math.nan)
    note: str = ""

    @property
    def upper(self) -> bool:
        return self.tails[1].value <= self.tails[0].value


def _refined_row(density: Density) -> _Row:
    mean, spread = null_moments(density)
    tails = [log10_tail(density, density.observed, upper) for upper in (False, True)]
    row = _Row(mean.error, spread.error, tails, REFINED, REFINED)
    if density.ln_rho_low is not None:
        row.bracket = tail_bracket(density, row.upper)
    return row


def _plain_note(plain: PlainSamples, column: int) -> str:
    counts = plain.measures.census[:, column]
    changes = len(counts) - int(np.unique(counts, return_counts=True)[1].max())
    if plain.motifs[column] in plain.held:
        return "no z: the count is held"
    if plain.fixed[column]:
        return "no z: the degrees allow no other count"
    if not changes:
        return f"no z: the count was {counts[0]} in all {len(counts)} plain samples"
    if changes < LEAST_CHANGES:
        return f"z is rough: the count varied in only {changes} of {len(counts)} plain samples"
    return ""


def _plain_row(
    count: PlainCount, plain: PlainSamples | None, motif: str, density: Density | None
) -> _Row:
    row = _Row(math.nan, math.nan, [Estimate(math.nan, math.nan)] * 2, UNKNOWN, UNKNOWN)
    if plain and not math.isnan(count.mean):
        column, (one, none) = plain.motifs.index(motif), np.eye(2)[:, :1]
        row = _Row(
            null_error([count], one, none) + count.unseen,
            null_error([count], none, one) + math.sqrt(count.unseen),
            [plain_tail(plain, column, upper) for upper in (False, True)],
            PLAIN,
            PLAIN,
            note=_plain_note(plain, column),
        )
        if row.tails[row.upper].value > -math.inf:
            return row
        upper, row.p_source, row.bracket = row.upper, BOUND, (-math.inf, log10_bound(plain))
    elif density and density.ln_rho_low is not None:
        upper = tail_bracket(density, True)[1] <= tail_bracket(density, False)[1]
    else:
        return row
    low, high = tail_bracket(density, upper) if density else (-math.inf, 0.0)
    most = row.bracket[1] if row.p_source == BOUND else 0.0
    if low <= most and (low > -math.inf or high < most):
        row.p_source, row.bracket = BRACKET, (low, min(high, most))
    row.tails[upper] = Estimate(row.bracket[1], math.nan)
    return row


def significance_of(plain: PlainSamples | None, densities: Sequence[Density] = ()) -> Significance:
    """z = (observed − μ)/σ (Milo et al. 2002). Only folders from before `profile` lack `plain`."""
    by_motif, nulls = {each.motif: each for each in densities}, nulls_of(plain, densities)
    rows = [
        _refined_row(null)
        if isinstance(null, Density)
        else _plain_row(null, plain, motif, by_motif.get(motif))
        for motif, null in nulls.items()
    ]
    sources = list(nulls.values())
    mean, spread = means_and_spreads(sources)
    observed = np.array([null.observed for null in sources])
    tails = np.array([[(tail.value, tail.error) for tail in row.tails] for row in rows])
    smaller = tails[np.arange(len(rows)), np.nan_to_num(tails[..., 0], nan=1).argmin(axis=1)]
    significance, significance_error = normalised_profile(sources)
    plain_converged = bool(plain and plain.converged)
    return Significance(
        motifs=list(nulls),
        observed=observed,
        null_mean=mean,
        null_mean_error=np.array([row.mean_error for row in rows]),
        null_sd=spread,
        null_sd_error=np.array([row.spread_error for row in rows]),
        z=ratio(observed - mean, spread),
        log10_p=smaller[:, 0],
        log10_p_error=smaller[:, 1],
        converged=np.array(
            [
                isinstance(null, Density) or (motif not in by_motif and plain_converged)
                for motif, null in nulls.items()
            ]
        ),
        z_error=z_errors(sources),
        log10_at_least=tails[:, 1, 0],
        log10_at_least_error=tails[:, 1, 1],
        log10_at_most=tails[:, 0, 0],
        log10_at_most_error=tails[:, 0, 1],
        p_is_bound=np.array([row.p_source in (BOUND, BRACKET) for row in rows]),
        log10_p_low=np.array([row.bracket[0] for row in rows]),
        log10_p_high=np.array([row.bracket[1] for row in rows]),
        significance=significance,
        significance_error=significance_error,
        z_source=[row.z_source for row in rows],
        p_source=[row.p_source for row in rows],
        notes=[row.note for row in rows],
    )
