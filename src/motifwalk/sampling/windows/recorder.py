"""A walker that records the graphs it passes, on schedules that the graphs cannot influence."""

from dataclasses import dataclass, field

import numpy as np

from motifwalk.analysis.degrees import edge_relabellings, node_relabellings
from motifwalk.analysis.series import log_sum
from motifwalk.kernel.graph.stubs import Graph
from motifwalk.kernel.moves.proposals import Proposal
from motifwalk.kernel.random import Stream
from motifwalk.kernel.walk import Kernel
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.streams import PHASE, stream_for
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.walker import Walker, WalkerState
from motifwalk.support.arrays import Floats, Integers, Matchings

MOST_RECORDS = 8192
PROBE_COUNT = 4
HITS_PER_RELABELLING = 32
LEAST_CAPACITY = 1024


@dataclass
class Hits:
    """The graphs at the target count, one for every `stride` steps that end on that count.

    Counting steps, not arrivals, makes them uniform: the first graph to arrive is not. The tally
    starts at a random phase, so that the first hit is no exception.
    """

    tally: int
    stride: int  # a power of two, doubled whenever `capacity` is reached
    capacity: int
    kept_every: int  # of the hits, how many go to one that keeps its graph; 0 for none
    marks: list[Integers] = field(default_factory=list)  # the tally and the round of each hit
    measures: list[Floats] = field(default_factory=list)
    matchings: list[Matchings] = field(default_factory=list)
    relabellings: tuple[int, int] | None = None  # the fewest of any hit that was looked at

    def keeps(self, tally: int) -> bool:
        return self.kept_every > 0 and tally % (self.stride * self.kept_every) == 0

    def thin(self) -> None:
        kept = [int(mark[0]) for mark in self.marks if self.keeps(int(mark[0]))]
        self.stride *= 2
        self.matchings = [
            graph for tally, graph in zip(kept, self.matchings, strict=True) if self.keeps(tally)
        ]
        rows = [row for row, mark in enumerate(self.marks) if mark[0] % self.stride == 0]
        self.marks, self.measures = (
            [self.marks[row] for row in rows],
            [self.measures[row] for row in rows],
        )


@dataclass
class Recording:
    hits: Hits | None  # only in the windows that often come to the target
    every: int = 1  # rounds between records
    records: list[Floats] = field(default_factory=list)  # of the whole range, whatever the count


@dataclass
class RecorderState:
    state: WalkerState
    recording: Recording


def _power_of_two_below(value: float) -> int:
    return 1 << max(int(value), 1).bit_length() - 1


def _shares_at(plan: Plan, at: int) -> Floats:
    """How much of its time each window spends at this count."""
    ln_occupancy = (plan.log_weights() + plan.estimate.ln_rho)[:, plan.estimate.known]
    column = int(plan.estimate.known[: plan.estimate.entry(at)].sum())
    return np.exp(ln_occupancy[:, column] - log_sum(ln_occupancy))


def new_recordings(
    settings: Settings,
    plan: Plan,
    edges: int,
    at: int,
    capacity: int = LEAST_CAPACITY,
    networks: int = 0,
) -> list[Recording]:
    """One for each walker."""
    shares, recordings = _shares_at(plan, at), []
    for number in range(settings.walker_count):
        hits = Hits(
            tally=int(stream_for(settings, PHASE, number)[0]) >> 3,
            # A graph takes longer than this to change, and about as long to measure.
            stride=_power_of_two_below(shares.max() * max(16 * edges, 1000)),
            capacity=capacity,
            kept_every=networks and _power_of_two_below(capacity / 4 / networks),
        )
        comes_often = 8 * shares[number // settings.walkers] >= shares.max()
        recordings.append(Recording(hits if comes_often else None))
    return recordings


class Observables:
    """Measures a graph: the counts of `motifs`, then Σ k_u k_v over the edges, then some probes.

    The probes are random projections of the edges, and of where the motifs sit. They drift as
    slowly as anything in the graph does, so they show how far apart samples must be.
    """

    def __init__(self, kernel: Kernel, stream: Stream) -> None:
        self.kernel, ensemble = kernel, kernel.ensemble
        self.in_census = kernel.name in (motifs := motifs_of(ensemble.directed))
        self.motifs = list(motifs) if self.in_census else [*motifs, kernel.name]
        values = np.random.default_rng(stream).standard_normal((8, ensemble.network.node_count))
        out_degree, in_degree = ensemble.degrees
        stubs = ensemble.out_stubs if ensemble.directed else slice(len(ensemble.owner))
        self.stubs, self.tails = stubs, ensemble.owner[stubs]
        # Probes are sums of whole numbers, so that their order, and with it rounding, cannot vary.
        self.tail_values, self.head_values = 1024 * values[:2], values[2:4]
        self.motif_values = np.rint(1024 * values[4:]).reshape(2, -1)
        self.degree_factors = (
            out_degree[self.tails] / (1 if ensemble.directed else 2),
            in_degree.astype(float),
        )

    def basics(self, graph: Graph) -> Floats:
        tail_factor, head_factor = self.degree_factors
        degree_product = tail_factor @ head_factor[graph.neighbour[self.stubs]]
        own = [] if self.in_census else [self.kernel.count(graph)]
        return np.concatenate([self.kernel.ensemble.census(graph), own, [degree_product]])

    def with_probes(self, graph: Graph) -> Floats:
        tails = self.tail_values.take(self.tails, axis=1)
        edges = np.rint(tails * self.head_values.take(graph.neighbour[self.stubs], axis=1)).sum(1)
        motifs = self.motif_values @ self.kernel.involvement(graph).ravel()
        return np.concatenate([self.basics(graph), edges, motifs])

    def relabellings(self, graph: Graph) -> tuple[int, int]:
        """At least how many values the probes of the edges, and of the motifs, must take."""
        class_of, heads = self.kernel.ensemble.class_of, graph.neighbour[self.stubs]
        involvement = np.rint(self.kernel.involvement(graph)).astype(np.int64)
        return edge_relabellings(class_of, self.tails, heads), max(
            node_relabellings(class_of, side) for side in involvement
        )


class Recorder(Walker):
    """Recording draws no random numbers, so the walk is the same without it."""

    def __init__(
        self,
        observables: Observables,
        bulk: tuple[int, int] | None,
        window: int,
        at: int,
        state: WalkerState,
        recording: Recording | None,
    ) -> None:
        super().__init__(observables.kernel, bulk, window, state)
        self.observables, self.at, self.recording = observables, at, recording

    @property
    def hits(self) -> Hits | None:
        return self.recording.hits if self.recording else None

    def follow(self, plan: Plan) -> None:
        super().follow(plan)
        self.counts = self.counts._replace(watched_low=self.at, watched_high=self.at)

    def run_to(self, stop: int, proposal: Proposal) -> None:
        hits, state = self.hits, self.state
        if hits is None:
            super().run_to(stop, proposal)
            return
        while state.clock < stop:
            countdown = hits.stride - hits.tally % hits.stride
            left = self.step_until(stop, countdown, proposal)
            hits.tally += countdown - left
            if left == 0:
                if len(hits.marks) % HITS_PER_RELABELLING == 0:
                    now = self.observables.relabellings(self.graph)
                    before = hits.relabellings or now
                    hits.relabellings = min(now[0], before[0]), min(now[1], before[1])
                hits.marks.append(np.array([hits.tally, state.rounds]))
                hits.measures.append(self.observables.with_probes(self.graph))
                if hits.keeps(hits.tally):
                    hits.matchings.append(state.matching.copy())
                if len(hits.marks) >= hits.capacity:
                    hits.thin()

    def play_round(self) -> None:
        super().play_round()
        recording = self.recording
        if recording and self.state.rounds % recording.every == 0:
            if len(recording.records) == MOST_RECORDS:
                del recording.records[::2]
                recording.every *= 2
            if self.state.rounds % recording.every == 0:
                recording.records.append(self.observables.basics(self.graph))
