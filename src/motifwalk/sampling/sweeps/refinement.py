"""What to sweep next: which legs to take more slowly, and which routes and stations to add."""

import math
from itertools import pairwise

import numpy as np

from motifwalk.sampling.sweeps.blocks import CANDIDATES, with_fewer_cliques
from motifwalk.sampling.sweeps.evidence import Evidence, lost_by_piece
from motifwalk.sampling.sweeps.fields import (
    add_like,
    add_routes,
    add_variants,
    add_weak,
    first_field_steps,
    follow_counts,
)
from motifwalk.sampling.sweeps.pilot import FAR
from motifwalk.sampling.sweeps.plan import leg_along, shortened
from motifwalk.sampling.sweeps.responses import Responses
from motifwalk.sampling.sweeps.routes import Leg, Route
from motifwalk.support.arrays import Flags

FIRST_ROUTES, LEAST_TRIALS = 3, 4  # to a station, and of candidates for it
LEAST_GROWTH, MOST_GROWTH = 1.6, 4.0  # of a route's steps from one generation to the next
AIM = 0.75  # of the tolerance, so that noise seldom calls for another generation
MOST_REPLICAS = 16
DEAR_LEG = 20_000_000  # steps
LEAST_SEGMENT, MOST_PARTS = 4, 4  # nodes, and segments to split one into
POOR = 4.0  # a route's error, in tolerances
OUTSIDERS_SHARE = 1 / 8  # of the leader's steps, for each route that is behind but not refuted


class Refinement:
    """Changes the plan that the evidence comes from."""

    def __init__(self, responses: Responses, evidence: Evidence, most_growth: float) -> None:
        self.kernel, self.evidence, self.plan = responses.kernel, evidence, evidence.plan
        self.responses, self.most_growth = responses, most_growth
        self.added: dict[int, int] = {}  # by route: how many variants of it are new
        self.asked: set[tuple[int, int]] = set()  # a route, and a node where it has to improve

    def slow_down(self, number: int, node: int, error: float) -> None:
        """Give the route's way to this node the steps to reach this error there.

        A piece of T steps loses ζ/T, so for a given sum of losses the steps are fewest with T ∝ √ζ.
        """
        route = self.plan.routes[number]
        legs = route.way_to(node)
        if not legs or not all(leg.passes for leg in legs):
            return
        if number == 0 and (cheaper := self._cheaper_than_straight(legs)):
            self.slow_down(cheaper, self.plan.routes[cheaper].station, error)
            return
        self.asked.add((number, node))
        # About 1.5 / (the error aimed at) replicas reach it in the fewest steps. They never
        # become fewer, so a passing stall must not call for more.
        least_error = float(self.evidence.precision.at(-self.evidence.curve.value[node])) / 2
        # With more walkers, more replicas take no longer, and each may then be faster.
        pairs = 0.75 * math.sqrt(self.evidence.settings.walkers) / (AIM * max(error, least_error))
        replicas = int(np.clip(2 * math.ceil(pairs), 2, MOST_REPLICAS))
        old = [leg.passes.steps for leg in legs if leg.passes]
        lost = [lost_by_piece(leg) for leg in legs]
        if not legs[-1].has_field:
            lost[-1] = np.where(self._serves(legs[-1], node), lost[-1], 0)
        roots = [
            np.sqrt(steps * (each + each.mean() / 8)) for steps, each in zip(old, lost, strict=True)
        ]
        # With n replicas a loss d each way gives the error √(d/n + d²/3).
        allowed = 1.5 * (math.sqrt(replicas**-2 + 4 * (AIM * error) ** 2 / 3) - 1 / replicas)
        length, total = sum(each.sum() for each in roots), sum(each.sum() for each in old)
        # More replicas are growth too.
        fewer = min(min(leg.replicas for leg in legs) / replicas, 1)
        least, most = max(LEAST_GROWTH * fewer, 0.5), self.most_growth * min(2 * fewer, 1)
        new_total = np.clip(length**2 / allowed, least * total, most * total)
        for leg, steps, root in zip(legs, old, roots, strict=True):
            wanted = np.maximum(root * new_total / length, steps / 2).astype(np.int64)
            if wanted.sum() > 1.25 * steps.sum() or leg.replicas < replicas:
                leg.moves.steps = np.maximum(wanted, leg.moves.steps if leg.is_due else 0)
                if leg.has_field and leg.passes and not leg.is_due:
                    follow_counts(self.plan.grid, route, leg.passes.counts)
                leg.replicas, leg.is_due = max(leg.replicas, replicas), True

    def _cheaper_than_straight(self, legs: list[Leg]) -> int | None:
        """If a leg is dear: a field route to its end that has had fewer steps than these legs."""
        steps = [leg.passes.steps.sum() for leg in legs if leg.passes]
        station = int(legs[int(np.argmax(steps))].nodes[-1])
        own = self._own(station, self.contenders(station))
        if not own or max(steps) <= DEAR_LEG:
            return None
        best = min(own, key=lambda each: self._effort(each, station))
        is_precise = (
            self.evidence.errors[best, station] <= AIM * self.evidence.tolerance[station] / 2
        )
        is_behind = self.plan.routes[best].measured_steps(station) < sum(steps)
        return best if is_behind and not is_precise else None

    def _serves(self, leg: Leg, node: int) -> Flags:
        """By piece: whether it starts before the end of the node's segment.

        The last segment ends at the node itself, since a window may stall in what lies beyond.
        """
        distance = abs(node - leg.nodes[0])
        ends = np.abs(np.intersect1d(leg.path, self.plan.stations[1:-1]) - leg.nodes[0])
        return np.asarray(
            np.abs(leg.nodes[:-1] - leg.nodes[0])
            < min(ends[ends >= distance], default=distance + 1)
        )

    def _steps_to(self, number: int, node: int) -> int:
        return self.plan.routes[number].steps_to_node(node)

    def contenders(self, station: int) -> list[int]:
        """The routes that stand there, the most promising first."""
        bounds = self.evidence.bounds
        lower, width = bounds.lower[:, station], (bounds.upper - bounds.lower)[:, station]
        # A very wide bracket shows a poor route, not a likelier family.
        promise = lower + np.minimum(width, np.abs(lower) / 10) / 4
        return [
            int(each)
            for each in np.argsort(-promise)
            if np.isfinite(self.evidence.errors[each, station])
        ]

    def open(self, station: int) -> None:
        add_routes(self.responses, self.plan, station, FIRST_ROUTES)

    def widen(self, station: int) -> None:
        """A result from sweeps alone needs more shapes of blocks than the first routes had."""
        if self.plan.trials.get(str(station), LEAST_TRIALS) < LEAST_TRIALS:
            add_routes(self.responses, self.plan, station, 1)
        leader = self.plan.routes[self.evidence.leader_at(station)]
        if leader.station == station and (fewer := with_fewer_cliques(leader.candidate)):
            add_like(self.responses, self.plan, leader, station, fewer)

    def try_again(self, station: int) -> None:
        """While the best route is poor, the first ones get a try with the moves that they tuned.

        The likeliest family may be the one that stalled worst without them.
        """
        evidence, routes = self.evidence, self.plan.routes
        leader, tolerance = evidence.leader_at(station), float(evidence.tolerance[station])
        second_try = 3 * first_field_steps(self.kernel)
        if leader and evidence.errors[leader, station] > POOR * tolerance:
            for number in self._own(station, list(range(len(evidence.errors))))[:FIRST_ROUTES]:
                is_first = routes[number].measured_steps(station) < second_try
                if is_first and evidence.bounds.stands[number, station]:
                    self.slow_down(number, station, tolerance)

    def _own(self, station: int, routes: list[int]) -> list[int]:
        return [each for each in routes if each and self.plan.routes[each].station == station]

    def _vary(self, number: int) -> int:
        """A better fit of the blocks is worth more than steps, so variants are tried first."""
        if number not in self.added:
            model = self.plan.routes[number]
            self.added[number] = add_variants(self.responses, self.plan, model)
        return self.added[number]

    def _effort(self, number: int, node: int) -> float:
        """Steps × lost work², with the steps best spread. Loss falls about as 1/√steps."""
        legs = self.plan.routes[number].way_to(node)
        measured = [(leg.passes.steps, lost_by_piece(leg)) for leg in legs if leg.passes]
        length = sum(np.sqrt(steps * lost).sum() for steps, lost in measured)
        # It has lost at least what it lacks, though its own way back may not show that.
        lower, total = self.evidence.bounds.lower[:, node], sum(each.sum() for _, each in measured)
        hidden = max((np.nanmax(lower) - lower[number]) / max(total, 1e-6), 1)
        return float(hidden**2 * length**4 / max(sum(steps.sum() for steps, _ in measured), 1))

    def confirm(self, station: int, contenders: list[int], needed: int, limit: float) -> None:
        """Work towards `needed` of these routes with errors within the limit, and try others."""
        evidence = self.evidence
        if str(station) not in self.plan.trials:
            self.open(station)
            return
        more = max(needed + 1 - len(contenders), self.plan.generation % 2)
        if needed > 1 and contenders and self._catch_up(station, contenders[0]):
            return
        own = self._own(station, contenders)
        # Where the straight route is ahead, cores melt as their field falls, and only with a loss.
        is_ahead = contenders[:1] == [0] and evidence.errors[0, station] <= limit
        is_lacking = is_ahead and evidence.errors[own, station].min(initial=np.inf) > 2 * limit
        if is_lacking and add_weak(self.responses, self.plan, station):
            return
        if needed > 1 and own and not is_ahead and self._vary(own[0]):
            return
        add_routes(self.responses, self.plan, station, more)
        if not evidence.is_original(station):
            self._branch_from_neighbours(station)
        narrow = [each for each in contenders if evidence.errors[each, station] <= limit]
        wide = [each for each in contenders if each not in narrow]
        if needed > 1:
            # The best route has to be the most promising one. The second need only agree with it.
            first = wide[:1] * (not narrow)
            wide = first + sorted(wide[len(first) :], key=lambda each: self._effort(each, station))
        chosen = wide[: max(needed - len(narrow), 0)]
        # One that has had far more steps waits until the other has shown what it can do.
        least = min((self._steps_to(each, station) for each in chosen), default=0)
        chosen = [each for each in chosen if self._steps_to(each, station) <= MOST_GROWTH * least]
        most = max((self._steps_to(each, station) for each in narrow + chosen), default=0)
        for number in wide:
            if number in chosen or self._steps_to(number, station) < OUTSIDERS_SHARE * most:
                self.slow_down(number, station, limit)

    def _branch_from_neighbours(self, station: int) -> None:
        """The best field route at each neighbouring station may confirm this one."""
        stations, errors = self.plan.stations.tolist(), self.evidence.errors
        place = stations.index(station)
        for other in stations[max(place - 1, 0) : place + 2]:
            own = [
                n
                for n, route in enumerate(self.plan.routes[: len(errors)])
                if route.station == other
            ]
            if other != station and own:
                best = min(own, key=lambda number: errors[number, other])
                if errors[best, other] <= self.evidence.second_route_error(other):
                    self._branch(best, min(station, other), max(station, other))

    def _branch(self, number: int, first: int, last: int) -> bool:
        """Give a field route the leg across this segment. True if that has yet to be measured."""
        route = self.plan.routes[number]
        far = first + last - route.station
        if route.station not in (first, last) or number == 0:
            return False
        if (known := route.leg_at(far)) is not None:
            return route.legs[known].passes is None
        self._lay(route, 0, route.station, far)
        return True

    def follow_leader(self, station: int) -> None:
        """A route that brings the likeliest family from elsewhere goes on to the next station."""
        evidence, stations = self.evidence, self.plan.stations.tolist()
        is_narrow = evidence.errors[:, station] <= evidence.second_route_error(station)
        number = int(np.where(is_narrow, evidence.bounds.lower[:, station], -np.inf).argmax())
        route = self.plan.routes[number]
        if number == 0 or route.station == station:
            return
        onward = stations[stations.index(station) + (1 if station > route.station else -1)]
        last = route.leg_at(station)
        if last is not None and route.leg_at(onward) is None:
            end = int(route.legs[last].nodes[-1])
            if not any(leg.parent == last for leg in route.legs):
                self._lay(route, last, end, onward)

    def _lay(self, route: Route, parent: int, first: int, last: int) -> None:
        leg = leg_along(self.kernel, self.plan.grid, parent, first, last)
        leg.moves.steps = np.maximum(
            leg.moves.steps, route.steps_to(0) // 6 // len(leg.moves.steps)
        )
        leg.moves.focus[:] = route.legs[parent].moves.focus[-1]
        route.legs.append(leg)

    def push_to(self, end: int) -> None:
        """Work on reaching a count at this end of the grid that the sweeps have missed."""
        first, last = map(int, self.plan.stations[:2] if end == 0 else self.plan.stations[-2:])
        self.confirm(end, self.contenders(end), 1, self.evidence.second_route_error(end))
        for number in set(self.evidence.curve.leaders[0 if end == 0 else -1].tolist()):
            route = self.plan.routes[number]
            if not self._branch(number, first, last) and (place := route.leg_at(end)) is not None:
                # A walk that waits for a rare arrival loses no work, so that cannot guide this.
                leg, steps = route.legs[place], route.steps_to(place)
                growth = LEAST_GROWTH if leg.has_field else MOST_GROWTH
                even = growth * leg.moves.steps.mean()
                even = max(even, 0 if leg.has_field else steps / len(leg.moves.steps))
                self.asked.add((number, end))
                if not leg.is_due:
                    leg.moves.steps, leg.is_due = np.maximum(leg.moves.steps, int(even)), True

    def sharpen(self) -> None:
        """Work on each segment in which some count's error is too large."""
        evidence, segments = self.evidence, pairwise(self.plan.stations.tolist())
        for ends, pair in zip(segments, evidence.curve.leaders.tolist(), strict=True):
            if evidence.shortfall[ends[0] : ends[1] + 1].max() > 1:
                self._sharpen(*ends, pair)

    def _sharpen(self, first: int, last: int, pair: list[int]) -> None:
        evidence = self.evidence
        if any([self._catch_up(first, pair[0]), self._catch_up(last, pair[1])]):
            return
        # F comes first, since a count's own error may only be that of a route which stalls there.
        leaps, shortfall = evidence.leaps[first : last + 1], evidence.shortfall[first : last + 1]
        worst = first + int((leaps if leaps.max() > 1 else shortfall).argmax())
        ratio, error = float(evidence.shortfall[worst]), float(evidence.curve.error[worst])
        at_ends = evidence.errors[pair, [first, last]]
        lacking = [self._branch(number, first, last) for number in set(pair)]
        for number, station, own in zip(pair, (first, last), at_ends, strict=True):
            # The grid's ends are dear to reach, and the new branch may be all that is needed.
            if any(lacking) and station in (0, evidence.grid.size - 1):
                continue
            tolerance = float(evidence.tolerance[station])
            if own > AIM * tolerance:
                self._sharpen_station(station, number, tolerance)
            # A station that only a passing route leads has to have a try of its own.
            is_served = self.plan.routes[number].station == station
            if own > 2 * tolerance and not is_served and evidence.depth[station] > FAR:
                self._try_others(station, number)
        if any(lacking):
            return
        # Hysteresis yields little to slower sweeps, but falls with the distance or its square.
        is_hysteretic = pair[0] != pair[1] and error > 1.5 * at_ends.max()
        if is_hysteretic and evidence.depth[worst] > FAR and last - first >= 2 * LEAST_SEGMENT:
            own = math.sqrt(max(error**2 - at_ends.max() ** 2, 0)) * ratio / error
            parts = math.ceil((own / AIM) ** (2 / 3))
            parts = min(parts, MOST_PARTS, (last - first) // LEAST_SEGMENT)
            if parts > 1:
                self._split(np.linspace(first, last, parts + 1).round().astype(int).tolist(), pair)
                return
        inside = int(np.clip(worst, first + 1, max(last - 1, first + 1)))
        by_error = sorted(set(pair), key=lambda each: evidence.errors[each, inside])
        cost = min(self._steps_to(each, inside) or math.inf for each in by_error)
        # If the histogram is what is noisy, F has to be better than the tolerance alone asks.
        wanted = min(float(evidence.tolerance[worst]), error / ratio or math.inf)
        if error < ratio * evidence.tolerance[worst] / 2:
            visitors = set(evidence.visitor[evidence.nearest == worst].tolist())
            for number in visitors:
                self.slow_down(number, worst, wanted)
            by_error = [] if any(node == worst for _, node in self.asked) else by_error
        for number in by_error:
            if self._steps_to(number, inside) <= MOST_GROWTH * cost:
                self.slow_down(number, inside, wanted)

    def _catch_up(self, station: int, leader: int) -> bool:
        """A first try may stall, so routes get a fair one before a poor leader gets more steps.

        Returns whether any had to.
        """
        tolerance = float(self.evidence.tolerance[station])
        is_end = station in (0, self.plan.grid.size - 1)
        if is_end or self.evidence.errors[leader, station] <= 2 * tolerance:
            return False
        fair = OUTSIDERS_SHARE * self.plan.routes[leader].measured_steps(station)
        own = self._own(station, self.contenders(station))
        late = [each for each in own if self.plan.routes[each].measured_steps(station) < fair]
        for number in late:
            self.slow_down(number, station, tolerance)
        return bool(late)

    def share_shapes(self, station: int) -> None:
        """Try here a shape of blocks that has found a likelier family at a neighbouring station."""
        evidence, plan, stations = self.evidence, self.plan, self.evidence.stations.tolist()
        place = stations.index(station)
        here = {
            CANDIDATES[each.candidate][0] for each in plan.routes[1:] if each.station == station
        }
        for other in stations[place - 1], stations[place + 1]:
            model = plan.routes[leader := evidence.leader_at(other)]
            lower, ceiling = evidence.bounds.lower[leader, other], evidence.bounds.ceiling[:, other]
            has_refuted = any(
                route.station == other and top < lower
                for route, top in zip(plan.routes[1:], ceiling[1:], strict=False)
            )
            if leader and has_refuted and CANDIDATES[model.candidate][0] not in here:
                add_like(self.responses, plan, model, station, model.candidate)

    def _sharpen_station(self, station: int, leader: int, tolerance: float) -> None:
        """Slow down the route that will be within the tolerance soonest, and try its variants."""
        bounds = self.evidence.bounds
        middle = (bounds.lower + bounds.upper)[:, station] / 2
        own = self._own(station, self.contenders(station))
        able = [leader, *(each for each in own if middle[each] >= bounds.lower[leader, station])]
        best = min(able, key=lambda each: self._effort(each, station))
        is_wide = self.evidence.errors[leader, station] > tolerance
        if is_wide and best in own and self._vary(best):
            return
        # A route that stays wide though it is slow may end far from the family that it seeks.
        steps = self.plan.routes[best].measured_steps(station)
        if is_wide and own and OUTSIDERS_SHARE * steps > first_field_steps(self.kernel) / 2:
            self.open(station)
        self.slow_down(best, station, tolerance)

    def _try_others(self, station: int, leader: int) -> None:
        own = self._own(station, self.contenders(station))
        if not own:
            self.open(station)
        elif self._steps_to(own[0], station) < self._steps_to(leader, station):
            self.slow_down(own[0], station, float(self.evidence.tolerance[station]))

    def _split(self, stations: list[int], pair: list[int]) -> None:
        """Each new station gets routes like those that lead at the ends, and as slow."""
        plan = self.plan
        plan.stations = np.union1d(plan.stations, stations)
        models = {plan.routes[each].candidate: plan.routes[each] for each in pair if each}
        for before, station, after in zip(stations, stations[1:-1], stations[2:], strict=False):
            plan.trials[str(station)] = 0
            for candidate, model in models.items():
                if add_like(self.responses, plan, model, station, candidate):
                    self._branch(len(plan.routes) - 1, before, station)
                    self._branch(len(plan.routes) - 1, station, after)

    def _needed_at(self, number: int) -> set[int]:
        """The nodes where the result or its confirmation rests on this route, or soon may."""
        evidence, needed = self.evidence, {node for each, node in self.asked if each == number}
        stations = evidence.stations
        for ends, pair in zip(pairwise(stations.tolist()), evidence.curve.leaders, strict=True):
            needed |= set(ends) if number in pair else set()
        narrowest = np.argsort(evidence.errors[:, stations], axis=0)[:2]
        return needed | set(stations[(narrowest == number).any(axis=0)].tolist())

    def _trim(self, number: int) -> None:
        """A branch that was laid across what are now several segments ends where it is needed."""
        route, stations = self.plan.routes[number], self.plan.stations
        needed = self._needed_at(number)
        for place, leg in enumerate(route.legs):
            is_parent = any(each.parent == place for each in route.legs)
            if leg.is_due and leg.passes and not leg.has_field and not is_parent:
                ahead = leg.path[np.isin(leg.path, stations)]
                far = max((abs(n - route.station) for n in needed if n in leg.path), default=0)
                if not np.isin(ahead, self.evidence.stations).all():
                    far = 0  # a station that has just been added takes over
                last = int(ahead[np.abs(ahead - route.station) >= far][0])
                if last != leg.nodes[-1]:
                    route.legs[place] = shortened(self.kernel, self.plan.grid, leg, last)

    def _spare_straight_route(self) -> None:
        """Where other routes have overtaken it, it goes back to its first pace."""
        route = self.plan.routes[0]
        lasts = {route.leg_at(node) for node in self._needed_at(0)}
        needed = {each for last in lasts if last is not None for each in route.legs_to(last)}
        for place, leg in enumerate(route.legs):
            if leg.is_due and place not in needed:
                rough = leg_along(self.kernel, self.plan.grid, leg.parent, *leg.nodes[[0, -1]])
                leg.moves.steps, leg.replicas = rough.moves.steps, rough.replicas

    def finish(self) -> None:
        """A slower leg may end in another family, so what follows it is measured again."""
        depth, stands = self.evidence.depth, self.evidence.bounds.stands
        for route, standing in zip(self.plan.routes, stands, strict=False):
            for number, leg in enumerate(route.legs):
                earlier = [route.legs[each] for each in route.legs_to(number)[:-1]]
                if standing[leg.path].any():
                    leg.is_due |= any(
                        each.is_due and depth[each.nodes[-1]] > FAR for each in earlier
                    )
        if len(stands) > 1:
            self._spare_straight_route()
        for number in range(1, len(stands)):
            self._trim(number)
