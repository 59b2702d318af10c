"""Routes through a field: their knots and strengths, and which of them to add to a plan."""

import math

import numpy as np

from motifwalk.kernel.walk import Kernel
from motifwalk.sampling.mixtures import focus_from, involvement_by_class
from motifwalk.sampling.sweeps.blocks import (
    CANDIDATES,
    NESTED,
    blocks_for,
    has_one_way_arcs,
    is_anchored,
    is_ranked,
    order_of_trial,
    variants_of,
    weak_candidates,
)
from motifwalk.sampling.sweeps.mixtures import raising_parts, shifting_parts
from motifwalk.sampling.sweeps.plan import LONGEST_FIRST_LEG, SweepPlan, new_leg
from motifwalk.sampling.sweeps.responses import Responses
from motifwalk.sampling.sweeps.routes import NULL, Grid, Route
from motifwalk.support.arrays import Floats

SPARSE = 0.02  # motifs for each edge
# Of a leg through a field, after one in which the window slackens.
RAISING_PIECES, TIGHTENING_PIECES, SHIFTING_PIECES, LOWERING_PIECES = 6, 2, 3, 10
FIRST_SHIFTING_PIECE = 1 + RAISING_PIECES + TIGHTENING_PIECES
# A member lets go of its block when its arcs there, or its one to the anchor, are this weak.
WEAK_FIELD, WEAK_ANCHOR = 0.4, 3.0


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
    blocks = blocks_for(kernel.ensemble, kernel.name, candidate, change)
    return Route(station, candidate, *blocks, [])


def _are_alike(one: Route, other: Route) -> bool:
    def kind(route: Route) -> tuple[float, bool, bool]:
        number = route.candidate
        return CANDIDATES[number][2], is_ranked(number), is_anchored(number, route.blocks)

    return (
        one.station == other.station
        and np.array_equal(one.blocks, other.blocks)
        and kind(one) == kind(other)
    )


def _focus_on(kernel: Kernel, route: Route) -> Floats:
    """What the focus will be once the blocks are full, so that the first moves are tuned for it."""
    ensemble, sizes = kernel.ensemble, np.bincount(route.blocks)[route.blocks]
    involvement = np.zeros((2, ensemble.network.node_count))
    involvement[:, route.members] = np.minimum(np.array(ensemble.degrees)[:, route.members], sizes)
    return focus_from(
        ensemble, involvement_by_class(ensemble, involvement * involvement.sum(axis=0))
    )


def first_field_steps(kernel: Kernel) -> int:
    return int(np.clip(150 * kernel.ensemble.network.edge_count, 100_000, 2 * LONGEST_FIRST_LEG))


def field_route(
    responses: Responses, plan: SweepPlan, station: int, candidate: int
) -> Route | None:
    """Raise the field with the count free, move the count to the station, and lower the field.

    None if these blocks have been tried, or their field does not move the count that way.
    """
    kernel, null = responses.kernel, plan.null
    goal, count = float(plan.grid.centres[station]), _count_at(plan, station)
    route, change = _without_legs(kernel, plan, station, candidate), abs(count - null.mean)
    if any(_are_alike(route, other) for other in plan.routes):
        return None
    multiple = CANDIDATES[candidate][2]
    strengths, counts = responses.of(null, route, count)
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
    route.legs.append(new_leg(kernel, NULL, *knots, np.array([station]), steps, has_cores))
    if has_cores:
        route.legs[0].moves.focus[RAISING_PIECES // 2 :] = _focus_on(kernel, route)
    # The window alone has little to move, as it slackens and tightens.
    route.legs[0].moves.steps[[0, *range(1 + RAISING_PIECES, FIRST_SHIFTING_PIECE)]] //= 3
    route.legs[0].moves.assign(slice(FIRST_SHIFTING_PIECE), raising_parts(kernel))
    # The shift is no easier than that part of the straight route.
    straight = plan.routes[0]
    last = straight.leg_at(station)
    along = (1 - gain / abs(goal - null.mean)) * (
        0 if last is None else min(straight.steps_to(last), 8 * steps, 2 * LONGEST_FIRST_LEG)
    )
    shifting = slice(FIRST_SHIFTING_PIECE, FIRST_SHIFTING_PIECE + SHIFTING_PIECES)
    route.legs[0].moves.steps[shifting] += int(along / SHIFTING_PIECES)
    parts = None if last is None else shifting_parts(kernel, straight.legs[last].moves.parts_of(-1))
    if parts:
        route.legs[0].moves.assign(shifting, parts)
    return route


def add_routes(responses: Responses, plan: SweepPlan, station: int, wanted: int) -> None:
    """Up to so many more routes to the station, from the candidates that are left."""
    kernel = responses.kernel
    order = order_of_trial(has_one_way_arcs(kernel.ensemble, kernel.name))
    while wanted and (place := plan.trials.get(str(station), 0)) < len(order):
        plan.trials[str(station)] = place + 1
        if route := field_route(responses, plan, station, order[place]):
            plan.routes.append(route)
            wanted -= 1


def add_weak(responses: Responses, plan: SweepPlan, station: int) -> int:
    """The next route through a weak field, if one is left. Returns how many were new."""
    kernel = responses.kernel
    for candidate in weak_candidates(has_one_way_arcs(kernel.ensemble, kernel.name)):
        if route := field_route(responses, plan, station, candidate):
            plan.routes.append(route)
            return 1
    return 0


def add_like(
    responses: Responses, plan: SweepPlan, model: Route, station: int, candidate: int
) -> bool:
    """A new route that starts with the model's moves and steps, if the candidate gives one."""
    if route := field_route(responses, plan, station, candidate):
        leg = model.legs[0]
        route.legs[0].moves = leg.moves.copy()
        route.legs[0].moves.steps = (leg.passes or leg.moves).steps.copy()
        plan.routes.append(route)
    return route is not None


def add_variants(responses: Responses, plan: SweepPlan, model: Route) -> int:
    """The routes with the next smaller and the next larger blocks. Returns how many were new."""
    added, kernel = 0, responses.kernel
    for side in variants_of(model.candidate):
        for candidate in side:
            if not _are_alike(_without_legs(kernel, plan, model.station, candidate), model):
                added += add_like(responses, plan, model, model.station, candidate)
                break
    return added
