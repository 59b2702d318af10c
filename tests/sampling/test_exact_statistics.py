"""Whole runs match enumeration for each listed statistic, with all listed moves in the mixture."""

import numpy as np
import pytest
from truth import counts_of, examples, null_of, small

from motifwalk.analysis.density import density_of
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.statistics import STATISTICS
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.model.settings import Request, Settings
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.stages import find_density, find_samples

CASES = [
    pytest.param(
        name,
        motif,
        marks=[pytest.mark.long]
        * ("4:" in motif or "=" in motif or (name != "undirected" and kind is not Triad)),
    )
    for name in ("undirected", "directed-sparse", "mutual")
    for kind in STATISTICS
    for motif in (["021C"] if kind is Triad and name != "undirected" else examples(kind, name)[:1])
]


@pytest.mark.parametrize(("name", "motif"), CASES)
def test_the_density_and_the_samples_of_a_statistic(name, motif):
    counts, graphs = np.unique(counts_of(name, motif), return_counts=True)
    settings = Settings(motif, 1, tolerance=0.02, null=null_of(name))
    run = World(), Ensemble(small(name), settings.null), settings
    histograms, final_state = find_density(*run, Controls())
    density = density_of(histograms)
    assert density.converged
    assert density.counts.tolist() == counts.tolist()
    assert (np.abs(density.ln_rho - np.log(graphs / graphs.sum())) < 4 * density.error).all()
    samples = find_samples(*run, Request(int(counts[1]), 5), final_state, Controls())
    assert samples.converged
    assert (samples.hits.census == counts[1]).all(axis=0).any()
