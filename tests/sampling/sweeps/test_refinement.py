"""Which routes get another try, and which shapes of blocks are added, before sweeps may end."""

from dataclasses import replace

import pytest
from sweep_runs import cliques, swept

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.sweeps.aims import Screening
from motifwalk.sampling.sweeps.blocks import CANDIDATES, CLIQUES, FEWER_CLIQUES
from motifwalk.sampling.sweeps.evidence import Evidence, precision_for
from motifwalk.sampling.sweeps.pacing import MOST_GROWTH
from motifwalk.sampling.sweeps.refinement import FIRST_ROUTES, LEAST_TRIALS, POOR, Refinement
from motifwalk.sampling.sweeps.responses import Responses

NETWORK = cliques((4, 8), (40, 2))
SETTINGS = Settings("triangle", 1, relative_tolerance=0.01)


@pytest.fixture(scope="module")
def screened():
    return swept(NETWORK, SETTINGS, Screening).plan


def _led_by_cliques(screened):
    """The last far station, with its route through cliques in the lead and all others standing."""
    evidence = Evidence(screened.copy(), SETTINGS, precision_for(SETTINGS))
    responses = Responses(Kernel(Ensemble(NETWORK), "triangle"), SETTINGS)
    station, routes = int(evidence.far_stations[-1]), evidence.plan.routes
    own = [number for number, route in enumerate(routes) if route.station == station]
    leader = next(each for each in own if CANDIDATES[routes[each].candidate][0] == CLIQUES)
    evidence.bounds.rank[leader, station], evidence.bounds.stands[own, station] = -1, True
    return Refinement(responses, evidence, MOST_GROWTH), station, leader, own


@pytest.mark.parametrize("is_poor", [False, True])
def test_the_first_routes_get_another_try_while_the_best_is_poor(screened, is_poor):
    refinement, station, leader, own = _led_by_cliques(screened)
    evidence, refuted = refinement.evidence, own[-1]
    assert len(own) == FIRST_ROUTES
    evidence.errors[leader, station] = (POOR + is_poor - 0.5) * evidence.tolerance[station]
    evidence.bounds.stands[refuted, station] = False
    refinement.try_again(station)
    assert refinement.asked == {(each, station) for each in own[:-1] if is_poor}


def test_a_route_that_has_had_its_second_try_gets_no_third(screened):
    refinement, station, leader, own = _led_by_cliques(screened)
    evidence, leg = refinement.evidence, refinement.plan.routes[own[-1]].legs[0]
    evidence.errors[leader, station] = 2 * POOR * evidence.tolerance[station]
    leg.passes = replace(leg.passes, steps=4 * leg.passes.steps)
    refinement.try_again(station)
    assert refinement.asked == {(each, station) for each in own[:-1]}


def test_a_leader_of_cliques_meets_one_with_a_clique_fewer_and_only_once(screened):
    refinement, station, *_ = _led_by_cliques(screened)
    routes, before = refinement.plan.routes, len(screened.routes)
    for _ in range(2):
        refinement.widen(station)
    shapes = [CANDIDATES[route.candidate][0] for route in routes[before:]]
    assert shapes.count(FEWER_CLIQUES) == 1
    assert {route.station for route in routes[before:]} == {station}


def test_a_station_with_too_few_trials_gets_another(screened):
    refinement, station, *_ = _led_by_cliques(screened)
    refinement.plan.trials[str(station)] = LEAST_TRIALS - 1
    refinement.widen(station)
    assert refinement.plan.trials[str(station)] >= LEAST_TRIALS
