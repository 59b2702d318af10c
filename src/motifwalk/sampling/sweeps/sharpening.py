"""What to sweep next where the error is too large: slower routes, or more stations."""

import math
from itertools import pairwise

import numpy as np

from motifwalk.sampling.sweeps.evidence import AIM
from motifwalk.sampling.sweeps.fields import add_like, first_field_steps
from motifwalk.sampling.sweeps.pacing import MOST_GROWTH
from motifwalk.sampling.sweeps.pilot import FAR
from motifwalk.sampling.sweeps.refinement import OUTSIDERS_SHARE, Refinement

LEAST_SEGMENT, MOST_PARTS = 4, 4  # nodes, and segments to split one into
Wish = tuple[int, int, float]  # a route, a node, and the error to reach there


def sharpen(refinement: Refinement) -> None:
    """Work on each segment in which some count's error is too large.

    Where two families cross, a slower route begins to meet the other one, and its bracket widens.
    So one that is narrow already waits until nothing else is left to do.
    """
    evidence, segments = refinement.evidence, pairwise(refinement.plan.stations.tolist())
    waiting: list[Wish] = []
    for ends, pair in zip(segments, evidence.curve.leaders.tolist(), strict=True):
        if evidence.shortfall[ends[0] : ends[1] + 1].max() > 1:
            _sharpen(refinement, *ends, pair, waiting)
    if not any(leg.is_due for route in refinement.plan.routes for leg in route.legs):
        for wish in waiting:
            refinement.slow_down(*wish)


def _sharpen(
    refinement: Refinement, first: int, last: int, pair: list[int], waiting: list[Wish]
) -> None:
    evidence = refinement.evidence
    if any([refinement.catch_up(first, pair[0]), refinement.catch_up(last, pair[1])]):
        return
    # F comes first, since a count's own error may only be that of a route which stalls there.
    leaps, shortfall = evidence.leaps[first : last + 1], evidence.shortfall[first : last + 1]
    worst = first + int((leaps if leaps.max() > 1 else shortfall).argmax())
    if leaps.max() <= 1 < evidence.leaps[max(worst - 1, 0) : worst + 2].max():
        return  # a station also holds the counts of a wide bracket beside it
    ratio, error = float(evidence.shortfall[worst]), float(evidence.curve.error[worst])
    at_ends = evidence.errors[pair, [first, last]]
    lacking = [refinement.branch(number, first, last) for number in set(pair)]
    for number, station, own in zip(pair, (first, last), at_ends, strict=True):
        # The grid's ends are dear to reach, and the new branch may be all that is needed.
        if any(lacking) and station in (0, evidence.grid.size - 1):
            continue
        tolerance = float(evidence.tolerance[station])
        if own > AIM * tolerance:
            _sharpen_station(refinement, station, number, tolerance)
        # A station that only a passing route leads has to have a try of its own.
        is_served = refinement.plan.routes[number].station == station
        if own > 2 * tolerance and not is_served and evidence.depth[station] > FAR:
            _try_others(refinement, station, number)
    if any(lacking):
        return
    # Hysteresis yields little to slower sweeps, but falls with the distance or its square.
    is_hysteretic = pair[0] != pair[1] and error > 1.5 * at_ends.max()
    if is_hysteretic and evidence.depth[worst] > FAR and last - first >= 2 * LEAST_SEGMENT:
        own = math.sqrt(max(error**2 - at_ends.max() ** 2, 0)) * ratio / error
        parts = math.ceil((own / AIM) ** (2 / 3))
        parts = min(parts, MOST_PARTS, (last - first) // LEAST_SEGMENT)
        if parts > 1:
            stations = np.linspace(first, last, parts + 1).round().astype(int)
            _split(refinement, stations.tolist(), pair)
            return
    inside = int(np.clip(worst, first + 1, max(last - 1, first + 1)))
    # One that is refuted there has nothing to give, and would only begin to meet the other.
    standing = [each for each in set(pair) if evidence.bounds.stands[each, inside]]
    by_error = sorted(standing or set(pair), key=lambda each: evidence.errors[each, inside])
    cost = min(refinement.steps_to(each, inside) or math.inf for each in by_error)
    # If the histogram is what is noisy, F has to be better than the tolerance alone asks.
    wanted = min(float(evidence.tolerance[worst]), error / ratio or math.inf)
    if error < ratio * evidence.tolerance[worst] / 2:
        by_error = [] if _slow_visitors(refinement, worst) else by_error
    for number in by_error:
        if refinement.steps_to(number, inside) > MOST_GROWTH * cost:
            continue
        if evidence.errors[number, inside] < wanted / 2:
            waiting.append((number, inside, wanted))
        else:
            refinement.slow_down(number, inside, wanted)


def _slow_visitors(refinement: Refinement, node: int) -> bool:
    """Those of the noisiest counts that this node holds. Returns whether there were any."""
    evidence, has_slowed = refinement.evidence, False
    local = np.where((evidence.nearest == node) & evidence.in_span, evidence.local, -1)
    for number in set(evidence.visitor[local >= max(local.max() / 2, 0)].tolist()):
        for each in refinement.plan.routes[number].visiting(node):
            own = np.fmax(evidence.bounds.error[number, each], evidence.curve.error[node])
            wanted = min(evidence.tolerance[node], own / evidence.shortfall[node] or math.inf)
            has_slowed |= refinement.slow_down(number, each, float(wanted))
    return has_slowed


def _sharpen_station(refinement: Refinement, station: int, leader: int, tolerance: float) -> None:
    """Slow down the route that will be within the tolerance soonest, and try its variants."""
    bounds = refinement.evidence.bounds
    middle = (bounds.lower + bounds.upper)[:, station] / 2
    own = refinement.ending_at(station, refinement.contenders(station))
    able = [leader, *(each for each in own if middle[each] >= bounds.lower[leader, station])]
    best = min(able, key=lambda each: refinement.effort(each, station))
    is_wide = refinement.evidence.errors[leader, station] > tolerance
    if is_wide and best in own and refinement.vary(best):
        return
    # A route that stays wide though it is slow may end far from the family that it seeks.
    steps = refinement.plan.routes[best].measured_steps(station)
    if is_wide and own and OUTSIDERS_SHARE * steps > first_field_steps(refinement.kernel) / 2:
        refinement.open(station)
    refinement.slow_down(best, station, tolerance)


def _try_others(refinement: Refinement, station: int, leader: int) -> None:
    own = refinement.ending_at(station, refinement.contenders(station))
    if not own:
        refinement.open(station)
    elif refinement.steps_to(own[0], station) < refinement.steps_to(leader, station):
        refinement.slow_down(own[0], station, float(refinement.evidence.tolerance[station]))


def _split(refinement: Refinement, stations: list[int], pair: list[int]) -> None:
    """Each new station gets routes like those that lead at the ends, and as slow."""
    plan = refinement.plan
    plan.stations = np.union1d(plan.stations, stations)
    models = {plan.routes[each].candidate: plan.routes[each] for each in pair if each}
    for before, station, after in zip(stations, stations[1:-1], stations[2:], strict=False):
        plan.trials[str(station)] = 0
        for candidate, model in models.items():
            if add_like(refinement.responses, plan, model, station, candidate):
                refinement.branch(len(plan.routes) - 1, before, station)
                refinement.branch(len(plan.routes) - 1, station, after)
