"""The decisions of a density run: when to freeze the weights, when to improve them, when to stop.

Rank 0 takes them at each check, from the walkers' reports alone.
"""

from dataclasses import dataclass, replace

import numpy as np

from motifwalk.analysis.density import Histograms, density_of
from motifwalk.analysis.stitch import Blocks, pooled
from motifwalk.arrays import Floats, Integers
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.weights import COUNT, CROSSINGS, RENEWED
from motifwalk.sampling import tuning, wang_landau
from motifwalk.sampling.controls import Progress
from motifwalk.sampling.cores import missed_core
from motifwalk.sampling.guess import Guess, default_span, extension, resized, shortfall
from motifwalk.sampling.plan import Plan, frozen_plan, wang_landau_plan
from motifwalk.sampling.settings import Settings
from motifwalk.sampling.team import CHECK_GROWTH, Tempo
from motifwalk.sampling.tuning import Tallies
from motifwalk.sampling.wang_landau import Flood

# What the walkers do after a check.
GO_ON, CLEAR, BEGIN, STOP = "go on", "clear", "begin", "stop"

SLACK = 1.5  # in ln ρ, between cutting a range and extending it again
LEAST_GAIN = 1.6  # in the speed of round trips, for which new weights are worth a fresh start
MOST_MISSES = 4


@dataclass
class Report:
    track: Integers
    tallies: Tallies
    flood: Flood | None
    blocks: Blocks
    exchange_seconds: float


@dataclass
class Course:
    observed: int
    bulk: tuple[int, int]
    plan: Plan
    first_round: int = 0  # of this plan
    burnt_in: bool = False  # whether every configuration had forgotten its start by then
    tuned: bool = False  # whether the target comes from a walk under frozen weights
    misses: int = 0  # plans in a row that left known counts unvisited


def by_window(reports: list[Report], settings: Settings) -> list[list[Report]]:
    return [
        reports[first : first + settings.walkers]
        for first in range(0, len(reports), settings.walkers)
    ]


class Judge:
    """One check."""

    def __init__(
        self,
        ensemble: Ensemble,
        settings: Settings,
        course: Course,
        tempo: Tempo,
        reports: list[Report],
    ) -> None:
        self.ensemble, self.settings, self.course, self.tempo, self.reports = (
            ensemble,
            settings,
            course,
            tempo,
            reports,
        )
        self.plan = course.plan
        self.windows = [
            tuning.summed([r.tallies for r in window]) for window in by_window(reports, settings)
        ]
        self.total = tuning.summed(self.windows)
        self.known = self.plan.guess.known | (self.total.visits > 0)
        self.tracks = np.array([report.track for report in reports])
        self.round_trips = int((self.tracks[:, CROSSINGS] // 2).sum())
        self.progress = Progress(
            "frozen weights" if self.plan.frozen else "Wang-Landau",
            exchange_acceptance=tuning.lowest_acceptance(self.windows),
            slowest_window=tuning.slowest_window(self.windows),
        )

    def _wanted(self, guess: Guess, slack: float) -> tuple[int, int]:
        low, high = self.settings.span or default_span(guess, self.course.observed, slack)
        return min(low, self.course.bulk[0]), max(high, self.course.bulk[1])

    def _guess(self) -> Guess:
        """The best guess that can be had now."""
        if not self.total.visits.any():
            return self.plan.guess
        if self.plan.frozen:
            trust = (
                (self.round_trips + 2) / (self.round_trips + 4)
                if self.total.visits[self.known].all()
                else 1
            )
            return tuning.refined_guess(self.plan, self.windows, trust)
        return wang_landau.merged(self.plan, [r.flood for r in self.reports if r.flood], self.known)

    def histograms(self, interruption: str | None = None) -> Histograms:
        plan, guess = self.plan, self._guess()
        faults = []
        if not plan.frozen:
            faults.append("Wang-Landau was still learning the weights")
        elif self._found_new_count():
            faults.append("a new count turned up, which the weights do not allow for")
        elif any(shortfall(guess, self._wanted(guess, -SLACK))):
            faults.append("the range does not cover the span yet")
        elif not self.course.burnt_in:
            faults.append("not every configuration had forgotten its start")
        if plan.frozen or any(r.flood and wang_landau.is_settled(r.flood) for r in self.reports):
            faults += self._missed_core(guess)
        tried, accepted = np.array([window.exchanges for window in self.windows])[:-1].T
        return Histograms(
            motif=self.settings.motif,
            observed=self.course.observed,
            first_count=guess.first_count,
            span=self.settings.span or replace(guess, known=self.known).ends,
            known=self.known,
            guess=guess.ln_rho,
            log_weights=plan.log_weights(),
            windows=[
                pooled([r.blocks for r in window])
                for window in by_window(self.reports, self.settings)
            ],
            edges=guess.first_count + plan.edges,
            exchange_acceptance=accepted / np.maximum(tried, 1),
            round_trips=self.round_trips if plan.frozen else 0,
            steps=self.tempo.steps,
            seconds=self.tempo.seconds,
            exchange_seconds=float(np.mean([report.exchange_seconds for report in self.reports])),
            tolerance=self.settings.tolerance,
            least_round_trips=self.settings.least_round_trips,
            faults=[interruption, *faults] if interruption else faults,
        )

    def final_plan(self) -> Plan:
        """Frozen weights from all that is known, for sampling."""
        guess = self._guess()
        target = self.plan.target if self.plan.frozen else np.ones(guess.size)
        return frozen_plan(guess, self.plan.moves, target, tuning.typical_jump(self.total))

    def _missed_core(self, guess: Guess) -> list[str]:
        highest = (self.settings.span or guess.inner)[1]
        return missed_core(self.ensemble, self.settings.motif, guess, highest)

    def _found_new_count(self) -> bool:
        return bool((self.known & ~self.plan.guess.known).any())

    def _begin(self, plan: Plan, rounds: int, **changes: bool | int) -> tuple[str, Course, int]:
        course = replace(
            self.course,
            plan=plan,
            first_round=self.tempo.rounds,
            burnt_in=bool(self.tracks[:, RENEWED].all()),
            **changes,  # type: ignore[arg-type]
        )
        return BEGIN, course, self.tempo.rounds + rounds

    def _flood_again(self, guess: Guess) -> tuple[str, Course, int]:
        """Go back to Wang-Landau, over a longer range if this one falls short."""
        (low, high), wanted = guess.inner, self._wanted(guess, -SLACK)
        short_below, short_above = shortfall(guess, wanted)
        if self.settings.span:
            growth = guess.size // 2 + 16
            lower, higher = max(low - growth, wanted[0]), min(high + growth, wanted[1])
        else:
            lower, higher = (
                max(low - extension(guess.ln_rho[1:]), 0),
                high + extension(guess.ln_rho[-2::-1]),
            )
        guess = resized(guess, lower if short_below else low, higher if short_above else high)
        first = wang_landau.first_fill_factor(
            guess, self.plan.windows, self.ensemble.network.edge_count
        )
        counts = self.tracks[:, COUNT].reshape(self.plan.windows, -1)
        return self._begin(
            wang_landau_plan(guess, self.plan.moves, first / 8, counts), 16, tuned=False, misses=0
        )

    def _freeze(
        self, guess: Guess, target: Floats, **changes: bool | int
    ) -> tuple[str, Course, int]:
        moves = tuning.tuned_moves(self.ensemble, self.plan.moves, self.windows)
        plan = frozen_plan(guess, moves, target, tuning.typical_jump(self.total))
        return self._begin(plan, max(64, self.tempo.rounds // 4), **changes)

    def _check_wang_landau(self) -> tuple[str, Course, int]:
        floods = [report.flood for report in self.reports if report.flood]
        fill_factors = [flood.fill_factor for flood in floods]
        self.progress.fill_factor = max(fill_factors)
        self.progress.slowest_window = 1 + int(np.argmax(fill_factors)) // self.settings.walkers
        if not all(map(wang_landau.is_settled, floods)):
            moves = tuning.tuned_moves(self.ensemble, self.plan.moves, self.windows)
            plan = replace(self.plan, guess=replace(self.plan.guess, known=self.known), moves=moves)
            rounds = max(16, (self.tempo.rounds - self.course.first_round) // 4)
            return CLEAR, replace(self.course, plan=plan), self.tempo.rounds + rounds
        guess = self._guess()
        if any(shortfall(guess, self._wanted(guess, -SLACK))):
            return self._flood_again(guess)
        low, high = self._wanted(guess, SLACK)
        cut = resized(guess, max(low, guess.inner[0]), min(high, guess.inner[1]))
        target = tuning.best_target(tuning.resistance(self.plan, self.total), self.known)
        return self._freeze(cut, target[cut.first_count - guess.first_count :][: cut.size])

    def _check_frozen(self) -> tuple[str, Course, int]:
        density = density_of(self.histograms())
        error = float(density.error.max(initial=0))
        self.progress.error, self.progress.tolerance = error, self.settings.tolerance
        self.progress.round_trips = self.round_trips
        self.progress.round_trips_wanted = self.settings.least_round_trips
        guess, settings = self._guess(), self.settings
        # A walk that has met every other condition without growing a core would go on for ever.
        if len(density.reasons) <= 1 and density.reasons == self._missed_core(guess):
            return STOP, self.course, self.tempo.rounds
        missed = self._found_new_count() or (self.known & (self.total.visits == 0)).any()
        short = any(shortfall(guess, self._wanted(guess, -SLACK)))
        travelled = self.round_trips >= 1 or len(set(self.plan.guess.ends)) == 1
        if (short and travelled) or (missed and self.course.misses >= MOST_MISSES):
            return self._flood_again(guess)

        resistances = tuning.resistance(self.plan, self.total)
        target = tuning.best_target(resistances, self.known)
        costs = [
            tuning.trip_cost(p, resistances, self.known) for p in (self.total.visits / 1.0, target)
        ]
        done = min(
            self.round_trips / settings.least_round_trips,
            (settings.tolerance / max(error, 1e-9)) ** 2,
        )
        rounds = self.tempo.rounds - self.course.first_round
        if done:
            self.progress.seconds_at_end = self.tempo.seconds * (
                1 + rounds / self.tempo.rounds * (1 / min(done, 1) - 1)
            )
        newly_burnt_in = self.tracks[:, RENEWED].all() and not self.course.burnt_in
        worthwhile = costs[0] * (1 - done) > costs[1] * LEAST_GAIN
        if missed or newly_burnt_in or worthwhile or (not self.course.tuned and done < 0.3):
            target = target ** (2 / 3) * self.plan.target ** (1 / 3)
            return self._freeze(
                guess, target, tuned=True, misses=(self.course.misses + 1) * bool(missed)
            )
        growth = np.clip(0.8 / max(done, 1e-9), CHECK_GROWTH, 1.6)
        return GO_ON, self.course, self.course.first_round + int(growth * rounds)

    def decide(self) -> tuple[str, Course, int]:
        """What the walkers do next, under which course, and until which round."""
        return self._check_frozen() if self.plan.frozen else self._check_wang_landau()
