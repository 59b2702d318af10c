"""The density run: replica-exchange Wang-Landau, and then frozen weights until it has converged."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.density import Histograms
from motifwalk.arrays import Matchings
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.parallel import World, on_first_rank
from motifwalk.sampling.controls import Controls
from motifwalk.sampling.course import BEGIN, CLEAR, STOP, Course, Judge, Report
from motifwalk.sampling.plan import Plan
from motifwalk.sampling.settings import Settings
from motifwalk.sampling.streams import DENSITY, stream_for
from motifwalk.sampling.survey import Survey
from motifwalk.sampling.team import Team, Tempo
from motifwalk.sampling.walker import Walker, WalkerState, begun, new_state


@dataclass
class Ending:
    """Where a density run ended, which is where sampling starts."""

    plan: Plan
    burnt_in: bool
    matchings: Matchings  # one for each walker


@dataclass
class Snapshot:
    """A whole run. It is taken before a check, so a resumed run may judge by other targets."""

    course: Course
    tempo: Tempo
    walkers: list[WalkerState]


def _first_snapshot(ensemble: Ensemble, settings: Settings, survey: Survey) -> Snapshot:
    walkers = []
    for number in range(settings.walker_count):
        window, stream = number // settings.walkers, stream_for(settings, DENSITY, number)
        state = new_state(ensemble, settings.motif, survey.starts[window], stream)
        walkers.append(begun(state, ensemble, survey.plan, window))
    return Snapshot(
        Course(survey.observed, survey.bulk, survey.plan), Tempo(next_check=16), walkers
    )


def _report(walker: Walker, tempo: Tempo) -> Report:
    state = walker.state
    return Report(state.track, state.tallies, state.flood, walker.blocks(), tempo.exchange_seconds)


def replica_exchange(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    survey: Callable[[], Survey],
    controls: Controls,
) -> tuple[Histograms, Ending] | None:
    """Run on all ranks, from the checkpoint or else from the survey. Rank 0 gets the result."""
    assert ensemble.null == settings.null
    checkpoint, states = controls.checkpoint, []

    def start() -> tuple[Course, Tempo]:
        snapshot = checkpoint and checkpoint.load(ensemble.network, settings, Snapshot)
        snapshot = snapshot or _first_snapshot(ensemble, settings, survey())
        states.extend(snapshot.walkers)
        return snapshot.course, snapshot.tempo

    def save() -> None:
        gathered = world.gather({number: walker.state for number, walker in walkers.items()})
        if checkpoint and world.rank == 0:
            checkpoint.save(ensemble.network, settings, Snapshot(course, tempo, gathered))

    course, tempo = on_first_rank(world, start)
    walkers = {
        number: Walker(ensemble, settings.motif, course.bulk, number // settings.walkers, state)
        for number, state in world.scatter(states).items()
    }
    states.clear()
    for walker in walkers.values():
        walker.follow(course.plan)
    team = Team(world, settings, walkers, controls, tempo, save)

    while True:
        interruption = team.play(int(course.plan.moves.steps.sum()) * settings.walkers)
        reports = world.gather(
            {number: _report(walker, tempo) for number, walker in walkers.items()}
        )
        decision = None
        if world.rank == 0:
            judge = Judge(ensemble, settings, course, tempo, reports)
            decision = (STOP, course, 0) if interruption else judge.decide()
            if not interruption:
                team.report(judge.progress)
        order, course, next_check = world.broadcast(decision)
        if order == STOP:
            break
        tempo.next_check = next_check
        for walker in walkers.values():
            if order in (BEGIN, CLEAR):
                walker.begin(course.plan, keep_flood=order == CLEAR)

    team.renew_budget()
    team.save()
    matchings = world.gather({number: walker.state.matching for number, walker in walkers.items()})
    if world.rank != 0:
        return None
    ending = Ending(judge.final_plan(), course.burnt_in, np.array(matchings))
    return judge.histograms(interruption), ending
