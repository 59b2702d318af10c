"""The routes that samples come by: to a count's window, past it and back, and then at rest."""

import copy
from dataclasses import replace

import numpy as np

from motifwalk.kernel.random import Stream
from motifwalk.kernel.walk import Kernel
from motifwalk.sampling.draw.membership import Margin, margin_of
from motifwalk.sampling.sweeps.mixtures import resting_parts
from motifwalk.sampling.sweeps.plan import SweepPlan, leg_along
from motifwalk.sampling.sweeps.routes import NULL, Leg, Route
from motifwalk.sampling.sweeps.sweeper import CARRY, Sweeper, SweeperState, steps_of, strokes_of
from motifwalk.support.arrays import Floats

# The last legs of each route. A core finds its size, with one try in each piece. The window finds
# its place, rests there, and stays for two halves.
RESIZING, CENTRING, STAY = -4, -3, -1
RESIZING_PIECES, CENTRING_PIECES = 64, 16
HASTE = 16  # of the replica that only shows what the core is like


def _way_to(kernel: Kernel, plan: SweepPlan, route: Route, node: int) -> list[Leg]:
    """The route's legs, cut short or made longer so that they end at this node."""
    if not (legs := route.way_to(node)):
        start, parent = route.station, 0 if len(route.members) else NULL
        route.legs.append(leg_along(kernel, plan.grid, parent, start, node + (node == start)))
        legs = [route.legs[number] for number in route.legs_to(len(route.legs) - 1)]
    if not (end := legs[-1]).has_field:
        kept = max(int((np.sign(end.nodes[-1] - end.nodes[0]) * (end.nodes - node) < 0).sum()), 1)
        end.centres = np.append(end.centres[:kept], plan.grid.centres[node])
        end.nodes, end.strengths = np.append(end.nodes[:kept], node), np.zeros((kept + 1, 3))
        end.moves = end.moves.of(np.arange(kept))
    return legs


def _after(kernel: Kernel, last: Leg, centres: Floats, steps: int) -> Leg:
    pieces = len(centres) - 1
    moves, parts = last.moves.of(np.full(pieces, -1)), last.moves.parts_of(-1)
    parts = resting_parts(kernel, parts) if last.has_field else parts
    moves.parts = {name: np.full(pieces, part) for name, part in parts.items()}
    moves.steps = np.full(pieces, max(steps // pieces, 1))
    return Leg(0, centres, np.zeros((pieces + 1, 3)), np.full(pieces + 1, last.nodes[-1]), moves)


def _chain(route: Route) -> None:
    for number, leg in enumerate(route.legs):
        leg.parent = number - 1


def approaches(
    kernel: Kernel, plan: SweepPlan, chosen: list[int], node: int, swing: float
) -> SweepPlan:
    """A plan with the straight route, and then the two chosen ones as far as this node.

    They are equally slow. The first then swings this far below the node and the second above it,
    so that cores which keep their sizes for too long do so in different ways.
    """
    straight, *routes = (copy.deepcopy(plan.routes[number]) for number in (0, *chosen))
    for route in routes:
        route.legs = _way_to(kernel, plan, route, node)
    lengths = [sum(int(leg.moves.steps.sum()) for leg in route.legs) for route in routes]
    longest, centre = max(lengths), plan.grid.centres[node]
    for route, length, sign in zip(routes, lengths, (-1, 1), strict=True):
        for leg in route.legs:
            leg.moves.steps = np.maximum(leg.moves.steps * (longest / length), 1).astype(np.int64)
        last = route.legs[-1]
        route.legs += [
            _after(kernel, last, centre + sign * swing * np.array([0, 1, 0]), longest // 4),
            _after(kernel, last, np.full(CENTRING_PIECES + 1, centre), longest // 2),
            _after(kernel, last, np.full(2, centre), longest // 12),
            _after(kernel, last, np.full(3, centre), longest // 3),
        ]
        _chain(route)
    for leg in (leg for route in (straight, *routes) for leg in route.legs):
        leg.passes = None
    return replace(plan, routes=[straight, *routes], generation=0)


def _margin_at_the_end(kernel: Kernel, plan: SweepPlan, stream: Stream) -> Margin | None:
    route = copy.deepcopy(plan.routes[1])
    for leg in route.legs:
        leg.moves.steps = np.maximum(leg.moves.steps // HASTE, 1)
    strokes = strokes_of(1, route, 0, [len(route.legs) - 1], CARRY)
    steps = steps_of(strokes, route, kernel.ensemble.network.edge_count)
    state = SweeperState(np.array(strokes), steps, stream, plan.null.typical)
    sweeper = Sweeper(kernel, plan.grid, [plan.routes[0], route], plan.null.typical, state)
    sweeper.play_round()
    return margin_of(kernel, sweeper.graph)


def add_resizing(kernel: Kernel, plan: SweepPlan, stream: Stream) -> bool:
    """Give both routes the leg on which nodes join and leave the core, if there is one."""
    if not (margin := _margin_at_the_end(kernel, plan, stream)):
        return False
    steps = min(
        RESIZING_PIECES * margin.steps, 2 * plan.routes[1].steps_to(len(plan.routes[1].legs) - 1)
    )
    for route in plan.routes[1:]:
        centring = route.legs[CENTRING]
        centres = np.full(RESIZING_PIECES + 1, centring.centres[0])
        route.legs.insert(CENTRING, _after(kernel, centring, centres, steps))
        _chain(route)
    return True
