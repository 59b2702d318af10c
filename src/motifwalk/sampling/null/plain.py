"""The stage that rewires without a bias, until its records are settled and far enough apart."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from motifwalk.analysis.degrees import has_one_graph
from motifwalk.analysis.plain import PlainSamples
from motifwalk.analysis.samples import Measures
from motifwalk.kernel.biases.linear import Linear
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.moves.proposals import MENU_SIZE, RUN_SHIFT
from motifwalk.kernel.random import Stream
from motifwalk.kernel.rewiring import Rewiring
from motifwalk.kernel.tallies import new_counts, new_track
from motifwalk.model.settings import PlainRequest, Settings
from motifwalk.sampling.mixtures import plain_parts
from motifwalk.sampling.null import spacing
from motifwalk.sampling.null.measures import EDGE_PROBES, Census, Measurer, kept_degrees
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.runtime.driver import drive
from motifwalk.sampling.runtime.ranks import World, on_first_rank
from motifwalk.sampling.runtime.stage import Counters, Decision, Stage
from motifwalk.sampling.runtime.streams import PROBES, SAMPLING, stream_for
from motifwalk.support.arrays import Floats, Matchings

# The first spacing to try. A swap moves two edges, so at best e^−3 of them then stay in place.
STEPS_PER_EDGE = 1.5
FIRST_RECORDS = 16  # of each walker, at the first check of a spacing
LEAST_RECORDS = 256  # of all walkers, to measure a correlation
SPACINGS_BETWEEN_NETWORKS = 4  # since a user may look at anything in a whole network


@dataclass
class PlainSchedule:
    every: int = 1  # rounds between records
    drawing_from: int | None = None  # the round at which records end and networks begin


@dataclass
class PlainState:
    matching: Matchings
    stream: Stream
    rounds: int = 0
    records: list[Floats] = field(default_factory=list)
    networks: list[Matchings] = field(default_factory=list)


@dataclass
class PlainSnapshot:
    request: PlainRequest
    motifs: list[str]
    schedule: PlainSchedule
    counters: Counters
    walkers: list[PlainState]
    finished: bool


class _Walker:
    def __init__(self, stage: "PlainSampling", state: PlainState) -> None:
        self.stage, self.state = stage, state
        self.graph = stage.ensemble.graph(state.matching)
        state.matching = self.graph.mate

    def play_round(self) -> None:
        stage, state, schedule = self.stage, self.state, self.stage.schedule
        stage.kernel.walk(
            self.graph, Linear(0.0), stage.proposal, stage.counts, state.stream, 0, stage.steps
        )
        state.rounds += 1
        if schedule.drawing_from is None:
            if state.rounds % schedule.every == 0:
                state.records.append(stage.measure(self.graph))
        elif (state.rounds - schedule.drawing_from) % stage.rounds_between_networks == 0:
            state.networks.append(state.matching.copy())

    def drop_tables(self) -> None:
        """It has none but its graph."""


@dataclass
class _Verdict:
    """What the records show."""

    burn_in: int = 0
    settled: Floats | None = None  # the records after it, if it is over
    too_close: bool = False
    frozen: bool = False


class PlainSampling(Stage[_Walker, PlainSamples]):
    """Whenever successive records are correlated, the spacing doubles and half of them go."""

    snapshot_kind = PlainSnapshot

    def __init__(
        self,
        ensemble: Ensemble,
        settings: Settings,
        controls: Controls,
        request: PlainRequest,
        census: Census,
    ) -> None:
        super().__init__(ensemble, settings, controls)
        self.request, self.census, self.schedule = request, census, PlainSchedule()
        self.kernel, self.counts = Rewiring(ensemble), new_counts(new_track(0))
        self.proposal = self.kernel.proposal(plain_parts(self.kernel))
        self.measure = Measurer(ensemble, census, stream_for(settings, PROBES))
        edges, menu = ensemble.network.edge_count, MENU_SIZE << RUN_SHIFT
        self.steps = menu * math.ceil(STEPS_PER_EDGE * edges / menu)
        self.walker_count = request.walker_count(edges)
        self.records_each = -(-max(request.samples, LEAST_RECORDS) // self.walker_count)
        self.one_graph = has_one_graph(kept_degrees(ensemble))
        # A step proposes any one swap with a chance of about 1/2M² or more.
        self.steps_to_thaw = 100 * edges**2 + 10_000_000

    @property
    def rounds_between_networks(self) -> int:
        return SPACINGS_BETWEEN_NETWORKS * self.schedule.every

    def _first_state(self, number: int) -> PlainState:
        return PlainState(self.ensemble.observed, stream_for(self.settings, SAMPLING, number))

    def compile(self) -> None:
        _Walker(self, self._first_state(0)).play_round()

    def start(self, stored: PlainSnapshot | None) -> PlainSnapshot:
        if stored and self.controls.checkpoint:
            if (stored.request, stored.motifs) == (self.request, self.census.motifs):
                return stored
            if not stored.finished:
                raise self.controls.checkpoint.refusal(
                    f"{stored.request.samples or stored.request.networks} samples "
                    f"of {len(stored.motifs)} motifs asked for"
                )
        states = [self._first_state(number) for number in range(self.walker_count)]
        return self.snapshot(Counters(next_check=FIRST_RECORDS), states, False)

    def set_up(self, snapshot: PlainSnapshot, states: dict[int, PlainState]) -> None:
        self.schedule = snapshot.schedule
        self.walkers = {number: _Walker(self, state) for number, state in states.items()}

    def steps_per_round(self) -> int:
        return self.steps * self.walker_count

    def report(self, walker: _Walker, counters: Counters) -> Floats:
        return np.array(walker.state.records)

    def _is_frozen(self, records: Floats) -> bool:
        return not self.one_graph and not np.ptp(records[..., EDGE_PROBES], axis=(0, 1)).any()

    def _judge(self, by_walker: list[Floats]) -> _Verdict:
        records = np.stack(by_walker, axis=1)
        if len(records) < FIRST_RECORDS:  # a budget has ended the stage
            return _Verdict(frozen=len(records) > 1 and self._is_frozen(records))
        burn_in, middle = spacing.burn_in(records), len(records) // 2
        late = records[min(burn_in, middle) :]
        frozen = self._is_frozen(late)
        too_close = frozen or spacing.are_too_close(late)
        settled = late if burn_in <= middle and not too_close else None
        return _Verdict(burn_in, settled, too_close, frozen)

    def check(self, reports: list[Floats], counters: Counters, interrupted: bool) -> Decision:
        verdict, schedule, rounds = self._judge(reports), self.schedule, counters.rounds
        if verdict.frozen and counters.steps >= self.steps_to_thaw:
            return Decision(None)
        if verdict.too_close:
            schedule = PlainSchedule(2 * schedule.every)
        if verdict.settled is None:
            later = -(-3 * rounds // (2 * schedule.every))
            next_check = max(later, FIRST_RECORDS) * schedule.every
            return Decision(next_check, schedule, Progress("measuring burn-in and spacing"))
        recorded = (verdict.burn_in + self.records_each) * schedule.every
        if schedule.drawing_from is None and rounds >= recorded:
            schedule = replace(schedule, drawing_from=rounds)
        networks_each = -(-self.request.networks // self.walker_count)
        end = (schedule.drawing_from or recorded) + networks_each * self.rounds_between_networks
        next_check = min(end if schedule.drawing_from else recorded, 2 * rounds)
        progress = Progress("plain sampling", seconds_at_end=counters.seconds * end / rounds)
        return Decision(next_check if rounds < end else None, schedule, progress)

    def follow(self, order: PlainSchedule) -> None:
        if order.every > self.schedule.every:
            for walker in self.walkers.values():
                del walker.state.records[::2]
        self.schedule = order

    def state_of(self, walker: _Walker) -> PlainState:
        return walker.state

    def snapshot(
        self, counters: Counters, states: list[PlainState], finished: bool
    ) -> PlainSnapshot:
        motifs = self.census.motifs
        return PlainSnapshot(self.request, motifs, self.schedule, counters, states, finished)

    def _shortcomings(self, verdict: _Verdict, networks: int) -> list[str]:
        if verdict.frozen:
            return ["the walk is frozen, and the degrees do not prove that there is one network"]
        if verdict.too_close:
            return ["successive samples are still correlated"]
        if verdict.settled is None:
            return ["the walk is not known to have forgotten the observed network"]
        if (drawn := len(verdict.settled)) < self.records_each:
            wanted = self.records_each * self.walker_count
            return [f"{drawn * self.walker_count} of {wanted} samples were drawn"]
        if networks < self.request.networks:
            return [f"{networks} of {self.request.networks} networks were drawn"]
        return []

    def _measures(self, rows: Floats | list[Floats]) -> Measures:
        motifs = len(self.census.motifs)
        table = np.reshape(rows, (len(rows), -1 if len(rows) else motifs + 1))
        return Measures(table[:, :motifs].astype(np.int64), table[:, motifs])

    def result(self, snapshot: PlainSnapshot, interruption: str | None) -> PlainSamples:
        ensemble, states, request = self.ensemble, snapshot.walkers, self.request
        verdict = self._judge([np.array(state.records) for state in states])
        rows, effective = np.zeros((0, 0)), 0.0
        if verdict.settled is not None:
            # Each walker's records stay together, so that blocks of rows show their memory.
            rows = np.concatenate(verdict.settled[-self.records_each :].swapaxes(0, 1))
            rows = rows[: request.samples or None]
            counts = verdict.settled[..., : len(self.census.motifs)]
            effective = len(rows) / spacing.inefficiency(counts)
        by_time = zip(*(state.networks for state in states), strict=True)
        drawn = [matching for each in by_time for matching in each][: request.networks]
        networks = np.empty((len(drawn), ensemble.network.edge_count, 2), dtype=np.int32)
        for pairs, matching in zip(networks, drawn, strict=True):
            pairs[:] = ensemble.pairs(matching)
        reasons = self._shortcomings(verdict, len(drawn))
        steps_apart = self.schedule.every * self.steps
        return PlainSamples(
            motifs=self.census.motifs,
            observed=self.census.count(ensemble.graph(ensemble.observed)),
            fixed=self.census.fixed,
            measures=self._measures(rows),
            effective=effective,
            networks=networks,
            network_measures=self._measures([self.measure(ensemble.graph(m)) for m in drawn]),
            burn_in=verdict.burn_in * steps_apart,
            spacing=steps_apart,
            steps=snapshot.counters.steps,
            seconds=snapshot.counters.seconds,
            converged=not reasons,
            reasons=[interruption, *reasons] if interruption and reasons else reasons,
        )


def plain_samples(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    request: PlainRequest,
    census: Census,
    controls: Controls,
) -> PlainSamples | None:
    def compiled() -> PlainSampling:
        stage = PlainSampling(ensemble, settings, controls, request, census)
        stage.compile()
        return stage

    # Rank 0 compiles if need be, and the others then load what it has cached.
    first: list[PlainSampling] = []
    on_first_rank(world, lambda: first.append(compiled()))
    return drive(world, first[0] if first else compiled())
