"""One graph that is pushed about, to find out where the count can go."""

import time

import numpy as np

from motifwalk.errors import InputError
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import rebuild
from motifwalk.kernel.moves.move import Move
from motifwalk.kernel.tallies import COUNT, NEVER, new_counts, new_track
from motifwalk.kernel.walk import Kernel
from motifwalk.model.held import held_counts, in_words, is_held
from motifwalk.model.settings import Settings
from motifwalk.sampling.mixtures import even_parts
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.runtime.streams import PILOT, stream_for
from motifwalk.support.arrays import Floats, Integers, Matchings

WIDEST_RANGE = 1_000_000
_TABLE_REACH = 4096
_TABLE_SIZE = 4 * _TABLE_REACH
_STEEPEST_TILT = 30.0
_TAIL_WORK, _WORK_PAST_OBSERVED = 50.0, 25.0


def too_wide(motif: str, low: int, high: int, centre: int) -> InputError:
    if is_held(motif):
        return InputError(
            f"no network with these degrees and {in_words(held_counts(motif))} was found; "
            "these counts are too far from the null's"
        )
    return InputError(
        f"the counts of {motif} to cover run from {low} to {high}, and the limit is "
        f"{WIDEST_RANGE:,} counts: ask for a span nearer the null's {centre}"
    )


class Annealer:
    """Nothing that it sees enters a result, but for which counts exist."""

    def __init__(
        self, ensemble: Ensemble, settings: Settings, controls: Controls | None = None
    ) -> None:
        self.ensemble, self.kernel = ensemble, Kernel(ensemble, settings.motif)
        self.stream = stream_for(settings, PILOT)
        self.controls, self.start = controls or Controls(), time.monotonic()
        self.clock, self.first_tilt = 0, 0.5
        self.longest_jump = 0  # of the count in one step, as `null_counts` has seen it
        self.seen: set[int] = set()
        parts = even_parts(self.kernel)
        self.mixed, self.alone = self.kernel.proposal(parts), self.kernel.alone(parts)
        self.plain = self.kernel.only_connecting(self.mixed)
        self.graph = ensemble.graph(ensemble.observed)
        self.place(ensemble.observed)

    def place(self, matching: Matchings) -> None:
        self.graph.mate[:] = matching
        rebuild(self.graph)
        self.count = self.kernel.count(self.graph)

    def run(self, steps: int, tilt: float = 0.0, goal: int = 0) -> int:
        """Walk under the weight exp(tilt × count); if tilted, only until the goal is passed.

        Without a tilt, it returns the longest jump of the count.
        """
        goal = min(max(goal, self.count - _TABLE_REACH), self.count + _TABLE_REACH)
        watched = (goal, NEVER) if tilt > 0 else (-1, goal) if tilt < 0 else (0, -1)
        return self._walk(steps, np.arange(_TABLE_SIZE, dtype=np.float64) * tilt, watched)

    def hover(self, steps: int, goal: int, tilt: float) -> None:
        """Walk under the weight exp(−tilt × |count − goal|)."""
        counts = self.count - _TABLE_SIZE // 2 + np.arange(_TABLE_SIZE)
        self._walk(steps, -tilt * np.abs(counts - goal), (0, -1))

    def _walk(self, steps: int, log_weight: Floats, watched: tuple[int, int]) -> int:
        """The weights are those of the counts around the present one."""
        self.controls.watch(Progress("pilot run", self.clock, time.monotonic() - self.start))
        first_count, tilted = self.count - _TABLE_SIZE // 2, bool(log_weight.any())
        bias = Table.frozen(log_weight, first_count)
        counts = new_counts(new_track(self.count), first_count, _TABLE_SIZE)._replace(
            stride=NEVER if tilted else 1, watched_low=watched[0], watched_high=watched[1]
        )
        spells: list[Move | None] = [None, *self.alone] if tilted else [None]
        for move in spells:
            proposal = self.mixed if tilted else self.plain
            if move:
                proposal = self.kernel.only(move, self.graph, proposal)
            stop = self.clock + steps // len(spells) + 1
            self.clock, _ = self.kernel.walk(
                self.graph, bias, proposal, counts, self.stream, self.clock, stop, 1
            )
        self.count = int(counts.track[COUNT])
        self.seen.update((first_count + 1 + np.flatnonzero(counts.histogram[1:-1])).tolist())
        return int(counts.longest[0])

    @property
    def spell(self) -> int:
        edges = self.ensemble.network.edge_count
        return max(5000, min(20 * edges, 400_000), edges)

    def steer(self, goal: int, sign: int, depth: float = 0.0, tilt: float = 0.0) -> float:
        """Anneal until the count passes the goal and ln ρ has fallen by `depth`; return the tilt.

        The fall is Σ tilt × change, which errs high. A stall ends at the best graph seen.
        """
        start, tilt, idle = self.count, tilt or self.first_tilt, 0
        best, best_matching = self.count, self.graph.mate.copy()
        while (sign * (goal - self.count) > 0 or depth > 0) and idle < 10 and (sign > 0 or best):
            before = self.count
            self.run(
                self.spell,
                sign * tilt,
                goal if depth <= 0 else before + sign * int(1 + depth / tilt),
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
            jump = self.run(max(2500, min(edges // 2, 10_000), edges // 8))
            counts[draw], self.longest_jump = self.count, max(self.longest_jump, jump)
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
        elif sign * self.count < sign * goal < sign * observed:
            self.place(self.ensemble.observed)  # the goal may be in reach from the other side
            self.steer(goal, -sign)
        # A patient walk may get somewhat further than annealing did.
        leeway = abs(self.count - centre) // 4 + 16
        return max(0, sign * min(sign * goal, sign * self.count + leeway))
