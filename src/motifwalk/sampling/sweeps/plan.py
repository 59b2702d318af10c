"""The plan of the sweeps: the grid, the stations and the routes, and how new routes are laid."""

import copy
import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.streams import FIELDS, GRID, stream_for
from motifwalk.sampling.sweeps import pilot
from motifwalk.sampling.sweeps.blocks import CANDIDATES, blocks_for, is_anchored
from motifwalk.sampling.sweeps.mixtures import first_parts
from motifwalk.sampling.sweeps.pilot import Null
from motifwalk.sampling.sweeps.routes import NULL, Grid, Leg, Route
from motifwalk.sampling.windows.tuning import first_moves
from motifwalk.support.arrays import Floats, Integers

FIRST_DEPTH = 8.0  # at the first station
STATION_RATIO = 1.6  # of their distances from the null's mean
PIECES = 8  # of a leg along the count
# Of a leg through a field, after one in which the window slackens.
RAISING_PIECES, TIGHTENING_PIECES, SHIFTING_PIECES, LOWERING_PIECES = 6, 2, 3, 10


@dataclass
class SweepPlan:
    null: Null
    grid: Grid
    stations: Integers  # with the origin and both ends of the grid
    furthest: Floats  # the lowest and the highest count to reach
    routes: list[Route]
    seen: Integers  # the counts that are known to exist
    generation: int = 0
    exchange_steps: float | None = None  # that replica exchange would take, once that is estimated
    has_left_exchange: bool = False  # for good, to the sweeps
    trials: dict[str, int] = field(default_factory=dict)  # the candidates used up, by station


def _leg(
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
    steps = int(np.clip(30 * kernel.ensemble.network.edge_count, 20_000, 1_000_000))
    return _leg(
        kernel,
        parent,
        grid.centres[nodes],
        np.zeros((len(nodes), 3)),
        nodes,
        max(steps, 100 * abs(last - first)),
        has_cores,
    )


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
    nobody = np.zeros(0, dtype=np.int32)
    straight = Route(grid.origin, -1, nobody, nobody, legs)
    return SweepPlan(
        null, grid, np.union1d(*sides), furthest, [straight], np.array([null.observed])
    )


def _knots(grid: Grid, route: Route, strongest: float, free_count: float) -> tuple[Floats, Floats]:
    """The centres and the strengths of a leg whose strongest field alone gives this count."""
    goal = grid.centres[route.station]
    slack = 2 * math.log(1 + 4 * abs(goal - grid.mean) / grid.width)  # too wide to be felt
    lowered = np.linspace([1, 1], 0, LOWERING_PIECES + 1)[1:]
    if is_anchored(route.candidate, route.blocks):
        inner = np.interp(np.arange(1, LOWERING_PIECES + 1), [0, 4], [1, 0])
        lowered = np.column_stack(
            [inner, np.interp(np.arange(LOWERING_PIECES), [3, LOWERING_PIECES - 1], [1, 0])]
        )
    knots = [
        (grid.mean, 0, 0, 0),
        *np.linspace((grid.mean, 0, 0, slack), (free_count, 1, 1, slack), RAISING_PIECES + 1),
        *((free_count, 1, 1, each) for each in np.linspace(slack, 0, TIGHTENING_PIECES + 1)[1:]),
        *((each, 1, 1, 0) for each in np.linspace(free_count, goal, SHIFTING_PIECES + 1)[1:]),
        *((goal, *each, 0) for each in lowered),
    ]
    table = np.array(knots, dtype=float)
    return table[:, 0].copy(), table[:, 1:] * [strongest, strongest, 1]


def follow_counts(grid: Grid, route: Route, counts: Floats) -> None:
    """Set the field by the counts at the ends of the last sweep's pieces."""
    leg, goal = route.legs[0], grid.centres[route.station]
    way, strengths = np.sign(goal - grid.mean), leg.strengths[1 : RAISING_PIECES + 2, 0]
    gains = np.maximum.accumulate(way * (counts[: RAISING_PIECES + 1] - grid.mean))
    gain = min(gains[-1], abs(goal - grid.mean))
    strongest = strengths[-1] if gain == gains[-1] else np.interp(gain, gains, strengths)
    strongest = strongest if abs(strongest) > abs(strengths[1]) else strengths[1]
    leg.centres, leg.strengths = _knots(grid, route, float(strongest), grid.mean + way * gain)


def field_route(
    kernel: Kernel, settings: Settings, plan: SweepPlan, station: int, candidate: int
) -> Route | None:
    """Raise the field with the count free, move the count to the station, and lower the field.

    None if these blocks have been tried, or their field does not move the count that way.
    """
    null, goal = plan.null, float(plan.grid.centres[station])
    # At an end of the grid the window may push against a count that can go no further.
    count = float(np.clip(goal, *plan.furthest))
    change = abs(count - null.mean)
    route = Route(station, candidate, *blocks_for(kernel.ensemble, candidate, change), [])
    sign = CANDIDATES[candidate][2]
    for other in plan.routes:
        if (
            other.station == station
            and np.array_equal(other.blocks, route.blocks)
            and CANDIDATES[other.candidate][2] == sign
            and is_anchored(other.candidate, other.blocks) == is_anchored(candidate, route.blocks)
        ):
            return None
    stream = stream_for(settings, FIELDS, station * len(CANDIDATES) + candidate)
    block_of = route.block_of(kernel.ensemble.network.node_count)
    strengths, counts = pilot.response(kernel, null, stream, block_of, sign, count)
    way = np.sign(goal - null.mean)
    gains = np.minimum(np.maximum.accumulate(way * (counts - null.mean)), change)
    if gains[-1] < min(3 * null.spread + 1, change / 2):
        return None
    # Blocks that cannot carry the whole change would only be frozen by a stronger field. At the
    # highest count there is, they must be.
    enough = 1 if count != goal else 0.9 if gains[-1] == change else 0.7
    knee = int(np.argmax(gains >= enough * gains[-1]))
    strongest = strengths[knee] * (1 if count == goal else 1.2)
    knots = _knots(plan.grid, route, strongest, null.mean + way * gains[knee])
    steps = int(np.clip(150 * kernel.ensemble.network.edge_count, 100_000, 3_000_000))
    route.legs.append(_leg(kernel, NULL, *knots, np.array([station]), steps))
    # The shift is no easier than that part of the straight route.
    straight = plan.routes[0]
    last = straight.leg_at(station)
    along = (1 - gains[knee] / abs(goal - null.mean)) * (
        0 if last is None else min(straight.steps_to(last), 8 * steps)
    )
    route.legs[0].moves.steps[1 + RAISING_PIECES + TIGHTENING_PIECES :][:SHIFTING_PIECES] += int(
        along / SHIFTING_PIECES
    )
    return route


def add_routes(
    kernel: Kernel, settings: Settings, plan: SweepPlan, station: int, wanted: int
) -> None:
    """Up to so many more routes to the station, from the candidates that are left."""
    while wanted and (candidate := plan.trials.get(str(station), 0)) < len(CANDIDATES):
        plan.trials[str(station)] = candidate + 1
        if route := field_route(kernel, settings, plan, station, candidate):
            plan.routes.append(route)
            wanted -= 1


def routes_to(kernel: Kernel, plan: SweepPlan, chosen: list[int], node: int) -> SweepPlan:
    """A plan with the straight route, and then the chosen ones as far as this node.

    They are equally slow. Each ends with a rest there, and then a stay in two halves.
    """
    routes, lengths = [copy.deepcopy(plan.routes[number]) for number in (0, *chosen)], []
    for route in routes[1:]:
        if (last := route.leg_at(node)) is None:
            start = route.station
            route.legs.append(
                leg_along(
                    kernel,
                    plan.grid,
                    0 if len(route.members) else NULL,
                    start,
                    node if node != start else node + 1,
                )
            )
            last = len(route.legs) - 1
        legs = route.legs = [route.legs[number] for number in route.legs_to(last)]
        end = legs[-1]
        if not end.has_field:
            kept = max(
                int((np.sign(end.nodes[-1] - end.nodes[0]) * (end.nodes - node) < 0).sum()), 1
            )
            end.centres = np.append(end.centres[:kept], plan.grid.centres[node])
            end.nodes, end.strengths = np.append(end.nodes[:kept], node), np.zeros((kept + 1, 3))
            end.moves = end.moves.of(np.arange(kept))
        lengths.append(sum(int(leg.moves.steps.sum()) for leg in legs))
    for route, length in zip(routes[1:], lengths, strict=True):
        for leg in route.legs:
            leg.moves.steps = np.maximum(leg.moves.steps * (max(lengths) / length), 1).astype(
                np.int64
            )
        for pieces in (1, 2):
            moves = route.legs[-1].moves.of(np.full(pieces, -1))
            moves.steps = np.full(pieces, max(lengths) // 6)
            knots = np.full(pieces + 1, node)
            route.legs.append(
                Leg(0, plan.grid.centres[knots], np.zeros((pieces + 1, 3)), knots, moves)
            )
        for number, leg in enumerate(route.legs):
            leg.parent = number - 1
    for leg in (leg for route in routes for leg in route.legs):
        leg.passes = None
    return replace(plan, routes=routes, generation=0)
