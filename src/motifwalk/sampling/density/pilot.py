"""The first look at an ensemble: its bulk, its reach, and a start for each window."""

from dataclasses import dataclass, replace

import numpy as np

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Settings
from motifwalk.sampling.annealing import WIDEST_RANGE, Annealer, too_wide
from motifwalk.sampling.density.gaps import not_found
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.windows.estimate import DensityEstimate
from motifwalk.sampling.windows.plan import Plan, hard_edges, wang_landau_plan
from motifwalk.sampling.windows.tuning import first_moves
from motifwalk.sampling.windows.wang_landau import USUAL_FALL, first_fill_factor
from motifwalk.support.arrays import Floats, Matchings

# Wang-Landau settles at once from too small an f, and leaves the errors of its first weights.
# Too large an f makes those rougher than they were.
MARGIN = 2.0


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
    edges, longest_jump = ensemble.network.edge_count, annealer.longest_jump
    fill_factor = first_fill_factor(estimate, settings.windows, edges, longest_jump)
    moves = first_moves(annealer.kernel, settings.windows)
    plan = wang_landau_plan(estimate, moves, fill_factor, counts[:, None], longest_jump)
    return PilotRun(observed, (bulk_low, bulk_high), plan, starts)


def with_first_weights(pilot: PilotRun, swept: DensityEstimate, errors: Floats) -> PilotRun:
    """Start Wang-Landau from what sweeps have found, with no larger an f than their errors need."""
    plan, known = pilot.plan, swept.known
    counts = plan.estimate.first_count + np.arange(plan.estimate.size)
    reached = swept.first_count + np.flatnonzero(known)
    ln_rho, unknown = np.interp(counts, reached, swept.ln_rho[known]), float(errors[known].max())
    for end, sign in ((0, -1), (-1, 1)):  # it goes on straight beyond them, and is half wrong
        inner = reached[end] - sign * max(int(np.ptp(reached)) // 32, 1)
        rise = np.diff(np.interp([inner, reached[end]], reached, swept.ln_rho[known]))[0]
        fall = max(-rise / abs(reached[end] - inner), 0) * (sign * (counts - reached[end])).clip(0)
        ln_rho, unknown = ln_rho - fall, max(unknown, fall.max() / 2)
    share = min(MARGIN * unknown / (USUAL_FALL * np.ptp(plan.edges[0]) / 2), 1)
    return replace(
        pilot,
        plan=replace(
            plan,
            estimate=replace(plan.estimate, ln_rho=ln_rho),
            log_weight=plan.log_weight + plan.estimate.ln_rho - ln_rho,
            fill_factor=plan.fill_factor * share,
        ),
    )
