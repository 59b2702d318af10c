"""Which route is slowed down where a count is missing, or its error is too large."""

from itertools import pairwise

import numpy as np
import pytest
from sweep_runs import hubs_in_a_sparse_network, swept

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.sweeps.evidence import Evidence, precision_for
from motifwalk.sampling.sweeps.pacing import MOST_GROWTH
from motifwalk.sampling.sweeps.refinement import Refinement
from motifwalk.sampling.sweeps.responses import Responses
from motifwalk.sampling.sweeps.sharpening import _sharpen, _slow_visitors, sharpen

NETWORK = hubs_in_a_sparse_network(300)
SETTINGS = Settings("triangle", 1, (0, 200), 2.0, relative_tolerance=0.05)


@pytest.fixture(scope="module")
def converged():
    return swept(NETWORK, SETTINGS).plan


def _refinement(evidence):
    responses = Responses(Kernel(Ensemble(NETWORK), "triangle"), SETTINGS)
    return Refinement(responses, evidence, MOST_GROWTH)


@pytest.mark.parametrize(
    ("own_error", "has_other_work", "is_slowed"),
    [(0.1, True, False), (0.1, False, True), (0.9, True, True)],
)
def test_a_narrow_route_waits_until_nothing_else_is_left(
    converged, own_error, has_other_work, is_slowed
):
    plan = converged.copy()
    evidence, node = Evidence(plan, SETTINGS, precision_for(SETTINGS)), plan.grid.origin + 2
    assert evidence.shortfall.max() <= 1
    tolerance = evidence.tolerance[node]
    evidence.shortfall[node], evidence.errors[0, node] = 2, own_error * tolerance
    evidence.curve.variance[node] = (2 * tolerance) ** 2
    plan.routes[-1].legs[0].is_due = has_other_work
    sharpen(_refinement(evidence))
    assert any(leg.is_due for leg in plan.routes[0].legs) == is_slowed


def _crossing(evidence):
    """A segment whose ends have different leaders that both cross it, and those two."""
    segments = zip(pairwise(evidence.stations), evidence.curve.leaders.tolist(), strict=True)
    return next(
        (first, last, pair)
        for (first, last), pair in segments
        if pair[0] != pair[1] and evidence.bounds.stands[pair, first + 1].all()
    )


@pytest.mark.parametrize("refuted", [0, 1])
def test_a_route_is_not_slowed_where_it_is_refuted(converged, refuted):
    plan = converged.copy()
    evidence = Evidence(plan, SETTINGS, precision_for(SETTINGS))
    first, last, pair = _crossing(evidence)
    node, tolerance = first + 1, evidence.tolerance[first + 1]
    evidence.errors[pair, [first, last]] = 0.7 * evidence.tolerance[[first, last]]
    evidence.curve.upper[node] = evidence.curve.lower[node]
    evidence.shortfall[node], evidence.curve.variance[node] = 1.01, tolerance**2
    evidence.errors[pair, node] = tolerance
    evidence.bounds.stands[pair[refuted], node] = False
    sharpen(refinement := _refinement(evidence))
    assert refinement.asked == {(pair[1 - refuted], node)}


@pytest.mark.parametrize("is_wide_beside", [False, True])
def test_the_counts_of_a_station_wait_for_a_wide_bracket_beside_it(converged, is_wide_beside):
    plan = converged.copy()
    evidence = Evidence(plan, SETTINGS, precision_for(SETTINGS))
    first, last, pair = _crossing(evidence)
    evidence.shortfall[first], evidence.leaps[first - 1] = 2, 2 * is_wide_beside
    _sharpen(refinement := _refinement(evidence), first, last, pair, waiting := [])
    assert bool(refinement.asked or waiting) != is_wide_beside


@pytest.mark.parametrize("count", [60, 110, 160])
def test_a_count_that_was_missed_on_the_way_is_sought_there(converged, count):
    plan = converged.copy()
    evidence = Evidence(plan, SETTINGS, precision_for(SETTINGS))
    _refinement(evidence).reach(count)
    due = [leg for route in plan.routes for leg in route.legs if leg.is_due]
    assert due
    for leg in due:
        assert evidence.nearest[evidence.estimate.entry(count)] in [leg.nodes[0], *leg.path]
        assert leg.moves.steps.sum() > 3 * leg.passes.steps.sum()


def test_to_ask_twice_for_a_slower_route_costs_no_more_than_to_ask_once(converged):
    plan = converged.copy()
    refinement = _refinement(Evidence(plan, SETTINGS, precision_for(SETTINGS)))
    refinement.evidence.precision.absolute = refinement.evidence.precision.relative = 1e-3
    number = next(n for n, each in enumerate(plan.routes) if n and each.legs[0].replicas == 2)
    route, costs = plan.routes[number], []
    for _ in range(2):
        refinement.slow_down(number, route.station, 1e-3)
        costs.append(route.legs[0].replicas * route.legs[0].moves.steps.sum())
    assert route.legs[0].replicas > 2
    assert costs[1] == costs[0]


def test_an_error_of_zero_asks_for_the_most_growth_and_warns_of_nothing(converged):
    steps = []
    for error in 1e-4, 0.0:
        plan = converged.copy()
        refinement = _refinement(Evidence(plan, SETTINGS, precision_for(SETTINGS)))
        assert refinement.slow_down(1, plan.routes[1].station, error)
        steps.append(plan.routes[1].legs[0].moves.steps.tolist())
    assert steps[0] == steps[1] != converged.routes[1].legs[0].moves.steps.tolist()


@pytest.mark.parametrize("is_at_the_end", [False, True])
def test_a_noisy_count_at_a_station_slows_a_branch_of_its_visitor(converged, is_at_the_end):
    plan = converged.copy()
    evidence = Evidence(plan, SETTINGS, precision_for(SETTINGS))
    number = next(n for n, each in enumerate(plan.routes) if n and len(each.legs) > 1)
    route = plan.routes[number]
    node = route.station = plan.grid.size - 1 if is_at_the_end else route.station
    entry = np.flatnonzero(evidence.in_span)[-1]
    evidence.shortfall[node] = 50
    evidence.nearest[entry], evidence.visitor[entry], evidence.local[entry] = node, number, 100
    assert _slow_visitors(_refinement(evidence), node) == any(leg.is_due for leg in route.legs)
    assert is_at_the_end or any(leg.is_due for leg in route.legs[1:])
