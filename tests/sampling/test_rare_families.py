"""Graphs that a short walk seldom meets are still found, and still weighed."""

import networkx as nx
import numpy as np
import pytest

import motifwalk as mw


def with_room_for_one_clique():
    """Just four nodes have three or more mutual pairs. Their clique holds most of the far tail."""
    pairs = nx.havel_hakimi_graph([4] + [3] * 3 + [2] * 15 + [1] * 21)
    nx.double_edge_swap(pairs, 1000, 100_000, seed=1)
    others = nx.gnm_random_graph(60, 130, seed=1).edges
    singles = [(u, v) if (u + v) % 2 else (v, u) for u, v in others if not pairs.has_edge(u, v)]
    return mw.Network.from_edges([*pairs.to_directed().edges, *singles], True)


@pytest.mark.long
def test_a_small_core_is_weighed_though_lone_motifs_make_the_round_trips():
    network, options = with_room_for_one_clique(), {"null": "mutual", "span": (0, 6)}
    runs = [mw.density(network, "300", seed=seed, **options) for seed in range(100)]
    values, errors = np.array([(run.ln_rho[-1], run.error[-1]) for run in runs]).T
    # Over 100 seeds the ratio has 7% of noise, and errors.md allows stated errors of 0.85.
    assert values.std(ddof=1) < np.sqrt(np.mean(errors**2)) * (1 + 2 * 0.07) / 0.85


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.long] * (seed >= 4)) for seed in range(16)]
)
def test_a_count_that_only_frozen_weights_find_gets_its_place_in_the_range(seed):
    network = mw.Network.from_edges(nx.gnm_random_graph(100, 130, 1, directed=True).edges, True)
    assert mw.density(network, "300", seed=seed, max_steps=6e8).converged
