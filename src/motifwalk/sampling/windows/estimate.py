"""The range of counts that a run walks over, and its working estimate of ln ρ there."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from motifwalk.analysis.series import log_sum
from motifwalk.support.arrays import Flags, Floats, Integers

# The default span leaves out about e^−25 of the ensemble on each side, and about e^−6 of the
# tail that starts at the observed count.
TAIL_DEPTH = 25.0
DEPTH_PAST_OBSERVED = 6.0
SLACK = 1.5  # in ln ρ, between cutting a range and extending it again
# A count that has never been seen is favoured by this much, so that a move to it is accepted.
UNSEEN_BONUS = 10.0
MOST_KNOTS = 512


@dataclass
class DensityEstimate:
    """Entry i belongs to the count `first_count` + i.

    The first and the last entry also hold all counts beyond them. So the range has no walls that
    could cut the ensemble in pieces, and the mass outside it is measured too.
    """

    first_count: int
    ln_rho: Floats
    known: Flags  # seen at least once, so certain to exist

    @property
    def size(self) -> int:
        return len(self.known)

    @property
    def ln_rho_seen(self) -> Floats:
        """−inf at the counts that have not been seen."""
        return np.where(self.known, self.ln_rho, -np.inf)

    @property
    def inner(self) -> tuple[int, int]:
        """The lowest and the highest count with an entry of its own."""
        return self.first_count + 1, self.first_count + self.size - 2

    @property
    def found(self) -> Integers:
        """The counts with an entry of their own that have been seen."""
        return self.first_count + 1 + np.flatnonzero(self.known[1:-1])

    @property
    def ends(self) -> tuple[int, int]:
        """The counts that a round trip must reach."""
        return int(self.found[0]), int(self.found[-1])

    def entry(self, count: int) -> int:
        return min(max(count - self.first_count, 0), self.size - 1)


@cache
def knots(size: int) -> Integers:
    """The entries whose weights are adjusted. Those between them are interpolated.

    In a wide range ln ρ is smooth, except near the ends, where the knots close up to one a count.
    """
    widest, lower = 1 if size <= MOST_KNOTS else 2 * size // MOST_KNOTS, [0]
    while 2 * (knot := lower[-1] + min(max(lower[-1] // 32, 1), widest)) < size:
        lower.append(knot)
    return np.union1d(lower, size - 1 - np.array(lower))


def knot_positions(size: int) -> Floats:
    """Each entry's place among the knots: 2.5 is halfway from knot 2 to knot 3."""
    return np.asarray(np.interp(np.arange(size), knots(size), np.arange(len(knots(size)))))


def filled(values: Floats, given: Flags) -> Floats:
    """The values, interpolated where they are not given."""
    entries = np.arange(len(values))
    return np.asarray(np.interp(entries, entries[given], values[given]))


def lowest_neighbour(values: Floats, given: Flags) -> Floats:
    """At each entry, the lower of the nearest given values to its left and to its right."""
    entries = np.flatnonzero(given)
    right = np.searchsorted(entries, np.arange(len(values)))
    lowest: Floats = np.minimum(
        values[entries[(right - 1).clip(0)]], values[entries[right.clip(max=len(entries) - 1)]]
    )
    return lowest


def completed(first_count: int, ln_rho: Floats, known: Flags) -> DensityEstimate:
    """An estimate with a value at every entry, from the values at the known ones."""
    return DensityEstimate(first_count, filled(ln_rho, known) - log_sum(ln_rho[known]), known)


def baited(estimate: DensityEstimate) -> Floats:
    """ln ρ with the unseen counts made rare, so that weights of 1/ρ favour them."""
    bait = lowest_neighbour(estimate.ln_rho, estimate.known) - UNSEEN_BONUS
    return np.where(estimate.known, estimate.ln_rho, bait)


def _heights(ln_rho: Floats, observed: int) -> Floats:
    """The logarithm of the upper tail from each entry on, over what the default span leaves out."""
    from_here = np.logaddexp.accumulate(ln_rho[::-1])[::-1]
    depth = min(from_here[0] - TAIL_DEPTH, from_here[observed] - DEPTH_PAST_OBSERVED)
    # Until the observed count has been reached, nothing on its side may be left out.
    return np.asarray(from_here - depth) if depth > -np.inf else np.full(len(ln_rho), np.inf)


def _tail_end(ln_rho: Floats, observed: int, slack: float) -> int:
    """The first entry beyond which the upper tail is negligible, or the last entry if none is."""
    negligible = np.flatnonzero(_heights(ln_rho, observed)[1:] < -slack)
    return int(negligible[0]) if len(negligible) else len(ln_rho) - 1


def default_span(estimate: DensityEstimate, observed: int, slack: float = 0.0) -> tuple[int, int]:
    """The span that holds both tails. An end outside `estimate.inner` lies yet further out."""
    ln_rho, entry = estimate.ln_rho_seen, estimate.entry(observed)
    low = estimate.size - 1 - _tail_end(ln_rho[::-1], estimate.size - 1 - entry, slack)
    return estimate.first_count + low, estimate.first_count + _tail_end(ln_rho, entry, slack)


def taper(estimate: DensityEstimate, observed: int, shift: float = 0.0) -> Floats:
    """By entry, 1 well inside the default span, and falling to 0 where a range may end.

    A range is cut by a rough estimate, so its ends vary with the seed. A figure that is weighted by
    this does not, and it is continuous in ln ρ, whose small errors would move a sharp end.
    The `shift` is added to ln ρ in both tails.
    """
    ln_rho, entry = estimate.ln_rho_seen, estimate.entry(observed)
    lower = _heights(ln_rho[::-1], estimate.size - 1 - entry)[::-1]
    heights = np.minimum(lower, _heights(ln_rho, entry))
    return np.asarray(((heights + shift - SLACK) / (2 * SLACK)).clip(0, 1))


def shortfall(estimate: DensityEstimate, wanted: tuple[int, int]) -> tuple[bool, bool]:
    """On which sides there are wanted counts that exist outside the range."""
    low, high = estimate.inner
    return bool(wanted[0] < low and estimate.known[0]), bool(
        wanted[1] > high and estimate.known[-1]
    )


def extension(ln_rho_from_end: Floats) -> int:
    """How many more counts a tail needs: as many as it took to fall by its last factor of e^8."""
    return 2 + int(
        np.argmax(ln_rho_from_end > min(ln_rho_from_end[0] + 8, ln_rho_from_end.max() - 1))
    )


def resized(estimate: DensityEstimate, low: int, high: int) -> DensityEstimate:
    """The estimate with `inner` = (low, high). Counts that come out of an end entry are unseen."""
    size = high - low + 3
    entries = (np.arange(estimate.size) + estimate.first_count - low + 1).clip(0, size - 1)
    moved = estimate.known.copy()
    moved[0] &= entries[0] == 0
    moved[-1] &= entries[-1] == size - 1
    ln_rho = np.full(size, -np.inf)
    np.logaddexp.at(ln_rho, entries[moved], estimate.ln_rho[moved])
    return completed(low - 1, ln_rho, ln_rho > -np.inf)
