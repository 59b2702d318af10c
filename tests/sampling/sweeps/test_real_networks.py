"""Real networks have no closed form far from the null, so seeds are held against each other."""

from itertools import combinations

import numpy as np
import pytest
from truth import data_file

import motifwalk as mw


@pytest.mark.long
@pytest.mark.parametrize("name", ["football", "powergrid"])
def test_seeds_converge_and_agree_within_their_errors(name):
    network = mw.read_network(data_file(f"networks/panel/{name}.txt"))
    runs = [mw.density(network, "triangle", relative_tolerance=0.01, seed=n) for n in (1, 2, 3, 4)]
    assert all(run.converged for run in runs)
    for one, other in combinations(runs, 2):
        counts, rows, other_rows = np.intersect1d(one.counts, other.counts, return_indices=True)
        scores = one.ln_rho[rows] - other.ln_rho[other_rows]
        scores /= np.hypot(one.error[rows], other.error[other_rows])
        assert abs(scores[counts == one.observed].item()) < 3
        # The errors are meant to err high, and a count of a missed family stands far out.
        assert np.sqrt(np.mean(scores**2)) < 1.5
        assert np.abs(scores).max() < 5
