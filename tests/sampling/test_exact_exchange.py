"""Exchanges leave each window its own distribution, even if they do nearly all of the mixing."""

from dataclasses import replace

import numpy as np
from truth import exact, exact_ln_rho, small

from motifwalk.analysis.series import standard_error
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.random import new_stream
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.windows.estimate import DensityEstimate
from motifwalk.sampling.windows.exchange import Exchange
from motifwalk.sampling.windows.plan import frozen_plan
from motifwalk.sampling.windows.tuning import first_moves
from motifwalk.sampling.windows.walker import Walker, new_state


def test_exchanges_keep_each_windows_distribution():
    counts, ln_rho = exact_ln_rho(exact("undirected"), "triangle")
    ensemble, size = Ensemble(small("undirected")), counts[-1] + 3
    settings = Settings("triangle", 1, windows=3, walkers=2)
    kernel = Kernel(ensemble, "triangle")
    moves = replace(first_moves(kernel, 3), steps=np.full(3, 8))
    estimate = DensityEstimate(-1, np.zeros(size), np.isin(np.arange(size) - 1, counts))
    plan, walkers = frozen_plan(estimate, moves, np.ones(size), 1.0), {}
    for number in range(6):
        state = new_state(kernel, ensemble.observed, new_stream(1, number))
        walkers[number] = Walker(kernel, (0, 0), number // 2, state)
        walkers[number].begin(plan)
    seen, exchange = [], Exchange(World(), walkers, settings)
    for round_number in range(10_000):
        for number, walker in walkers.items():
            walker.take_steps()
            exchange.offer(number, round_number)
        exchange.settle_all()
        seen.append([walker.count for walker in walkers.values()])
    chances = np.exp(plan.log_weights()[:, counts + 1] + ln_rho)
    means, seen = np.repeat(chances @ counts / chances.sum(axis=1), 2), np.array(seen, dtype=float)
    assert np.ptp(means) > 10 * standard_error(seen).max()
    assert (np.abs(seen.mean(axis=0) - means) < 4 * standard_error(seen)).all()
