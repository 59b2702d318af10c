"""How constrained sampling begins: afresh, or from what the density's walk has recorded."""

import copy

import numpy as np

from motifwalk.kernel.tallies import CROSSINGS, LAST_END
from motifwalk.model.settings import Request, Settings
from motifwalk.sampling.density.gaps import not_found
from motifwalk.sampling.density.replica_exchange import FinalState
from motifwalk.sampling.draw import thinning
from motifwalk.sampling.mixtures import steps_per_round
from motifwalk.sampling.runtime.streams import SAMPLING, stream_for
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.recorder import (
    LEAST_CAPACITY,
    Observables,
    RecorderState,
    new_recordings,
)
from motifwalk.sampling.windows.tallies import Tallies, summed
from motifwalk.sampling.windows.tuning import next_plan
from motifwalk.sampling.windows.walker import begun, new_state

LEAST_ROUNDS = 64
# Averages across the range need many records, which cost little where rounds are short.
RECORDED_STEPS = 8_000_000
# Concentrated weights multiply the target by exp(−DECAY × distance / range) + FLOOR. Round trips
# then take about twice as long, so they pay only if most of the samples are still to be drawn.
DECAY, FLOOR, MOST_DRAWN = 6.0, 0.04, 0.5


def concentrated(plan: Plan, at: int, tallies: Tallies) -> Plan:
    estimate = plan.estimate
    distance = np.abs(np.arange(estimate.size) - estimate.entry(at)) / estimate.size
    target = plan.target * (np.exp(-DECAY * distance) + FLOOR)
    return next_plan(plan, tallies, estimate, plan.moves, target)


class Beginning:
    """Graphs at one count are uniform under any weights, so those of two plans make one series."""

    def __init__(
        self, observables: Observables, settings: Settings, final: FinalState, request: Request
    ) -> None:
        assert final.plan is not None
        self.kernel, self.settings, self.request = observables.kernel, settings, request
        self.final, self.plan, ensemble = final, final.plan, observables.kernel.ensemble
        usual = steps_per_round(ensemble) * self.plan.windows
        rounds = RECORDED_STEPS // usual if request.effective else 0
        self.least_rounds = max(LEAST_ROUNDS, rounds)
        # The density's walk has kept the measures of its graphs, but not the graphs.
        self.goes_on = (
            bool(final.recorders)
            and not request.networks
            and request.at == self.kernel.observed_count
        )
        if self.goes_on and (played := final.recorders[0].state.rounds) >= self.least_rounds:
            hits = [each.recording.hits for each in final.recorders]
            drawn = thinning.in_order(hits, len(observables.motifs), played).effective
            if drawn < MOST_DRAWN * thinning.wanted(request)[0]:
                tallies = summed([each.state.tallies for each in final.recorders])
                self.plan = concentrated(self.plan, request.at, tallies)

    def recorders(self) -> list[RecorderState]:
        settings, request, plan = self.settings, self.request, self.plan
        ensemble, at = self.kernel.ensemble, request.at
        if at not in plan.estimate.found:
            raise not_found(ensemble, settings, (at, at), plan.estimate.found)
        capacity = max(LEAST_CAPACITY, 4 * thinning.wanted(request)[0])
        recordings = new_recordings(
            settings, plan, ensemble.network.edge_count, at, capacity, request.networks
        )
        if not self.goes_on:
            recorders = []
            for number, matching in enumerate(self.final.matchings):
                state = new_state(self.kernel, matching, stream_for(settings, SAMPLING, number))
                state = begun(state, ensemble, plan, number // settings.walkers)
                recorders.append(RecorderState(state, recordings[number]))
            return recorders
        recorders = copy.deepcopy(self.final.recorders)
        for recorder, fresh in zip(recorders, recordings, strict=True):
            hits = recorder.recording.hits = recorder.recording.hits or fresh.hits
            if hits:
                hits.capacity = capacity
            if plan is not self.final.plan:
                # Most samples will come from here on, so the round trips must too.
                recorder.state.track[[LAST_END, CROSSINGS]] = 0
        return recorders
