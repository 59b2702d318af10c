"""Constrained sampling: frozen weights over the whole range, and uniform graphs at one count."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from motifwalk.analysis.samples import Samples
from motifwalk.analysis.series import log_sum
from motifwalk.arrays import Floats, Integers
from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.weights import CROSSINGS
from motifwalk.motifs.names import motifs_of
from motifwalk.parallel import World, on_first_rank
from motifwalk.sampling import harvest
from motifwalk.sampling.controls import Controls, Progress
from motifwalk.sampling.cores import missed_core
from motifwalk.sampling.plan import Plan
from motifwalk.sampling.recorder import Gauge, Hits, Recorder, Recording
from motifwalk.sampling.replica_exchange import Ending
from motifwalk.sampling.settings import Request, Settings
from motifwalk.sampling.streams import PHASE, PROBES, SAMPLING, stream_for
from motifwalk.sampling.survey import not_found
from motifwalk.sampling.team import CHECK_GROWTH, Team, Tempo
from motifwalk.sampling.tuning import Tallies, lowest_acceptance, slowest_window
from motifwalk.sampling.walker import WalkerState, begun, new_state

LEAST_CAPACITY = 1024
RECORDED_STEPS = 8_000_000


@dataclass
class Seat:
    state: WalkerState
    recording: Recording


@dataclass
class Snapshot:
    """A whole run, taken before a check."""

    origin: str  # a digest of the ending that it started from
    request: Request
    tempo: Tempo
    walkers: list[Seat]
    finished: bool


def _shares_at(plan: Plan, at: int) -> Floats:
    """How much of its time each window spends at this count."""
    ln_occupancy = (plan.log_weights() + plan.guess.ln_rho)[:, plan.guess.known]
    column = int(plan.guess.known[: plan.guess.entry(at)].sum())
    return np.exp(ln_occupancy[:, column] - log_sum(ln_occupancy))


def _power_of_two_below(value: float) -> int:
    return 1 << max(int(value), 1).bit_length() - 1


def _first_seats(
    ensemble: Ensemble, settings: Settings, ending: Ending, request: Request
) -> list[Seat]:
    guess, at = ending.plan.guess, request.at
    found = guess.first_count + 1 + np.flatnonzero(guess.known[1:-1])
    if at not in found:
        raise InputError(
            not_found(settings.motif, (at, at), int(found[np.abs(found - at).argmin()]))
        )
    shares = _shares_at(ending.plan, at)
    capacity, seats = max(LEAST_CAPACITY, 4 * harvest.wanted(request)[0]), []
    for number, matching in enumerate(ending.matchings):
        window, stream = number // settings.walkers, stream_for(settings, SAMPLING, number)
        hits = Hits(
            tally=int(stream_for(settings, PHASE, number)[0]) >> 3,
            # A graph takes longer than this to change, and about as long to measure.
            stride=_power_of_two_below(shares.max() * max(16 * ensemble.network.edge_count, 1000)),
            capacity=capacity,
            kept_every=request.networks and _power_of_two_below(capacity / 4 / request.networks),
        )
        state = begun(
            new_state(ensemble, settings.motif, matching, stream), ensemble, ending.plan, window
        )
        seats.append(Seat(state, Recording(hits if 8 * shares[window] >= shares.max() else None)))
    return seats


@dataclass
class _Report:
    crossings: int
    tallies: Tallies
    hits: Hits | None  # without their graphs


class _Judge:
    """One check, on rank 0."""

    def __init__(
        self, motifs: int, plan: Plan, request: Request, tempo: Tempo, reports: list[_Report]
    ) -> None:
        self.visits: list[Integers] = [report.tallies.visits for report in reports]
        self.round_trips = sum(report.crossings // 2 for report in reports)
        self.series = harvest.in_order([report.hits for report in reports], motifs, tempo.rounds)
        lacking = harvest.shortcomings(self.series, self.round_trips, plan, request)
        self.reasons = [text for _, text in lacking]
        done = min([part for part, _ in lacking], default=1.0)
        self.next_check = int(np.clip(0.8 / max(done, 1e-9), CHECK_GROWTH, 2) * tempo.rounds)
        windows = [report.tallies for report in reports[:: len(reports) // plan.windows]]
        effective, graphs = harvest.wanted(request)
        self.progress = Progress(
            "sampling",
            seconds_at_end=tempo.seconds / done if done else None,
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
    snapshot: Snapshot,
    judge: _Judge,
    reasons: list[str],
) -> Samples:
    motifs, series = motifs_of(ensemble.directed), judge.series
    recordings = [seat.recording for seat in snapshot.walkers]
    graphs = [recording.hits.matchings if recording.hits else [] for recording in recordings]
    chosen, worth = harvest.spread_out(series, snapshot.request.networks)
    networks = np.empty((len(chosen), ensemble.network.edge_count, 2), dtype=np.int32)
    for pairs, index in zip(networks, chosen, strict=True):
        walker, place = series.sources[index]
        pairs[:] = ensemble.pairs(graphs[walker][place])
    records = harvest.records_of(recordings, len(motifs))
    return Samples(
        motif=motif,
        at=snapshot.request.at,
        hits=harvest.measures_of(series.measures, len(motifs)),
        effective=series.effective,
        effective_graphs=series.effective_graphs,
        networks=networks,
        network_hits=series.kept[chosen],
        networks_effective=worth,
        records=records,
        record_weights=harvest.flat_weights(
            plan, judge.visits, records.census[:, motifs.index(motif)]
        ),
        round_trips=judge.round_trips,
        steps=snapshot.tempo.steps,
        seconds=snapshot.tempo.seconds,
        converged=not reasons,
        reasons=reasons,
    )


def constrained_sampling(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    ending: Ending,
    request: Request,
    controls: Controls,
) -> Samples | None:
    """Run on all ranks, from the checkpoint or else from the ending. Rank 0 gets the result."""
    assert ensemble.null == settings.null
    plan, checkpoint, seats = ending.plan, controls.checkpoint, []
    origin = hashlib.sha256(ending.matchings.tobytes()).hexdigest()

    def start() -> Tempo:
        stored = checkpoint and checkpoint.load(ensemble.network, settings, Snapshot)
        # Once the search for weights has gone further, what was drawn under the old ones is moot.
        if checkpoint and stored and stored.origin == origin:
            if stored.request == request:
                seats.extend(stored.walkers)
                return stored.tempo
            if not stored.finished:
                raise checkpoint.refusal(
                    f"{stored.request.networks} networks "
                    f"and {stored.request.effective} effective samples asked for"
                )
        seats.extend(_first_seats(ensemble, settings, ending, request))
        # Averages across the range need many records, which cost little where rounds are short.
        rounds = RECORDED_STEPS // int(plan.moves.steps.sum()) if request.effective else 0
        return Tempo(next_check=max(64, rounds))

    def snapshot() -> Snapshot:
        mine = {number: Seat(walker.state, walker.recording) for number, walker in walkers.items()}
        return Snapshot(origin, request, tempo, world.gather(mine), finished)

    def save() -> None:
        state = snapshot()
        if checkpoint and world.rank == 0:
            checkpoint.save(ensemble.network, settings, state)

    finished = False
    tempo, gauge = on_first_rank(world, start), Gauge(ensemble, stream_for(settings, PROBES))
    walkers = {
        number: Recorder(
            gauge,
            settings.motif,
            number // settings.walkers,
            request.at,
            seat.state,
            seat.recording,
        )
        for number, seat in world.scatter(seats).items()
    }
    seats.clear()
    for walker in walkers.values():
        walker.follow(plan)
    team = Team(world, settings, walkers, controls, tempo, save)

    while True:
        interruption = team.play(int(plan.moves.steps.sum()) * settings.walkers)
        reports, decision = (
            world.gather({number: _report(walker) for number, walker in walkers.items()}),
            None,
        )
        if world.rank == 0:
            judge = _Judge(len(motifs_of(ensemble.directed)), plan, request, tempo, reports)
            team.report(judge.progress)
            decision = judge.next_check if judge.reasons and not interruption else 0
        if not (next_check := world.broadcast(decision)):
            break
        tempo.next_check = next_check

    # With this a workflow that repeats the rule, say under another budget, need not sample again.
    finished = not interruption
    team.renew_budget()
    team.save()
    final = snapshot()
    if world.rank != 0:
        return None
    reasons = [interruption, *judge.reasons] if interruption else judge.reasons
    if not ending.burnt_in:
        reasons.append(
            "the search for weights ended before every configuration had forgotten its start"
        )
    reasons += missed_core(ensemble, settings.motif, plan.guess, request.at)
    return _samples(ensemble, settings.motif, plan, final, judge, reasons)
