"""The schedule of the fill factor f, and the merging of the walkers' estimates."""

import math
from dataclasses import dataclass

import numpy as np

from motifwalk.sampling.windows.estimate import (
    UNSEEN_BONUS,
    DensityEstimate,
    completed,
    knot_positions,
    lowest_neighbour,
)
from motifwalk.sampling.windows.plan import Plan, hard_edges
from motifwalk.support.arrays import Flags, Floats

# A sweep that takes this many times as long as all before it gives up on the knots it lacks.
PATIENCE = 8
# f = GAIN × knots / t. Any gain converges; a larger one leaves the halving sooner.
GAIN = 4
USUAL_FALL = 3.0  # of ln ρ from one count to the next


@dataclass
class WangLandauState:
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


def first_fill_factor(
    estimate: DensityEstimate, windows: int, edges: int, longest_jump: int
) -> float:
    """The f that fills a window in that time, if ln ρ has its usual fall."""
    first, last = hard_edges(estimate, windows, longest_jump)[0]
    knots = knot_positions(estimate.size)[last]
    return min(1.0, float(USUAL_FALL / 2 * (last - first) * knots / first_sweep_steps(edges)))


def new_state(plan: Plan, window: int) -> WangLandauState:
    positions = knot_positions(plan.estimate.size)
    knots = int(positions[-1]) + 2
    wanted = np.zeros(knots, dtype=bool)
    first, last = plan.edges[window]
    wanted[
        positions[first : last + 1][plan.estimate.known[first : last + 1]].round().astype(int)
    ] = True
    return WangLandauState(
        plan.fill_factor, np.zeros(knots), wanted, np.zeros(knots, dtype=bool), np.zeros(knots)
    )


def needed_knots(plan: Plan) -> slice:
    if plan.needed is None:
        return slice(None)
    low, high = knot_positions(plan.estimate.size)[[*map(plan.estimate.entry, plan.needed)]]
    return slice(math.floor(low), math.ceil(high) + 1)


def advance(
    state: WangLandauState, steps: int, first_sweep: int, needed: slice = slice(None)
) -> None:
    """Update f after a round: halve it until it meets 1/t (Belardinelli and Pereyra 2007).

    Only the `needed` knots can hold that up.
    """
    state.steps += steps
    visited = state.penalty > state.penalty_at_sweep
    if state.steps_at_switch and (visited & ~state.reached)[needed].any():
        # A new knot needs a large f to find its level, however late it comes.
        state.steps_at_switch = 0
        state.fill_factor *= 8
    state.reached |= visited
    state.wanted |= visited
    if (
        state.steps > PATIENCE * max(state.steps_at_sweep, first_sweep)
        and not state.steps_at_switch
    ):
        state.wanted, state.reached = visited.copy(), visited.copy()
    # Unreached knots rise with their neighbours, so that one found late is no deep trap.
    # So do those that are not needed, whose depth may be only that of the wait for them.
    kept = np.zeros_like(state.reached)
    kept[needed] = state.reached[needed]
    kept = kept if kept.any() else state.reached
    floor = lowest_neighbour(state.penalty, kept) - UNSEEN_BONUS
    np.maximum(state.penalty, floor, out=state.penalty, where=~kept)
    state.penalty_at_sweep[~visited] = state.penalty[~visited]

    one_over_t = float(GAIN * state.reached.sum() / state.steps)
    if state.steps_at_switch:
        state.fill_factor = min(one_over_t, state.fill_factor)
    elif not (state.wanted & ~visited)[needed].any():
        state.penalty_at_sweep[:] = state.penalty
        state.steps_at_sweep = state.steps
        if state.fill_factor / 2 <= one_over_t:
            state.steps_at_switch = state.steps
        # f never rises to meet 1/t, which would spoil good first weights.
        state.fill_factor = min(max(state.fill_factor / 2, one_over_t), state.fill_factor)


def is_settled(state: WangLandauState) -> bool:
    return 0 < 1.3 * state.steps_at_switch <= state.steps


def merged(plan: Plan, states: list[WangLandauState], known: Flags) -> DensityEstimate:
    """The estimate corrected by the walkers' penalties.

    Their slopes are averaged, which aligns their offsets. Each counts most in its own middle.
    """
    positions = knot_positions(plan.estimate.size)[known]
    middles = (positions[1:] + positions[:-1]) / 2
    rise, weight = np.zeros(len(middles)), np.zeros(len(middles))
    for state in states:
        knots = np.flatnonzero(state.reached)
        if len(knots):
            say = np.minimum(middles - knots[0], knots[-1] - middles).clip(0)
            rise += say * np.diff(np.interp(positions, knots, state.penalty[knots]))
            weight += say
    ln_rho = plan.estimate.ln_rho.copy()
    ln_rho[known] += np.concatenate([[0], np.cumsum(rise / np.where(weight > 0, weight, 1))])
    return completed(plan.estimate.first_count, ln_rho, known)
