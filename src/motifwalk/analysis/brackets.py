"""One curve from the routes of many sweeps, and how well they agree.

A sweep drags a Gaussian window of centre c along the count, and F(c) = ln Σ ρ(s) exp(−κ(s − c)²/2)
is measured against the centre at the null's mean. By Jensen's inequality on Jarzynski's equality,
the mean work on the way out is below F, and minus the mean work on the way back is above it. Both
are off by half the work's variance if that is Gaussian, so their midpoint is the estimate (Crooks,
Physical Review E 60, 2721, 1999).

The lower bound always holds. The upper one holds only for the family of networks that the route has
found, so a route whose upper bound is below another's lower bound has missed a family, and is
refuted. Centres lie on a grid, and routes through a field end at some of its nodes, the stations.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from motifwalk.analysis.envelopes import concave_corners
from motifwalk.support.arrays import Flags, Floats, Integers

# A bound from one direction has twice the variance of the midpoint. This is three of its errors.
_NOISE = 3 * np.sqrt(2)
_WIDEST_CREDIBLE = 10.0  # of a bracket, in the errors of the route that it would overtake
LEAST_LEAD = 3.0  # Work that is not Gaussian shifts a narrow bracket's midpoint by one or two.
STEEPEST_FALL = 80.0  # of ln ρ over a window's width, that it pushes against
DEVIATION_ROWS = 64
_COUNTS_AT_ONCE = 128
_NEGLIGIBLE = 40.0  # in the logarithm of a term of a sum


@dataclass
class Bounds:
    """By [route, node]. They are NaN where the route has not been measured."""

    lower: Floats
    upper: Floats
    variance: Floats  # of the midpoint
    reach: Flags  # where the route has been measured, or could be
    lower_variance: Floats  # of the way out alone

    @cached_property
    def error(self) -> Floats:
        return standard_uncertainty(self.variance, self.upper - self.lower)

    @cached_property
    def floor(self) -> Floats:
        """By node: what F is above, whatever was missed."""
        return np.asarray(np.fmax.reduce(self.lower - _NOISE * np.sqrt(self.variance)))

    @cached_property
    def ceiling(self) -> Floats:
        """What each route's family is below."""
        return np.asarray(np.maximum(self.upper, self.lower) + _NOISE * np.sqrt(self.variance))

    @cached_property
    def stands(self) -> Flags:
        """Measured, and not refuted."""
        return np.asarray(self.ceiling >= self.floor)

    @property
    def is_overtaken(self) -> Flags:
        """Another route's midpoint is higher by more than their errors, though that proves nothing.

        A far wider bracket may come from a stall on the way back, so only its lower part counts.
        """
        middle, error, stands = (self.lower + self.upper) / 2, self.error, self.stands
        overtaken = np.zeros(middle.shape, dtype=bool)
        for route in range(len(middle)):
            nodes = np.flatnonzero(stands[route])
            lower, own = self.lower[route, nodes], error[:, nodes]
            width = np.minimum(self.upper[route, nodes] - lower, _WIDEST_CREDIBLE * own)
            others = standard_uncertainty(4 * self.variance[route, nodes], width)
            lead = lower + width / 2 - middle[:, nodes]
            overtaken[:, nodes] |= lead > np.maximum(np.hypot(own, others), LEAST_LEAD)
        return overtaken

    @cached_property
    def rank(self) -> Floats:
        """The least at a node leads: the narrowest route, among those of the likeliest family."""
        error = np.where(self.stands, self.error, np.inf)
        return np.asarray(error + self.is_overtaken * np.nanmax(self.error))


def standard_uncertainty(variance: Floats, width: Floats) -> Floats:
    """The statistical error, and that of a value anywhere in a bracket of this width."""
    return np.asarray(np.sqrt(variance + width**2 / 12))


@dataclass
class Curve:
    """F by node."""

    lower: Floats
    upper: Floats
    variance: Floats
    source: Integers  # the route that gives the lower bound
    leaders: Integers  # [segment, end]: the best route at each of its two stations

    @property
    def value(self) -> Floats:
        return (self.lower + self.upper) / 2

    @property
    def error(self) -> Floats:
        return standard_uncertainty(self.variance, self.upper - self.lower)


def combined(bounds: Bounds, stations: Integers) -> Curve:
    """Route 0 must have been measured everywhere.

    Between two stations F is the larger of the families that lead at each. A route that crosses
    the segment also bounds F from above: it has lost no more on the way than it lacks at the end.
    Where both lack much, a third family may fill the dip between them, up to the stations' chord.
    """
    size, stands, floor = bounds.lower.shape[1], bounds.stands, bounds.floor
    rank = bounds.rank
    at_best, variance_at_best = (
        each[rank.argmin(axis=0), np.arange(size)] for each in (bounds.upper, bounds.variance)
    )
    lower, upper, variance = np.zeros((3, size))
    source, leaders = np.zeros(size, dtype=np.int64), []
    for first, last in pairwise(stations.tolist()):
        nodes, crosses = np.arange(first, last + 1), bounds.reach[:, first : last + 1].all(axis=1)
        pair = [int(np.where(crosses, rank[:, end], np.inf).argmin()) for end in (first, last)]
        leaders.append(pair)
        known = [route for route in pair if np.isfinite(bounds.lower[route, nodes]).all()] or [0]
        best = np.array(known)[bounds.lower[known][:, nodes].argmax(axis=0)]
        bottom, noise = bounds.lower[best, nodes], bounds.variance[best, nodes]
        top = bounds.upper[pair][:, nodes].max(axis=0)
        if pair[0] != pair[1]:
            top = np.maximum(top, np.interp(nodes, [first, last], at_best[[first, last]]))
        for route, near, far in zip(pair, (first, last), (last, first), strict=True):
            if route in known and stands[route, near] and pair[0] != pair[1]:
                # If it lacks less than it set out with, the far station has missed a family.
                set_out_with = bounds.upper[route, near] - bounds.lower[route, near]
                lacking = max(at_best[far] - bounds.lower[route, far], set_out_with, 0)
                other = bounds.lower[route, nodes] + lacking
                # This bracket owes nothing to the ways back across the segment, which may stall.
                its_noise = bounds.lower_variance[best, nodes] + bounds.lower_variance[route, far]
                its_noise = (its_noise + 2 * variance_at_best[far]) / 4
                stays = standard_uncertainty(noise, top - bottom) <= standard_uncertainty(
                    its_noise, other - bottom
                )
                top, noise = np.where(stays, top, other), np.where(stays, noise, its_noise)
        top = np.where(np.isnan(top), bounds.upper[best, nodes], top)
        # What has been found at an end, and is lacking here, may be lacking anywhere between.
        ends = np.where(
            floor[[first, last]] > (top + _NOISE * np.sqrt(noise))[[0, -1]],
            at_best[[first, last]] - top[[0, -1]],
            0,
        )
        lower[nodes], variance[nodes] = bottom, noise
        upper[nodes], source[nodes] = top + max(ends.max(), 0), best
    # What a route has shown to be there counts, though it leads nowhere.
    is_low = np.maximum(upper, lower) < floor
    widest = np.fmax.reduce(np.where(stands, bounds.upper, np.nan))
    upper = np.where(is_low, np.maximum(widest, floor), upper)
    return Curve(np.maximum(lower, floor), upper, variance, source, np.array(leaders))


def own_family(bounds: Bounds, curve: Curve, route: int) -> tuple[Floats, Floats]:
    """By node: the F that goes with a source's visits, and its error.

    Past the nodes where it gives the curve, a route stays for a while in its own family, which then
    holds other counts than the curve's does. That family's F goes on by the route's own work, and
    keeps the error that it had, however narrow the next route's bracket is. That work adds noise.
    """
    nodes, own = np.arange(len(curve.source)), np.flatnonzero(curve.source == route)
    lower, half = bounds.lower[route], (bounds.upper - bounds.lower)[route] / 2
    lost = np.interp(nodes, own, np.minimum(curve.value - lower, half)[own])
    value = lower + np.minimum(lost, half)
    error = np.interp(nodes, own, np.minimum(bounds.error[route], curve.error)[own])
    variance = bounds.lower_variance[route]
    error = np.sqrt(error**2 + np.fmax(variance - np.interp(nodes, own, variance[own]), 0))
    return (
        np.where((curve.source == route) | np.isnan(value), curve.value, value),
        np.fmax(error, curve.error),
    )


def window_reach(stiffness: float) -> float:
    """How far from its centre a window can hold the count."""
    return float((8 + 1.25 * STEEPEST_FALL) / np.sqrt(stiffness))


def deconvolved(
    centres: Floats,
    stiffness: float,
    value: Floats,
    error: Floats,
    steps: Floats,
    counts: Integers,
    visits: Floats,
) -> tuple[Floats, Integers, Floats]:
    """ln ρ at each count, the node whose window tells most about it, and its error from F's.

    With N(c) steps at the centre c, ρ(s) = H(s) / Σ_c N(c) exp(−κ(s − c)²/2 − F(c)): the weighted
    histogram equation for known F (Hummer and Szabo, PNAS 98, 3658, 2001). Each node's error
    counts by its term's share of that sum, so a bracket also tells on the counts just before it.
    """
    total, nearest = np.full(len(counts), -np.inf), np.zeros(len(counts), dtype=np.int64)
    reach, used, squares = window_reach(stiffness), np.flatnonzero(steps), np.zeros(len(counts))
    used_centres = centres[used]

    def terms_of(nodes: Integers, at: Integers) -> tuple[Floats, Floats]:
        """[node, count]: as they are, and −inf beyond a window's reach."""
        distance, heights = at - centres[nodes, None], np.log(steps[nodes]) - value[nodes]
        terms = heights[:, None] - stiffness * distance**2 / 2
        return terms, np.where((-reach <= distance) & (distance < reach), terms, -np.inf)

    for first in range(0, len(counts), _COUNTS_AT_ONCE):
        part = slice(first, first + _COUNTS_AT_ONCE)
        ends = counts[part][[0, -1]]
        near = used[slice(*used_centres.searchsorted([ends[0] - reach, ends[1] + reach], "right"))]
        if not len(near):
            continue
        # Two terms differ by a straight line, so one that is negligible at both ends is so between.
        at_ends, within = terms_of(near, ends)
        nodes = near[(at_ends >= within[within.min(axis=1).argmax()] - _NEGLIGIBLE).any(axis=1)]
        terms = terms_of(nodes, counts[part])[1]
        is_reached = np.isfinite(top := terms.max(axis=0))
        shares = np.exp(terms - np.where(is_reached, top, 0))
        sums = np.maximum(shares.sum(axis=0), 1)
        total[part], nearest[part] = top + np.log(sums), nodes[terms.argmax(axis=0)] * is_reached
        squares[part] = (error[nodes, None] ** 2 * shares).sum(axis=0) / sums
    is_measured = (visits > 0) & np.isfinite(total)
    ln_rho = np.full(len(counts), -np.inf)
    ln_rho[is_measured] = np.log(visits[is_measured]) - total[is_measured]
    return ln_rho, nearest, np.sqrt(squares)


def between_directions(visits: Floats, imbalance: Floats, reach: int) -> tuple[Floats, Floats]:
    """By count: the shift of ln(visits) to the midpoint of both directions, and their distance.

    A way back that still carries a core piles up visits at counts that the way out hardly sees.
    Neither is then right, and their sum is close to the higher. Counts within `reach` are pooled.
    """

    def pooled(rows: Floats) -> Floats:
        return np.asarray(sliding_window_view(np.pad(rows, reach), 2 * reach + 1).sum(axis=1) + 1)

    width = np.abs(np.log(pooled(visits + imbalance) / pooled(visits - imbalance)))
    return -np.log(np.cosh(width / 2)), width


def overlap_error(ln_rho: Floats, chosen: Integers) -> Floats:
    """By count, from ln ρ by [route, count]. If a second route is in another family, the two add.

    Nothing tells whether it is, so the truth is anywhere from the chosen value to their sum.
    """
    entries, others = np.arange(len(chosen)), ln_rho.copy()
    own, others[chosen, entries] = ln_rho[chosen, entries], -np.inf
    lead = np.minimum(others.max(axis=0) - np.where(np.isfinite(own), own, np.inf), 0)
    return np.asarray(np.log1p(np.exp(lead)) / np.sqrt(3))


def convolved(centres: Floats, stiffness: float, counts: Integers, ln_rho: Floats) -> Floats:
    """ln Σ ρ(s) exp(−κ(s − c)²/2) at each centre."""
    terms = (ln_rho - stiffness * (counts - centre) ** 2 / 2 for centre in centres)
    return np.array([(top := term.max()) + np.log(np.exp(term - top).sum()) for term in terms])


def envelope(centres: Floats, stiffness: float, value: Floats, counts: Integers) -> Floats:
    """The least of F(c) + κ(s − c)²/2 over the centres. No ln ρ(s) can be above that.

    Only the centres on the lower convex hull of F(c) + κc²/2 can give it, each for a run of counts.
    """
    heights = value / stiffness + centres**2 / 2
    hull = np.array(concave_corners(centres, -heights))
    best = hull[np.searchsorted(np.diff(heights[hull]) / np.diff(centres[hull]), counts)]
    return np.asarray(value[best] + stiffness * (counts - centres[best]) ** 2 / 2)


def _brownian(error: Floats, generator: np.random.Generator) -> Floats:
    """[row, node]: paths whose spread grows as these errors do."""
    increments = np.diff(np.maximum.accumulate(error**2), prepend=0)
    noise = generator.standard_normal((DEVIATION_ROWS, len(error)))
    return np.asarray(np.cumsum(noise * np.sqrt(increments), axis=1))


def model_deviations(curve: Curve, origin: int, nearest: Integers, local: Floats) -> Floats:
    """[row, count]: stand-ins for the blocks of a walk, with the covariance that sweeps have.

    Work adds up along a route, so its errors are those of a Brownian motion, and routes are
    independent. Each count has the `local` error of its histogram besides.
    """
    generator, error = np.random.default_rng(0), curve.error
    paths = np.zeros((DEVIATION_ROWS, len(error)))
    for route in np.unique(curve.source):
        nodes = np.flatnonzero(curve.source == route)
        for side in (nodes[nodes >= origin], nodes[nodes <= origin][::-1]):
            paths[:, side] = _brownian(error[side], generator)
    own = generator.standard_normal((DEVIATION_ROWS, len(nearest)))
    deviations = np.zeros(own.shape)
    for rows, size in ((paths[:, nearest], error[nearest]), (own, local)):
        scores = (rows - rows.mean(axis=0)) / np.maximum(rows.std(axis=0), 1e-300)
        deviations += scores * size * np.sqrt(DEVIATION_ROWS)
    return deviations
