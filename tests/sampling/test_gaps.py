"""What is said of a count that does not exist."""

import networkx as nx
import pytest
from truth import regular_network

import motifwalk as mw
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Settings
from motifwalk.sampling.annealing import Annealer
from motifwalk.sampling.density.gaps import not_found

# Four K4 have 16 triangles, and two K4 beside a cubic graph of 8 nodes at most 12.
CUBIC = regular_network(3, 16)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: mw.sample(CUBIC, "triangle", at=15, seed=1),
        lambda: mw.sample(CUBIC, "triangle", at=13, seed=2),
        lambda: mw.density(CUBIC, "triangle", span=(13, 15), seed=1),
        lambda: mw.average(mw.clustering, CUBIC, "triangle", at=[2, 14], seed=1),
    ],
)
def test_the_message_looks_on_both_sides_of_a_gap(ask):
    with pytest.raises(mw.InputError, match="the nearest found have 12 and 16"):
        ask()


def test_beyond_the_highest_count_there_is_one_side():
    with pytest.raises(mw.InputError, match=r"the nearest found has 16$"):
        mw.sample(CUBIC, "triangle", at=99, seed=1)


def test_a_count_that_a_run_missed_is_not_said_to_be_absent():
    error = not_found(Ensemble(CUBIC), Settings("triangle", 1), (8, 8), [0, 1])
    assert "exist, but the walk did not reach one" in str(error)


def test_a_goal_is_also_sought_from_the_observed_side(monkeypatch):
    cliques = mw.Network.from_graph(nx.disjoint_union_all([nx.complete_graph(4)] * 16))
    annealer, steer = Annealer(Ensemble(cliques), Settings("triangle", 1)), Annealer.steer
    annealer.null_counts()
    monkeypatch.setattr(
        Annealer, "steer", lambda self, goal, sign: sign < 0 and steer(self, goal, sign)
    )
    assert annealer.explore(1, 64, 50) == 50
