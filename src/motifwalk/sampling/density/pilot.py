"""The first look at an ensemble: its bulk, its reach, and a start for each window."""

import time
from dataclasses import dataclass

import numpy as np

from motifwalk.errors import InputError, StoppedError
from motifwalk.kernel import moves as kinds
from motifwalk.kernel import tables
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph import rebuild
from motifwalk.kernel.walk import walk
from motifwalk.kernel.weights import COUNT, MOVE_COLUMNS, NEVER, TRACK_SIZE, Walk
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.runtime.streams import PILOT, stream_for
from motifwalk.sampling.windows.estimate import DensityEstimate
from motifwalk.sampling.windows.plan import Plan, hard_edges, wang_landau_plan
from motifwalk.sampling.windows.tuning import first_moves
from motifwalk.sampling.windows.wang_landau import first_fill_factor
from motifwalk.support.arrays import Floats, Integers, Matchings

WIDEST_RANGE = 1_000_000
_TABLE_REACH = 4096
_STEEPEST_TILT = 30.0
_TAIL_WORK, _WORK_PAST_OBSERVED = 50.0, 25.0


@dataclass
class PilotRun:
    observed: int
    bulk: tuple[int, int]  # holds most of the null
    plan: Plan
    starts: Matchings  # one for each window


class Annealer:
    """One graph that is pushed about. Nothing that it sees enters a result."""

    def __init__(
        self, ensemble: Ensemble, settings: Settings, controls: Controls | None = None
    ) -> None:
        self.ensemble, self.motif = ensemble, settings.motif
        self.observable = tables.observable(settings.motif, ensemble.keeps_mutual)
        self.stream = stream_for(settings, PILOT)
        self.controls, self.start = controls or Controls(), time.monotonic()
        self.clock, self.first_tilt = 0, 0.5
        self.seen: set[int] = set()
        mixed = first_moves(ensemble, 1).parts[0]
        even = np.ones((2, ensemble.network.node_count))
        self.mixed = tables.proposal(ensemble, mixed, even)
        # With the mixture's cycle reversals and excursions, uniform swaps reach every graph.
        needed = np.isin(self.mixed.menu, [kinds.CYCLE, kinds.EXCURSION])
        self.plain = self.mixed._replace(
            menu=np.where(needed, self.mixed.menu, np.uint8(kinds.UNIFORM))
        )
        self.births = tables.only_births(self.mixed) if mixed[kinds.BIRTH] else None
        self.graph = ensemble.graph(ensemble.observed)
        self.place(ensemble.observed)

    def place(self, matching: Matchings) -> None:
        self.graph.mate[:] = matching
        rebuild(self.graph)
        column = motifs_of(self.ensemble.directed).index(self.motif)
        self.count = int(self.ensemble.census(self.graph)[column])

    def run(self, steps: int, tilt: float = 0.0, goal: int = 0) -> None:
        """Walk under the weight exp(tilt × count); if tilted, only until the goal is passed."""
        self.controls.listener(Progress("survey", self.clock, time.monotonic() - self.start))
        if reason := self.controls.alarm():
            raise StoppedError(reason)
        size = 4 * _TABLE_REACH
        goal = min(max(goal, self.count - _TABLE_REACH), self.count + _TABLE_REACH)
        watched = (goal, NEVER) if tilt > 0 else (-1, goal) if tilt < 0 else (0, -1)
        track = np.zeros(TRACK_SIZE, dtype=np.int64)
        track[COUNT] = self.count
        unused: Floats = np.zeros(size)
        state = Walk(
            log_weight=np.arange(size, dtype=np.float64) * tilt,
            penalty=unused,
            knot_position=unused,
            histogram=np.zeros(size, dtype=np.int64),
            jumps=unused,
            travel=unused,
            moves=np.zeros(kinds.KINDS * MOVE_COLUMNS, dtype=np.int64),
            track=track,
            first_count=self.count - size // 2,
            last_entry=size - 1,
            fill_factor=0.0,
            low_end=-1,
            high_end=NEVER,
            stride=NEVER,
            watched_low=watched[0],
            watched_high=watched[1],
        )
        spells = (
            [self.mixed, self.births]
            if tilt and self.births
            else [self.mixed if tilt else self.plain]
        )
        for proposal in spells:
            if proposal is self.births:
                self.ensemble.census(self.graph, proposal.triangles)
            stop = self.clock + steps // len(spells) + 1
            self.clock, _ = walk(
                self.graph, self.observable, proposal, state, self.stream, self.clock, stop, 1
            )
        self.count = int(track[COUNT])
        self.seen.update((state.first_count + 1 + np.flatnonzero(state.histogram[1:-1])).tolist())

    def steer(self, goal: int, sign: int, depth: float = 0.0, tilt: float = 0.0) -> float:
        """Anneal until the count passes the goal and ln ρ has fallen by `depth`; return the tilt.

        The fall is Σ tilt × change, which errs high. A stall ends at the best graph seen.
        """
        edges = self.ensemble.network.edge_count
        spell = max(5000, min(20 * edges, 400_000), edges)
        start, tilt, idle = self.count, tilt or self.first_tilt, 0
        best, best_matching = self.count, self.graph.mate.copy()
        while (sign * (goal - self.count) > 0 or depth > 0) and idle < 10:
            before = self.count
            self.run(
                spell, sign * tilt, goal if depth <= 0 else before + sign * int(1 + depth / tilt)
            )
            depth -= tilt * sign * (self.count - before)
            progress = sign * (self.count - best)
            if progress > 0:
                best, best_matching = self.count, self.graph.mate.copy()
            if progress <= abs(best - start) / 50:
                idle += tilt == _STEEPEST_TILT
                # Within a few spreads of the null no transition lurks, so the tilt can rise faster.
                tilt = min((1.5 if tilt < 8 * self.first_tilt < 1 else 1.15) * tilt, _STEEPEST_TILT)
        self.place(best_matching)
        return tilt

    def null_counts(self) -> Integers:
        edges, counts = self.ensemble.network.edge_count, np.zeros(64, dtype=np.int64)
        self.run(max(50_000, min(20 * edges, 1_000_000), 6 * edges))
        for draw in range(len(counts)):
            self.run(max(2500, min(edges // 2, 10_000), edges // 8))
            counts[draw] = self.count
        self.first_tilt = 0.5 / max(float(counts.std()), 1.0)
        return counts

    def explore(self, sign: int, observed: int, goal: int | None) -> int:
        """Go out from the bulk to the goal, or by default past the tail and the observed count.

        Returns where the range should end. That is generous, because a range is cut for free but
        extended only by more Wang-Landau.
        """
        centre = self.count
        if goal is None:
            tilt = self.steer(centre, sign, _TAIL_WORK)
            goal = self.count + 2 * sign
            if sign * (observed - self.count) > 0:
                tilt = self.steer(observed, sign, tilt=tilt)
            goal = sign * max(sign * goal, sign * observed + 4 + int(_WORK_PAST_OBSERVED / tilt))
            self.steer(max(goal, 0), sign, tilt=tilt)
        else:
            self.steer(int(np.clip(goal, 0, centre + WIDEST_RANGE)), sign)
        if sign * self.count < sign * observed <= sign * goal:
            self.place(self.ensemble.observed)
        # A patient walk may get somewhat further than annealing did.
        leeway = abs(self.count - centre) // 4 + 16
        return max(0, sign * min(sign * goal, sign * self.count + leeway))


def pilot_run(ensemble: Ensemble, settings: Settings, controls: Controls | None = None) -> PilotRun:
    annealer = Annealer(ensemble, settings, controls)
    observed = annealer.count
    null = annealer.null_counts()
    bulk_low, bulk_high = np.quantile(null, [0.05, 0.95], method="nearest").tolist()
    typical, centre = annealer.graph.mate.copy(), annealer.count

    extremes, limits = [], []
    for sign, goal in zip((-1, 1), settings.span or (None, None), strict=True):
        annealer.place(typical)
        limits.append(annealer.explore(sign, observed, goal))
        extremes.append((annealer.count, annealer.graph.mate.copy()))
    if settings.span and settings.span[0] > limits[1]:
        raise InputError(not_found(settings.motif, settings.span, extremes[1][0]))
    if settings.span and settings.span[1] < limits[0]:
        raise InputError(not_found(settings.motif, settings.span, extremes[0][0]))
    low, high = min(limits[0], bulk_low, centre), max(limits[1], bulk_high, centre)
    if high - low >= WIDEST_RANGE:
        raise InputError(
            f"the counts of {settings.motif} to cover run from {low} to {high}, and the limit is "
            f"{WIDEST_RANGE:,} counts: ask for a span nearer the null's {centre}"
        )

    estimate = DensityEstimate(
        low - 1, np.zeros(high - low + 3), np.zeros(high - low + 3, dtype=bool)
    )
    estimate.known[[estimate.entry(count) for count in annealer.seen | {observed}]] = True
    middles = estimate.first_count + hard_edges(estimate, settings.windows).sum(axis=1) // 2
    starts, counts = np.tile(typical, (settings.windows, 1)), np.full(settings.windows, centre)
    for sign, (_, matching) in zip((-1, 1), extremes, strict=True):
        annealer.place(matching)
        for window in np.flatnonzero(sign * (middles - centre) > 0)[::-sign]:
            annealer.steer(int(middles[window]), -sign)
            starts[window], counts[window] = annealer.graph.mate, annealer.count
    fill_factor = first_fill_factor(estimate, settings.windows, ensemble.network.edge_count)
    moves = first_moves(ensemble, settings.windows)
    plan = wang_landau_plan(estimate, moves, fill_factor, counts[:, None])
    return PilotRun(observed, (bulk_low, bulk_high), plan, starts)


def not_found(motif: str, span: tuple[int, int], nearest: int) -> str:
    counts = f"of {span[0]}" if span[0] == span[1] else f"from {span[0]} to {span[1]}"
    return (
        f"no network with these degrees and a {motif} count {counts} was found; "
        f"the nearest found has {nearest}"
    )
