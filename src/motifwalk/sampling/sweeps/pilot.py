"""Short trial walks that lay out the grid and the routes. Nothing that they see enters a result."""

import math
import time
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from motifwalk.analysis.brackets import STEEPEST_FALL
from motifwalk.kernel.biases.moving_window import (
    ANCHOR_STRENGTH,
    CENTRE,
    STATE_SIZE,
    STIFFNESS,
    STRENGTH,
    WORK,
)
from motifwalk.kernel.moves.proposals import Proposal
from motifwalk.kernel.random import Stream, new_stream
from motifwalk.kernel.tallies import CHANGED, COUNT, SQUARED_CHANGE, new_counts, new_track
from motifwalk.kernel.walk import Kernel
from motifwalk.sampling.annealing import WIDEST_RANGE, Annealer, too_wide
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.sweeps.mixtures import first_parts, raising_parts
from motifwalk.sampling.sweeps.routes import Grid, Route
from motifwalk.sampling.windows.plan import WIDTHS_PER_LONGEST_JUMP
from motifwalk.support.arrays import Floats, Integers, Matchings

STRENGTHS = 0.1 * 1.25 ** np.arange(24)  # up to 17
# Nearer the null than this in ln ρ, no barrier can be high enough to hide a family from a walk.
FAR = 60.0
_TAIL_WORK, _WORK_PAST_GOAL = 40.0, 25.0
_STEEPEST_AT_A_STATION = 3.0
_MOST_NODES = 8192
_STEPS_PER_PAIR = 60  # of nodes in a block, at each strength


@dataclass
class Null:
    """What a short plain walk shows."""

    observed: int
    mean: float
    spread: float
    typical: Matchings
    longest_jump: int = 0

    @classmethod
    def seen_by(cls, annealer: Annealer) -> Self:
        observed, counts = annealer.count, annealer.null_counts()
        typical, longest_jump = annealer.graph.mate.copy(), annealer.longest_jump
        return cls(observed, float(counts.mean()), float(counts.std()), typical, longest_jump)

    def depth(self, count: float) -> float:
        """A rough −ln ρ: that of a Poisson count, scaled to this mean and spread."""
        mean = max(self.mean, 1 / 64)
        unit, ratio = max(self.spread**2, 1 / 64) / mean, max(count, 1e-9) / mean
        return mean / unit * (ratio * math.log(ratio) - ratio + 1)

    def seems_far(self, count: int) -> bool:
        """Below the mean, a count that varies more than a Poisson one is a negative binomial."""
        mean, excess, low = self.mean, self.spread**2 - self.mean, max(count, 1e-9)
        if low >= mean or excess <= 0:
            return self.depth(count) > FAR
        size = mean**2 / excess
        depth = low * math.log(low / mean) - (low + size) * math.log((low + size) / (mean + size))
        return max(depth, self.depth(count)) > FAR


class _Trial:
    def __init__(
        self, kernel: Kernel, start: Matchings, stream: Stream, route: Route | None = None
    ) -> None:
        self.kernel, self.stream, self.clock = kernel, stream, 0
        self.graph = kernel.ensemble.graph(start)
        self.parts = raising_parts(kernel) if route else first_parts(kernel, False, False)
        self.proposal: Proposal = kernel.proposal(self.parts)
        self.counts = new_counts(new_track(kernel.count(self.graph)))
        self.bias = (route or Route.straight(0, [])).bias(
            self.graph.node_count, np.zeros(STATE_SIZE)
        )

    def run(self, steps: int, centre: float | None = None) -> tuple[int, float]:
        """Returns the count at the end, and the typical jump."""
        shift = 0.0 if centre is None else centre - self.bias.state[CENTRE]
        bias, tallies = self.bias._replace(centre_step=shift / steps), self.kernel.new_tallies()
        for proposal, stop in self.kernel.spells(
            self.graph, self.proposal, self.parts, self.clock, steps
        ):
            walk = self.graph, bias, proposal, self.counts, self.stream
            self.clock, _ = self.kernel.walk(*walk, self.clock, stop, tallies=tallies)
        total = tallies.sum(axis=0)
        return int(self.counts.track[COUNT]), math.sqrt(
            total[SQUARED_CHANGE] / max(total[CHANGED], 1)
        )


def compile_sweeps(kernel: Kernel) -> None:
    """With no step, so that it needs no count, which the other core is compiling."""
    graph = kernel.ensemble.graph(kernel.ensemble.observed)
    bias = Route.straight(0, []).bias(graph.node_count, np.zeros(STATE_SIZE))
    proposal = kernel.proposal(first_parts(kernel, False, False))
    kernel.walk(graph, bias, proposal, new_counts(new_track(0)), new_stream(0), 0, 0)


def _spell(kernel: Kernel) -> int:
    return int(np.clip(5 * kernel.ensemble.network.edge_count, 4000, 100_000))


class _Push(NamedTuple):
    furthest: float  # the count to reach
    slope: float  # of ln ρ there
    needed: float  # the count that was asked for, or as near to it as there is hope to get
    needed_slope: float
    jump: float


def _push(
    kernel: Kernel, null: Null, stream: Stream, sign: int, goal: int | None, controls: Controls
) -> _Push:
    """Drag a window past the null's tail, and past the goal or else the observed count."""
    trial = _Trial(kernel, null.typical, stream)
    count, jump = trial.run(_spell(kernel))
    width, state = max(3.0, 2 * jump), trial.bias.state
    state[[CENTRE, STIFFNESS]] = null.mean, width**-2
    needed, jumps, work_there, slope_there = (
        null.observed if goal is None else goal,
        [jump],
        None,
        math.inf,
    )
    start = time.monotonic()
    while True:
        controls.watch(Progress("pilot run", trial.clock, time.monotonic() - start))
        stride = max(width, null.spread / 3, abs(state[CENTRE] - null.mean) / 24)
        count, jump = trial.run(_spell(kernel), state[CENTRE] + sign * stride)
        slope = max(sign * (state[CENTRE] - count) / width**2, 0)
        jumps.append(jump)
        if work_there is None and sign * (count - needed) >= 0:
            work_there, slope_there = state[WORK], slope
        is_past = work_there is not None and state[WORK] < min(
            -_TAIL_WORK, work_there - _WORK_PAST_GOAL
        )
        if is_past or 2 * slope >= STEEPEST_FALL or abs(count - null.mean) > WIDEST_RANGE:
            break
    # Where this walk has stalled, another route may get further.
    hope = max(sign * count + abs(count - null.mean) + 16, sign * null.observed)
    wanted = sign * min(sign * needed, hope)
    furthest = sign * max(sign * count, sign * wanted)
    return _Push(furthest, slope, wanted, slope_there, float(np.quantile(jumps, 0.8)))


def grid_for(
    kernel: Kernel, null: Null, span: tuple[int, int] | None, stream: Stream, controls: Controls
) -> tuple[Grid, Floats, Floats]:
    """The grid, for a window a little wider than a jump, and two values for each side.

    They are the furthest count, and the centre of the last station: one that holds the count asked
    for if that is far, since it matters most. The count lags by slope × width² behind the centre.
    """
    signs = np.array([-1, 1])
    pushes = [
        _push(kernel, null, stream, sign, goal, controls)
        for sign, goal in zip((-1, 1), span or (None, None), strict=True)
    ]
    furthest, slopes, needed, needed_slopes, jumps = np.array(pushes).T
    if np.ptp(furthest) >= WIDEST_RANGE:
        raise too_wide(kernel.name, int(furthest[0]), int(furthest[1]), round(null.mean))
    # An arc of a clique carries a motif for each member, and one between hubs may carry hundreds.
    longest = max((6 * np.abs(furthest - null.mean).max()) ** (1 / 3), null.longest_jump)
    least = max(2, longest / WIDTHS_PER_LONGEST_JUMP, 2 * np.ptp(furthest) / _MOST_NODES)
    width = float(max(1.2 * jumps.max(), least))
    # A walk that has stalled overstates the slope.
    slopes = np.minimum(slopes, STEEPEST_FALL / width)
    needed_slopes = needed_slopes.clip(max=min(_STEEPEST_AT_A_STATION, STEEPEST_FALL / 5 / width))
    distances = signs * (furthest - null.mean) + slopes * width**2 + width
    below, above = np.maximum(np.ceil(2 * distances / width), 4).astype(int).tolist()
    is_far = (signs * (needed - null.mean) > 0) & [null.depth(count) > FAR for count in needed]
    last = np.where(is_far, needed + signs * needed_slopes * width**2, furthest)
    return Grid(null.mean, width, below, below + above + 1), furthest, last


def response(
    null: Null, stream: Stream, route: Route, sign: int, goal: float, kernel: Kernel
) -> tuple[Floats, Integers]:
    """Rising strengths of the field, and the count at each, until it passes the goal."""
    trial, counts, place = _Trial(kernel, null.typical, stream, route), dict[int, int](), 0
    pairs = int((np.bincount(route.blocks) ** 2).sum())
    steps = min(_spell(kernel), max(_STEPS_PER_PAIR * pairs, 4000))
    while place < len(STRENGTHS):
        trial.bias.state[[STRENGTH, ANCHOR_STRENGTH]] = sign * STRENGTHS[place]
        count = counts[place] = trial.run(steps)[0]
        if (count - goal) * (goal - null.mean) >= 0:
            break
        is_unmoved = abs(count - null.mean) < abs(goal - null.mean) / 16
        place += 2 if is_unmoved else 1
    return sign * STRENGTHS[list(counts)], np.array(list(counts.values()))
