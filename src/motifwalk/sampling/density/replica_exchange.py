"""The density run: replica-exchange Wang-Landau, and then frozen weights until it has converged."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.density import Histograms
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Settings
from motifwalk.sampling.density.iteration import BEGIN, CLEAR, STOP, Check, Iteration, Report
from motifwalk.sampling.density.pilot import PilotRun
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.driver import Counters, Driver
from motifwalk.sampling.runtime.ranks import World, on_first_rank
from motifwalk.sampling.runtime.streams import DENSITY, stream_for
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.walker import Walker, WalkerState, begun, new_state
from motifwalk.support.arrays import Matchings


@dataclass
class FinalState:
    """Where a density run ended, which is where sampling starts."""

    plan: Plan
    burnt_in: bool
    matchings: Matchings  # one for each walker


@dataclass
class DensitySnapshot:
    """A whole run. It is taken before a check, so a resumed run may judge by other targets."""

    iteration: Iteration
    counters: Counters
    walkers: list[WalkerState]


def _first_snapshot(ensemble: Ensemble, settings: Settings, pilot_run: PilotRun) -> DensitySnapshot:
    walkers = []
    for number in range(settings.walker_count):
        window, stream = number // settings.walkers, stream_for(settings, DENSITY, number)
        state = new_state(ensemble, settings.motif, pilot_run.starts[window], stream)
        walkers.append(begun(state, ensemble, pilot_run.plan, window))
    return DensitySnapshot(
        Iteration(pilot_run.observed, pilot_run.bulk, pilot_run.plan),
        Counters(next_check=16),
        walkers,
    )


def _report(walker: Walker, counters: Counters) -> Report:
    state = walker.state
    return Report(
        state.track, state.tallies, state.wang_landau, walker.blocks(), counters.exchange_seconds
    )


def replica_exchange(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    pilot_run: Callable[[], PilotRun],
    controls: Controls,
) -> tuple[Histograms, FinalState] | None:
    """Run on all ranks, from the checkpoint or else from the pilot run. Rank 0 gets the result."""
    assert ensemble.null == settings.null
    checkpoint, states = controls.checkpoint, []

    def start() -> tuple[Iteration, Counters]:
        snapshot = checkpoint and checkpoint.load(ensemble.network, settings, DensitySnapshot)
        snapshot = snapshot or _first_snapshot(ensemble, settings, pilot_run())
        states.extend(snapshot.walkers)
        return snapshot.iteration, snapshot.counters

    def save() -> None:
        gathered = world.gather({number: walker.state for number, walker in walkers.items()})
        if checkpoint and world.rank == 0:
            checkpoint.save(
                ensemble.network, settings, DensitySnapshot(iteration, counters, gathered)
            )

    iteration, counters = on_first_rank(world, start)
    walkers = {
        number: Walker(ensemble, settings.motif, iteration.bulk, number // settings.walkers, state)
        for number, state in world.scatter(states).items()
    }
    states.clear()
    for walker in walkers.values():
        walker.follow(iteration.plan)
    driver = Driver(world, settings, walkers, controls, counters, save)

    while True:
        interruption = driver.play(int(iteration.plan.moves.steps.sum()) * settings.walkers)
        reports = world.gather(
            {number: _report(walker, counters) for number, walker in walkers.items()}
        )
        decision = None
        if world.rank == 0:
            check = Check(ensemble, settings, iteration, counters, reports)
            decision = (STOP, iteration, 0) if interruption else check.decide()
            if not interruption:
                driver.report(check.progress)
        order, iteration, next_check = world.broadcast(decision)
        if order == STOP:
            break
        counters.next_check = next_check
        for walker in walkers.values():
            if order in (BEGIN, CLEAR):
                walker.begin(iteration.plan, keep_wang_landau=order == CLEAR)

    driver.renew_budget()
    driver.save()
    matchings = world.gather({number: walker.state.matching for number, walker in walkers.items()})
    if world.rank != 0:
        return None
    final_state = FinalState(check.final_plan(), iteration.burnt_in, np.array(matchings))
    return check.histograms(interruption), final_state
