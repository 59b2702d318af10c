"""A made-up network to try the workflow on."""

import numpy as np

from motifwalk.network.value import Network


def synthetic_network(nodes: int = 48, arcs: int = 150, seed: int = 1) -> Network:
    """A directed network in which some arcs are returned and some close a two-step path."""
    generator = np.random.default_rng(seed)
    edges: dict[tuple[int, int], None] = {}
    while len(edges) < arcs:
        tail, head = generator.integers(nodes, size=2).tolist()
        chance = generator.random()
        if edges and chance < 0.4:
            tail, middle = list(edges)[generator.integers(len(edges))]
            onward = [end for start, end in edges if start == middle]
            if chance < 0.12:
                tail, head = middle, tail
            elif onward:
                head = onward[generator.integers(len(onward))]
        if tail != head:
            edges[tail, head] = None
    return Network.from_edges([(f"n{tail}", f"n{head}") for tail, head in edges], directed=True)
