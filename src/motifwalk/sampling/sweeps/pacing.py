"""How many steps and replicas a route needs, and which routes are worth them."""

import math

import numpy as np

from motifwalk.kernel.walk import Kernel
from motifwalk.sampling.sweeps.evidence import AIM, Evidence, lost_by_piece
from motifwalk.sampling.sweeps.fields import follow_counts
from motifwalk.sampling.sweeps.routes import Leg
from motifwalk.support.arrays import Flags

LEAST_GROWTH, MOST_GROWTH = 1.6, 4.0  # of a route's steps from one generation to the next
MOST_REPLICAS = 16
DEAR_LEG = 20_000_000  # steps


class Pacing:
    """Changes the steps and the replicas in the plan that the evidence comes from."""

    def __init__(self, kernel: Kernel, evidence: Evidence, most_growth: float) -> None:
        self.kernel, self.evidence, self.plan = kernel, evidence, evidence.plan
        self.most_growth = most_growth
        self.asked: set[tuple[int, int]] = set()  # a route, and a node where it has to improve

    def slow_down(self, number: int, node: int, error: float) -> bool:
        """Give the route's way to this node the steps to reach this error there.

        Returns False if the way has yet to be measured, or another route has got the steps.

        A piece of T steps loses ζ/T, so for a given sum of losses the steps are fewest with T ∝ √ζ.
        """
        route = self.plan.routes[number]
        legs = route.way_to(node)
        if not legs or not all(leg.passes for leg in legs):
            return False
        if number == 0 and (cheaper := self._cheaper_than_straight(legs)):
            self.slow_down(cheaper, self.plan.routes[cheaper].station, error)
            return False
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
        fewer = min(min(len(leg.passes.work) for leg in legs if leg.passes) / replicas, 1)
        least, most = max(LEAST_GROWTH * fewer, 0.5), self.most_growth * min(2 * fewer, 1)
        needed = length**2 / allowed if allowed > 0 else math.inf
        new_total = np.clip(needed, least * total, most * total)
        for leg, steps, root in zip(legs, old, roots, strict=True):
            wanted = np.maximum(root * new_total / length, steps / 2).astype(np.int64)
            if wanted.sum() > 1.25 * steps.sum() or leg.replicas < replicas:
                leg.moves.steps = np.maximum(wanted, leg.moves.steps if leg.is_due else 0)
                if leg.has_field and leg.passes and not leg.is_due:
                    follow_counts(self.plan.grid, route, leg.passes.counts)
                leg.replicas, leg.is_due = max(leg.replicas, replicas), True
        return True

    def _cheaper_than_straight(self, legs: list[Leg]) -> int | None:
        """If a leg is dear: a field route to its end that has had fewer steps than these legs."""
        steps = [leg.passes.steps.sum() for leg in legs if leg.passes]
        station = int(legs[int(np.argmax(steps))].nodes[-1])
        own = self.ending_at(station, self.contenders(station))
        if not own or max(steps) <= DEAR_LEG:
            return None
        best = min(own, key=lambda each: self.effort(each, station))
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

    def steps_to(self, number: int, node: int) -> int:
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

    def ending_at(self, station: int, routes: list[int]) -> list[int]:
        """Those of these routes whose field is gone at this station."""
        return [each for each in routes if each and self.plan.routes[each].station == station]

    def effort(self, number: int, node: int) -> float:
        """Steps × lost work², with the steps best spread. Loss falls about as 1/√steps."""
        legs = self.plan.routes[number].way_to(node)
        measured = [(leg.passes.steps, lost_by_piece(leg)) for leg in legs if leg.passes]
        length = sum(np.sqrt(steps * lost).sum() for steps, lost in measured)
        # It has lost at least what it lacks, though its own way back may not show that.
        lower, total = self.evidence.bounds.lower[:, node], sum(each.sum() for _, each in measured)
        hidden = max((np.nanmax(lower) - lower[number]) / max(total, 1e-6), 1)
        return float(hidden**2 * length**4 / max(sum(steps.sum() for steps, _ in measured), 1))
