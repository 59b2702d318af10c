"""The density run: replica-exchange Wang-Landau, and then frozen weights until it has converged."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from motifwalk.analysis.density import Histograms, density_of
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.density.iteration import BEGIN, CLEAR, STOP, Check, Iteration, Report
from motifwalk.sampling.density.pilot import PilotRun
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.runtime.stage import Counters, Decision, Stage
from motifwalk.sampling.runtime.streams import DENSITY, PROBES, stream_for
from motifwalk.sampling.sweeps.plan import SweepPlan
from motifwalk.sampling.windows.exchange import Exchange
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.recorder import (
    Observables,
    Recorder,
    RecorderState,
    Recording,
    new_recordings,
)
from motifwalk.sampling.windows.walker import WalkerState, begun, new_state
from motifwalk.support.arrays import Matchings


@dataclass
class FinalState:
    """Where a density run ended, which is where sampling starts."""

    plan: Plan | None  # None if sweeps took the place of replica exchange
    burnt_in: bool
    matchings: Matchings  # one for each walker
    sweeps: SweepPlan | None = None
    faults: list[str] = field(default_factory=list)  # that would bias samples too
    recorders: list[RecorderState] = field(default_factory=list)  # at the observed count
    error: float = 0.0  # of the fall of ln ρ that sets the ends of the range


@dataclass
class DensitySnapshot:
    iteration: Iteration
    counters: Counters
    walkers: list[WalkerState]
    recordings: list[Recording] = field(default_factory=list)  # for each walker, or for none


class ReplicaExchange(Stage[Recorder, tuple[Histograms, FinalState]]):
    """It starts from the checkpoint, or else from the pilot run.

    Unlike a budget, `most_steps` holds through restarts. If it `records`, the walk that measures
    the density also draws samples at the observed count, from which sampling can go on.
    """

    snapshot_kind = DensitySnapshot

    def __init__(
        self,
        ensemble: Ensemble,
        settings: Settings,
        controls: Controls,
        pilot_run: Callable[[], PilotRun],
        most_steps: float = math.inf,
        records: bool = False,
    ) -> None:
        super().__init__(ensemble, settings, controls)
        self.kernel, self.pilot_run = Kernel(ensemble, settings.motif), pilot_run
        self.most_steps, self.records = most_steps, records

    def start(self, stored: DensitySnapshot | None) -> DensitySnapshot:
        if stored:
            return stored
        pilot, settings, walkers = self.pilot_run(), self.settings, []
        for number in range(settings.walker_count):
            window, stream = number // settings.walkers, stream_for(settings, DENSITY, number)
            state = new_state(self.kernel, pilot.starts[window], stream)
            walkers.append(begun(state, self.ensemble, pilot.plan, window))
        iteration = Iteration(pilot.observed, pilot.bulk, pilot.plan)
        return DensitySnapshot(iteration, Counters(next_check=16), walkers)

    def set_up(self, snapshot: DensitySnapshot, states: dict[int, WalkerState]) -> None:
        iteration = self.iteration = snapshot.iteration
        observables = Observables(self.kernel, stream_for(self.settings, PROBES))
        self.walkers = {}
        for number, state in states.items():
            window = number // self.settings.walkers
            recording = snapshot.recordings[number] if snapshot.recordings else None
            self.walkers[number] = Recorder(
                observables, iteration.bulk, window, iteration.observed, state, recording
            )
            self.walkers[number].follow(iteration.plan)

    def exchange(self, world: World) -> Exchange:
        return Exchange(world, self.walkers, self.settings)

    def steps_per_round(self) -> int:
        return int(self.iteration.plan.moves.steps.sum()) * self.settings.walkers

    def report(self, walker: Recorder, counters: Counters) -> Report:
        state = walker.state
        return Report(
            state.track,
            state.tallies,
            state.wang_landau,
            walker.blocks(),
            counters.exchange_seconds,
        )

    def check(self, reports: list[Report], counters: Counters, interrupted: bool) -> Decision:
        self.last_check = Check(self.kernel, self.settings, self.iteration, counters, reports)
        if interrupted or counters.steps > self.most_steps:
            return Decision(None)
        order, iteration, next_check = self.last_check.decide()
        return Decision(
            None if order == STOP else next_check, (order, iteration), self.last_check.progress
        )

    def follow(self, order: tuple[str, Iteration]) -> None:
        action, self.iteration = order
        if action in (BEGIN, CLEAR):
            recordings = self._new_recordings()
            for number, walker in self.walkers.items():
                walker.begin(self.iteration.plan, keep_wang_landau=action == CLEAR)
                walker.recording = recordings[number] if recordings else None

    def _new_recordings(self) -> list[Recording]:
        plan, at = self.iteration.plan, self.iteration.observed
        if self.records and plan.frozen and self.iteration.burnt_in and at in plan.estimate.found:
            return new_recordings(self.settings, plan, self.ensemble.network.edge_count, at)
        return []

    def state_of(self, walker: Recorder) -> tuple[WalkerState, Recording | None]:
        return walker.state, walker.recording

    def snapshot(
        self, counters: Counters, states: list[tuple[WalkerState, Recording | None]], finished: bool
    ) -> DensitySnapshot:
        walkers, recordings = [each for each, _ in states], [each for _, each in states if each]
        return DensitySnapshot(self.iteration, counters, walkers, recordings)

    def result(
        self, snapshot: DensitySnapshot, interruption: str | None
    ) -> tuple[Histograms, FinalState]:
        matchings = np.array([state.matching for state in snapshot.walkers])
        final_state = FinalState(self.last_check.final_plan(), self.iteration.burnt_in, matchings)
        histograms = self.last_check.histograms(interruption)
        density = density_of(histograms)
        # What a relative tolerance allows on top is common to the far end and the observed count.
        final_state.error = float(np.fmin(density.error.max(initial=0), self.settings.tolerance))
        if snapshot.recordings and density.converged:
            final_state.recorders = [
                RecorderState(replace(state, totals=[]), recording)
                for state, recording in zip(snapshot.walkers, snapshot.recordings, strict=True)
            ]
        return histograms, final_state
