"""What motifwalk is measured against. Each uses one thread."""

import time
from collections.abc import Callable
from dataclasses import replace

import igraph
import networkit
import numpy as np

import motifwalk as mw
from motifwalk.kernel import moves
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.random import new_stream
from motifwalk.kernel.weights import CROSSINGS
from motifwalk.sampling.guess import Guess
from motifwalk.sampling.plan import Plan, wang_landau_plan
from motifwalk.sampling.tuning import first_moves
from motifwalk.sampling.walker import Walker, new_state


def rate(work: Callable[[], object], amount: float, repeats: int = 5) -> float:
    """The median amount a second."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return amount / float(np.median(seconds))


def igraph_rate(network: mw.Network, swaps: int = 3_000_000, repeats: int = 5) -> float:
    graph = igraph.Graph(network.node_count, network.pairs.tolist(), directed=network.directed)
    return rate(lambda: graph.rewire(swaps), swaps, repeats)


def networkit_rate(network: mw.Network, swaps: int = 3_000_000, repeats: int = 5) -> float:
    networkit.setNumberOfThreads(1)
    graph = networkit.Graph(network.node_count, directed=network.directed)
    for tail, head in network.pairs.tolist():
        graph.addEdge(tail, head)
    per_edge = swaps / network.edge_count
    return rate(
        lambda: networkit.randomization.EdgeSwitching(graph, per_edge, False).run(), swaps, repeats
    )


def with_uniform_swaps(plan: Plan) -> Plan:
    parts = np.zeros_like(plan.moves.parts)
    parts[:, moves.UNIFORM] = moves.MENU_SIZE
    return replace(plan, moves=replace(plan.moves, parts=parts))


def plain_wang_landau(network: mw.Network, top: int, seconds: float) -> tuple[float, float, int]:
    """The paper's algorithm: one window, uniform swaps, and f halved after 10 round trips.

    Returns ln ρ(top), which is NaN if the walk never came there, the last f and the round trips.
    """
    ensemble, deadline = Ensemble(network), time.perf_counter() + seconds
    guess = Guess(-1, np.zeros(top + 3), np.ones(top + 3, dtype=bool))
    walker = Walker(
        ensemble,
        "triangle",
        (0, 0),
        0,
        new_state(ensemble, "triangle", ensemble.observed, new_stream(1)),
    )
    walker.begin(
        with_uniform_swaps(wang_landau_plan(guess, first_moves(ensemble, 1), 1.0, np.array([[0]])))
    )
    while time.perf_counter() < deadline:
        walker.step_until(walker.state.clock + 100_000)
        trips = int(walker.state.track[CROSSINGS]) // 2
        walker.tables = walker.tables._replace(fill_factor=0.5 ** (trips // 10))
    seen = walker.state.tallies.visits > 0
    ln_rho = np.where(seen, walker.tables.penalty[: top + 3], -np.inf)
    ln_top = ln_rho[top + 1] - np.logaddexp.reduce(ln_rho) if seen[top + 1] else np.nan
    return float(ln_top), 0.5 ** (trips // 10), trips
