"""The average of a user's function over constrained samples."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.samples import Samples
from motifwalk.analysis.series import inefficiency
from motifwalk.network.value import Network
from motifwalk.support.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Averages:
    """A function's `mean`, its standard `error` and the spread `sd`, at each of `counts`."""

    observed: float  # its value on the network itself
    counts: Integers
    mean: Floats
    error: Floats
    sd: Floats
    values: list[Floats]
    converged: bool
    reasons: list[str]


def _moments(values: Floats, worth: float) -> tuple[float, float, float]:
    if len(values) < 2 or not np.isfinite(values).all():
        return math.nan, math.nan, math.nan
    if len(values) >= 4:  # the function may remember more than anything that the sampler watched
        worth = min(worth, len(values) / float(inefficiency(values)))
    spread = float(values.std(ddof=1))
    return float(values.mean()), spread / math.sqrt(max(worth, 1)), spread


def averages_of(
    function: Callable[[Network], float],
    network: Network,
    observed: float,
    drawn: Iterable[Samples],
) -> Averages:
    counts, values, moments, reasons = [], [], [], []
    for samples in drawn:
        graphs = (Network(network.nodes, pairs, network.directed) for pairs in samples.networks)
        counts.append(samples.at)
        values.append(np.array([function(graph) for graph in graphs]))
        moments.append(_moments(values[-1], samples.networks_effective))
        reasons += [f"at {samples.at}, {reason}" for reason in samples.reasons]
    mean, error, spread = np.array(moments).T
    return Averages(observed, np.array(counts), mean, error, spread, values, not reasons, reasons)
