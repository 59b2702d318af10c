"""Constrained sampling: frozen weights over the whole range, and uniform graphs at one count."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from motifwalk.analysis.samples import Samples
from motifwalk.analysis.series import log_sum
from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.weights import CROSSINGS
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.settings import Request, Settings
from motifwalk.sampling.density.cores import missed_core
from motifwalk.sampling.density.pilot import not_found
from motifwalk.sampling.density.replica_exchange import FinalState
from motifwalk.sampling.draw import thinning
from motifwalk.sampling.draw.recorder import Hits, Observables, Recorder, Recording
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.runtime.driver import CHECK_GROWTH, Counters, Driver
from motifwalk.sampling.runtime.ranks import World, on_first_rank
from motifwalk.sampling.runtime.streams import PHASE, PROBES, SAMPLING, stream_for
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.tuning import Tallies, lowest_acceptance, slowest_window
from motifwalk.sampling.windows.walker import WalkerState, begun, new_state
from motifwalk.support.arrays import Floats, Integers

LEAST_CAPACITY = 1024
RECORDED_STEPS = 8_000_000


@dataclass
class RecorderState:
    state: WalkerState
    recording: Recording


@dataclass
class SamplingSnapshot:
    """A whole run, taken before a check."""

    origin: str  # a digest of the final state that it started from
    request: Request
    counters: Counters
    walkers: list[RecorderState]
    finished: bool


def _shares_at(plan: Plan, at: int) -> Floats:
    """How much of its time each window spends at this count."""
    ln_occupancy = (plan.log_weights() + plan.estimate.ln_rho)[:, plan.estimate.known]
    column = int(plan.estimate.known[: plan.estimate.entry(at)].sum())
    return np.exp(ln_occupancy[:, column] - log_sum(ln_occupancy))


def _power_of_two_below(value: float) -> int:
    return 1 << max(int(value), 1).bit_length() - 1


def _first_recorders(
    ensemble: Ensemble, settings: Settings, final_state: FinalState, request: Request
) -> list[RecorderState]:
    estimate, at = final_state.plan.estimate, request.at
    found = estimate.first_count + 1 + np.flatnonzero(estimate.known[1:-1])
    if at not in found:
        raise InputError(
            not_found(settings.motif, (at, at), int(found[np.abs(found - at).argmin()]))
        )
    shares = _shares_at(final_state.plan, at)
    capacity, recorders = max(LEAST_CAPACITY, 4 * thinning.wanted(request)[0]), []
    for number, matching in enumerate(final_state.matchings):
        window, stream = number // settings.walkers, stream_for(settings, SAMPLING, number)
        hits = Hits(
            tally=int(stream_for(settings, PHASE, number)[0]) >> 3,
            # A graph takes longer than this to change, and about as long to measure.
            stride=_power_of_two_below(shares.max() * max(16 * ensemble.network.edge_count, 1000)),
            capacity=capacity,
            kept_every=request.networks and _power_of_two_below(capacity / 4 / request.networks),
        )
        state = begun(
            new_state(ensemble, settings.motif, matching, stream),
            ensemble,
            final_state.plan,
            window,
        )
        recorders.append(
            RecorderState(state, Recording(hits if 8 * shares[window] >= shares.max() else None))
        )
    return recorders


@dataclass
class _Report:
    crossings: int
    tallies: Tallies
    hits: Hits | None  # without their graphs


class _Check:
    """One check, on rank 0."""

    def __init__(
        self, motifs: int, plan: Plan, request: Request, counters: Counters, reports: list[_Report]
    ) -> None:
        self.visits: list[Integers] = [report.tallies.visits for report in reports]
        self.round_trips = sum(report.crossings // 2 for report in reports)
        self.series = thinning.in_order(
            [report.hits for report in reports], motifs, counters.rounds
        )
        lacking = thinning.shortcomings(self.series, self.round_trips, plan, request)
        self.reasons = [text for _, text in lacking]
        done = min([part for part, _ in lacking], default=1.0)
        self.next_check = int(np.clip(0.8 / max(done, 1e-9), CHECK_GROWTH, 2) * counters.rounds)
        windows = [report.tallies for report in reports[:: len(reports) // plan.windows]]
        effective, graphs = thinning.wanted(request)
        self.progress = Progress(
            "sampling",
            seconds_at_end=counters.seconds / done if done else None,
            effective=self.series.effective_graphs
            if graphs == effective
            else self.series.effective,
            effective_wanted=effective,
            round_trips=self.round_trips,
            round_trips_wanted=request.round_trips,
            exchange_acceptance=lowest_acceptance(windows),
            slowest_window=slowest_window(windows),
        )


def _report(walker: Recorder) -> _Report:
    hits, state = walker.recording.hits, walker.state
    return _Report(int(state.track[CROSSINGS]), state.tallies, hits and replace(hits, matchings=[]))


def _samples(
    ensemble: Ensemble,
    motif: str,
    plan: Plan,
    snapshot: SamplingSnapshot,
    check: _Check,
    reasons: list[str],
) -> Samples:
    motifs, series = motifs_of(ensemble.directed), check.series
    recordings = [recorder.recording for recorder in snapshot.walkers]
    graphs = [recording.hits.matchings if recording.hits else [] for recording in recordings]
    chosen, worth = thinning.spread_out(series, snapshot.request.networks)
    networks = np.empty((len(chosen), ensemble.network.edge_count, 2), dtype=np.int32)
    for pairs, index in zip(networks, chosen, strict=True):
        walker, place = series.sources[index]
        pairs[:] = ensemble.pairs(graphs[walker][place])
    records = thinning.records_of(recordings, len(motifs))
    return Samples(
        motif=motif,
        at=snapshot.request.at,
        hits=thinning.measures_of(series.measures, len(motifs)),
        effective=series.effective,
        effective_graphs=series.effective_graphs,
        networks=networks,
        network_hits=series.kept[chosen],
        networks_effective=worth,
        records=records,
        record_weights=thinning.flat_weights(
            plan, check.visits, records.census[:, motifs.index(motif)]
        ),
        round_trips=check.round_trips,
        steps=snapshot.counters.steps,
        seconds=snapshot.counters.seconds,
        converged=not reasons,
        reasons=reasons,
    )


def constrained_sampling(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    final_state: FinalState,
    request: Request,
    controls: Controls,
) -> Samples | None:
    """Run on all ranks, from the checkpoint or else the final state. Rank 0 gets the result."""
    assert ensemble.null == settings.null
    plan, checkpoint, recorders = final_state.plan, controls.checkpoint, []
    origin = hashlib.sha256(final_state.matchings.tobytes()).hexdigest()

    def start() -> Counters:
        stored = checkpoint and checkpoint.load(ensemble.network, settings, SamplingSnapshot)
        # Once the search for weights has gone further, what was drawn under the old ones is moot.
        if checkpoint and stored and stored.origin == origin:
            if stored.request == request:
                recorders.extend(stored.walkers)
                return stored.counters
            if not stored.finished:
                raise checkpoint.refusal(
                    f"{stored.request.networks} networks "
                    f"and {stored.request.effective} effective samples asked for"
                )
        recorders.extend(_first_recorders(ensemble, settings, final_state, request))
        # Averages across the range need many records, which cost little where rounds are short.
        rounds = RECORDED_STEPS // int(plan.moves.steps.sum()) if request.effective else 0
        return Counters(next_check=max(64, rounds))

    def snapshot() -> SamplingSnapshot:
        mine = {
            number: RecorderState(walker.state, walker.recording)
            for number, walker in walkers.items()
        }
        return SamplingSnapshot(origin, request, counters, world.gather(mine), finished)

    def save() -> None:
        state = snapshot()
        if checkpoint and world.rank == 0:
            checkpoint.save(ensemble.network, settings, state)

    finished = False
    counters, observables = (
        on_first_rank(world, start),
        Observables(ensemble, stream_for(settings, PROBES)),
    )
    walkers = {
        number: Recorder(
            observables,
            settings.motif,
            number // settings.walkers,
            request.at,
            recorder.state,
            recorder.recording,
        )
        for number, recorder in world.scatter(recorders).items()
    }
    recorders.clear()
    for walker in walkers.values():
        walker.follow(plan)
    driver = Driver(world, settings, walkers, controls, counters, save)

    while True:
        interruption = driver.play(int(plan.moves.steps.sum()) * settings.walkers)
        reports, decision = (
            world.gather({number: _report(walker) for number, walker in walkers.items()}),
            None,
        )
        if world.rank == 0:
            check = _Check(len(motifs_of(ensemble.directed)), plan, request, counters, reports)
            driver.report(check.progress)
            decision = check.next_check if check.reasons and not interruption else 0
        if not (next_check := world.broadcast(decision)):
            break
        counters.next_check = next_check

    # With this a workflow that repeats the rule, say under another budget, need not sample again.
    finished = not interruption
    driver.renew_budget()
    driver.save()
    final = snapshot()
    if world.rank != 0:
        return None
    reasons = [interruption, *check.reasons] if interruption else check.reasons
    if not final_state.burnt_in:
        reasons.append(
            "the search for weights ended before every configuration had forgotten its start"
        )
    reasons += missed_core(ensemble, settings.motif, plan.estimate, request.at)
    return _samples(ensemble, settings.motif, plan, final, check, reasons)
