"""Which of replica exchange and sweeps gives the density, and what the result says was spent."""

import networkx as nx
import pytest
from sweep_runs import cliques

import motifwalk as mw
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Budget, Settings
from motifwalk.sampling.density import search
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.stages import find_density
from motifwalk.storage.checkpoint import Checkpoint


@pytest.fixture
def steps_by_stage(monkeypatch):
    steps, drive = {}, search.drive

    def counted(world, stage):
        before, result = stage.controls.spent.steps, drive(world, stage)
        name = type(stage).__name__
        steps[name] = steps.get(name, 0) + stage.controls.spent.steps - before
        return result

    monkeypatch.setattr(search, "drive", counted)
    return steps


@pytest.mark.parametrize(("relative_tolerance", "walks"), [(0.01, False), (0.001, True)])
def test_a_deep_span_gets_a_walk_only_for_a_narrow_error(relative_tolerance, walks, steps_by_stage):
    """The walk takes over 5e9 steps here, though rough sweeps promise 4e8."""
    network = nx.relaxed_caveman_graph(20, 8, 0.2, seed=1)
    network.remove_edges_from(list(nx.selfloop_edges(network)))
    with pytest.warns(mw.NotConvergedWarning, match="budget"):
        mw.density(
            network, "triangle", seed=1, relative_tolerance=relative_tolerance, max_steps=2e7
        )
    assert ("ReplicaExchange" in steps_by_stage) == walks


def test_the_steps_of_a_walk_include_the_sweeps_that_confirm_it(steps_by_stage):
    density = mw.density(cliques((16, 4)), "triangle", seed=1)
    assert density.converged
    assert density.round_trips >= 20
    assert density.steps == steps_by_stage["ReplicaExchange"] + steps_by_stage["Sweeps"]


def test_a_walk_that_was_given_up_is_counted_and_noted(steps_by_stage, monkeypatch, tmp_path):
    monkeypatch.setattr(search, "PATIENCE_LIMITS", (1e5, 1e5))
    ensemble = Ensemble(cliques((16, 4)))
    settings = Settings("triangle", 1, relative_tolerance=0.01)

    def run(budget, checkpoint=None):
        return find_density(World(), ensemble, settings, Controls(budget, checkpoint=checkpoint))[0]

    whole, walked = run(Budget()), steps_by_stage["ReplicaExchange"]
    assert whole.steps == walked + steps_by_stage["Sweeps"]
    assert f"replica exchange was given up after {walked:.2g} steps" in whole.notes

    checkpoint = Checkpoint(tmp_path / "state.h5", float("inf"))
    assert run(Budget(0.8 * whole.steps), checkpoint).faults
    steps_by_stage.clear()
    resumed = run(Budget(), checkpoint)
    assert "ReplicaExchange" not in steps_by_stage
    assert (resumed.steps, resumed.notes) == (whole.steps, whole.notes)
