"""Errors of means over correlated series. Time runs along the first axis."""

import numpy as np

from motifwalk.support.arrays import Floats

LEAST_TERMS = 4  # fewer say nothing of their autocorrelation
_CACHED_TERMS = 1 << 14  # many series are taken a few at a time, so that they stay in the cache


def inefficiency(series: Floats) -> Floats:
    """g = 1 + 2 Σ ρ(lag): how many terms of the series are worth one independent term.

    The sum is Geyer's initial monotone sequence (Statistical Science 7, 473, 1992).
    A series that never changes has g = 1 and an error of 0. That is right only if its quantity
    cannot vary, which the series cannot show: whoever calls must see to that.
    """
    length = len(series)
    if length < LEAST_TERMS:
        return np.full(series.shape[1:], float(max(length, 1)))
    centred = series - series[0]  # exactly zero where the series is constant
    spectrum = np.fft.rfft(centred - centred.mean(axis=0), 2 * length, axis=0)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=0)[: length // 4 * 2]
    correlation = covariance / np.where(covariance[0] > 0, covariance[0], np.inf)
    pairs = np.minimum.accumulate(correlation[::2] + correlation[1::2], axis=0).clip(min=0)
    # Subtracting the series' own mean lowers each of the summed terms by g / length.
    terms = np.maximum(4 * (pairs > 0).sum(axis=0) - 1, 1)
    total = (2 * pairs.sum(axis=0) - 1) / np.maximum(1 - terms / length, 0.25)
    return np.asarray(np.maximum(total, 1.0))


def standard_error(series: Floats) -> Floats:
    """The standard error of the series' mean, √(g var / n).

    For a few dozen terms it errs high by about a tenth. A run that stops when its errors are small
    needs that margin, since it favours the moments at which they are underestimated.
    """
    if len(series) < LEAST_TERMS:
        return np.full(series.shape[1:], np.inf)
    if series.ndim == 2 and series.shape[1] > (most := _CACHED_TERMS // len(series) + 1):
        parts = (series[:, first : first + most] for first in range(0, series.shape[1], most))
        return np.concatenate([standard_error(np.asfortranarray(part)) for part in parts])
    return np.asarray(np.sqrt(series.var(axis=0) * inefficiency(series) / len(series)))


def block_means(series: Floats, blocks: int) -> Floats:
    """Of so many consecutive blocks, the first of which are longer by one if need be."""
    sizes = len(series) // blocks + (np.arange(blocks) < len(series) % blocks)
    return np.asarray((np.add.reduceat(series, sizes.cumsum() - sizes).T / sizes).T)


def batch_error(series: Floats) -> Floats:
    """The standard error of the mean of terms that were made to be nearly independent.

    Estimated from independent terms, g errs high, because noise can only raise it above 1. So it
    counts only where neighbours are correlated by more than chance, which is 1/√n (Bartlett 1946).
    """
    length = len(series)
    if length < 2:
        return np.full(series.shape[1:], np.inf)
    centred = series - series[0]  # exactly zero where the series is constant
    centred = centred - centred.mean(axis=0)
    squares = (centred**2).sum(axis=0)
    remembers = (centred[1:] * centred[:-1]).sum(axis=0) > squares / np.sqrt(length)
    variance = squares / (length - 1)
    if remembers.any():
        variance = variance * np.where(remembers, inefficiency(series), 1)
    return np.asarray(np.sqrt(variance / length))


def log_sum(values: Floats, axis: int = -1) -> Floats:
    """ln Σ exp(values), which is −inf for an empty sum."""
    return np.asarray(np.logaddexp.reduce(values, axis=axis, initial=-np.inf))
