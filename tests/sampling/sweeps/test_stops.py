"""Sweeps that are stopped within a generation report the last whole one."""

import numpy as np
from sweep_runs import hubs_in_a_sparse_network, swept

from motifwalk.model.settings import Budget, Settings
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.sweeps.aims import FIRST_GENERATIONS, Screening
from motifwalk.storage.checkpoint import Checkpoint

NETWORK, SETTINGS = hubs_in_a_sparse_network(300), Settings("triangle", 1, (0, 200))


def test_what_is_only_planned_does_not_change_the_bracket(tmp_path):
    steps = []

    class Splitting(Screening):
        def work_on(self, refinement, counters):
            if (plan := refinement.plan).generation == FIRST_GENERATIONS:
                steps.append(counters.steps)
                station = int(plan.stations[-3:-1].mean())
                plan.stations = np.union1d(plan.stations, [station])
                refinement.open(station)
                plan.routes[-1].legs[0].moves.steps *= 8  # so that it takes several rounds

    def run(budget):
        checkpoint = Checkpoint(tmp_path / "state.h5", np.inf)
        return swept(NETWORK, SETTINGS, Splitting, Controls(budget, checkpoint=checkpoint))

    before, after = (swept(NETWORK, SETTINGS, aim) for aim in (Screening, Splitting))
    assert len(after.stations) > len(before.stations)
    for budget in steps[0] + 1, 1:  # the second run resumes, and stops in the same generation
        stopped = run(Budget(budget))
        assert np.array_equal(stopped.stations, before.stations)
        assert np.array_equal(stopped.curve.lower, before.curve.lower)
        assert np.array_equal(stopped.curve.upper, before.curve.upper)
    assert np.array_equal(run(Budget()).estimate.ln_rho, after.estimate.ln_rho)
