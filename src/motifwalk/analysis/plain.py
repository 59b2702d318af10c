"""Plain uniform samples of the null, and what they say of each count."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from motifwalk.analysis.density import Estimate
from motifwalk.analysis.samples import BLOCKS, Measures, block_error
from motifwalk.analysis.series import block_means
from motifwalk.support.arrays import Flags, Floats, Integers

CONFIDENCE = 0.95  # of the bound on a probability that no sample came to


@dataclass
class PlainSamples:
    motifs: list[str]
    observed: Integers
    fixed: Flags  # the counts that provably cannot vary
    measures: Measures  # walker by walker; none unless the burn-in and the spacing were found
    effective: float  # how many independent ones they are worth
    networks: NDArray[np.int32]  # [network, edge, end]
    network_measures: Measures
    burn_in: int  # in steps of one walker, as is the spacing
    spacing: int
    steps: int
    seconds: float
    converged: bool
    reasons: list[str]
    # With counts held they come from constrained sampling, which has round trips and no burn-in.
    held: dict[str, int] = field(default_factory=dict)
    round_trips: int = 0


def describe_plain(plain: PlainSamples) -> str:
    verdict = "converged" if plain.converged else f"NOT CONVERGED ({'; '.join(plain.reasons)})"
    if not (drawn := len(plain.measures.census)):
        return f"no samples, {verdict}"
    if plain.held:
        worth = f"worth {plain.effective:.0f} independent ones"
        return f"{drawn} samples, {worth}, {plain.round_trips} round trips, {verdict}"
    edges = plain.networks.shape[1]
    return (
        f"{drawn} samples, {plain.spacing / edges:.1f} steps an edge apart "
        f"after a burn-in of {plain.burn_in / edges:.0f}, {verdict}"
    )


@dataclass
class PlainCount:
    """One motif's null moments, with each block of samples' first-order part in them."""

    observed: int
    mean: float
    spread: float
    of_mean: Floats
    of_spread: Floats
    unseen: float  # a count that could have changed but did not may do so in one of n samples


def plain_count(plain: PlainSamples, column: int) -> PlainCount:
    """A sample x has the parts x − μ in the mean, and ((x − μ)² − σ²)/2σ in the spread."""
    counts, observed = plain.measures.census[:, column], int(plain.observed[column])
    blocks = min(BLOCKS, len(counts))
    if len(counts) < 2:
        return PlainCount(observed, math.nan, math.nan, np.zeros(blocks), np.zeros(blocks), 0)
    mean, spread = float(counts.mean()), float(counts.std(ddof=1))
    deviations = counts.astype(np.float64) - mean
    parts = deviations, (deviations**2 - spread**2) / (2 * spread or 1)
    of_mean, of_spread = (block_means(part, blocks) for part in parts)
    unseen = 0 if spread or plain.fixed[column] else 1 / max(plain.effective, 1)
    return PlainCount(observed, mean, spread, of_mean, of_spread, unseen)


def log10_bound(plain: PlainSamples) -> float:
    """Of p, if none of n independent samples is in the tail: (1 − p)ⁿ = 5%, so p ≈ 3/n."""
    return math.log10(-math.expm1(math.log(1 - CONFIDENCE) / max(plain.effective, 1e-9)))


def plain_tail(plain: PlainSamples, column: int, upper: bool) -> Estimate:
    """log10 of the share of samples at or beyond the observed count: −inf if there are none."""
    counts, observed = plain.measures.census[:, column], plain.observed[column]
    if len(counts) < 2:
        return Estimate(math.nan, math.nan)
    inside = counts >= observed if upper else counts <= observed
    if not (share := float(inside.mean())):
        return Estimate(-math.inf, math.nan)
    error = float(block_error(inside.astype(float)))
    if share == 1 and not plain.fixed[column] and not (upper and observed == 0):
        error = 1 / max(plain.effective, 1)
    return Estimate(math.log10(share), error / share / math.log(10))
