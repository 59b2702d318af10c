"""What motifwalk is measured against. Each uses one thread."""

import time
from collections.abc import Callable
from dataclasses import replace

import igraph
import networkit
import numpy as np

import motifwalk as mw
from motifwalk.kernel.moves.proposals import MENU_SIZE
from motifwalk.sampling.windows.plan import Plan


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
    parts = {"uniform swap": np.full(plan.windows, MENU_SIZE)}
    return replace(plan, moves=replace(plan.moves, parts=parts))
