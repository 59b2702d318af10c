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
from motifwalk.sampling.sweeps.blocks import (
    CANDIDATES,
    NESTED,
    blocks_for,
    is_anchored,
    is_ranked,
    order_of_trial,
    variants_of,
    weak_candidates,
)
from motifwalk.sampling.sweeps.mixtures import first_parts, raising_parts
from motifwalk.sampling.sweeps.pilot import Null
from motifwalk.sampling.sweeps.routes import NULL, Grid, Leg, Route
from motifwalk.sampling.windows.tuning import first_moves
from motifwalk.support.arrays import Floats, Integers

FIRST_DEPTH = 8.0  # at the first station
STATION_RATIO = 1.6  # of their distances from the null's mean
LONGEST_FIRST_LEG = 1_000_000  # steps, and twice as many through a field
SPARSE = 0.02  # motifs for each edge
PIECES = 8  # of a leg along the count
# Of a leg through a field, after one in which the window slackens.
RAISING_PIECES, TIGHTENING_PIECES, SHIFTING_PIECES, LOWERING_PIECES = 6, 2, 3, 10
FIRST_SHIFTING_PIECE = 1 + RAISING_PIECES + TIGHTENING_PIECES
# A member lets go of its block when its arcs there, or its one to the anchor, are this weak.
WEAK_FIELD, WEAK_ANCHOR = 0.4, 3.0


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
    steps = int(np.clip(30 * kernel.ensemble.network.edge_count, 20_000, LONGEST_FIRST_LEG))
    return _leg(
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


def _falling(strongest: float, weak: float, pieces: int) -> Floats:
    """Shares of the strongest field, by equal factors down to a weak one, then by equal steps."""
    top = math.asinh(abs(strongest) / weak)
    return np.asarray(np.sinh(np.linspace(top, 0, pieces + 1)[1:]) / math.sinh(top))


def _knots(grid: Grid, route: Route, strongest: float, free_count: float) -> tuple[Floats, Floats]:
    """The centres and the strengths of a leg whose strongest field alone gives this count."""
    goal = grid.centres[route.station]
    slack = 2 * math.log(1 + 4 * abs(goal - grid.mean) / grid.width)  # too wide to be felt
    lowered = np.tile(_falling(strongest, WEAK_FIELD, LOWERING_PIECES), (2, 1)).T
    if is_anchored(route.candidate, route.blocks):
        half = LOWERING_PIECES // 2
        lowered[:, 0] = np.pad(_falling(strongest, 2 * WEAK_FIELD, half), (0, half))
        lowered[:, 1] = np.pad(_falling(strongest, WEAK_ANCHOR, half + 1), (half - 1, 0))
        lowered[: half - 1, 1] = 1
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


def _count_at(plan: SweepPlan, station: int) -> float:
    """At an end of the grid the window may push against a count that can go no further."""
    return float(np.clip(plan.grid.centres[station], *plan.furthest))


def _without_legs(kernel: Kernel, plan: SweepPlan, station: int, candidate: int) -> Route:
    count = _count_at(plan, station)
    # The highest count leaves no room for the null's own motifs, so the blocks must hold it all.
    # So must a nested block, which takes up the hubs that made those.
    holds_all = count < plan.grid.centres[station] or CANDIDATES[candidate][0] == NESTED
    change = max(abs(count - plan.null.mean), count * (holds_all and count > 2 * plan.null.mean))
    # In a sparse null, lone motifs about double on the slope that holds a core together.
    if not holds_all and plan.null.mean < min(count, SPARSE * kernel.ensemble.network.edge_count):
        change -= min(plan.null.mean, change / 2)
    return Route(station, candidate, *blocks_for(kernel.ensemble, candidate, change), [])


def _are_alike(one: Route, other: Route) -> bool:
    def kind(route: Route) -> tuple[float, bool, bool]:
        number = route.candidate
        return CANDIDATES[number][2], is_ranked(number), is_anchored(number, route.blocks)

    return (
        one.station == other.station
        and np.array_equal(one.blocks, other.blocks)
        and kind(one) == kind(other)
    )


def first_field_steps(kernel: Kernel) -> int:
    return int(np.clip(150 * kernel.ensemble.network.edge_count, 100_000, 2 * LONGEST_FIRST_LEG))


def field_route(
    kernel: Kernel, settings: Settings, plan: SweepPlan, station: int, candidate: int
) -> Route | None:
    """Raise the field with the count free, move the count to the station, and lower the field.

    None if these blocks have been tried, or their field does not move the count that way.
    """
    null, goal, count = plan.null, float(plan.grid.centres[station]), _count_at(plan, station)
    route, change = _without_legs(kernel, plan, station, candidate), abs(count - null.mean)
    if any(_are_alike(route, other) for other in plan.routes):
        return None
    stream = stream_for(settings, FIELDS, station * len(CANDIDATES) + candidate)
    multiple = CANDIDATES[candidate][2]
    strengths, counts = pilot.response(kernel, null, stream, route, int(np.sign(multiple)), count)
    way = np.sign(goal - null.mean)
    gains = np.minimum(np.maximum.accumulate(way * (counts - null.mean)), change)
    if gains[-1] < min(3 * null.spread + 1, change / 2):
        return None
    # Blocks that cannot carry the whole change would only be frozen by a stronger field. Those
    # that can must be, at the highest count there is.
    must_freeze = count != goal and gains[-1] > 0.98 * change
    enough = 1 if must_freeze else 0.9 if gains[-1] > 0.9 * change else 0.7
    knee = int(np.argmax(gains >= enough * gains[-1]))
    strongest = strengths[knee] * (1.2 if must_freeze else 1) * abs(multiple)
    gain = gains[knee] if (has_cores := abs(multiple) == 1) else 0
    knots = _knots(plan.grid, route, strongest, null.mean + way * gain)
    steps = first_field_steps(kernel)
    route.legs.append(_leg(kernel, NULL, *knots, np.array([station]), steps, has_cores))
    # The window alone has little to move, as it slackens and tightens.
    route.legs[0].moves.steps[[0, *range(1 + RAISING_PIECES, FIRST_SHIFTING_PIECE)]] //= 3
    for name, part in raising_parts(kernel).items():
        route.legs[0].moves.parts[name][:FIRST_SHIFTING_PIECE] = part
    # The shift is no easier than that part of the straight route.
    straight = plan.routes[0]
    last = straight.leg_at(station)
    along = (1 - gain / abs(goal - null.mean)) * (
        0 if last is None else min(straight.steps_to(last), 8 * steps, 2 * LONGEST_FIRST_LEG)
    )
    shifting = route.legs[0].moves.steps[FIRST_SHIFTING_PIECE:][:SHIFTING_PIECES]
    shifting += int(along / SHIFTING_PIECES)
    return route


def add_routes(
    kernel: Kernel, settings: Settings, plan: SweepPlan, station: int, wanted: int
) -> None:
    """Up to so many more routes to the station, from the candidates that are left."""
    order = order_of_trial(kernel.ensemble.directed)
    while wanted and (place := plan.trials.get(str(station), 0)) < len(order):
        plan.trials[str(station)] = place + 1
        if route := field_route(kernel, settings, plan, station, order[place]):
            plan.routes.append(route)
            wanted -= 1


def add_weak(kernel: Kernel, settings: Settings, plan: SweepPlan, station: int) -> int:
    """The next route through a weak field, if one is left. Returns how many were new."""
    for candidate in weak_candidates(kernel.ensemble.directed):
        if route := field_route(kernel, settings, plan, station, candidate):
            plan.routes.append(route)
            return 1
    return 0


def add_like(
    kernel: Kernel, settings: Settings, plan: SweepPlan, model: Route, station: int, candidate: int
) -> bool:
    """A new route that starts with the model's moves and steps, if the candidate gives one."""
    if route := field_route(kernel, settings, plan, station, candidate):
        leg = model.legs[0]
        route.legs[0].moves = copy.deepcopy(leg.moves)
        route.legs[0].moves.steps = (leg.passes or leg.moves).steps.copy()
        plan.routes.append(route)
    return route is not None


def add_variants(kernel: Kernel, settings: Settings, plan: SweepPlan, model: Route) -> int:
    """The routes with the next smaller and the next larger blocks. Returns how many were new."""
    added = 0
    for side in variants_of(model.candidate):
        for candidate in side:
            if not _are_alike(_without_legs(kernel, plan, model.station, candidate), model):
                added += add_like(kernel, settings, plan, model, model.station, candidate)
                break
    return added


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
