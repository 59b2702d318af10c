"""Generations of sweeps, each slower than the last where that is needed, until the aim is met."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling import mixtures
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.stage import Counters, Decision, Stage
from motifwalk.sampling.runtime.streams import SWEEPS, stream_for
from motifwalk.sampling.sweeps.absorbing import absorb
from motifwalk.sampling.sweeps.aims import Aim
from motifwalk.sampling.sweeps.pilot import Null
from motifwalk.sampling.sweeps.plan import SweepPlan, first_plan
from motifwalk.sampling.sweeps.routes import OUT
from motifwalk.sampling.sweeps.sweeper import Pass, Sweeper, SweeperState, steps_of, strokes_of

Strokes = list[tuple[int, ...]]


@dataclass
class SweepSnapshot:
    plan: SweepPlan  # as it was before the generation that is under way
    counters: Counters
    walkers: list[SweeperState]
    steps_per_round: int


@dataclass
class Outcome:
    snapshot: SweepSnapshot
    plan: SweepPlan  # with every whole generation in it
    interruption: str | None


def dealt(
    ensemble: Ensemble, settings: Settings, plan: SweepPlan, jobs: list[Strokes], purpose: int
) -> tuple[list[SweeperState], int]:
    """The walkers' states for these jobs, and the rounds that they take.

    The longest go first to whoever has least. Replicas are equally long and come in pairs, so even
    and odd walkers, and with them two ranks, get equal work.
    """
    edges, walkers = ensemble.network.edge_count, settings.walker_count
    loads, strokes = np.zeros(walkers, dtype=np.int64), [Strokes() for _ in range(walkers)]
    costs = [steps_of(job, plan.routes[job[0][0]], edges) for job in jobs]
    # Jobs within a per cent of each other keep their order, so that two routes take turns.
    for job in np.argsort(-np.log(costs).round(2), kind="stable"):
        strokes[least := int(loads.argmin())] += jobs[job]
        loads[least] += costs[job]
    rounds = max(int(loads.max()) // (4 * mixtures.steps_per_round(ensemble)), 1)
    return [
        SweeperState(
            np.array(strokes[number], dtype=np.int64).reshape(-1, 4),
            -(-int(loads[number]) // rounds),
            stream_for(settings, purpose, plan.generation * walkers + number),
            plan.null.typical,
        )
        for number in range(walkers)
    ], rounds


class Sweeps(Stage[Sweeper, Outcome]):
    """It starts where an `earlier` aim was met, or from the checkpoint, or else from the null."""

    snapshot_kind = SweepSnapshot

    def __init__(
        self,
        ensemble: Ensemble,
        settings: Settings,
        controls: Controls,
        aim: Aim | None,
        null: Null | None,
        earlier: Outcome | None = None,
    ) -> None:
        """The last three are needed only on rank 0."""
        super().__init__(ensemble, settings, controls)
        self.kernel, self.aim, self.null, self.earlier = (
            Kernel(ensemble, settings.motif),
            aim,
            null,
            earlier,
        )

    def stored(self) -> SweepSnapshot | None:
        return self.earlier.snapshot if self.earlier else super().stored()

    def _generation(self, plan: SweepPlan, counters: Counters) -> SweepSnapshot:
        jobs = []
        for number, route in enumerate(plan.routes):
            for replica in range(max(leg.replicas * leg.is_due for leg in route.legs)):
                due = [
                    n for n, leg in enumerate(route.legs) if leg.is_due and replica < leg.replicas
                ]
                jobs.append(strokes_of(number, route, replica, due, OUT))
        states, rounds = dealt(self.ensemble, self.settings, plan, jobs, SWEEPS)
        counters = replace(counters, next_check=counters.rounds + rounds)
        return SweepSnapshot(plan, counters, states, sum(state.steps for state in states))

    def start(self, stored: SweepSnapshot | None) -> SweepSnapshot:
        if stored:
            return stored
        assert self.null is not None
        return self._generation(
            first_plan(self.kernel, self.settings, self.null, self.controls), Counters(0)
        )

    def set_up(self, snapshot: SweepSnapshot, states: dict[int, SweeperState]) -> None:
        plan = self.plan = snapshot.plan
        self.steps = snapshot.steps_per_round
        self.walkers = {
            number: Sweeper(self.kernel, plan.grid, plan.routes, plan.null.typical, state)
            for number, state in states.items()
        }

    def steps_per_round(self) -> int:
        return max(self.steps, 1)

    def report(self, walker: Sweeper, counters: Counters) -> list[Pass] | None:
        return walker.state.passes if walker.is_done else None

    def check(
        self, reports: list[list[Pass] | None], counters: Counters, interrupted: bool
    ) -> Decision:
        assert self.aim is not None
        self.measured = self.plan
        if any(report is None for report in reports):
            return Decision(None)
        self.measured = copy.deepcopy(self.plan)
        passes = [each for report in reports for each in report or []]
        absorb(self.kernel, self.measured, passes, self.aim.most_field_parts)
        following = copy.deepcopy(self.measured)
        progress = self.aim.refine(self.kernel, following, counters)
        if interrupted or not any(leg.is_due for route in following.routes for leg in route.legs):
            return Decision(None, progress=progress)
        snapshot = self._generation(following, counters)
        return Decision(snapshot.counters.next_check, snapshot, progress)

    def follow(self, order: SweepSnapshot) -> None:
        self.set_up(order, {number: order.walkers[number] for number in self.walkers})

    def state_of(self, walker: Sweeper) -> SweeperState:
        return walker.state

    def snapshot(
        self, counters: Counters, states: list[SweeperState], finished: bool
    ) -> SweepSnapshot:
        return SweepSnapshot(self.plan, counters, states, self.steps)

    def result(self, snapshot: SweepSnapshot, interruption: str | None) -> Outcome:
        return Outcome(snapshot, self.measured, interruption)
