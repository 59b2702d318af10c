"""A generation's work as jobs, and which walker gets each."""

import numpy as np

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Settings
from motifwalk.sampling import mixtures
from motifwalk.sampling.runtime.streams import stream_for
from motifwalk.sampling.sweeps.plan import SweepPlan
from motifwalk.sampling.sweeps.routes import OUT
from motifwalk.sampling.sweeps.sweeper import SweeperState, steps_of, strokes_of

Strokes = list[tuple[int, ...]]


def jobs_of(plan: SweepPlan, edges: int, walkers: int) -> list[Strokes]:
    """One for each replica that is due, or several if that would leave most walkers idle.

    Those all follow the replica out from the null, and each takes some of its legs back.
    """
    replicas = []  # each with its route and the legs that it has to take
    for number, route in enumerate(plan.routes):
        due = [leg.replicas * leg.is_due for leg in route.legs]
        for replica in range(max(due)):
            replicas.append((number, replica, [n for n, each in enumerate(due) if replica < each]))

    def job(number: int, replica: int, legs: list[int]) -> Strokes:
        return strokes_of(number, plan.routes[number], replica, legs, OUT)

    def cost(number: int, legs: list[int]) -> int:
        return steps_of(job(number, 0, legs), plan.routes[number], edges)

    # Replicas come in pairs, so four walkers never repeat any work.
    longest = max(
        2 * sum(cost(number, legs) for number, _, legs in replicas) / walkers,
        *(cost(number, [leg]) for number, replica, legs in replicas if not replica for leg in legs),
    )
    jobs = []
    for number, replica, legs in replicas:
        first = 0
        for last in range(len(legs)):
            if last + 1 == len(legs) or cost(number, legs[first : last + 2]) > longest:
                jobs.append(job(number, replica, legs[first : last + 1]))
                first = last + 1
    return jobs


def dealt(
    ensemble: Ensemble, settings: Settings, plan: SweepPlan, jobs: list[Strokes], purpose: int
) -> tuple[list[SweeperState], int]:
    """The walkers' states for these jobs, and the rounds that they take.

    The longest go first to whoever has least. Replicas are equally long and come in pairs, so even
    and odd walkers, and with them two ranks, get equal work.
    """
    edges, walkers = ensemble.network.edge_count, settings.walker_count
    loads, strokes = np.zeros(walkers, dtype=np.int64), [Strokes() for _ in range(walkers)]
    costs = [steps_of(job, plan.routes[job[0][0]], edges) for job in jobs]
    # Jobs within a per cent of each other keep their order, so that two routes take turns.
    for job in np.argsort(-np.log(costs).round(2), kind="stable"):
        strokes[least := int(loads.argmin())] += jobs[job]
        loads[least] += costs[job]
    rounds = max(int(loads.max()) // (4 * mixtures.steps_per_round(ensemble)), 1)
    return [
        SweeperState(
            np.array(strokes[number], dtype=np.int64).reshape(-1, 4),
            -(-int(loads[number]) // rounds),
            stream_for(settings, purpose, plan.generation * walkers + number),
            plan.null.typical,
        )
        for number in range(walkers)
    ], rounds
