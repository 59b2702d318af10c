"""Which routes and branches to add, so that each far station gets two that agree."""

from itertools import pairwise

import numpy as np

from motifwalk.sampling.sweeps.blocks import CANDIDATES, with_fewer_cliques
from motifwalk.sampling.sweeps.evidence import Evidence
from motifwalk.sampling.sweeps.fields import (
    add_like,
    add_routes,
    add_variants,
    add_weak,
    first_field_steps,
)
from motifwalk.sampling.sweeps.pacing import LEAST_GROWTH, MOST_GROWTH, Pacing
from motifwalk.sampling.sweeps.plan import leg_along
from motifwalk.sampling.sweeps.responses import Responses
from motifwalk.sampling.sweeps.routes import Route

FIRST_ROUTES, LEAST_TRIALS = 3, 4  # to a station, and of candidates for it
POOR = 4.0  # a route's error, in tolerances
OUTSIDERS_SHARE = 1 / 8  # of the leader's steps, for each route that is behind but not refuted
MANY_WALKERS = 32  # of which some are idle while a generation's slowest route goes out and back


class Refinement(Pacing):
    """Also adds to the plan's routes."""

    def __init__(self, responses: Responses, evidence: Evidence, most_growth: float) -> None:
        super().__init__(responses.kernel, evidence, most_growth)
        self.responses = responses
        self.added: dict[int, int] = {}  # by route: how many variants of it are new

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
            for number in self.ending_at(station, list(range(len(evidence.errors))))[:FIRST_ROUTES]:
                is_first = routes[number].measured_steps(station) < second_try
                if is_first and evidence.bounds.stands[number, station]:
                    self.slow_down(number, station, tolerance)

    def vary(self, number: int) -> int:
        """A better fit of the blocks is worth more than steps, so variants are tried first."""
        if number not in self.added:
            model = self.plan.routes[number]
            self.added[number] = add_variants(self.responses, self.plan, model)
        return self.added[number]

    def confirm(self, station: int, contenders: list[int], needed: int, limit: float) -> None:
        """Work towards `needed` of these routes with errors within the limit, and try others."""
        evidence = self.evidence
        if str(station) not in self.plan.trials:
            self.open(station)
            return
        more = max(needed + 1 - len(contenders), self.plan.generation % 2)
        if needed > 1 and contenders and self.catch_up(station, contenders[0]):
            return
        own = self.ending_at(station, contenders)
        # Where the straight route is ahead, cores melt as their field falls, and only with a loss.
        is_ahead = contenders[:1] == [0] and evidence.errors[0, station] <= limit
        is_lacking = is_ahead and evidence.errors[own, station].min(initial=np.inf) > 2 * limit
        if is_lacking and add_weak(self.responses, self.plan, station):
            return
        if needed > 1 and own and not is_ahead and self.vary(own[0]):
            return
        add_routes(self.responses, self.plan, station, more)
        if not evidence.is_original(station):
            self._branch_from_neighbours(station)
        narrow = [each for each in contenders if evidence.errors[each, station] <= limit]
        wide = [each for each in contenders if each not in narrow]
        if needed > 1:
            # The best route has to be the most promising one. The second need only agree with it.
            first = wide[:1] * (not narrow)
            wide = first + sorted(wide[len(first) :], key=lambda each: self.effort(each, station))
        chosen = wide[: max(needed - len(narrow), 0)]
        # One that has had far more steps waits until the other has shown what it can do.
        least = min((self.steps_to(each, station) for each in chosen), default=0)
        chosen = [each for each in chosen if self.steps_to(each, station) <= MOST_GROWTH * least]
        most = max((self.steps_to(each, station) for each in narrow + chosen), default=0)
        for number in wide:
            if number in chosen or self.steps_to(number, station) < OUTSIDERS_SHARE * most:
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
                    self.branch(best, min(station, other), max(station, other))

    def branch(self, number: int, first: int, last: int) -> bool:
        """Give a field route the leg across this segment. True if that has yet to be measured."""
        route = self.plan.routes[number]
        far = first + last - route.station
        if route.station not in (first, last) or number == 0:
            return False
        if (known := route.leg_at(far)) is not None:
            return route.legs[known].passes is None
        self._lay(route, 0, route.station, far)
        return True

    def branch_new_routes(self) -> None:
        """Only a leader needs branches, but to wait until it is known would take a generation."""
        if self.evidence.settings.walker_count < MANY_WALKERS:
            return
        stations = self.plan.stations.tolist()
        for number in range(len(self.evidence.errors), len(self.plan.routes)):
            place = stations.index(self.plan.routes[number].station)
            for first, last in pairwise(stations[max(place - 1, 0) : place + 2]):
                self.branch(number, first, last)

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

    def reach(self, count: int) -> None:
        """Work on a count that the sweeps have missed, at an end of the grid or on the way."""
        evidence, estimate = self.evidence, self.evidence.estimate
        if estimate.found[0] < count < estimate.found[-1]:
            entry = estimate.entry(count)
            number, node = int(evidence.visitor[entry]), int(evidence.nearest[entry])
            if evidence.stations[1] <= node <= evidence.stations[-2]:
                for each in self.plan.routes[number].visiting(node):
                    self._lengthen(number, each)
                return
        self._push_to(0 if count < evidence.grid.mean else evidence.grid.size - 1)

    def _push_to(self, end: int) -> None:
        first, last = map(int, self.plan.stations[:2] if end == 0 else self.plan.stations[-2:])
        self.confirm(end, self.contenders(end), 1, self.evidence.second_route_error(end))
        for number in set(self.evidence.curve.leaders[0 if end == 0 else -1].tolist()):
            if not self.branch(number, first, last):
                self._lengthen(number, end)

    def _lengthen(self, number: int, node: int) -> None:
        """A walk that waits for a rare arrival loses no work, so that cannot guide its pace."""
        route = self.plan.routes[number]
        if (place := route.leg_at(node)) is None:
            return
        leg, steps = route.legs[place], route.steps_to(place)
        even = (LEAST_GROWTH if leg.has_field else MOST_GROWTH) * leg.moves.steps.mean()
        even = max(even, 0 if leg.has_field else steps / len(leg.moves.steps))
        self.asked.add((number, node))
        if not leg.is_due:
            leg.moves.steps, leg.is_due = np.maximum(leg.moves.steps, int(even)), True

    def catch_up(self, station: int, leader: int) -> bool:
        """A first try may stall, so routes get a fair one before a poor leader gets more steps.

        Returns whether any had to.
        """
        tolerance = float(self.evidence.tolerance[station])
        is_end = station in (0, self.plan.grid.size - 1)
        if is_end or self.evidence.errors[leader, station] <= 2 * tolerance:
            return False
        fair = OUTSIDERS_SHARE * self.plan.routes[leader].measured_steps(station)
        own = self.ending_at(station, self.contenders(station))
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
