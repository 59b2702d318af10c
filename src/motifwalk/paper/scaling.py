"""How costs and errors grow: the measurements, and straight lines through them."""

import math
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.density import Estimate
from motifwalk.analysis.series import standard_error
from motifwalk.support.arrays import Floats, Integers

LEAST_TRIPS = 10


@dataclass
class Trips:
    """One walker under flat-histogram weights."""

    ends: Integers  # the step at which each round trip was complete
    steps: int


@dataclass
class Learning:
    """Wang-Landau's estimate of ln ρ at the highest count. NaN until the walk has been there."""

    steps: Integers
    ln_rho: Floats  # [run, time]


@dataclass
class Line:
    slope: Estimate
    intercept: float


def trip_cost(trips: Trips) -> Estimate:
    """Steps for each round trip; NaN with too few of them."""
    if len(trips.ends) < LEAST_TRIPS:
        return Estimate(math.nan, math.nan)
    # The unfinished trip counts too, or a limit on the steps would favour short ones.
    lengths = np.diff(trips.ends, prepend=0).astype(float)
    return Estimate(trips.steps / len(lengths), float(standard_error(lengths)))


def line_through(x: Floats, y: Floats, errors: Floats) -> Line:
    """Least squares over the finite points.

    The points count equally, since the small sizes are the most precise and the least asymptotic.
    The slope's error is the larger of those from the points' errors and from their scatter.
    """
    usable = np.isfinite(y) & np.isfinite(errors)
    x, y, errors = x[usable], y[usable], errors[usable]
    if len(np.unique(x)) < 3:
        return Line(Estimate(math.nan, math.nan), math.nan)
    levers = (x - x.mean()) / (len(x) * x.var())
    slope = float(levers @ y)
    intercept = float(y.mean() - slope * x.mean())
    scatter = ((y - intercept - slope * x) ** 2).sum() / (len(x) - 2)
    variance = max(levers**2 @ errors**2, scatter * (levers @ levers))
    return Line(Estimate(slope, math.sqrt(variance)), intercept)
