"""The burn-in and the spacing, measured from records [time, walker, measure].

All walkers start from the observed network. What they do together is the drift away from it, and
what each does by itself is the memory of the walk.
"""

import math

import numpy as np

from motifwalk.support.arrays import Floats

MOST_CORRELATION = 0.1  # between successive records, beyond what chance explains
CHANCE = 2.5  # standard errors


def burn_in(records: Floats) -> int:
    """How many records to leave out: twice those before the walkers' mean arrives, and three more.

    A measure has arrived once it is within chance of its mean over the later half. A distance that
    falls exponentially from D spreads to one is down to 1/D after as long again. While a measure
    still drifts, the result is beyond the middle of the series.
    """
    late = records[len(records) // 2 :]
    shifted, late = records - late[0, 0], late - late[0, 0]  # exactly zero where nothing changes
    band = CHANCE * late.std(axis=(0, 1)) / math.sqrt(records.shape[1])
    near = np.abs(shifted.mean(axis=1) - late.mean(axis=(0, 1))) <= band
    return 2 * int(np.where(near.any(axis=0), near.argmax(axis=0), len(records)).max()) + 3


def successive_correlation(records: Floats) -> Floats:
    """Each measure's correlation with its value one record later, or 0 if it did not vary.

    It is taken about the walkers' mean at each time. So a drift of them all does not count, and a
    walker that is stuck apart from the others does.
    """
    offsets = records - records[:, :1]
    offsets = offsets - offsets.mean(axis=1, keepdims=True)
    variance = (offsets**2).mean(axis=(0, 1))
    covariance = (offsets[1:] * offsets[:-1]).mean(axis=(0, 1))
    return np.asarray(covariance / np.where(variance > 0, variance, np.inf))


def _chance(records: Floats) -> float:
    """The correlation of n independent pairs has the standard error 1/√n (Bartlett 1946)."""
    return CHANCE / math.sqrt((len(records) - 1) * (records.shape[1] - 1))


def are_too_close(records: Floats) -> bool:
    return bool(successive_correlation(records).max() > MOST_CORRELATION + _chance(records))


def inefficiency(records: Floats) -> float:
    """g = (1 + ρ)/(1 − ρ), as for an exponential decay, if chance does not explain the worst ρ."""
    worst = min(float(successive_correlation(records).max()), 0.999)
    return (1 + worst) / (1 - worst) if worst > _chance(records) else 1.0
