"""`sample` is uniform over all labelled graphs with the chosen count."""

from collections import Counter

import pytest
from scipy.stats import binomtest, chisquare
from truth import all_graphs, key, small

import motifwalk as mw


@pytest.mark.parametrize(
    ("name", "motif", "at", "options"),
    [
        ("undirected", "triangle", 2, {}),
        ("directed-5", "021C", 2, {"windows": 1}),
        ("directed-5", "030T", 1, {"windows": 2, "walkers": 2}),
        ("directed", "300", 1, {}),
    ],
)
def test_samples_are_uniform(name, motif, at, options):
    members = [edges for edges, census in all_graphs(name).items() if census[motif] == at]
    n = max(4000, 20 * len(members))
    drawn = Counter(map(key, mw.sample(small(name), motif, at=at, n=n, seed=1, **options)))
    assert len(members) > 10
    assert drawn.total() == n
    assert set(drawn) == set(members)
    assert chisquare([drawn[edges] for edges in members]).pvalue > 1e-3


def test_both_graphs_of_the_anchored_cycle_appear():
    drawn = Counter(map(key, mw.sample(small("anchored-cycle"), "030C", n=400, seed=1)))
    assert set(drawn) == set(all_graphs("anchored-cycle"))
    assert len(drawn) == 2
    assert binomtest(min(drawn.values()), 400).pvalue > 1e-3


@pytest.mark.long
def test_single_samples_from_separate_runs_are_uniform():
    members = [edges for edges, census in all_graphs("directed-5").items() if census["030T"] == 1]
    seeds = range(8 * len(members))
    drawn = Counter(
        key(mw.sample(small("directed-5"), "030T", at=1, seed=seed, windows=1)[0]) for seed in seeds
    )
    assert chisquare([drawn[edges] for edges in members]).pvalue > 1e-3
