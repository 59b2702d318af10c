"""`sample` is uniform over all labelled graphs with the chosen count."""

from collections import Counter

import numpy as np
import pytest
from scipy.stats import binomtest, chisquare
from truth import all_graphs, key, small

import motifwalk as mw
from motifwalk.sampling.draw.thinning import effective_numbers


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
    drawn = Counter(
        map(key, mw.sample(small("anchored-cycle"), "030C", n=400, seed=1, max_steps=5e7))
    )
    assert set(drawn) == set(all_graphs("anchored-cycle"))
    assert len(drawn) == 2
    assert binomtest(min(drawn.values()), 400).pvalue > 1e-3


def test_a_lone_triangle_turns_both_ways():
    cycle = mw.Network.from_edges([(0, 1), (1, 2), (2, 0)], True)
    assert binomtest(mw.sample(cycle, "030C", n=400, seed=1).count(cycle), 400).pvalue > 1e-3


def test_the_effective_number_sees_through_exchanges():
    """A change that happened once, hidden by configurations that rotate through the window."""
    generator = np.random.default_rng(1)
    spells = np.arange(4096) // 8
    rotation = np.repeat(np.tile([1.0, -1.0, -1.0, 1.0], 512), 2) + np.sign(spells - 255.5)
    measures = (rotation + generator.normal(0, 0.1, 4096))[:, None]
    assert effective_numbers(measures, spells, 512)[0] < 20


@pytest.mark.long
def test_single_samples_from_separate_runs_are_uniform():
    members = [edges for edges, census in all_graphs("directed-5").items() if census["030T"] == 1]
    seeds = range(8 * len(members))
    drawn = Counter(
        key(mw.sample(small("directed-5"), "030T", at=1, seed=seed, windows=1)[0]) for seed in seeds
    )
    assert chisquare([drawn[edges] for edges in members]).pvalue > 1e-3
