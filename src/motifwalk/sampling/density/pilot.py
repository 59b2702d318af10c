"""The first look at an ensemble: its bulk, its reach, and a start for each window."""

from dataclasses import dataclass

import numpy as np

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Settings
from motifwalk.sampling.annealing import WIDEST_RANGE, Annealer, too_wide
from motifwalk.sampling.density.gaps import not_found
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.windows.estimate import DensityEstimate
from motifwalk.sampling.windows.plan import Plan, hard_edges, wang_landau_plan
from motifwalk.sampling.windows.tuning import first_moves
from motifwalk.sampling.windows.wang_landau import first_fill_factor
from motifwalk.support.arrays import Matchings


@dataclass
class PilotRun:
    observed: int
    bulk: tuple[int, int]  # holds most of the null
    plan: Plan
    starts: Matchings  # one for each window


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
    if settings.span and not (limits[0] <= settings.span[1] and settings.span[0] <= limits[1]):
        raise not_found(ensemble, settings, settings.span, annealer.seen)
    low, high = min(limits[0], bulk_low, centre), max(limits[1], bulk_high, centre)
    if high - low >= WIDEST_RANGE:
        raise too_wide(settings.motif, low, high, centre)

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
    moves = first_moves(annealer.kernel, settings.windows)
    plan = wang_landau_plan(estimate, moves, fill_factor, counts[:, None])
    return PilotRun(observed, (bulk_low, bulk_high), plan, starts)
