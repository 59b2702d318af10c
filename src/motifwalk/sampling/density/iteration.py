"""The decisions of a density run: when to freeze the weights, when to improve them, when to stop.

Rank 0 takes them at each check, from the walkers' reports alone.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from motifwalk.analysis.density import Histograms, density_of, tolerances_of
from motifwalk.analysis.stitch import Blocks, pooled
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.tallies import COUNT, CROSSINGS, RENEWED
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.controls import Progress
from motifwalk.sampling.runtime.stage import CHECK_GROWTH, Counters
from motifwalk.sampling.windows import tuning, wang_landau
from motifwalk.sampling.windows.estimate import (
    SLACK,
    DensityEstimate,
    default_span,
    extension,
    resized,
    shortfall,
)
from motifwalk.sampling.windows.mobility import accepted_moves, cannot_vary, trapped
from motifwalk.sampling.windows.plan import Moves, Plan, wang_landau_plan
from motifwalk.sampling.windows.tallies import Tallies, lowest_acceptance, slowest_window, summed
from motifwalk.sampling.windows.wang_landau import WangLandauState
from motifwalk.support.arrays import Floats, Integers

# What the walkers do after a check.
GO_ON, CLEAR, BEGIN, STOP = "go on", "clear", "begin", "stop"

# Counts this far beyond the span will be cut, and the last ones that exist can be hard to find.
LEARNING_SLACK = 6.0
LEAST_GAIN = 1.6  # in the speed of round trips, for which new weights are worth a fresh start
MOST_MISSES = 4
LEAST_STEPS, STEPS_PER_SWAP = 3_000_000, 4000
MOST_ROUNDS = 192  # in the least steps, since an exchange and a record cost thousands of steps


@dataclass
class Report:
    track: Integers
    tallies: Tallies
    wang_landau: WangLandauState | None
    blocks: Blocks
    exchange_seconds: float


@dataclass
class Iteration:
    """One set of weights in the multicanonical recursion, and what is known of the ensemble."""

    observed: int
    bulk: tuple[int, int]
    plan: Plan
    first_round: int = 0  # of this plan
    burnt_in: bool = False  # whether every configuration had forgotten its start by then
    tuned: bool = False  # whether the target comes from a walk under frozen weights
    misses: int = 0  # plans in a row that left known counts unvisited


def _least_steps(ensemble: Ensemble) -> int:
    """That the last weights measure for.

    On a small network, lone motifs can make all the round trips before the walk first enters a
    family with a small core. Nothing would then show that ρ lacks it.
    """
    return min(LEAST_STEPS, STEPS_PER_SWAP * ensemble.network.edge_count**2)


def by_window(reports: list[Report], settings: Settings) -> list[list[Report]]:
    return [
        reports[first : first + settings.walkers]
        for first in range(0, len(reports), settings.walkers)
    ]


class Check:
    """One check."""

    def __init__(
        self,
        kernel: Kernel,
        settings: Settings,
        iteration: Iteration,
        counters: Counters,
        reports: list[Report],
    ) -> None:
        self.kernel, self.ensemble, self.settings = kernel, kernel.ensemble, settings
        self.iteration, self.counters, self.reports = iteration, counters, reports
        self.plan = iteration.plan
        self.windows = [
            summed([r.tallies for r in window]) for window in by_window(reports, settings)
        ]
        self.total = summed(self.windows)
        self.known = self.plan.estimate.known | (self.total.visits > 0)
        self.tracks = np.array([report.track for report in reports])
        self.round_trips = int((self.tracks[:, CROSSINGS] // 2).sum())
        self.progress = Progress(
            "frozen weights" if self.plan.frozen else "Wang-Landau",
            exchange_acceptance=lowest_acceptance(self.windows),
            slowest_window=slowest_window(self.windows),
        )

    def _wanted(self, estimate: DensityEstimate, slack: float) -> tuple[int, int]:
        low, high = self.settings.span or default_span(estimate, self.iteration.observed, slack)
        return min(low, self.iteration.bulk[0]), max(high, self.iteration.bulk[1])

    @cached_property
    def _estimate(self) -> DensityEstimate:
        """The best estimate that can be had now."""
        if not self.total.visits.any():
            return self.plan.estimate
        if self.plan.frozen:
            trust = (
                (self.round_trips + 2) / (self.round_trips + 4)
                if self.total.visits[self.known].all()
                else 1
            )
            return tuning.refined_estimate(self.plan, self.windows, trust)
        return wang_landau.merged(
            self.plan, [r.wang_landau for r in self.reports if r.wang_landau], self.known
        )

    def histograms(self, interruption: str | None = None) -> Histograms:
        plan, estimate = self.plan, self._estimate
        faults = []
        if not plan.frozen:
            faults.append("Wang-Landau was still learning the weights")
        elif self._found_new_count():
            faults.append("a new count turned up, which the weights do not allow for")
        elif any(shortfall(estimate, self._wanted(estimate, -SLACK))):
            faults.append("the range does not cover the span yet")
        elif not self.iteration.burnt_in:
            faults.append("not every configuration had forgotten its start")
        elif fault := trapped(self.tracks[:, CROSSINGS]):
            faults.append(fault)
        tried, accepted = np.array([window.exchanges for window in self.windows])[:-1].T
        return Histograms(
            motif=self.settings.motif,
            observed=self.iteration.observed,
            first_count=estimate.first_count,
            span=self.settings.span or replace(estimate, known=self.known).ends,
            known=self.known,
            estimate=estimate.ln_rho,
            log_weights=plan.log_weights(),
            windows=[
                pooled([r.blocks for r in window])
                for window in by_window(self.reports, self.settings)
            ],
            edges=estimate.first_count + plan.edges,
            exchange_acceptance=accepted / np.maximum(tried, 1),
            round_trips=self.round_trips if plan.frozen else 0,
            steps=self.counters.steps,
            seconds=self.counters.seconds,
            exchange_seconds=float(np.mean([report.exchange_seconds for report in self.reports])),
            tolerance=self.settings.tolerance,
            least_round_trips=self.settings.least_round_trips,
            relative_tolerance=self.settings.relative_tolerance
            * (not self.settings.absolute_if_affordable),
            faults=[interruption, *faults] if interruption else faults,
            fixed=cannot_vary(self.ensemble, self.settings.motif),
            accepted_moves=accepted_moves(self.ensemble, self.windows),
            arrivals=self.total.arrivals,
        )

    def final_plan(self) -> Plan:
        """Frozen weights from all that is known, for sampling."""
        estimate = self._estimate
        target = self.plan.target if self.plan.frozen else np.ones(estimate.size)
        return tuning.next_plan(self.plan, self.total, estimate, self.plan.moves, target)

    def _found_new_count(self) -> bool:
        return bool((self.known & ~self.plan.estimate.known).any())

    def _begin(self, plan: Plan, rounds: int, **changes: bool | int) -> tuple[str, Iteration, int]:
        iteration = replace(
            self.iteration,
            plan=plan,
            first_round=self.counters.rounds,
            burnt_in=bool(self.tracks[:, RENEWED].all()),
            **changes,  # type: ignore[arg-type]
        )
        return BEGIN, iteration, self.counters.rounds + rounds

    def _wang_landau_again(self, estimate: DensityEstimate) -> tuple[str, Iteration, int]:
        """Go back to Wang-Landau, over a longer range if this one falls short."""
        (low, high), wanted = estimate.inner, self._wanted(estimate, -SLACK)
        short_below, short_above = shortfall(estimate, wanted)
        if self.settings.span:
            growth = estimate.size // 2 + 16
            lower, higher = max(low - growth, wanted[0]), min(high + growth, wanted[1])
        else:
            lower, higher = (
                max(low - extension(estimate.ln_rho[1:]), 0),
                high + extension(estimate.ln_rho[-2::-1]),
            )
        estimate = resized(estimate, lower if short_below else low, higher if short_above else high)
        first = wang_landau.first_fill_factor(
            estimate, self.plan.windows, self.ensemble.network.edge_count, self.plan.longest_jump
        )
        counts = self.tracks[:, COUNT].reshape(self.plan.windows, -1)
        return self._begin(
            wang_landau_plan(estimate, self.plan.moves, first / 8, counts, self.plan.longest_jump),
            16,
            tuned=False,
            misses=0,
        )

    def _rounds_for(self, steps: int, moves: Moves) -> float:
        return max(steps, 0) / (int(moves.steps.sum()) * self.settings.walkers)

    def _freeze(
        self, estimate: DensityEstimate, target: Floats, **changes: bool | int
    ) -> tuple[str, Iteration, int]:
        moves = tuning.tuned_moves(self.kernel, self.plan, self.windows)
        # What is walked before every start is forgotten is thrown away, so that is checked sooner.
        least = 24
        if self.tracks[:, RENEWED].all():
            stretch = self._rounds_for(_least_steps(self.ensemble), moves) / MOST_ROUNDS
            least, moves.steps = 64, np.ceil(moves.steps * max(stretch, 1)).astype(np.int64)
        plan = tuning.next_plan(self.plan, self.total, estimate, moves, target)
        return self._begin(plan, max(least, self.counters.rounds // 4), **changes)

    def _range_to_keep(self, estimate: DensityEstimate) -> tuple[int, int]:
        (low, high), (first, last) = self._wanted(estimate, SLACK), estimate.inner
        if self.iteration.first_round:
            # The range may have grown, by two or more, for a rare count that only frozen weights
            # find. If all of that were cut off again, they would find it beyond the range for ever.
            seen = estimate.first_count + np.flatnonzero(estimate.known)
            low = low if seen[0] < low else min(low, first + (first > 0))
            high = high if seen[-1] > high else max(high, last - 1)
        return max(low, first), min(high, last)

    def _check_wang_landau(self) -> tuple[str, Iteration, int]:
        states = [report.wang_landau for report in self.reports if report.wang_landau]
        fill_factors = [learnt.fill_factor for learnt in states]
        self.progress.fill_factor = max(fill_factors)
        self.progress.slowest_window = 1 + int(np.argmax(fill_factors)) // self.settings.walkers
        if not all(map(wang_landau.is_settled, states)):
            moves = tuning.tuned_moves(self.kernel, self.plan, self.windows)
            plan = replace(
                self.plan,
                estimate=replace(self.plan.estimate, known=self.known),
                moves=moves,
                needed=self._wanted(self._estimate, LEARNING_SLACK),
            )
            rounds = max(16, (self.counters.rounds - self.iteration.first_round) // 4)
            return CLEAR, replace(self.iteration, plan=plan), self.counters.rounds + rounds
        estimate = self._estimate
        if any(shortfall(estimate, self._wanted(estimate, -SLACK))):
            return self._wang_landau_again(estimate)
        cut = resized(estimate, *self._range_to_keep(estimate))
        learnt = replace(self.plan, estimate=replace(self.plan.estimate, ln_rho=estimate.ln_rho))
        target = tuning.best_target(tuning.resistance(learnt, self.total), self.known)
        return self._freeze(cut, target[cut.first_count - estimate.first_count :][: cut.size])

    def _check_frozen(self) -> tuple[str, Iteration, int]:
        density = density_of(histograms := self.histograms())
        tolerances = np.append(tolerances_of(histograms, density.counts), self.settings.tolerance)
        errors = np.append(density.error, 0)
        worst = (errors / np.minimum(tolerances, 1e300)).argmax()
        error, tolerance = float(errors[worst]), float(tolerances[worst])
        self.progress.error, self.progress.tolerance = error, tolerance
        self.progress.round_trips = self.round_trips
        self.progress.round_trips_wanted = self.settings.least_round_trips
        estimate, settings = self._estimate, self.settings
        if density.converged:
            steps = _least_steps(self.ensemble) - int(self.total.visits.sum())
            lacking = math.ceil(self._rounds_for(steps, self.plan.moves))
            return GO_ON if lacking else STOP, self.iteration, self.counters.rounds + lacking
        missed = self._found_new_count() or (self.known & (self.total.visits == 0)).any()
        short = any(shortfall(estimate, self._wanted(estimate, -SLACK)))
        travelled = self.round_trips >= 1 or len(set(self.plan.estimate.ends)) == 1
        if (short and travelled) or (missed and self.iteration.misses >= MOST_MISSES):
            return self._wang_landau_again(estimate)

        resistances = tuning.resistance(self.plan, self.total)
        target = tuning.best_target(resistances, self.known)
        costs = [
            tuning.trip_cost(p, resistances, self.known) for p in (self.total.visits / 1.0, target)
        ]
        done = min(
            self.round_trips / settings.least_round_trips,
            (tolerance / max(error, 1e-9)) ** 2,
            0.5 if trapped(self.tracks[:, CROSSINGS]) else 1,
        )
        rounds = self.counters.rounds - self.iteration.first_round
        if done:
            self.progress.seconds_at_end = self.counters.seconds * (
                1 + rounds / self.counters.rounds * (1 / done - 1)
            )
        newly_burnt_in = self.tracks[:, RENEWED].all() and not self.iteration.burnt_in
        worthwhile = costs[0] * (1 - done) > costs[1] * LEAST_GAIN
        if missed or newly_burnt_in or worthwhile or (not self.iteration.tuned and done < 0.3):
            target = target ** (2 / 3) * self.plan.target ** (1 / 3)
            return self._freeze(
                estimate, target, tuned=True, misses=(self.iteration.misses + 1) * bool(missed)
            )
        growth = np.clip(0.8 / max(done, 1e-9), CHECK_GROWTH, 1.6)
        return GO_ON, self.iteration, self.iteration.first_round + int(growth * rounds)

    def decide(self) -> tuple[str, Iteration, int]:
        """What the walkers do next, under which iteration, and until which round."""
        return self._check_frozen() if self.plan.frozen else self._check_wang_landau()
