"""The schedule of the fill factor f, and the merging of the walkers' estimates."""

from dataclasses import dataclass

import numpy as np

from motifwalk.arrays import Flags, Floats
from motifwalk.sampling.guess import (
    UNSEEN_BONUS,
    Guess,
    completed,
    knot_positions,
    lowest_neighbour,
)
from motifwalk.sampling.plan import Plan, hard_edges

# A sweep that takes this many times as long as all before it gives up on the knots it lacks.
PATIENCE = 8
# f = GAIN × knots / t. Any gain converges; a larger one leaves the halving sooner.
GAIN = 4


@dataclass
class Flood:
    """One walker's Wang-Landau state. A sweep ends when every wanted knot has been visited."""

    fill_factor: float
    penalty: Floats
    wanted: Flags
    reached: Flags
    penalty_at_sweep: Floats
    steps: int = 0
    steps_at_sweep: int = 0
    steps_at_switch: int = 0  # when f changed from halving to 1/t; 0 until then


def first_sweep_steps(edges: int) -> int:
    """How long the first filling of a window is meant to take."""
    return min(max(1000 * edges, 20_000), 30_000_000)


def first_fill_factor(guess: Guess, windows: int, edges: int) -> float:
    """The f that fills a window in that time, if ln ρ falls by about 3 a count."""
    first, last = hard_edges(guess, windows)[0]
    knots = knot_positions(guess.size)[last]
    return min(1.0, float(1.5 * (last - first) * knots / first_sweep_steps(edges)))


def new_flood(plan: Plan, window: int) -> Flood:
    positions = knot_positions(plan.guess.size)
    knots = int(positions[-1]) + 2
    wanted = np.zeros(knots, dtype=bool)
    first, last = plan.edges[window]
    wanted[positions[first : last + 1][plan.guess.known[first : last + 1]].round().astype(int)] = (
        True
    )
    return Flood(
        plan.fill_factor, np.zeros(knots), wanted, np.zeros(knots, dtype=bool), np.zeros(knots)
    )


def advance(flood: Flood, steps: int, first_sweep: int) -> None:
    """Update f after a round: halve it until it meets 1/t (Belardinelli and Pereyra 2007)."""
    flood.steps += steps
    visited = flood.penalty > flood.penalty_at_sweep
    if flood.steps_at_switch and (visited & ~flood.reached).any():
        # A new knot needs a large f to find its level, however late it comes.
        flood.steps_at_switch = 0
        flood.fill_factor *= 8
    flood.reached |= visited
    flood.wanted |= visited
    if (
        flood.steps > PATIENCE * max(flood.steps_at_sweep, first_sweep)
        and not flood.steps_at_switch
    ):
        flood.wanted, flood.reached = visited.copy(), visited.copy()
    # Unreached knots rise with their neighbours, so that one found late is no deep trap.
    floor = lowest_neighbour(flood.penalty, flood.reached) - UNSEEN_BONUS
    np.maximum(flood.penalty, floor, out=flood.penalty, where=~flood.reached)
    flood.penalty_at_sweep[~visited] = flood.penalty[~visited]

    one_over_t = float(GAIN * flood.reached.sum() / flood.steps)
    if flood.steps_at_switch:
        flood.fill_factor = one_over_t
    elif visited[flood.wanted].all():
        flood.penalty_at_sweep[:] = flood.penalty
        flood.steps_at_sweep = flood.steps
        flood.fill_factor /= 2
        if flood.fill_factor <= one_over_t:
            flood.fill_factor, flood.steps_at_switch = one_over_t, flood.steps


def is_settled(flood: Flood) -> bool:
    return 0 < 1.3 * flood.steps_at_switch <= flood.steps


def merged(plan: Plan, floods: list[Flood], known: Flags) -> Guess:
    """The guess corrected by the walkers' penalties.

    Their slopes are averaged, which aligns their offsets. Each counts most in its own middle.
    """
    positions = knot_positions(plan.guess.size)[known]
    middles = (positions[1:] + positions[:-1]) / 2
    rise, weight = np.zeros(len(middles)), np.zeros(len(middles))
    for flood in floods:
        knots = np.flatnonzero(flood.reached)
        if len(knots):
            say = np.minimum(middles - knots[0], knots[-1] - middles).clip(0)
            rise += say * np.diff(np.interp(positions, knots, flood.penalty[knots]))
            weight += say
    ln_rho = plan.guess.ln_rho.copy()
    ln_rho[known] += np.concatenate([[0], np.cumsum(rise / np.where(weight > 0, weight, 1))])
    return completed(plan.guess.first_count, ln_rho, known)
