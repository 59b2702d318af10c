"""The speed-up to expect on many ranks, from what the windows of a finished run cost."""

import math
import time
from collections.abc import Iterator
from pathlib import Path

import motifwalk as mw
from motifwalk.analysis.density import Histograms
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import Kernel
from motifwalk.sampling.density.replica_exchange import DensitySnapshot
from motifwalk.sampling.windows.walker import Walker
from motifwalk.storage import store

RANKS = (16, 64, 256, 1024)
ROUNDS = 100


def projection(network: mw.Network, out: Path) -> Iterator[str]:
    """For a walker on each rank, in as many windows as the one-rank run in `out` had."""
    run = store.load(out / "density.h5", "histograms", Histograms)
    error = store.load(out / "density.h5", "density", mw.Density).error.max()
    snapshot = store.load(out / "checkpoints/density.h5", "state", DensitySnapshot)
    iteration, ensemble, costs = snapshot.iteration, Ensemble(network), []
    for window, state in enumerate(snapshot.walkers):
        walker = Walker(Kernel(ensemble, run.motif), iteration.bulk, window, state)
        walker.follow(iteration.plan)
        walker.play_round()
        start = time.perf_counter()
        for _ in range(ROUNDS):
            walker.play_round()
        costs.append((time.perf_counter() - start) / ROUNDS)
    exchange, windows = run.exchange_seconds / snapshot.counters.rounds, len(costs)
    learning, measuring = iteration.first_round, snapshot.counters.rounds - iteration.first_round
    trip = measuring * windows / run.round_trips  # the rounds that one configuration needs
    yield (
        f"a round costs {', '.join(f'{1e3 * cost:.1f}' for cost in costs)} ms by window and "
        f"{1e3 * exchange:.2f} ms in exchange; {learning} rounds of learning, {trip:.0f} a trip"
    )
    for tolerance in (0.25, 0.025):
        needed = measuring * (error / tolerance) ** 2
        needed = max(needed, run.least_round_trips * trip / windows)
        alone = (learning + needed) * (sum(costs) + exchange)
        # Learning is not shared, and the last of many configurations to forget its start is late.
        # A configuration's first trip starts with the way to an end.
        rounds = [
            learning
            + trip * math.log(ranks / windows) / 2
            + max(needed * windows / ranks, 1.5 * trip)
            for ranks in RANKS
        ]
        gains = [alone / each / (max(costs) + exchange) for each in rounds]
        figures = ", ".join(f"{gain:.0f}× on {n}" for gain, n in zip(gains, RANKS, strict=True))
        yield f"projected for a tolerance of {tolerance}: {alone:.0f} s on one rank; {figures}"
