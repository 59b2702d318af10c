"""Constrained sampling: frozen weights over the whole range, and uniform graphs at one count."""

from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.samples import Measures, Samples
from motifwalk.analysis.series import inefficiency, log_sum
from motifwalk.arrays import Floats, Integers
from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import CROSSINGS
from motifwalk.motifs.names import motifs_of
from motifwalk.parallel import World
from motifwalk.sampling.plan import Plan
from motifwalk.sampling.recorder import Gauge, Hits, Recorder, Recording
from motifwalk.sampling.replica_exchange import Ending
from motifwalk.sampling.settings import Budget, Request, Settings
from motifwalk.sampling.streams import PHASE, PROBES, SAMPLING, stream_for
from motifwalk.sampling.survey import not_found
from motifwalk.sampling.team import CHECK_GROWTH, Listener, Progress, Team, Tempo, numbers_here
from motifwalk.sampling.walker import new_state

LEAST_EFFECTIVE = 50  # below which a correlation time cannot be measured
SPACING = 2  # between the networks that are handed out, in statistical inefficiencies
LEAST_CAPACITY = 1024


def _home_window(plan: Plan, at: int) -> tuple[int, float]:
    """The window that spends most of its time at this count, and how much."""
    ln_occupancy = (plan.log_weights() + plan.guess.ln_rho)[:, plan.guess.known]
    column = int(plan.guess.known[: plan.guess.entry(at)].sum())
    shares = np.exp(ln_occupancy[:, column] - log_sum(ln_occupancy))
    return int(shares.argmax()), float(shares.max())


def _power_of_two_below(value: float) -> int:
    return 1 << max(int(value), 1).bit_length() - 1


def _no_hits(
    ensemble: Ensemble, settings: Settings, request: Request, share: float, walker: int
) -> Hits:
    capacity = max(LEAST_CAPACITY, int(4 * _effective_wanted(request)))
    return Hits(
        tally=int(stream_for(settings, PHASE, walker)[0]) >> 3,
        # A graph takes longer than this to change, and about as long to measure.
        stride=_power_of_two_below(share * max(16 * ensemble.network.edge_count, 1000)),
        capacity=capacity,
        kept_every=_power_of_two_below(capacity / 4 / request.networks) if request.networks else 0,
    )


def _effective_wanted(request: Request) -> int:
    return max(request.effective, SPACING * request.networks, LEAST_EFFECTIVE)


@dataclass
class _Series:
    """The hits of all walkers at one stride, in order of time."""

    measures: Floats
    kept: Integers  # rows that have a graph
    sources: list[tuple[int, int]]  # of each such graph: the walker, and the place in its list

    @property
    def effective(self) -> float:
        return _effective(self.measures)


def _effective(measures: Floats) -> float:
    return float(len(measures) / inefficiency(measures).max()) if len(measures) else 0.0


def _in_order(walkers: list[Hits | None]) -> _Series:
    stride = max(hits.stride for hits in walkers if hits)
    rows = []
    for walker, hits in enumerate(walkers):
        place = -1
        for (tally, round_number), measures in (
            zip(hits.marks, hits.measures, strict=True) if hits else ()
        ):
            assert hits is not None
            place += hits.keeps(tally)
            if tally % stride == 0:
                kept = hits.kept_every and tally % (stride * hits.kept_every) == 0
                rows.append((round_number, walker, tally, place if kept else -1, measures))
    rows.sort(key=lambda row: row[:3])
    kept_rows = np.flatnonzero([row[3] >= 0 for row in rows])
    return _Series(
        np.array([row[4] for row in rows]), kept_rows, [(rows[i][1], rows[i][3]) for i in kept_rows]
    )


def _shortcomings(
    series: _Series, round_trips: int, plan: Plan, request: Request
) -> list[tuple[float, str]]:
    """For each target that is not met yet, how much of it is done, and that in words."""
    effective, wanted = series.effective, _effective_wanted(request)
    targets = [
        (effective, wanted, f"effective samples were drawn at {request.at}"),
        (len(series.kept), request.networks, "networks were drawn"),
    ]
    if plan.guess.ends[0] < plan.guess.ends[1]:
        targets.append((round_trips, request.round_trips, "round trips were made while sampling"))
    return [
        (have / want, f"{int(have)} of {want} {what}")
        for have, want, what in targets
        if have < want
    ]


def _measures(rows: Floats, motifs: int) -> Measures:
    rows = rows.reshape(len(rows), -1) if len(rows) else np.zeros((0, motifs + 1))
    return Measures(rows[:, :motifs].astype(np.int64), rows[:, motifs])


def _without_graphs(hits: Hits | None) -> Hits | None:
    return hits and Hits(**{**vars(hits), "matchings": []})


def constrained_sampling(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    ending: Ending,
    request: Request,
    budget: Budget,
    listener: Listener,
) -> Samples | None:
    """Run on all ranks. Rank 0 gets the result."""
    plan, at, tempo = ending.plan, request.at, Tempo(next_check=64)
    guess = plan.guess
    if not (guess.inner[0] <= at <= guess.inner[1] and guess.known[guess.entry(at)]):
        found = guess.first_count + np.flatnonzero(guess.known)
        raise InputError(
            not_found(settings.motif, (at, at), int(found[np.abs(found - at).argmin()]))
        )
    home, share = _home_window(plan, at)
    gauge, walkers = Gauge(ensemble, stream_for(settings, PROBES)), {}
    for number in numbers_here(world, settings):
        window = number // settings.walkers
        state = new_state(
            ensemble,
            settings.motif,
            ending.matchings[number],
            stream_for(settings, SAMPLING, number),
        )
        hits = _no_hits(ensemble, settings, request, share, number) if window == home else None
        walkers[number] = Recorder(
            gauge, settings.motif, ending.bulk, window, state, at, Recording(hits)
        )
        walkers[number].begin(plan)
    team = Team(world, settings, walkers, budget, tempo)

    finished = False
    while not finished:
        interruption = team.play(int(plan.moves.steps.sum()) * settings.walkers)
        reports = world.gather(
            {
                n: (w.state.track[CROSSINGS], _without_graphs(w.recording.hits))
                for n, w in walkers.items()
            }
        )
        decision = None
        if world.rank == 0:
            round_trips, series = (
                int(sum(report[0] for report in reports)) // 2,
                _in_order([r[1] for r in reports]),
            )
            lacking = _shortcomings(series, round_trips, plan, request)
            done = min([part for part, _ in lacking], default=1.0)
            figures = {"effective": series.effective, "round_trips": round_trips, "done": done}
            listener(Progress(settings.motif, "sampling", tempo.steps, tempo.seconds, figures))
            growth = np.clip(0.8 / max(done, 1e-9), CHECK_GROWTH, 2)
            decision = bool(interruption or not lacking), int(growth * tempo.rounds)
        finished, tempo.next_check = world.broadcast(decision)

    parts = world.gather({n: (w.recording, w.state.tallies.visits) for n, w in walkers.items()})
    if world.rank != 0:
        return None
    reasons = [text for _, text in lacking]
    if reasons and interruption:
        reasons.insert(0, interruption)
    if not ending.burnt_in:
        reasons.append(
            "the search for weights ended before every configuration had forgotten its start"
        )
    chosen = (
        np.linspace(0, len(series.kept) - 1, min(request.networks, len(series.kept)))
        .round()
        .astype(int)
    )
    sources = [series.sources[index] for index in chosen]
    networks = [ensemble.pairs(parts[walker][0].hits.matchings[place]) for walker, place in sources]  # type: ignore[union-attr]

    motifs = motifs_of(ensemble.directed)
    by_time = [
        row
        for rows in zip(*(recording.records for recording, _ in parts), strict=True)
        for row in rows
    ]
    records = _measures(np.array(by_time), len(motifs))
    # A record stands for a round, so a walker's steps count by the share of a round that they are.
    occupancy = sum(
        visits / plan.moves.steps[n // settings.walkers] for n, (_, visits) in enumerate(parts)
    )
    entries = (records.census[:, motifs.index(settings.motif)] - guess.first_count).clip(
        0, guess.size - 1
    )
    return Samples(
        motif=settings.motif,
        at=at,
        hits=_measures(series.measures, len(motifs)),
        effective=series.effective,
        networks=np.array(networks, dtype=np.int32).reshape(
            len(networks), ensemble.network.edge_count, 2
        ),
        network_hits=series.kept[chosen],
        networks_effective=min(_effective(series.measures[series.kept[chosen]]), series.effective)
        if len(chosen) >= LEAST_EFFECTIVE
        else min(len(chosen), series.effective),
        records=records,
        record_weights=((entries > 0) & (entries < guess.size - 1))
        / np.asarray(occupancy)[entries],
        round_trips=round_trips,
        steps=tempo.steps,
        seconds=tempo.seconds,
        converged=not reasons,
        reasons=reasons,
    )
