"""Better weights and moves, from what the walkers measured under the last plan."""

import math

import numpy as np

from motifwalk.analysis.stitch import solve
from motifwalk.kernel.moves.proposals import MENU_SIZE
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.walk import Kernel
from motifwalk.sampling import mixtures
from motifwalk.sampling.windows.estimate import (
    DensityEstimate,
    baited,
    completed,
    filled,
    knot_positions,
)
from motifwalk.sampling.windows.plan import Moves, Plan, frozen_plan
from motifwalk.sampling.windows.tallies import Tallies, summed, typical_jump
from motifwalk.support.arrays import Flags, Floats

ROUNDS_PER_TRIP = 8
# The diffusivity is largest with the best move alone, but which that is varies in a window.
MERIT_POWER = 2
# The arc that a guided swap makes or breaks is soon drawn again, which undoes the jump. Over many
# steps, a focused swap carries the count this much further than the sizes of the jumps suggest.
FOCUSED_BONUS = 2.5
MUCH_SLOWER = 4.0  # than the next count, which noise seldom makes a count seem


def first_moves(kernel: Kernel, windows: int, parts: dict[str, int] | None = None) -> Moves:
    """The same mixture in every window; by default an even one."""
    parts = parts or mixtures.even_parts(kernel)
    return Moves(
        parts={name: np.full(windows, part) for name, part in parts.items()},
        focus=np.ones((windows, *kernel.ensemble.class_stubs.shape)),
        steps=np.full(windows, mixtures.shortest_round(kernel.ensemble)),
    )


def _changes_only_with_triangles(kernel: Kernel) -> bool:
    """An open triad also changes with the nodes' numbers of mutual pairs, unless those are kept."""
    statistic, null_model = kernel.statistic, kernel.ensemble.null_model
    return isinstance(statistic, Triad) and (null_model.keeps_mutual or not statistic.is_open)


def tuned_moves(kernel: Kernel, plan: Plan, windows: list[Tallies]) -> Moves:
    """Each window's own best mixture, with rounds of equal cost."""
    moves = plan.moves
    ensemble, idle = kernel.ensemble, mixtures.idle_moves(kernel, [each.moves for each in windows])
    tuned = [
        mixtures.tuned_parts(
            kernel,
            moves.parts_of(window),
            each.moves,
            each.visits.sum(),
            idle,
            power=MERIT_POWER,
            focused_bonus=FOCUSED_BONUS,
        )
        for window, each in enumerate(windows)
    ]
    # Triangles come and go fastest, and in the longest jumps, among the very largest hubs.
    power = 2 if _changes_only_with_triangles(kernel) else 1
    limits = mixtures.shortest_round(ensemble), mixtures.steps_per_round(ensemble)
    work = 2 * np.clip(trip_steps(plan, summed(windows)) / ROUNDS_PER_TRIP, *limits) * MENU_SIZE
    return Moves(
        parts={name: np.array([parts[name] for parts, _ in tuned]) for name in tuned[0][0]},
        focus=np.array([mixtures.focus_from(ensemble, w.involvement, power) for w in windows]),
        steps=np.array([int(work / cost) for _, cost in tuned]),
    )


def _smoothed(values: Floats, reach: int) -> Floats:
    """Sums under a triangular kernel of height 1."""
    entries = np.arange(len(values))
    for _ in range(2):
        total = np.concatenate([[0], np.cumsum(values)])
        values = (
            total[(entries + reach + 1).clip(max=len(values))] - total[(entries - reach).clip(0)]
        )
    return np.asarray(values.clip(0) / (2 * reach + 1))


def _by_knot(values: Floats) -> Floats:
    """The mean of the values around each entry's knot."""
    positions = knot_positions(len(values))
    knots = positions.round().astype(int)
    sizes = np.bincount(knots)
    return np.asarray(
        np.interp(
            positions, np.bincount(knots, positions) / sizes, np.bincount(knots, values) / sizes
        )
    )


def _on_the_ways_in(plan: Plan, visits: Floats) -> Floats:
    """At each entry, the mean visits over the strides that end there, from below and from above.

    Travel is booked where a stride ends, so near an end of the range it comes from one side only.
    """
    entries, stride = np.arange(len(visits)), plan.stride
    low, high = map(plan.estimate.entry, plan.estimate.ends)
    total = np.cumsum(visits) - visits / 2
    starts = np.array([entries - stride, entries + stride])
    passed = np.abs(total[starts.clip(0, len(visits) - 1)] - total)
    return np.asarray((passed * ((low <= starts) & (starts <= high))).mean(axis=0) / stride)


def _with_rarer_neighbours(resistances: Floats, ln_rho: Floats) -> Floats:
    """Each count takes on the resistance of a neighbour that is rarer and much slower.

    Every move to the rarer count is accepted already, so more weight there only makes the stays
    longer. It is entered more often only if the walk spends more time beside it.
    """
    shared = resistances.copy()
    for own, other in (slice(1, None), slice(-1)), (slice(-1), slice(1, None)):
        leads_in = ln_rho[own] > ln_rho[other]
        leads_in &= resistances[other] > MUCH_SLOWER * resistances[own]
        shared[own] = np.maximum(shared[own], resistances[other] * leads_in)
    return shared


def resistance(plan: Plan, tallies: Tallies) -> Floats:
    """1 / D(s), where D is the lower of the diffusivities over one jump and over a stride."""
    visits, reach = tallies.visits.astype(float), plan.stride // 2
    coarse = _smoothed(_on_the_ways_in(plan, visits), reach)
    coarse /= _smoothed(tallies.travel, reach) + plan.stride**2
    fine = _by_knot(visits) / (_by_knot(tallies.jumps) + 1)
    measured = np.exp(filled(np.log(np.maximum(coarse, fine) + 1e-300), tallies.visits > 0))
    known = plan.estimate.known | (tallies.visits > 0)
    measured[known] = _with_rarer_neighbours(measured[known], plan.estimate.ln_rho[known])
    return measured


def trip_steps(plan: Plan, tallies: Tallies) -> float:
    """What a round trip takes if no barrier is hidden from the diffusivity: 2 (Σ 1/√D)²."""
    if not tallies.visits.any():
        return math.inf
    return float(2 * np.sqrt(resistance(plan, tallies)[plan.estimate.known]).sum() ** 2)


def next_plan(
    last: Plan, tallies: Tallies, estimate: DensityEstimate, moves: Moves, target: Floats
) -> Plan:
    """Frozen weights, in windows that suit the jumps and the trips of the last plan's walk."""
    jump, trip = typical_jump(tallies), trip_steps(last, tallies)
    return frozen_plan(estimate, moves, target, jump, trip, last.longest_jump)


def best_target(resistances: Floats, known: Flags) -> Floats:
    """Round trips take Σp · Σ1/(pD), which is least at p ∝ 1/√D (Trebst, Huse and Troyer 2004)."""
    target = np.sqrt(resistances)
    target = np.maximum(target, target[known].mean() / 10)
    return np.asarray(target / target[known].sum())


def trip_cost(occupancy: Floats, resistances: Floats, known: Flags) -> float:
    occupancy = _by_knot(occupancy * known)[known] + 1e-9 * occupancy.max()
    return float(occupancy.sum() * (resistances[known] / occupancy).sum())


def refined_estimate(plan: Plan, windows: list[Tallies], trust: float) -> DensityEstimate:
    """The estimate moved by `trust`, from 0 to 1, towards what the histograms say."""
    estimate = plan.estimate
    steps = np.array([window.visits.sum() for window in windows], dtype=float)
    visits = np.sum([window.visits for window in windows], axis=0)
    known = estimate.known | (visits > 0)
    # A few visits that agree with the estimate bound the correction where the walkers never came.
    expected = plan.target * known * steps.sum() / plan.target[known].sum()
    ln_rho, _ = solve(plan.log_weights()[:, known], (visits + expected / 100)[known], 1.01 * steps)
    correction = np.zeros(estimate.size)
    prior = baited(estimate)
    correction[known] = ln_rho - prior[known]
    correction = filled(correction, known)
    smooth = _by_knot(correction)
    correction = np.where(np.abs(correction - smooth) > 1.5, correction, smooth)
    return completed(estimate.first_count, prior + trust * correction, known)
