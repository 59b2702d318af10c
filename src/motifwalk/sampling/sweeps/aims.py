"""What sweeps are made for. An aim marks the legs that are due, and none once it is met."""

import copy
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from motifwalk.analysis import brackets
from motifwalk.analysis.density import Histograms, stitched
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.controls import Progress
from motifwalk.sampling.runtime.stage import Counters
from motifwalk.sampling.sweeps.evidence import ROUGH, Evidence, Precision
from motifwalk.sampling.sweeps.mixtures import FIELD_PARTS
from motifwalk.sampling.sweeps.pacing import MOST_GROWTH
from motifwalk.sampling.sweeps.pilot import FAR
from motifwalk.sampling.sweeps.plan import LONGEST_FIRST_LEG, SweepPlan
from motifwalk.sampling.sweeps.refinement import Refinement
from motifwalk.sampling.sweeps.responses import Responses
from motifwalk.sampling.sweeps.sharpening import sharpen
from motifwalk.sampling.sweeps.trimming import finish
from motifwalk.support.arrays import Floats

LAST_TRY = 6  # the generation, for a count that may not exist
FIRST_GENERATIONS = 2  # the straight route, and then the first fields


@dataclass
class Aim(ABC):
    settings: Settings
    precision: Precision
    most_field_parts: ClassVar[int] = FIELD_PARTS
    most_growth: ClassVar[float] = MOST_GROWTH

    def _mark(self, responses: Responses, evidence: Evidence, counters: Counters) -> Refinement:
        plan, refinement = evidence.plan, Refinement(responses, evidence, self.most_growth)
        if plan.generation < FIRST_GENERATIONS:
            for station in evidence.far_stations[::-1]:
                refinement.open(station)
            for leg in plan.routes[0].legs:
                # On a large network the moves, which are now tuned, have to make up for steps.
                is_dear = leg.moves.steps.sum() >= LONGEST_FIRST_LEG
                leg.moves.steps = leg.moves.steps // 2 if is_dear else 2 * leg.moves.steps
                leg.is_due = True
        else:
            self.work_on(refinement, counters)
        return refinement

    def refine(self, responses: Responses, plan: SweepPlan, counters: Counters) -> Progress:
        evidence = Evidence(plan, self.settings, self.precision)
        worst = int((shortfall := self.shortfall(evidence)).argmax())
        if plan.outlook is None and plan.generation >= FIRST_GENERATIONS:
            plan.outlook = evidence.outlook()
        plan.has_left_exchange |= self.precision is not ROUGH
        if responses.share:  # a rehearsal on a copy shows which new routes will need a trial
            rehearsed = copy.copy(evidence)
            rehearsed.plan = plan.copy()
            with responses.foreseeing():
                self._mark(responses, rehearsed, counters)
        refinement = self._mark(responses, evidence, counters)
        refinement.branch_new_routes()
        finish(refinement)
        tolerance, ratio = float(evidence.tolerance[worst]), float(shortfall[worst])
        # A bracket narrows at best as 1 / steps.
        at_end = counters.seconds * max(ratio, 2) if plan.generation > FIRST_GENERATIONS else None
        return Progress(
            "sweeps", seconds_at_end=at_end, error=ratio * tolerance, tolerance=tolerance
        )

    def shortfall(self, evidence: Evidence) -> Floats:
        """By node: the error over the tolerance, of what this aim is for."""
        return evidence.leaps

    @abstractmethod
    def work_on(self, refinement: Refinement, counters: Counters) -> None: ...


class Screening(Aim):
    """Just enough to tell whether replica exchange is within reach."""

    def work_on(self, refinement: Refinement, counters: Counters) -> None:
        pass


class Convergence(Aim):
    """Every error within the tolerance, and two routes that agree at each far station."""

    def shortfall(self, evidence: Evidence) -> Floats:
        return evidence.shortfall

    def work_on(self, refinement: Refinement, counters: Counters) -> None:
        evidence = refinement.evidence
        for station in evidence.far_stations:
            # A station that splits a segment is usually confirmed by its neighbours' routes.
            is_due = evidence.is_original(station) or evidence.shortfall.max() <= 2
            if is_due and not evidence.is_confirmed(station):
                refinement.confirm(
                    station, refinement.contenders(station), 2, evidence.second_route_error(station)
                )
            if evidence.is_original(station):
                refinement.widen(station)
                refinement.try_again(station)
            refinement.share_shapes(station)
            refinement.follow_leader(station)
            for rival in evidence.rivals_at(station):
                refinement.slow_down(rival, station, float(evidence.tolerance[station]))
        sharpen(refinement)
        plan = evidence.plan
        for count in evidence.unreached:
            if plan.seen[0] <= count <= plan.seen[-1] or plan.generation < LAST_TRY:
                refinement.reach(count)
        for node in evidence.unserved:
            # Just past a station, an end only looks deep while the routes there still stall.
            last = plan.stations[1 if node < evidence.grid.origin else -2]
            if (
                4 * abs(node - last) < abs(last - evidence.grid.origin)
                and plan.generation < LAST_TRY
            ):
                continue
            plan.stations = np.union1d(plan.stations, [node])
            refinement.open(node)


class Doubts(NamedTuple):
    """What speaks against the result of replica exchange."""

    reasons: list[str]
    is_refuted: bool
    lacking: dict[int, tuple[float, list[int]]]  # by station: the error to reach, and who could


@dataclass
class Confirmation(Aim):
    """A route through a field that agrees with replica exchange far from the null."""

    found: Histograms
    most_steps: float
    # Where a walk can go, the cores are few and small, and all of a route's loss is in their arcs.
    most_field_parts: ClassVar[int] = 40
    # A single route has to reach a single error, so little is learnt from tries in between.
    most_growth: ClassVar[float] = 2 * MOST_GROWTH

    def _expected(self, evidence: Evidence) -> Floats:
        """F by replica exchange. Beyond its range ln ρ goes on straight, if there are counts."""
        found, grid = self.found, evidence.grid
        (entries,) = np.nonzero(found.known[1:-1])
        counts, ln_rho = found.first_count + 1 + entries, stitched(found)[1:-1][entries]
        for end, sign in ((0, -1), (-1, 1)):
            if found.known[end] and len(counts) > 1:
                inner = end - sign * max(len(counts) // 16, 1)
                slope = (ln_rho[end] - ln_rho[inner]) / (counts[end] - counts[inner])
                more = np.arange(counts[end] + sign, max(int(grid.centres[end]) + sign, -1), sign)
                ln_rho = np.append(ln_rho, ln_rho[end] + slope * (more - counts[end]))
                counts = np.append(counts, more)
                order = np.argsort(counts)
                counts, ln_rho = counts[order], ln_rho[order]
        nodes = np.append(evidence.plan.stations, grid.origin)
        values = brackets.convolved(grid.centres[nodes], grid.stiffness, counts, ln_rho)
        expected = np.full(grid.size, np.nan)
        expected[nodes] = values - values[-1]
        return expected

    def _limits(self, evidence: Evidence, expected: Floats) -> dict[int, float]:
        """The error that a confirming route may have, at every other far station from the end."""
        stations, origin = evidence.plan.stations[1:-1], evidence.grid.origin
        sides = stations[stations < origin], stations[stations > origin][::-1]
        is_one_count = self.found.span[0] == self.found.span[1]
        limits: dict[int, float] = {}
        for side, end in zip(sides, self.found.span, strict=True):
            if np.sign(end - evidence.grid.mean) * (side[:1] - origin).sum() > 0:
                far = side[-expected[side] > FAR][: 1 if is_one_count else None : 2]
                limits |= {int(each): float(2 * ROUGH.at(-expected[each])) for each in far}
        return limits

    def doubts(self, evidence: Evidence) -> Doubts:
        expected, bounds = self._expected(evidence), evidence.bounds
        counts = evidence.grid.centres.clip(*self.found.found[[0, -1]]).round().astype(int)
        excess = np.nan_to_num(bounds.floor - expected, nan=-np.inf)
        excess[[0, -1]] = -np.inf  # those ends lie beyond the walk's range
        if excess[worst := int(excess.argmax())] > ROUGH.absolute:
            reason = (
                f"near a count of {counts[worst]}, a sweep found networks that outnumber those of "
                f"the walk by a factor of at least e^{excess[worst]:.0f}"
            )
            return Doubts([reason], True, {})
        lacking = {}
        for station, limit in self._limits(evidence, expected).items():
            holds = bounds.ceiling[:, station] + ROUGH.absolute >= expected[station]
            holds[0] = False  # the straight route is the walk's own
            if rivals := evidence.rivals(station, float(expected[station]), limit / 2):
                lacking[station] = limit / 4, rivals
            elif not (holds & (bounds.error[:, station] <= limit)).any():
                lacking[station] = limit, np.flatnonzero(holds).tolist()
        where = ", ".join(map(str, counts[list(lacking)]))
        reasons = [f"no other route has confirmed the walk near the counts {where}"] * bool(lacking)
        return Doubts(reasons, False, lacking)

    def work_on(self, refinement: Refinement, counters: Counters) -> None:
        if counters.steps < self.most_steps:
            for station, (limit, routes) in self.doubts(refinement.evidence).lacking.items():
                contenders = [each for each in refinement.contenders(station) if each in routes]
                refinement.confirm(station, contenders, 1, limit)
