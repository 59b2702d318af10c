"""The average of a user's function over constrained samples."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.samples import Samples
from motifwalk.analysis.series import batch_error
from motifwalk.network.value import Network
from motifwalk.support.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Averages:
    """A function's `mean`, its standard `error` and the spread `sd`, at each of `counts`.

    An `sd` of 0 means that the function had one value on all n networks. It may be unable to vary,
    or differ on fewer than about 3 networks in n, which the `error` of 0 does not cover.
    """

    observed: float  # its value on the network itself
    counts: Integers
    mean: Floats
    error: Floats
    sd: Floats
    values: list[Floats]
    converged: bool
    reasons: list[str]


def _moments(values: Floats, samples: Samples) -> tuple[float, float, float]:
    """The mean, its error and the spread.

    The error comes from the function's own series, which may remember more, or less, than the
    slowest measure that the sampler watched.
    """
    if len(values) < 2 or not np.isfinite(values).all():
        return math.nan, math.nan, math.nan
    if not np.ptp(values):  # which says nothing if the walk may have been frozen
        return float(values[0]), 0.0 if samples.converged else math.nan, 0.0
    spread, error = float(values.std(ddof=1)), float(batch_error(values))
    if not samples.converged:  # then the networks may not be spaced by their correlation time
        error = max(error, spread / math.sqrt(max(samples.networks_effective, 1)))
    return float(values.mean()), error, spread


def averages_of(
    function: Callable[[Network], float],
    network: Network,
    observed: float,
    drawn: Iterable[Samples],
) -> Averages:
    counts, values, moments, reasons = [], [], [], []
    for samples in drawn:
        graphs = (network.with_pairs(pairs) for pairs in samples.networks)
        counts.append(samples.at)
        values.append(np.array([function(graph) for graph in graphs], dtype=float))
        moments.append(_moments(values[-1], samples))
        reasons += [f"at {samples.at}, {reason}" for reason in samples.reasons]
    mean, error, spread = np.array(moments).T
    return Averages(observed, np.array(counts), mean, error, spread, values, not reasons, reasons)
