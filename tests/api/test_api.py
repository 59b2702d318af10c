"""The Python functions at their edges: budgets, missing counts, odd networks, bad arguments."""

from itertools import combinations

import numpy as np
import pytest
from truth import degrees, recount, regular_network, small

import motifwalk as mw
from motifwalk.network.synthetic import synthetic_network


def test_samples_keep_labels_degrees_and_the_observed_count():
    network = synthetic_network()
    samples = mw.sample(network, 9, n=5, seed=1)
    assert len(set(samples)) == 5
    for sample in samples:
        assert degrees(sample) == degrees(network)
        assert recount(sample.edges, True)["120D"] == recount(network.edges, True)["120D"]


def test_the_seed_fixes_the_result():
    first, again, other = (
        mw.density(small("directed"), "021c", seed=seed).ln_rho for seed in (1, 1, 2)
    )
    assert first.tolist() == again.tolist() != other.tolist()


@pytest.mark.parametrize("budget", [{"max_steps": 1}, {"max_steps": 3e6}, {"max_seconds": 0.05}])
def test_a_spent_budget_is_said(budget):
    with pytest.warns(mw.NotConvergedWarning, match="budget"):
        density = mw.density(
            regular_network(3, 32), "triangle", span=(0, 32), tolerance=1e-4, seed=1, **budget
        )
    assert not density.converged
    assert "NOT CONVERGED" in repr(density)
    assert (density.error > 1e-4).any()
    assert np.exp(density.ln_rho).sum() == pytest.approx(1)


@pytest.mark.parametrize("steps", [1, 1e6])
def test_sampling_on_a_spent_budget_warns(steps):
    with pytest.warns(mw.NotConvergedWarning, match="budget"):
        assert (
            len(mw.sample(small("directed"), "021C", n=100_000, seed=1, max_steps=steps)) < 100_000
        )


@pytest.mark.parametrize(("at", "nearest"), [(5, "have 4 and 8"), (9, "has 8"), (10**12, "has 8")])
def test_a_count_that_does_not_exist_is_refused(at, nearest):
    with pytest.raises(
        mw.InputError, match=f"count of {at} was found; the nearest found {nearest}"
    ):
        mw.sample(small("cubic-8"), "triangle", at=at, seed=1)


def test_gaps_in_a_huge_span_are_noted():
    density = mw.density(small("cubic-8"), "triangle", span=(0, 10**12), seed=1)
    assert density.counts.tolist() == [0, 1, 2, 4, 8]
    assert "counts 3, 5 to 7" in density.notes[0]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "edges",
    [[(0, 1)], [(0, leaf) for leaf in range(1, 6)], list(combinations(range(5), 2))],
    ids=["edge", "star", "complete"],
)
def test_an_ensemble_of_one_graph(edges, directed):
    network, motif = mw.Network.from_edges(edges, directed), "030T" if directed else "triangle"
    density = mw.density(network, motif, seed=1)
    assert (density.counts.tolist(), density.ln_rho.tolist()) == ([mw.count(network)[motif]], [0])
    assert "cannot vary" in density.notes[0]
    assert mw.sample(network, motif, n=2, seed=1) == [network, network]


def test_no_edges():
    with pytest.raises(mw.InputError, match="no edges"):
        mw.density(mw.Network.from_edges([], False, nodes="abc"), "triangle")


def test_more_windows_than_counts():
    assert mw.density(small("undirected"), "triangle", windows=12, seed=1).converged


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"motif": "030X"}, "did you mean 030"),
        ({"motif": 14}, "from 1 to 13"),
        ({"motif": "triangle"}, "this one is directed"),
        ({"span": (5, 2)}, "5 is above 2"),
        ({"span": 5}, "pair"),
        ({"span": (0.5, 2)}, "whole number"),
        ({"tolerance": 0}, "tolerance"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"seed": -1}, "seed"),
        ({"windows": 0}, "windows"),
        ({"null": "other"}, "null"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, message):
    with pytest.raises(mw.InputError, match=message):
        mw.density(small("directed"), **{"motif": "030T", **arguments})
