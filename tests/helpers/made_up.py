"""Results of runs that never took place, whose truth is known."""

from dataclasses import replace

import numpy as np

from motifwalk.analysis.density import Histograms
from motifwalk.analysis.samples import Measures, Samples
from motifwalk.analysis.stitch import Blocks


def histograms(*windows, **changes):
    """Of windows with flat weights, whose visits are [block, count from 0]."""
    known = np.pad(sum(window.sum(axis=0) for window in windows) > 0, 1)
    found = Histograms(
        motif="triangle",
        observed=0,
        first_count=-1,
        span=(0, len(known) - 3),
        known=known,
        estimate=np.zeros(len(known)),
        log_weights=np.zeros((len(windows), len(known))),
        windows=[Blocks(1, window) for window in windows],
        edges=np.zeros((len(windows), 2), dtype=np.int64),
        exchange_acceptance=np.ones(len(windows) - 1),
        round_trips=100,
        steps=10**6,
        seconds=1.0,
        exchange_seconds=0.0,
        tolerance=0.25,
        least_round_trips=20,
        faults=[],
    )
    return replace(found, **changes)


def drawn(*chances, seed=1):
    return np.random.default_rng(seed).multinomial(1000, np.divide(chances, sum(chances)), 64)


def alike(*visits):
    return np.tile(visits, (64, 1))


def samples(motif, census, **changes):
    """With this census for its hits and for its records."""
    measures, size = Measures(census, np.zeros(len(census))), len(census)
    found = Samples(
        motif=motif,
        at=0,
        hits=measures,
        effective=size,
        effective_graphs=size,
        networks=np.zeros((0, 1, 2), dtype=np.int32),
        network_hits=np.zeros(0, dtype=np.int64),
        networks_effective=0.0,
        records=measures,
        record_weights=np.ones(size),
        round_trips=100,
        steps=10**6,
        seconds=1.0,
        converged=True,
        reasons=[],
    )
    return replace(found, **changes)
