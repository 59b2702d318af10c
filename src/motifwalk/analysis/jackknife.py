"""How much a property of the observed network hangs on which edges were recorded."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from motifwalk.network.value import Network
from motifwalk.support.arrays import Floats

GROUPS = 10
# One split into 10 groups gives the error only to a quarter. Small networks can afford more.
MOST_SPLITS, EDGES_IN_ALL_SPLITS = 16, 200_000


@dataclass(frozen=True)
class Jackknife:
    """`error` is how much the `value` hangs on which edges were recorded, not a sampling error."""

    value: float
    error: float


def jackknife_error(
    function: Callable[[Network], ArrayLike], network: Network, groups: int, seed: int
) -> Floats:
    """Leave out each of g random groups of edges in turn: σ² = (g − 1)/g Σ (f_i − f̄)².

    This is the grouped jackknife (Tukey 1958), with σ² averaged over several random splits.
    """
    generator, variances = np.random.default_rng(seed), []
    for _ in range(min(max(EDGES_IN_ALL_SPLITS // network.edge_count, 1), MOST_SPLITS)):
        group_of = generator.permutation(network.edge_count) % groups
        values = [
            function(network.with_pairs(network.pairs[group_of != group]))
            for group in range(groups)
        ]
        variances.append((groups - 1) * np.asarray(values, dtype=float).var(axis=0))
    return np.asarray(np.sqrt(np.mean(variances, axis=0)))
