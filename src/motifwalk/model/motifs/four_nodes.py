"""Which motif four nodes form.

A pattern holds the dyad codes of the pairs ab, ac, bc, ad, bd and cd in two bits each, the first
lowest. So its low six bits are the pattern of a, b and c. An undirected edge is a mutual pair.
"""

from functools import cache
from itertools import permutations

import numpy as np

from motifwalk.model.motifs.ids import DISCONNECTED, PREFIX, is_symmetric, least_id
from motifwalk.support.arrays import Integers

PAIRS = ((0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3))
PATTERNS = 4 ** len(PAIRS)


@cache
def _ids_of_patterns() -> Integers:
    bits = np.arange(PATTERNS)[:, None] >> np.arange(2 * len(PAIRS)) & 1
    arcs = [arc for pair in PAIRS for arc in (pair, pair[::-1])]
    values = [[1 << 4 * to[i] + to[j] for to in permutations(range(4))] for i, j in arcs]
    return np.asarray((bits @ np.array(values)).min(axis=1))


@cache
def ids_of(directed: bool) -> tuple[int, ...]:
    """In census order, which is ascending."""
    if not directed:
        return tuple(filter(is_symmetric, ids_of(True)))
    return tuple(filter(least_id, np.unique(_ids_of_patterns()).tolist()))


@cache
def names_of(directed: bool) -> tuple[str, ...]:
    return tuple(f"{PREFIX}{number}" for number in ids_of(directed))


@cache
def motif_of_pattern(directed: bool) -> Integers:
    """Each pattern's place in the census, or DISCONNECTED if it has none."""
    place = {number: index for index, number in enumerate(ids_of(directed))}
    return np.array([place.get(number, DISCONNECTED) for number in _ids_of_patterns().tolist()])


@cache
def induced_from_partial(directed: bool) -> Integers:
    """The matrix that turns counts of partial subgraphs into those of induced ones.

    A partial subgraph may leave out whole dyads. Each induced copy of the motif j holds A[i, j]
    partial copies of i. A − 1 only removes dyads, three at most, so A⁻¹ = Σ (1 − A)^k up to k = 3.
    """
    motif_of, size = motif_of_pattern(directed), len(ids_of(directed))
    removals = np.zeros((size, size))
    masks = (np.arange(64)[:, None] >> np.arange(6) & 1) @ (3 << 2 * np.arange(6))
    for motif in range(size):
        pattern = int(np.argmax(motif_of == motif))
        parts = motif_of[np.unique(pattern & masks)[:-1]]
        removals[:, motif] = np.bincount(parts[parts != DISCONNECTED], minlength=size)
    inverse = sum(np.linalg.matrix_power(-removals, power) for power in range(4))
    return np.rint(inverse).astype(np.int64)
