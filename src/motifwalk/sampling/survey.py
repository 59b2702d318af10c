"""The first look at an ensemble: where its bulk lies, how far it reaches, and a start for each window."""

from dataclasses import dataclass

import numpy as np

from motifwalk.arrays import Floats, Matchings
from motifwalk.errors import InputError
from motifwalk.kernel import moves as kinds
from motifwalk.kernel import tables
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import COUNT, MOVE_COLUMNS, NEVER, TRACK_SIZE, Walk, walk
from motifwalk.motifs.names import motifs_of
from motifwalk.sampling.guess import Guess
from motifwalk.sampling.plan import Plan, hard_edges, wang_landau_plan
from motifwalk.sampling.settings import Settings
from motifwalk.sampling.streams import SURVEY, stream_for
from motifwalk.sampling.tuning import first_moves
from motifwalk.sampling.wang_landau import first_fill_factor

WIDEST_RANGE = 1_000_000
_TABLE_REACH = 4096
_STEEPEST_TILT = 30.0


@dataclass
class Survey:
    observed: int
    bulk: tuple[int, int]  # holds most of the null
    plan: Plan
    starts: Matchings  # one for each window


class Scout:
    """One graph that is pushed about. Nothing that it sees enters a result."""

    def __init__(self, ensemble: Ensemble, settings: Settings) -> None:
        self.ensemble, self.motif = ensemble, settings.motif
        self.observable = tables.observable(settings.motif)
        self.stream = stream_for(settings, SURVEY)
        self.clock = 0
        mixed = first_moves(ensemble, 1).parts[0]
        plain = np.zeros_like(mixed)
        plain[kinds.CYCLE] = mixed[kinds.CYCLE]
        plain[kinds.UNIFORM] = kinds.MENU_SIZE - plain.sum()
        even = np.ones((2, ensemble.network.node_count))
        self.plain, self.mixed = (
            tables.proposal(ensemble.degrees, parts, even) for parts in (plain, mixed)
        )
        self.place(ensemble.observed)

    def place(self, matching: Matchings) -> None:
        self.graph = self.ensemble.graph(matching)
        column = motifs_of(self.ensemble.directed).index(self.motif)
        self.count = int(self.ensemble.census(self.graph)[column])

    def run(self, steps: int, tilt: float = 0.0, goal: int = 0) -> None:
        """Walk under the weight exp(tilt × count); if tilted, only until the goal is passed."""
        size = 4 * _TABLE_REACH
        goal = min(max(goal, self.count - _TABLE_REACH), self.count + _TABLE_REACH)
        watched = (goal, NEVER) if tilt > 0 else (-1, goal) if tilt < 0 else (0, -1)
        track = np.zeros(TRACK_SIZE, dtype=np.int64)
        track[COUNT] = self.count
        unused: Floats = np.zeros(size)
        state = Walk(
            log_weight=tilt * np.arange(size),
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
        proposal = self.mixed if tilt else self.plain
        self.clock, _ = walk(
            self.graph,
            self.observable,
            proposal,
            state,
            self.stream,
            self.clock,
            self.clock + steps,
            1,
        )
        self.count = int(track[COUNT])

    def steer(self, goal: int) -> None:
        """Anneal until the count passes the goal. If it stalls, end at the best graph seen."""
        sign, spell = (
            (1 if goal > self.count else -1),
            max(5000, 20 * self.ensemble.network.edge_count),
        )
        start, tilt, idle = self.count, 0.02, 0
        best, best_matching = self.count, self.graph.mate.copy()
        while sign * (goal - self.count) > 0 and idle < 10:
            self.run(spell, sign * tilt, goal)
            progress = sign * (self.count - best)
            if progress > 0:
                best, best_matching = self.count, self.graph.mate.copy()
            if progress <= abs(best - start) / 50:
                idle += tilt == _STEEPEST_TILT
                tilt = min(1.15 * tilt, _STEEPEST_TILT)
        self.place(best_matching)


def _first_range(settings: Settings, observed: int, null: Floats) -> tuple[int, int]:
    if settings.span is not None:
        return min(settings.span[0], int(np.quantile(null, 0.1))), max(
            settings.span[1], int(np.quantile(null, 0.9))
        )
    # Generous, because a range is cut for free and extended only by more Wang-Landau.
    mean, spread = null.mean(), null.std()
    slope = np.clip(abs(observed - mean) / max(spread**2, 1), 1 / (1 + spread), 1)
    reach, margin = 9 * spread + 12, 10 / slope
    return max(0, int(min(mean - reach, observed - margin))), int(
        max(mean + reach, observed + margin)
    )


def _leeway(reach: int, centre: int) -> int:
    """How far beyond the end of annealing a patient walk might still get."""
    return abs(reach - centre) // 4 + 16


def survey(ensemble: Ensemble, settings: Settings) -> Survey:
    scout = Scout(ensemble, settings)
    observed, edges = scout.count, ensemble.network.edge_count
    scout.run(max(20 * edges, 50_000))
    null = np.zeros(64)
    for draw in range(len(null)):
        scout.run(max(edges // 2, 2500))
        null[draw] = scout.count
    typical, centre = scout.graph.mate.copy(), scout.count

    wanted = _first_range(settings, observed, null)
    extremes, limits = [], []
    for sign, goal in zip((-1, 1), wanted, strict=True):
        scout.place(typical)
        if sign * (goal - centre) > 0:
            scout.steer(int(np.clip(goal, centre - WIDEST_RANGE, centre + WIDEST_RANGE)))
        if sign * scout.count < sign * observed <= sign * goal:
            scout.place(ensemble.observed)
        extremes.append((scout.count, scout.graph.mate.copy()))
        limits.append(sign * min(sign * goal, sign * scout.count + _leeway(scout.count, centre)))
    low, high = min(limits[0], centre), max(limits[1], centre)
    if settings.span is not None and (settings.span[0] > high or settings.span[1] < low):
        nearest = extremes[settings.span[0] > high][0]
        raise InputError(not_found(settings.motif, settings.span, nearest))
    if high - low >= WIDEST_RANGE:
        raise InputError(
            f"the counts of {settings.motif} to cover run from {low} to {high}, "
            f"and the limit is {WIDEST_RANGE:,} counts: ask for a span nearer the null's {centre}"
        )

    guess = Guess(low - 1, np.zeros(high - low + 3), np.zeros(high - low + 3, dtype=bool))
    seen = [observed, *null.astype(int), *(count for count, _ in extremes)]
    guess.known[[guess.entry(count) for count in seen if low <= count <= high]] = True
    # An extreme that jumped past its goal shows that the range is filled up to there.
    for count, _ in extremes:
        guess.known[guess.entry(count)] = True
    middles = guess.first_count + hard_edges(guess, settings.windows).sum(axis=1) // 2
    starts, counts = np.tile(typical, (settings.windows, 1)), np.full(settings.windows, centre)
    for sign, (count, matching) in zip((-1, 1), extremes, strict=True):
        scout.place(matching)
        for window in np.flatnonzero(sign * (middles - centre) > 0)[::-sign]:
            if sign * (scout.count - middles[window]) > 0:
                scout.steer(int(middles[window]))
            starts[window], counts[window] = scout.graph.mate, scout.count
    fill_factor = first_fill_factor(guess, settings.windows, edges)
    plan = wang_landau_plan(
        guess, first_moves(ensemble, settings.windows), fill_factor, counts[:, None]
    )
    bulk = np.quantile(null, [0.05, 0.95], method="nearest")
    return Survey(observed, (int(bulk[0]), int(bulk[1])), plan, starts)


def not_found(motif: str, span: tuple[int, int], nearest: int) -> str:
    counts = f"of {span[0]}" if span[0] == span[1] else f"from {span[0]} to {span[1]}"
    return f"no network with these degrees and a {motif} count {counts} was found; the nearest found has {nearest}"
