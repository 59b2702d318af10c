"""The last look at the legs that are due: add those that must follow, and cut what is needless."""

from itertools import pairwise

import numpy as np

from motifwalk.sampling.sweeps.pacing import Pacing
from motifwalk.sampling.sweeps.pilot import FAR
from motifwalk.sampling.sweeps.plan import leg_along, shortened


def _needed_at(pacing: Pacing, number: int) -> set[int]:
    """The nodes where the result or its confirmation rests on this route, or soon may."""
    evidence, needed = pacing.evidence, {node for each, node in pacing.asked if each == number}
    stations = evidence.stations
    for ends, pair in zip(pairwise(stations.tolist()), evidence.curve.leaders, strict=True):
        needed |= set(ends) if number in pair else set()
    narrowest = np.argsort(evidence.errors[:, stations], axis=0)[:2]
    return needed | set(stations[(narrowest == number).any(axis=0)].tolist())


def _trim(pacing: Pacing, number: int) -> None:
    """A branch that was laid across what are now several segments ends where it is needed."""
    route, stations = pacing.plan.routes[number], pacing.plan.stations
    if not any(leg.is_due and leg.passes for leg in route.legs):
        return
    needed = _needed_at(pacing, number)
    for place, leg in enumerate(route.legs):
        is_parent = any(each.parent == place for each in route.legs)
        if leg.is_due and leg.passes and not leg.has_field and not is_parent:
            ahead = leg.path[np.isin(leg.path, stations)]
            far = max((abs(n - route.station) for n in needed if n in leg.path), default=0)
            if not np.isin(ahead, pacing.evidence.stations).all():
                far = 0  # a station that has just been added takes over
            last = int(ahead[np.abs(ahead - route.station) >= far][0])
            if last != leg.nodes[-1]:
                route.legs[place] = shortened(pacing.kernel, pacing.plan.grid, leg, last)


def _spare_straight_route(pacing: Pacing) -> None:
    """Where other routes have overtaken it, it goes back to its first pace."""
    route = pacing.plan.routes[0]
    lasts = {route.leg_at(node) for node in _needed_at(pacing, 0)}
    needed = {each for last in lasts if last is not None for each in route.legs_to(last)}
    for place, leg in enumerate(route.legs):
        if leg.is_due and place not in needed:
            rough = leg_along(pacing.kernel, pacing.plan.grid, leg.parent, *leg.nodes[[0, -1]])
            leg.moves.steps, leg.replicas = rough.moves.steps, rough.replicas


def finish(pacing: Pacing) -> None:
    """A slower leg may end in another family, so what follows it is measured again."""
    depth, stands = pacing.evidence.depth, pacing.evidence.bounds.stands
    for route, standing in zip(pacing.plan.routes, stands, strict=False):
        for number, leg in enumerate(route.legs):
            earlier = [route.legs[each] for each in route.legs_to(number)[:-1]]
            if standing[leg.path].any():
                leg.is_due |= any(each.is_due and depth[each.nodes[-1]] > FAR for each in earlier)
    if len(stands) > 1:
        _spare_straight_route(pacing)
    for number in range(1, len(stands)):
        _trim(pacing, number)
