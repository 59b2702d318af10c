"""The estimators, on data whose truth is known."""

import numpy as np
import pytest
from scipy.signal import lfilter

from motifwalk.analysis.series import inefficiency, standard_error
from motifwalk.analysis.stitch import DISAGREEMENT, Blocks, normalised, overlap_disagreement, stitch

ENTRIES = np.arange(60)
LN_RHO = -0.4 * (ENTRIES - 10.0) ** 2  # 960 nats deep, far past what a float can hold


def windows(generator, centres, steps, skew=0.0):
    """Independent draws in soft windows, each with its own arbitrary offset."""
    log_weights = np.array([-LN_RHO - ((ENTRIES - centre) / 9) ** 2 for centre in centres])
    log_weights += generator.normal(0, 3, (len(centres), 1)) + np.sin(ENTRIES)
    chances = np.exp(log_weights + LN_RHO)
    chances[-1] *= np.exp(skew * ENTRIES)
    blocks = [
        generator.multinomial(n, p / p.sum(), 100) for n, p in zip(steps, chances, strict=True)
    ]
    return log_weights, [Blocks(0, visits) for visits in blocks]


@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_inefficiency_of_an_autoregression(memory):
    series = lfilter([1], [1, -memory], np.random.default_rng(1).normal(size=(20_000, 40)), axis=0)
    assert inefficiency(series).mean() == pytest.approx((1 + memory) / (1 - memory), rel=0.06)


def test_a_constant_has_no_error():
    assert standard_error(np.full(100, 0.1)) < 1e-15
    assert inefficiency(np.full(100, 0.1)) == 1


def test_stitching_is_unbiased_and_its_errors_are_the_scatter():
    generator, scores = np.random.default_rng(1), []
    for _ in range(200):
        ln_rho, deviations = normalised(
            *stitch(*windows(generator, [5, 22, 38, 55], [300, 2000, 100, 500]))
        )
        scores.append((ln_rho - LN_RHO + np.logaddexp.reduce(LN_RHO)) / standard_error(deviations))
    assert np.abs(np.mean(scores, axis=0)).max() < 4 / np.sqrt(200)
    assert 0.88 < np.std(scores) < 1.05


def test_only_overlaps_that_disagree_are_reported():
    generator = np.random.default_rng(1)
    gaps = {}
    for skew in (0, 0.05):
        log_weights, blocks = windows(generator, [22, 38], [1000, 1000], skew)
        gaps[skew] = overlap_disagreement(log_weights, *blocks)
    assert gaps[0] < DISAGREEMENT < gaps[0.05]


def test_each_of_many_series_has_the_error_that_it_has_alone():
    series = np.random.default_rng(1).standard_normal((70, 600)).cumsum(axis=0)
    assert standard_error(series) == pytest.approx([float(standard_error(s)) for s in series.T])
