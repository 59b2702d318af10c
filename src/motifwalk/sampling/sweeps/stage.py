"""Generations of sweeps, each slower than the last where that is needed, until the aim is met."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.stage import Counters, Decision, Stage, Task
from motifwalk.sampling.runtime.streams import SWEEPS, stream_for
from motifwalk.sampling.sweeps.absorbing import absorb
from motifwalk.sampling.sweeps.aims import Aim
from motifwalk.sampling.sweeps.jobs import dealt, jobs_of
from motifwalk.sampling.sweeps.pilot import Null
from motifwalk.sampling.sweeps.plan import SweepPlan, first_plan
from motifwalk.sampling.sweeps.responses import Responses
from motifwalk.sampling.sweeps.sweeper import Pass, Sweeper, SweeperState


@dataclass
class SweepSnapshot:
    plan: SweepPlan  # as it was before the generation that is under way
    counters: Counters
    walkers: list[SweeperState]
    steps_per_round: int
    # What a stop reports. `plan` would not do, since its new stations and legs have no passes yet.
    measured: SweepPlan | None = None


@dataclass
class Outcome:
    snapshot: SweepSnapshot
    plan: SweepPlan  # as the last whole generation left it
    interruption: str | None


class Sweeps(Stage[Sweeper, Outcome]):
    """It starts where an `earlier` aim was met, or from the checkpoint, or else from the null."""

    snapshot_kind = SweepSnapshot
    measured: SweepPlan | None = None  # only on rank 0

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
        jobs = jobs_of(plan, self.ensemble.network.edge_count, self.settings.walker_count)
        states, rounds = dealt(self.ensemble, self.settings, plan, jobs, SWEEPS)
        counters = replace(counters, next_check=counters.rounds + rounds)
        return SweepSnapshot(plan, counters, states, sum(state.steps for state in states))

    def start(self, stored: SweepSnapshot | None) -> SweepSnapshot:
        if stored is None:
            assert self.null is not None
            plan = first_plan(self.kernel, self.settings, self.null, self.controls)
            stored = self._generation(plan, Counters(0))
        self.measured = stored.measured or stored.plan
        return replace(stored, measured=None)

    def set_up(self, snapshot: SweepSnapshot, states: dict[int, SweeperState]) -> None:
        plan = self.plan = snapshot.plan
        self.steps = snapshot.steps_per_round
        streams = partial(stream_for, self.settings, SWEEPS, plan.generation)
        self.walkers = {
            number: Sweeper(self.kernel, plan.grid, plan.routes, plan.null.typical, state, streams)
            for number, state in states.items()
        }

    def steps_per_round(self) -> int:
        return max(self.steps, 1)

    def report(self, walker: Sweeper, counters: Counters) -> list[Pass] | None:
        return walker.state.passes if walker.is_done else None

    def _work_alone(self, tasks: list[Task]) -> list[Any]:
        return [self.work(task) for task in tasks]

    @cached_property
    def _responses(self) -> Responses:
        return Responses(self.kernel, self.settings, self.share)

    def check(
        self, reports: list[list[Pass] | None], counters: Counters, interrupted: bool
    ) -> Decision:
        assert self.aim is not None
        if any(report is None for report in reports):
            return Decision(None)
        self.measured = self.plan.copy()
        passes = [each for report in reports for each in report or []]
        absorb(self.share or self._work_alone, self.measured, passes, self.aim.most_field_parts)
        following = self.measured.copy()
        progress = self.aim.refine(self._responses, following, counters)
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
        is_under_way = not finished and self.plan.generation > 0
        measured = self.measured if is_under_way else None
        return SweepSnapshot(self.plan, counters, states, self.steps, measured)

    def result(self, snapshot: SweepSnapshot, interruption: str | None) -> Outcome:
        assert self.measured is not None
        return Outcome(snapshot, self.measured, interruption)
