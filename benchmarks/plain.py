"""motifwalk against the paper's algorithm, by their errors over seeds on a known answer."""

import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import motifwalk as mw
from benchmarks import baselines, cases
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.random import new_stream
from motifwalk.kernel.tallies import CROSSINGS
from motifwalk.kernel.walk import Kernel
from motifwalk.sampling.stages import compile_kernel
from motifwalk.sampling.windows.estimate import DensityEstimate
from motifwalk.sampling.windows.plan import wang_landau_plan
from motifwalk.sampling.windows.tuning import first_moves
from motifwalk.sampling.windows.walker import Walker, new_state

DEGREE, NODES, TOP = 3, 256, 256
SEEDS = range(1, 9)
FACTORS = (10, 30, 100)  # of motifwalk's median time
SCHEDULES = (10, 5)  # round trips for each halving of f; the paper suggests 10


def _ours(seed: int) -> tuple[float, float, float]:
    """The seconds, ln ρ(c = 1), and the largest standard error."""
    network = cases.regular(DEGREE, NODES)
    compile_kernel(Ensemble(network))
    start = time.perf_counter()
    density = mw.density(network, "triangle", span=(0, TOP), seed=seed)
    seconds = time.perf_counter() - start
    assert density.converged
    return seconds, float(density.ln_rho[-1]), float(density.error.max())


def _papers(seconds: float, schedule: int, seed: int) -> list[tuple[float, int]]:
    """One window, uniform swaps, and f halved after every `schedule` round trips.

    Returns ln ρ(c = 1), which is NaN until the walk has come there, and the round trips, at each
    of the factors times the seconds.
    """
    ensemble = Ensemble(cases.regular(DEGREE, NODES))
    compile_kernel(ensemble)
    start = time.perf_counter()
    estimate = DensityEstimate(-1, np.zeros(TOP + 3), np.ones(TOP + 3, dtype=bool))
    state = new_state(Kernel(ensemble, "triangle"), ensemble.observed, new_stream(seed))
    walker = Walker(Kernel(ensemble, "triangle"), (0, 0), 0, state)
    plan = wang_landau_plan(estimate, first_moves(walker.kernel, 1), 1.0, np.array([[0]]))
    walker.begin(baselines.with_uniform_swaps(plan))
    readings, trips = [], 0
    for factor in FACTORS:
        while time.perf_counter() < start + factor * seconds:
            walker.step_until(walker.state.clock + 100_000)
            trips = int(walker.state.track[CROSSINGS]) // 2
            walker.bias = walker.bias._replace(fill_factor=0.5 ** (trips // schedule))
        seen = walker.state.tallies.visits > 0
        ln_rho = np.where(seen, walker.bias.penalty[: TOP + 3], -np.inf)
        ln_top = ln_rho[TOP + 1] - np.logaddexp.reduce(ln_rho) if seen[TOP + 1] else np.nan
        readings.append((float(ln_top), trips))
    return readings


def plain(_: Path) -> Iterator[str]:
    """k = 3, N = 256 to an error of 0.25, beside the paper's algorithm given 100 times as long."""
    truth = cases.ln_rho_of_cliques(DEGREE, NODES)

    def misses(ln_tops: np.ndarray) -> str:
        each = " ".join(f"{miss:.2f}" for miss in ln_tops - truth)
        return f"off by {each}; root mean square {np.sqrt(np.mean((ln_tops - truth) ** 2)):.2f}"

    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        times, ln_tops, errors = np.array(list(pool.map(_ours, SEEDS))).T
        seconds = float(np.median(times))
        yield f"motifwalk: {seconds:.1f} s ({times.min():.1f} to {times.max():.1f})"
        yield f"standard errors {errors.min():.2f} to {errors.max():.2f}; {misses(ln_tops)}"
        for schedule in SCHEDULES:
            yield f"plain, with f halved every {schedule} round trips:"
            readings = np.array(list(pool.map(partial(_papers, seconds, schedule), SEEDS)))
            for factor, (ln_tops, trips) in zip(FACTORS, readings.transpose(1, 2, 0), strict=True):
                yield f"{factor} times as long: {np.median(trips):.0f} trips; {misses(ln_tops)}"
