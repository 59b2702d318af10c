"""ln ρ at each count, from the visits of the routes that give the curve."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from motifwalk.analysis import brackets
from motifwalk.analysis.brackets import Bounds, Curve
from motifwalk.sampling.sweeps.plan import SweepPlan
from motifwalk.sampling.sweeps.routes import Grid, Leg
from motifwalk.support.arrays import Flags, Floats, Integers

RARE = 0.05  # of the visits to the commonest count nearby
SKIPPED_ERROR = 3.0  # of a count that was asked for, and that takes its neighbours' value
LARGEST_CHANCE_LEAD = 1.0  # in ln ρ, of a noisy route that yields to a precise one
LONGEST_SKIP = 8  # in widths of the window


class Counted(NamedTuple):
    """What one route's legs say, by count."""

    ln_rho: Floats
    nearest: Integers  # the node that tells most
    visits: Floats
    commonness: Floats  # as a share of the commonest count nearby; NaN if none was visited
    local: Floats  # the error of the histogram
    doubt: Floats  # the error from its own family's F, beyond the curve's at the nearest node
    is_reached: Flags  # by all replicas of a leg, or between two counts that are

    @property
    def is_common(self) -> Flags:
        return np.asarray(self.is_reached & (self.commonness > RARE))


def _source_legs(plan: SweepPlan, bounds: Bounds, curve: Curve, number: int) -> list[Leg]:
    leads = (curve.source == number) | (bounds.lower[number] > curve.lower)
    return [
        leg
        for leg in plan.routes[number].legs
        if leg.passes and not leg.has_field and leads[[leg.nodes[0], *leg.path]].any()
    ]


def counted_by(
    plan: SweepPlan, bounds: Bounds, curve: Curve, number: int, counts: Integers
) -> Counted:
    grid, steps = plan.grid, np.zeros(plan.grid.size)
    visits, variance, imbalance, shares = np.zeros((4, len(counts)))
    lowest, highest = math.inf, -math.inf
    value, error = brackets.own_family(bounds, curve, number)
    for leg in _source_legs(plan, bounds, curve, number):
        assert leg.passes is not None
        by_replica = leg.passes.visits.over(int(counts[0]), len(counts))
        reached = [counts[row > 0][[0, -1]] for row in by_replica if row.any()]
        if len(reached) == len(by_replica):
            lowest = min(lowest, max(each[0] for each in reached))
            highest = max(highest, min(each[1] for each in reached))
        visits += by_replica.sum(axis=0)
        variance += len(by_replica) * by_replica.var(axis=0, ddof=1)
        if leg.passes.imbalance:
            imbalance += leg.passes.imbalance.over(int(counts[0]), len(counts))[0]
        # Each end of a cell gets half of its steps out and back.
        half = len(by_replica) * np.repeat(leg.passes.steps / leg.cells, leg.cells)
        steps[leg.path] += half
        steps[[leg.nodes[0], *leg.path[:-1]]] += half
        # As if all legs had one pace, or a slow leg would make the counts beside it look rare.
        shares += by_replica.sum(axis=0) / half.mean()
    ln_rho, nearest, pooled = brackets.deconvolved(
        grid.centres, grid.stiffness, value, error, steps, counts, visits
    )
    doubt = np.sqrt(np.maximum(pooled, error[nearest]) ** 2 - curve.error[nearest] ** 2)
    local = np.where(visits > 0, variance / np.maximum(visits, 1) ** 2, SKIPPED_ERROR**2)
    shift, width = brackets.between_directions(visits, imbalance, int(grid.width))
    ln_rho, local = ln_rho + shift, brackets.standard_uncertainty(local, width)
    reach = int(2 * grid.width)
    busiest = sliding_window_view(np.pad(shares, reach), 2 * reach + 1).max(axis=1)
    commonness = shares / np.where(busiest > 0, busiest, np.nan)
    is_reached = (lowest <= counts) & (counts <= highest)
    return Counted(ln_rho, nearest, visits, commonness, local, doubt, is_reached)


def _on_both_sides(values: Floats, reach: int) -> Floats:
    """[route, count]: the lower of the highest values within reach below and above each count."""
    padded = np.pad(values, ((0, 0), (reach, reach)), constant_values=-np.inf)
    highest = sliding_window_view(padded, reach, axis=1).max(axis=2)
    return np.asarray(np.minimum(highest[:, : -reach - 1], highest[:, reach + 1 :]))


def chosen_routes(routes: list[Counted], curve_error: Floats, width: float) -> Integers:
    """By count: its busiest visitor, unless another is far more precise or in a likelier family.

    Where jumps are long the latter skips some counts. It is chosen there all the same, since a
    poorer family's value says nothing about ρ.
    """
    ln_rho, nearest, visits, _, local, doubt, _ = map(np.array, zip(*routes, strict=True))
    is_common, entries = np.array([each.is_common for each in routes]), np.arange(ln_rho.shape[1])
    # A wide bracket is mostly a stall on the way back, but a narrow one's doubt is noise.
    allowance = 2 * local + np.clip(brackets.LEAST_LEAD, doubt, 2 * doubt)
    lows = np.where(is_common, ln_rho - allowance, -np.inf)
    busiest = (visits + 0.5 * (nearest > 0)).argmax(axis=0)
    is_beaten = lows.max(axis=0) > (ln_rho + 2 * local)[busiest, entries]
    chosen = np.where(is_beaten, lows.argmax(axis=0), busiest)

    # A route that was slowed for its errors becomes the busiest, also where its core only melts.
    errors = np.sqrt(local**2 + doubt**2 + curve_error[nearest] ** 2)
    highs = ln_rho + 2 * errors
    least = (ln_rho - np.minimum(2 * errors, LARGEST_CHANCE_LEAD))[chosen, entries]
    able = np.where(is_common & (highs >= least), errors, np.inf)
    chosen = np.where(2 * able.min(axis=0) < errors[chosen, entries], able.argmin(axis=0), chosen)

    reach = max(int(LONGEST_SKIP * width), 1)
    # A count that is rare in its own family lies below that family's level too.
    level = np.maximum(highs, _on_both_sides(np.where(is_common, highs, -np.inf), reach))
    beside = _on_both_sides(lows, reach)
    likeliest = beside.argmax(axis=0)
    is_poorer = beside[likeliest, entries] > level[chosen, entries]
    # If the likeliest family's route has measured less there, the other family is the likelier.
    is_poorer &= (visits[likeliest, entries] == 0) | (
        ln_rho[likeliest, entries] > ln_rho[chosen, entries]
    )
    return np.asarray(np.where(is_poorer, likeliest, chosen))


def lack_of(
    grid: Grid, curve: Curve, counts: Integers, ln_rho: Floats, commonness: Floats
) -> Floats:
    """By count: how far its ln ρ is below what F shows, beyond what its rare visits account for.

    A route that has stalled in a poorer family still visits counts, and may be the only one there.
    Its work then gives them values that are far too low, and nothing in its own visits shows that.
    """
    # Where ρ is smooth, a window's weight is spread over √(2π) widths.
    expected = brackets.envelope(grid.centres, grid.stiffness, curve.value, counts)
    expected -= math.log(math.sqrt(2 * math.pi) * grid.width)
    (visited,), lack = np.nonzero(np.isfinite(ln_rho)), np.zeros(len(counts))
    lack[visited] = expected[visited] + np.log(commonness[visited]) - ln_rho[visited]
    return np.where(lack > brackets.LEAST_LEAD, lack, 0)
