"""One walker over the whole range: the cost of a round trip, and how fast Wang-Landau learns."""

import numpy as np

from motifwalk.analysis.density import Density
from motifwalk.analysis.series import log_sum
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.tallies import CROSSINGS
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.paper.scaling import Learning, Trips
from motifwalk.sampling.mixtures import plain_parts
from motifwalk.sampling.runtime.streams import stream_for
from motifwalk.sampling.windows import tuning
from motifwalk.sampling.windows.estimate import DensityEstimate, completed
from motifwalk.sampling.windows.plan import Moves, Plan, frozen_plan, wang_landau_plan
from motifwalk.sampling.windows.walker import Walker, new_state
from motifwalk.support.arrays import Floats, Integers

TRIPS, LEARNING = 33, 34  # the identities of the random streams, clear of those in `streams`
TUNING_TRIPS = 3
TRIPS_PER_HALVING = 5  # as in the paper's Fig. 1
TIMES = 40


def _walker(kernel: Kernel, settings: Settings, plan: Plan, purpose: int, run: int) -> Walker:
    stream = stream_for(settings, purpose, run)
    state = new_state(kernel, kernel.ensemble.observed, stream)
    walker = Walker(kernel, (0, 0), 0, state)
    walker.begin(plan)
    return walker


def _trips_made(walker: Walker) -> int:
    return int(walker.state.track[CROSSINGS]) // 2


def _estimate(density: Density) -> DensityEstimate:
    first = int(density.counts[0]) - 1
    ln_rho = np.full(density.counts[-1] - first + 2, -np.inf)
    ln_rho[density.counts - first], ln_rho[[0, -1]] = density.ln_rho, density._ln_outside
    return completed(first, ln_rho, ln_rho > -np.inf)


def _travel(walker: Walker, trips: int, steps: float) -> Trips:
    start, ends = walker.state.clock, list[int]()
    while len(ends) < trips and walker.state.clock - start < steps:
        walker.play_round()
        ends += [walker.state.clock - start] * (_trips_made(walker) - len(ends))
    return Trips(np.array(ends, dtype=np.int64), walker.state.clock - start)


def round_trips(
    ensemble: Ensemble, settings: Settings, density: Density, guided: bool, trips: int, steps: float
) -> Trips:
    """Walk under the weights 1/ρ until either the round trips or the steps are reached."""
    kernel, estimate = Kernel(ensemble, settings.motif), _estimate(density)
    moves = tuning.first_moves(kernel, 1, None if guided else plain_parts(kernel))

    def flat(moves: Moves) -> Plan:
        return frozen_plan(estimate, moves, np.ones(estimate.size), 1.0)

    walker = _walker(kernel, settings, flat(moves), TRIPS, guided)
    if guided:
        _travel(walker, TUNING_TRIPS, steps / 4)
        walker.begin(flat(tuning.tuned_moves(kernel, walker.plan, [walker.state.tallies])))
    return _travel(walker, trips, steps)


def _learn(walker: Walker, counts: Integers, times: Integers, one_over_t: bool) -> Floats:
    estimates, switched = np.full(len(times), np.nan), False
    for number, time in enumerate(times):
        while walker.state.clock < time:
            walker.step_until(min(walker.state.clock + max(walker.steps, time // 200), time))
            halved = 0.5 ** (_trips_made(walker) // TRIPS_PER_HALVING)
            inverse_time = len(counts) / walker.state.clock
            switched |= one_over_t and halved <= inverse_time < 1
            walker.bias = walker.bias._replace(fill_factor=inverse_time if switched else halved)
        seen = counts[walker.state.tallies.visits[counts - walker.bias.first_count] > 0]
        if seen[-1] == counts[-1]:
            ln_rho = -np.array([walker.log_weight(count) for count in seen])
            estimates[number] = ln_rho[-1] - log_sum(ln_rho)
    return estimates


def learning(
    ensemble: Ensemble, settings: Settings, top: int, one_over_t: bool, runs: int, steps: int
) -> Learning:
    """Wang-Landau from f = 1, over the counts from 0 to `top`, which must be the highest.

    f is halved after every few round trips, either for ever or until it meets counts / t.
    Both schedules get the same random numbers, so they differ only from that moment on.
    """
    kernel = Kernel(ensemble, settings.motif)
    estimate = DensityEstimate(-1, np.zeros(top + 3), np.ones(top + 3, dtype=bool))
    plan = wang_landau_plan(estimate, tuning.first_moves(kernel, 1), 1.0, np.array([[0]]))
    times = np.unique(np.geomspace(max(steps // 3000, 1), steps, TIMES).astype(np.int64))
    walkers = (_walker(kernel, settings, plan, LEARNING, run) for run in range(runs))
    return Learning(
        times, np.array([_learn(each, np.arange(top + 1), times, one_over_t) for each in walkers])
    )
