"""A frozen walk never looks converged, and one that has nowhere to go does not go on for ever."""

from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import motifwalk as mw
from motifwalk.api import calls
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.windows.mobility import trapped
from motifwalk.sampling.windows.walker import Walker


def nearly_complete(nodes=100):
    """All edges but a hexagon, whose 70 placings a swap finds about once in a million steps."""
    missing = {(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5)}
    return mw.Network.from_edges(set(combinations(range(nodes), 2)) - missing, False)


def test_a_frozen_density_has_not_converged():
    with pytest.warns(mw.NotConvergedWarning, match="frozen"):
        mw.density(nearly_complete(), "triangle", windows=1, seed=1, max_steps=3e6)


def test_copies_of_one_graph_are_one_sample():
    with pytest.warns(mw.NotConvergedWarning, match=" 1 of 50 effective"):
        mw.sample(nearly_complete(300), "triangle", n=2, windows=1, seed=1, max_steps=7e6)


@pytest.mark.parametrize(
    ("edges", "directed", "null", "motif"),
    [
        ("01 02 12 34", False, "degrees", "triangle"),  # alone at its count only
        ("01 02 03 12", False, "degrees", "triangle"),
        ("01 23", False, "degrees", "triangle"),
        ("01 10 12 21 20 03", True, "mutual", "111U"),
        ("12 23 31", True, "mutual", "021D"),  # only a cycle reversal moves these two
        ("10 12 20 23 30 31", True, "degrees", "120C"),
        ("01 10 23 32 02 13", True, "mutual", "111D"),
    ],
)
@pytest.mark.parametrize("windows", [1, pytest.param(64, marks=pytest.mark.long)])
def test_tiny_ensembles_converge(edges, directed, null, motif, windows):
    network = mw.Network.from_edges([tuple(map(int, edge)) for edge in edges.split()], directed)
    options = {"seed": 1, "null": null, "windows": windows, "max_steps": 3e8}
    assert len(mw.sample(network, motif, n=5, **options)) == 5


def test_metropolis_tells_a_count_that_cannot_vary_from_a_frozen_one():
    star = mw.Network.from_edges([(0, leaf) for leaf in range(1, 6)], False)
    with pytest.warns(mw.CanonicalWarning, match="cannot vary"):
        assert mw.metropolis(star, "triangle", [0], steps=1000, seed=1).mean_error == 0
    with pytest.warns(mw.CanonicalWarning, match="too slowly"):
        assert np.isnan(mw.metropolis(nearly_complete(), "triangle", [0], 1000, 1).mean_error)


@pytest.mark.parametrize(
    ("crossings", "is_trapped"),
    [
        ([0, 7, 7, 8], True),
        ([3, 14, 12, 14], False),
        ([6, 100, 90, 110], True),
        ([0, *[3] * 15] * 4, False),
        ([0, *[12] * 63], True),
        ([0, 0, 3, 3] * 16, True),
        ([0, 0, 0, 0], False),  # the round trips speak for these, and one count has none
    ],
)
def test_a_configuration_is_trapped_if_chance_cannot_explain_its_rest(crossings, is_trapped):
    assert bool(trapped(np.array(crossings))) == is_trapped


@pytest.mark.parametrize("stage", ["density", "sample"])
def test_the_round_trips_of_the_others_do_not_vouch_for_a_trapped_one(monkeypatch, stage):
    take_steps, held = Walker.take_steps, {}

    def with_one_held_in_place(walker):
        is_due = walker.plan.frozen and (walker.bulk is None) == (stage == "sample")
        if is_due and held.setdefault("walker", walker) is walker:
            walker.bias.log_weight[walker.plan.estimate.entry(walker.count)] = np.inf
        take_steps(walker)

    monkeypatch.setattr(Walker, "take_steps", with_one_held_in_place)
    shown = []
    monkeypatch.setattr(calls, "Controls", partial(Controls, listener=shown.append))
    network = mw.Network.from_graph(nx.circulant_graph(16, [1, 2]))
    options = {"windows": 1, "walkers": 4, "seed": 1, "max_steps": 2e7}
    with pytest.warns(mw.NotConvergedWarning, match="1 of 4 configurations have crossed"):
        getattr(mw, stage)(network, "triangle", **options)
    end = shown[-1].seconds_at_end
    assert end is None or end > 1.1 * shown[-1].seconds
