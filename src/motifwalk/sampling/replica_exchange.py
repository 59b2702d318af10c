"""The density run: replica-exchange Wang-Landau, and then frozen weights until it has converged."""

from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.density import Histograms
from motifwalk.arrays import Matchings
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.parallel import World
from motifwalk.sampling.course import BEGIN, CLEAR, STOP, Course, Judge, Report
from motifwalk.sampling.plan import Plan
from motifwalk.sampling.settings import Budget, Settings
from motifwalk.sampling.streams import DENSITY, stream_for
from motifwalk.sampling.survey import Survey
from motifwalk.sampling.team import Listener, Progress, Team, Tempo, numbers_here
from motifwalk.sampling.walker import Walker, new_state


@dataclass
class Ending:
    """Where a density run ended, which is where sampling starts."""

    plan: Plan
    bulk: tuple[int, int]
    burnt_in: bool
    matchings: Matchings  # one for each walker


def replica_exchange(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    survey: Survey,
    budget: Budget,
    listener: Listener,
) -> tuple[Histograms, Ending] | None:
    """Run on all ranks. Rank 0 gets the result."""
    course, tempo, walkers = Course(survey.observed, survey.bulk, survey.plan), Tempo(), {}
    for number in numbers_here(world, settings):
        window = number // settings.walkers
        stream = stream_for(settings, DENSITY, number)
        state = new_state(ensemble, settings.motif, survey.starts[window], stream)
        walkers[number] = Walker(ensemble, settings.motif, course.bulk, window, state)
        walkers[number].begin(course.plan)
    team = Team(world, settings, walkers, budget, tempo)

    order = BEGIN
    while order != STOP:
        interruption = team.play(int(course.plan.moves.steps.sum()) * settings.walkers)
        reports = world.gather(
            {
                n: Report(
                    w.state.track,
                    w.state.tallies,
                    w.state.flood,
                    w.blocks(),
                    tempo.exchange_seconds,
                )
                for n, w in walkers.items()
            }
        )
        decision = None
        if world.rank == 0:
            judge = Judge(ensemble, settings, course, tempo, reports)
            decision = (STOP, course, tempo.next_check) if interruption else judge.decide()
            stage = "frozen weights" if course.plan.frozen else "Wang-Landau"
            listener(Progress(settings.motif, stage, tempo.steps, tempo.seconds, judge.figures))
        order, course, tempo.next_check = world.broadcast(decision)
        for walker in walkers.values():
            if order == BEGIN:
                walker.begin(course.plan)
            elif order == CLEAR:
                walker.clear(course.plan)

    matchings = world.gather({number: walker.state.matching for number, walker in walkers.items()})
    if world.rank != 0:
        return None
    return judge.histograms(interruption), Ending(
        judge.final_plan(), course.bulk, course.burnt_in, np.array(matchings)
    )
