"""The plan of the sweeps: the grid, the stations and the routes, and legs along the count."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self

import numpy as np

from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.controls import Controls, Spent
from motifwalk.sampling.runtime.streams import GRID, stream_for
from motifwalk.sampling.sweeps import pilot
from motifwalk.sampling.sweeps.mixtures import first_parts
from motifwalk.sampling.sweeps.pilot import Null
from motifwalk.sampling.sweeps.routes import NULL, Grid, Leg, Route
from motifwalk.sampling.windows.tuning import first_moves
from motifwalk.support.arrays import Floats, Integers

FIRST_DEPTH = 8.0  # at the first station
STATION_RATIO = 1.6  # of their distances from the null's mean
LONGEST_FIRST_LEG = 1_000_000  # steps, and twice as many through a field
PIECES = 8  # of a leg along the count


@dataclass
class Outlook:
    """What the choice between replica exchange and sweeps rests on."""

    exchange_steps: float  # that replica exchange would take
    depth: float  # the fall of ln ρ over the span
    is_near: bool


@dataclass
class SweepPlan:
    null: Null
    grid: Grid
    stations: Integers  # with the origin and both ends of the grid
    furthest: Floats  # the lowest and the highest count to reach
    routes: list[Route]
    seen: Integers  # the counts that are known to exist
    generation: int = 0
    outlook: Outlook | None = None  # as the first generations showed it
    has_left_exchange: bool = False  # for good, to the sweeps
    abandoned: Spent | None = None  # by replica exchange, if it ran before that
    trials: dict[str, int] = field(default_factory=dict)  # the candidates used up, by station

    def copy(self) -> Self:
        """It shares what is only ever replaced as a whole, such as the passes."""
        routes = [
            replace(route, legs=[replace(leg, moves=leg.moves.copy()) for leg in route.legs])
            for route in self.routes
        ]
        return replace(self, routes=routes, trials=dict(self.trials))


def new_leg(
    kernel: Kernel,
    parent: int,
    centres: Floats,
    strengths: Floats,
    nodes: Integers,
    steps: int,
    has_cores: bool = True,
) -> Leg:
    pieces = len(centres) - 1
    moves = first_moves(kernel, pieces, first_parts(kernel, bool(strengths.any()), has_cores))
    moves.steps = np.full(pieces, steps // pieces)
    return Leg(parent, centres, strengths, nodes, moves)


def leg_along(
    kernel: Kernel, grid: Grid, parent: int, first: int, last: int, has_cores: bool = True
) -> Leg:
    """Straight along the count, from one node to another."""
    nodes = np.linspace(first, last, min(PIECES, abs(last - first)) + 1).round().astype(np.int64)
    steps = int(np.clip(30 * kernel.ensemble.network.edge_count, 20_000, LONGEST_FIRST_LEG))
    return new_leg(
        kernel,
        parent,
        grid.centres[nodes],
        np.zeros((len(nodes), 3)),
        nodes,
        max(steps, 100 * abs(last - first)),
        has_cores,
    )


def shortened(kernel: Kernel, grid: Grid, leg: Leg, last: int) -> Leg:
    """A new leg along the first part of this one, with the moves and the steps that part had."""
    short = leg_along(kernel, grid, leg.parent, int(leg.nodes[0]), last)
    old, new = np.abs(leg.nodes - leg.nodes[0]), np.abs(short.nodes - leg.nodes[0])
    steps = np.diff(np.interp(new, old, np.append(0, leg.moves.steps.cumsum())))
    least, short.moves = short.moves.steps, leg.moves.of(np.searchsorted(old, new[1:]) - 1)
    short.moves.steps, short.replicas = np.maximum(steps.astype(np.int64), least), leg.replicas
    return short


def _stations(null: Null, grid: Grid, end: int, furthest: float) -> list[int]:
    """From the origin to this end of the grid."""
    stations, distance = [end], float(grid.node_at(furthest) - grid.origin)
    while abs(distance) >= 4:
        node = grid.origin + round(distance)
        if null.depth(grid.centres[node]) < FIRST_DEPTH and grid.centres[node] > 0:
            break
        stations += [node] * (node != end)
        distance /= STATION_RATIO
    return [grid.origin, *stations[::-1]]


def first_plan(kernel: Kernel, settings: Settings, null: Null, controls: Controls) -> SweepPlan:
    """Only the straight route, whose first sweep shows which stations are far."""
    grid, furthest, (low, high) = pilot.grid_for(
        kernel, null, settings.span, stream_for(settings, GRID), controls
    )
    sides, legs = (
        [_stations(null, grid, 0, low), _stations(null, grid, grid.size - 1, high)],
        list[Leg](),
    )
    for side in sides:
        for first, last in pairwise(side):
            parent = NULL if first == grid.origin else len(legs) - 1
            has_cores = null.depth(grid.centres[last]) > pilot.FAR
            legs.append(leg_along(kernel, grid, parent, first, last, has_cores))
    straight = Route.straight(grid.origin, legs)
    return SweepPlan(
        null, grid, np.union1d(*sides), furthest, [straight], np.array([null.observed])
    )
