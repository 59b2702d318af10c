"""Blocks of nodes on whose arcs a field can grow a dense core.

A core needs many arcs at each member, so blocks are cut from the nodes in order of degree. Their
capacity is the number of triangles that they could hold.
"""

import numpy as np

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.support.arrays import Floats, Integers, Matchings

CLIQUES, ALL_CLIQUES, FIRST_CLIQUE, ALL_BUT_ONE, ONE_BLOCK, HALVES = range(6)
# The shape, the capacity over the change in the count, and the field's sign, in the order of trial.
# A field that repels lowers the closed motifs' counts, and raises the open ones'.
CANDIDATES = (
    (CLIQUES, 1.1, 1), (ONE_BLOCK, 1.8, 1), (ALL_CLIQUES, 1.0, 1), (CLIQUES, 1.8, 1),
    (FIRST_CLIQUE, 1.1, 1), (HALVES, 1.0, -1), (ONE_BLOCK, 5.0, 1), (ONE_BLOCK, 20.0, -1),
    (CLIQUES, 0.8, 1), (ALL_CLIQUES, 0.9, 1), (ALL_BUT_ONE, 1.1, 1), (ONE_BLOCK, 1.0, 1),
    (ONE_BLOCK, 3.0, 1), (ALL_CLIQUES, 1.3, 1), (CLIQUES, 3.0, 1), (CLIQUES, 0.55, 1),
    (CLIQUES, 1.4, 1), (ONE_BLOCK, 1.35, 1), (ONE_BLOCK, 12.0, 1), (ONE_BLOCK, 4.0, -1),
    (ALL_CLIQUES, 0.75, 1), (ONE_BLOCK, 40.0, 1),
)  # fmt: skip
# Smaller cliques form by themselves, unless the count is so high that they leave few nodes free.
SMALLEST_FURTHER_CLIQUE = 6
ANCHORED_FROM = 10  # blocks


def is_anchored(candidate: int, blocks: Matchings) -> bool:
    """Anchors serve many small blocks. A large clique melts if its anchor alone holds it."""
    return CANDIDATES[candidate][0] == ALL_CLIQUES and int(blocks.max()) >= ANCHORED_FROM


def _capacity(degrees: Integers) -> float:
    """Of one block: a node lies in at most one triangle for each pair of its neighbours there."""
    inside = np.minimum(degrees, len(degrees) - 1)
    return float(inside @ (inside - 1)) / 6


def _size_for(degrees: Integers, capacity: float) -> int:
    """The fewest of the first nodes that have this capacity, or all."""
    low, high = min(3, len(degrees)), len(degrees)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if _capacity(degrees[:middle]) >= capacity else (middle + 1, high)
    return low


def _clique_sizes(degrees: Integers, capacity: float, smallest: int) -> list[int]:
    """Cut off, again and again, the largest block that could be a clique and is still needed."""
    sizes: list[int] = []
    while capacity > 0:
        largest = int(np.argmin([*(degrees[:4096] >= np.arange(4096)[: len(degrees)]), False]))
        size = _size_for(degrees[:largest], capacity)
        if sizes and size < smallest:
            break
        sizes.append(size)
        capacity, degrees = capacity - _capacity(degrees[:size]), degrees[size:]
    return sizes


def blocks_for(ensemble: Ensemble, candidate: int, change: float) -> tuple[Matchings, Matchings]:
    """The members of a candidate's blocks, and the block of each."""
    (out_degree, in_degree), (shape, scale, _) = ensemble.degrees, CANDIDATES[candidate]
    degrees = out_degree + in_degree * ensemble.directed
    # A node of a directed core needs arcs both ways.
    rank: Floats = out_degree * in_degree + degrees / (1 + degrees.max())
    order = np.argsort(-rank, kind="stable")[: np.count_nonzero(degrees)].astype(np.int32)
    if shape == HALVES:
        return order, (1 + np.arange(len(order)) % 2).astype(np.int32)
    capacity = max(scale * change, 1)
    if shape == ONE_BLOCK:
        sizes = [_size_for(degrees[order], capacity)]
    else:
        smallest = 3 if shape == ALL_CLIQUES else SMALLEST_FURTHER_CLIQUE
        sizes = _clique_sizes(degrees[order], capacity, smallest)[
            : 1 if shape == FIRST_CLIQUE else None
        ]
    members, blocks = (
        order[: sum(sizes)],
        np.repeat(np.arange(1, len(sizes) + 1, dtype=np.int32), sizes),
    )
    kept = np.diff(blocks, append=0) == 0 if shape == ALL_BUT_ONE else slice(None)
    return members[kept], blocks[kept]
