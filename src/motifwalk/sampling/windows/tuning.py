"""Better weights and moves, from what the walkers measured under the last plan."""

from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.stitch import solve
from motifwalk.kernel import moves as kinds
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.tables import possible_kinds, shares
from motifwalk.kernel.weights import ACCEPTED, CHANGED, JUDGED, MOVE_COLUMNS, SQUARED_CHANGE
from motifwalk.sampling.windows.estimate import (
    DensityEstimate,
    baited,
    completed,
    filled,
    knot_positions,
)
from motifwalk.sampling.windows.plan import Moves, Plan
from motifwalk.support.arrays import Flags, Floats, Integers

# What a step costs on top of its draw, in draws. Counted work, unlike time, is reproducible.
COST_OF_JUDGING, COST_OF_ACCEPTING = 1.0, 1.0
COST_OF_GUIDING = 0.8
LEAST_UNIFORM_PARTS = 6
LEAST_HANDOVERS = 0.001  # for each change of the count
EVEN_FOCUS = 0.15  # the share of the focus that is spread evenly over all stubs


@dataclass
class Tallies:
    """What one walker, or several together, measured since the plan came into force."""

    visits: Integers
    jumps: Floats
    travel: Floats
    moves: Integers  # [kind, column], as in the kernel
    involvement: Floats  # [side, degree class]
    exchanges: Integers  # tried and accepted, with the window above


def summed(parts: list[Tallies]) -> Tallies:
    return Tallies(**{name: sum(vars(part)[name] for part in parts) for name in vars(parts[0])})  # type: ignore[arg-type]


def no_tallies(ensemble: Ensemble, size: int) -> Tallies:
    return Tallies(
        visits=np.zeros(size, dtype=np.int64),
        jumps=np.zeros(size),
        travel=np.zeros(size),
        moves=np.zeros((kinds.KINDS, MOVE_COLUMNS), dtype=np.int64),
        involvement=np.zeros(ensemble.class_stubs.shape),
        exchanges=np.zeros(2, dtype=np.int64),
    )


def steps_per_round(ensemble: Ensemble) -> int:
    """Enough steps that an exchange, which rebuilds a graph, costs a few per cent."""
    edges = ensemble.network.edge_count
    return max(4096, min(80 * edges, 100_000), 2 * edges)


def _menu(ensemble: Ensemble, merit: Floats, hands_over: bool = True) -> Integers:
    """Parts in proportion to merit, above floors that keep the chain connected and measured."""
    possible = possible_kinds(ensemble)
    parts = possible.astype(np.int64)
    parts[kinds.UNIFORM], parts[kinds.BIRTH] = LEAST_UNIFORM_PARTS, 0
    parts[kinds.HANDOVER] *= hands_over
    merit = np.where(possible, merit + 1e-300, 0.0)
    merit[[kinds.CYCLE, kinds.EXCURSION, kinds.HANDOVER]] = 0
    # Excursions come home only in small graphs, which are also the ones that need them.
    parts[kinds.EXCURSION] *= max(1, min(1024 // ensemble.network.edge_count, 24))
    # Births need a list of all triangles in every round, so they must earn their place.
    merit[kinds.BIRTH] *= merit[kinds.BIRTH] >= merit.max()
    bounds = np.round(np.cumsum(merit) / merit.sum() * (kinds.MENU_SIZE - parts.sum()))
    return np.asarray(parts + np.diff(bounds, prepend=0), dtype=np.int64)


def first_moves(ensemble: Ensemble, windows: int) -> Moves:
    return Moves(
        parts=np.tile(_menu(ensemble, np.ones(kinds.KINDS)), (windows, 1)),
        focus=np.ones((windows, *ensemble.class_stubs.shape)),
        steps=np.full(windows, steps_per_round(ensemble)),
    )


def _focus(ensemble: Ensemble, involvement: Floats) -> Floats:
    """Weights for the stubs of each degree class, by their part in the motifs."""
    stubs = ensemble.class_stubs
    if not ensemble.directed:
        involvement = np.tile(involvement.sum(axis=0), (2, 1))
    if not involvement.any():
        return np.ones(stubs.shape)
    per_stub = involvement / np.maximum(stubs, 1)
    mean = (per_stub * stubs).sum(axis=1, keepdims=True) / stubs.sum(axis=1, keepdims=True)
    return np.asarray(EVEN_FOCUS + (1 - EVEN_FOCUS) * per_stub / mean)


def tuned_moves(ensemble: Ensemble, moves: Moves, windows: list[Tallies]) -> Moves:
    """Favour the kinds that move the count most for their cost, and give all rounds equal cost."""
    # Handovers leave the count as it is. They pay where it moves slowly and they do not.
    hands_over = any(
        window.moves[kinds.HANDOVER, ACCEPTED] >= LEAST_HANDOVERS * window.moves[:, CHANGED].sum()
        for window in windows
    )
    parts, focus, steps = [], [], []
    for old_parts, tallies in zip(moves.parts, windows, strict=True):
        tried = np.maximum(shares(old_parts) * tallies.visits.sum(), 1)
        rates = tallies.moves / tried[:, None]
        cost = 1 + COST_OF_JUDGING * rates[:, JUDGED] + COST_OF_ACCEPTING * rates[:, ACCEPTED]
        cost[[kinds.FOCUSED, *range(kinds.PAIR, kinds.KINDS)]] += COST_OF_GUIDING
        parts.append(_menu(ensemble, rates[:, SQUARED_CHANGE] / cost, hands_over))
        focus.append(_focus(ensemble, tallies.involvement))
        steps.append(2 * steps_per_round(ensemble) * kinds.MENU_SIZE / (parts[-1] @ cost))
    return Moves(np.array(parts), np.array(focus), np.array(steps).astype(np.int64))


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


def resistance(plan: Plan, tallies: Tallies) -> Floats:
    """1 / D(s), where D is the lower of the diffusivities over one jump and over a stride."""
    visits, reach = tallies.visits.astype(float), plan.stride // 2
    coarse = _smoothed(visits, reach) / (_smoothed(tallies.travel, reach) + plan.stride**2)
    fine = _by_knot(visits) / (_by_knot(tallies.jumps) + 1)
    return np.exp(filled(np.log(np.maximum(coarse, fine) + 1e-300), tallies.visits > 0))


def best_target(resistances: Floats, known: Flags) -> Floats:
    """Round trips take Σp · Σ1/(pD), which is least at p ∝ 1/√D (Trebst, Huse and Troyer 2004)."""
    target = np.sqrt(resistances)
    target = np.maximum(target, target[known].mean() / 10)
    return np.asarray(target / target[known].sum())


def trip_cost(occupancy: Floats, resistances: Floats, known: Flags) -> float:
    occupancy = _by_knot(occupancy * known)[known] + 1e-9 * occupancy.max()
    return float(occupancy.sum() * (resistances[known] / occupancy).sum())


def lowest_acceptance(windows: list[Tallies]) -> float | None:
    """Of exchanges, between any two neighbouring windows."""
    rates = [
        accepted / tried for tried, accepted in (window.exchanges for window in windows) if tried
    ]
    return float(min(rates)) if rates else None


def slowest_window(windows: list[Tallies]) -> int:
    """Where configurations travel least for their steps, counted from 1."""
    return 1 + int(
        np.argmin([window.travel.sum() / max(window.visits.sum(), 1) for window in windows])
    )


def typical_jump(tallies: Tallies) -> float:
    return float(
        np.sqrt(tallies.moves[:, SQUARED_CHANGE].sum() / max(tallies.moves[:, CHANGED].sum(), 1))
    )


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
