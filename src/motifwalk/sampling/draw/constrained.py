"""Constrained sampling: frozen weights over the whole range, and uniform graphs at one count."""

import hashlib
import math
from dataclasses import dataclass, replace

import numpy as np

from motifwalk.analysis.degrees import has_one_graph
from motifwalk.analysis.samples import TAPER_SHIFTS, Samples
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.tallies import CROSSINGS
from motifwalk.model.settings import Request, Settings
from motifwalk.sampling.density.replica_exchange import FinalState
from motifwalk.sampling.draw import thinning
from motifwalk.sampling.draw.beginning import Beginning
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.runtime.stage import CHECK_GROWTH, Counters, Decision, Stage
from motifwalk.sampling.windows.estimate import taper
from motifwalk.sampling.windows.exchange import Exchange
from motifwalk.sampling.windows.mobility import accepted_moves, degrees_of, fixed_with, trapped
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.recorder import (
    Hits,
    Observables,
    Recorder,
    RecorderState,
)
from motifwalk.sampling.windows.tallies import Tallies, lowest_acceptance, slowest_window
from motifwalk.support.arrays import Floats, Integers

MOST_GROWTH, CONCENTRATED_GROWTH = 2.0, 1.25  # of the rounds, from one check to the next


@dataclass
class SamplingSnapshot:
    origin: str  # a digest of the final state that it started from
    request: Request
    counters: Counters
    walkers: list[RecorderState]
    finished: bool


@dataclass
class _Report:
    crossings: int
    tallies: Tallies
    hits: Hits | None  # without their graphs


def _mobility(ensemble: Ensemble, reports: list[_Report]) -> thinning.Mobility:
    moves = accepted_moves(ensemble, [report.tallies for report in reports])
    seen = [r.hits.relabellings for r in reports if r.hits and r.hits.relabellings]
    edges, motifs = np.min(seen or [(1, 1)], axis=0).tolist()
    return thinning.Mobility(
        math.inf if has_one_graph(degrees_of(ensemble)) else moves, (edges, motifs)
    )


class _Check:
    """One check, on rank 0."""

    def __init__(
        self,
        observables: Observables,
        plan: Plan,
        request: Request,
        counters: Counters,
        reports: list[_Report],
        most_growth: float,
    ) -> None:
        self.visits: list[Integers] = [report.tallies.visits for report in reports]
        self.round_trips = sum(report.crossings // 2 for report in reports)
        self.series = thinning.in_order(
            [report.hits for report in reports],
            len(observables.motifs),
            counters.rounds,
            _mobility(observables.kernel.ensemble, reports),
        )
        lacking = thinning.shortcomings(self.series, self.round_trips, plan, request)
        self.reasons = [text for _, text in lacking]
        if fault := trapped(np.array([report.crossings for report in reports])):
            self.reasons.append(fault)
        done = min([part for part, _ in lacking], default=1.0)
        growth = np.clip(0.8 / max(done, 1e-9), CHECK_GROWTH, most_growth)
        self.next_check = int(growth * counters.rounds)
        windows = [report.tallies for report in reports[:: len(reports) // plan.windows]]
        effective, graphs = thinning.wanted(request)
        self.progress = Progress(
            "sampling",
            # Nothing says when a trapped configuration will get free.
            seconds_at_end=counters.seconds / done if done and (lacking or not fault) else None,
            effective=self.series.effective_graphs
            if graphs == effective
            else self.series.effective,
            effective_wanted=effective,
            round_trips=self.round_trips,
            round_trips_wanted=request.round_trips,
            exchange_acceptance=lowest_acceptance(windows),
            slowest_window=slowest_window(windows),
        )


class ConstrainedSampling(Stage[Recorder, Samples]):
    """It starts from the checkpoint, or else from where the density ended."""

    snapshot_kind = SamplingSnapshot

    def __init__(
        self,
        observables: Observables,
        settings: Settings,
        controls: Controls,
        final_state: FinalState,
        request: Request,
    ) -> None:
        super().__init__(observables.kernel.ensemble, settings, controls)
        self.final_state, self.request = final_state, request
        self.beginning = Beginning(observables, settings, final_state, request)
        self.plan = self.beginning.plan
        self.origin = hashlib.sha256(final_state.matchings.tobytes()).hexdigest()
        self.kernel, self.observables = observables.kernel, observables

    def start(self, stored: SamplingSnapshot | None) -> SamplingSnapshot:
        checkpoint, request = self.controls.checkpoint, self.request
        # Once the search for weights has gone further, what was drawn under the old ones is moot.
        if checkpoint and stored and stored.origin == self.origin:
            if stored.request == request:
                return stored
            # A workflow may repeat a finished rule with another request.
            if not stored.finished:
                raise checkpoint.refusal(
                    f"{stored.request.networks} networks "
                    f"and {stored.request.effective} effective samples asked for"
                )
        recorders = self.beginning.recorders()
        played = recorders[0].state.rounds
        steps, first_check = played * self.steps_per_round(), self.beginning.least_rounds
        counters = Counters(max(first_check, played), played, steps, budget_steps=steps)
        return self.snapshot(counters, recorders, False)

    def set_up(self, snapshot: SamplingSnapshot, states: dict[int, RecorderState]) -> None:
        self.walkers = {}
        for number, each in states.items():
            window = number // self.settings.walkers
            walker = Recorder(
                self.observables, None, window, self.request.at, each.state, each.recording
            )
            walker.follow(self.plan)
            self.walkers[number] = walker

    def exchange(self, world: World) -> Exchange:
        return Exchange(world, self.walkers, self.settings)

    def steps_per_round(self) -> int:
        return int(self.plan.moves.steps.sum()) * self.settings.walkers

    def report(self, walker: Recorder, counters: Counters) -> _Report:
        hits, state = walker.hits, walker.state
        return _Report(
            int(state.track[CROSSINGS]), state.tallies, hits and replace(hits, matchings=[])
        )

    def check(self, reports: list[_Report], counters: Counters, interrupted: bool) -> Decision:
        # Under concentrated weights the rest comes sooner than the rounds so far suggest.
        most_growth = MOST_GROWTH if self.plan is self.final_state.plan else CONCENTRATED_GROWTH
        check = self.last_check = _Check(
            self.observables, self.plan, self.request, counters, reports, most_growth
        )
        return Decision(check.next_check if check.reasons else None, progress=check.progress)

    def state_of(self, walker: Recorder) -> RecorderState:
        assert walker.recording is not None
        return RecorderState(walker.state, walker.recording)

    def snapshot(
        self, counters: Counters, states: list[RecorderState], finished: bool
    ) -> SamplingSnapshot:
        return SamplingSnapshot(self.origin, self.request, counters, states, finished)

    def _reasons(self, interruption: str | None) -> list[str]:
        reasons = [*filter(None, [interruption]), *self.last_check.reasons]
        if not self.final_state.burnt_in:
            reasons.append(
                "the search for weights ended before every configuration had forgotten its start"
            )
        return reasons + self.final_state.faults

    def _taper(self, counts: Integers, errors: float = 0.0) -> Floats:
        estimate, shift = self.plan.estimate, errors * self.final_state.error
        by_entry = taper(estimate, self.kernel.observed_count, shift)
        return by_entry.take(counts - estimate.first_count, mode="clip")

    def result(self, snapshot: SamplingSnapshot, interruption: str | None) -> Samples:
        ensemble, motif, plan, check = (
            self.ensemble,
            self.settings.motif,
            self.plan,
            self.last_check,
        )
        motifs, series, reasons = self.observables.motifs, check.series, self._reasons(interruption)
        recordings = [recorder.recording for recorder in snapshot.walkers]
        graphs = [recording.hits.matchings if recording.hits else [] for recording in recordings]
        chosen, worth = thinning.spread_out(series, snapshot.request.networks)
        networks = np.empty((len(chosen), ensemble.network.edge_count, 2), dtype=np.int32)
        for pairs, index in zip(networks, chosen, strict=True):
            walker, place = series.sources[index]
            pairs[:] = ensemble.pairs(graphs[walker][place])
        records = thinning.records_of(recordings, len(motifs))
        counts = records.census[:, motifs.index(motif)]
        shifted = np.array([self._taper(counts, errors) for errors in TAPER_SHIFTS])
        return Samples(
            motif=motif,
            motifs=motifs,
            at=snapshot.request.at,
            hits=thinning.measures_of(series.measures, len(motifs)),
            effective=series.effective,
            effective_graphs=series.effective_graphs,
            networks=networks,
            network_hits=series.kept[chosen],
            networks_effective=worth,
            records=records,
            record_weights=thinning.flat_weights(plan, check.visits, counts),
            record_taper=None if self.settings.span else self._taper(counts),
            shifted_tapers=None if self.settings.span else shifted,
            round_trips=check.round_trips,
            steps=snapshot.counters.steps,
            seconds=snapshot.counters.seconds,
            converged=not reasons,
            reasons=reasons,
            fixed=fixed_with(ensemble, motif),
        )
