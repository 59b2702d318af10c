"""From the work and the visits that two known families would give, back to ln ρ."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logsumexp

from motifwalk.analysis.brackets import Bounds, Curve, own_family
from motifwalk.analysis.density import density_of
from motifwalk.analysis.stitch import Blocks
from motifwalk.model.settings import Settings
from motifwalk.sampling.sweeps.evidence import Evidence, Precision
from motifwalk.sampling.sweeps.pilot import Null
from motifwalk.sampling.sweeps.plan import SweepPlan
from motifwalk.sampling.sweeps.routes import NULL, Grid, Leg, Passes, Route
from motifwalk.sampling.sweeps.visits import Counted, chosen_routes
from motifwalk.sampling.windows.plan import Moves

COUNTS, STATION, NODES = np.arange(700), 60, 120
STEPS = 1_000_000  # of a cell
SKIPPED = [301, 302, 303, 340]
LONE = -0.5 * COUNTS  # ln ρ of the family that the straight route keeps to
CORE = -20 - 0.2 * COUNTS  # and of the one that takes over from a count of 67


def _leg(grid, family, first, last, parent, pace=STEPS):
    """Infinitely slow, but for the visits' noise."""
    nodes = np.arange(first, last + np.sign(last - first), np.sign(last - first))
    terms = family - grid.stiffness * (COUNTS - grid.centres[nodes, None]) ** 2 / 2
    value = logsumexp(terms, axis=1)
    shares = np.exp(terms - value[:, None])
    expected = pace * (shares[1:] + shares[:-1]).sum(axis=0)
    visits = np.random.default_rng([first, last]).poisson([expected] * 2)
    work, steps = np.tile([np.diff(value), -np.diff(value)], (2, 1, 1)), pace * (len(nodes) - 1)
    moves, ends = Moves({}, np.zeros(1), np.array([steps])), nodes[[0, -1]]
    passes = Passes(moves.steps, work, Blocks(0, visits), grid.centres[ends[1:]])
    return Leg(parent, grid.centres[ends], np.zeros((2, 3)), ends, moves, 2, False, passes), value


def _evidence(core, width, observed, pace_up=STEPS):
    grid = Grid(0.0, width, 0, NODES + 1)
    straight, origin = _leg(grid, LONE, 0, NODES, NULL)
    down, value = _leg(grid, core, STATION, 0, 0)
    up, _ = _leg(grid, core, STATION, NODES, 0, pace_up)
    work = np.tile([[value[0] - origin[0]], [origin[0] - value[0]]], (2, 1, 1))
    passes = Passes(np.array([STEPS]), work, Blocks(0, np.zeros((2, 1), dtype=int)), np.zeros(1))
    field = Leg(NULL, np.zeros(2), np.ones((2, 3)), np.array([STATION]), up.moves, 2, False, passes)
    nobody = np.zeros(0, dtype=np.int32)
    routes = [Route.straight(0, [straight]), Route(STATION, 0, nobody, nobody, [field, down, up])]
    stations, last = np.array([0, STATION, NODES]), int(grid.centres[-10])
    null = Null(observed, 0.0, 1.0, nobody)
    plan = SweepPlan(null, grid, stations, np.array([0, last]), routes, COUNTS)
    return Evidence(plan, Settings("triangle", 1, (0, last)), Precision(5.0, 0.0))


def _skipping():
    return np.where(np.isin(COUNTS, SKIPPED), -np.inf, CORE)


def _worst(density, core):
    """In standard errors. The truth at an end of its bracket is √3 of them away."""
    truth = np.logaddexp(LONE, core)[density.counts]
    return (np.abs(density.ln_rho - truth + logsumexp(truth)) / (density.error + 0.01)).max()


def test_the_errors_hold_on_both_sides_of_a_crossing():
    density = density_of(_evidence(CORE, 8.0, 200).histograms())
    assert _worst(density, CORE) < 3
    assert density.error[density.counts > 260].max() < 0.1


def test_counts_that_only_a_poorer_family_has_met_are_left_out():
    density = density_of(_evidence(_skipping(), 8.0, 200).histograms())
    assert sorted(set(range(density.counts[-1])) - set(density.counts)) == SKIPPED
    assert _worst(density, CORE) < 3


def test_where_jumps_are_long_the_observed_count_takes_its_neighbours_value():
    evidence = _evidence(_skipping(), 8.0, 302)
    density = density_of(evidence.histograms())
    assert _worst(density, CORE) < 3
    assert density.error[density.counts == 302] == pytest.approx(3, abs=0.2)
    assert not evidence.unreached


def test_where_jumps_are_short_a_skipped_observed_count_has_not_been_reached():
    evidence = _evidence(_skipping(), 5.6, 302)
    assert "the sweeps have not reached a count of 302" in evidence.faults()
    assert 302 not in density_of(evidence.histograms()).counts


def test_a_count_that_is_rare_in_the_likeliest_family_keeps_its_value():
    core = CORE - 7 * (COUNTS == 320)
    density = density_of(_evidence(core, 8.0, 320).histograms())
    assert 320 in density.counts
    assert _worst(density, core) < 3


STALLED = range(260, 340)


def _after_a_stall(observed, tolerance):
    """The core's route has leapt over these counts, too many to compare with those beside them."""
    evidence = _evidence(CORE, 8.0, observed)
    for leg in evidence.plan.routes[1].legs[1:]:
        leg.passes.visits.visits[:, STALLED] = 0
    evidence = Evidence(evidence.plan, evidence.settings, Precision(tolerance, 0.0))
    return density_of(evidence.histograms())


def test_counts_that_lie_far_below_what_the_work_shows_are_left_out():
    density = _after_a_stall(200, 5.0)
    assert sorted(set(range(density.counts[-1])) - set(density.counts)) == list(STALLED)
    assert _worst(density, CORE) < 3


def test_within_a_wide_tolerance_their_errors_cover_what_they_lack():
    density = _after_a_stall(200, 60.0)
    assert STALLED[0] in density.counts
    assert _worst(density, CORE) < 3


def test_an_observed_count_among_them_stays_with_an_error_that_does_not_converge():
    density = _after_a_stall(STALLED[5], 5.0)
    assert STALLED[5] in density.counts
    assert _worst(density, CORE) < 3
    assert any("above the tolerance" in reason for reason in density.reasons)


def test_a_slow_leg_does_not_make_the_counts_beside_it_look_rare():
    evidence = _evidence(CORE, 8.0, 200, pace_up=1000 * STEPS)
    beside = slice(evidence.estimate.entry(160), evidence.estimate.entry(260))
    assert evidence.commonness[beside] == pytest.approx(1, abs=0.01)


def _counted(ln_rho, visits, local, doubt=0.0):
    return Counted(*(np.full(5, each) for each in (ln_rho, 1, visits, 1.0, local, doubt, True)))


@pytest.mark.parametrize(
    ("lead", "error", "chosen"), [(2, 0.1, 1), (-1, 0.1, 1), (-2, 0.1, 0), (0, 1.5, 0)]
)
def test_the_busiest_visitor_yields_to_a_far_more_precise_one_that_is_not_lower(
    lead, error, chosen
):
    routes = [_counted(-90.0, 1e6, 2.0), _counted(-90.0 + lead, 1e4, error)]
    assert (chosen_routes(routes, np.zeros(2), 1.0) == chosen).all()


@pytest.mark.parametrize(
    ("lead", "doubt", "chosen"), [(1.5, 1, 0), (2.5, 1, 1), (9, 10, 0), (11, 10, 1)]
)
def test_a_likelier_family_must_lead_by_twice_a_small_doubt_or_once_a_large_one(
    lead, doubt, chosen
):
    routes = [_counted(-90.0, 1e6, 0.01, doubt), _counted(-90.0 + lead, 1e4, 0.01, doubt)]
    assert (chosen_routes(routes, np.zeros(2), 1.0) == chosen).all()


@pytest.mark.parametrize(
    ("lead", "loss", "is_rival"), [(1, 8, False), (4, 8, True), (4, 15, False)]
)
def test_a_wide_route_is_followed_if_its_family_may_be_likelier_by_less_than_the_tolerance(
    lead, loss, is_rival
):
    narrow = _evidence(CORE, 8.0, 200)
    plan = narrow.plan.copy()
    field = plan.routes[1].legs[0]
    work = field.passes.work + np.array([[lead - loss], [-lead - loss]])
    wide = replace(field, passes=replace(field.passes, work=work))
    plan.routes.append(replace(plan.routes[1], legs=[wide]))
    plan.routes[1].legs[0].passes = replace(field.passes, work=field.passes.work - 0.5)
    evidence = Evidence(plan, narrow.settings, narrow.precision)
    assert evidence.leader_at(STATION) == 1
    assert evidence.rivals_at(STATION) == [2] * is_rival
    assert evidence.is_confirmed(STATION) != is_rival


def test_a_family_that_is_followed_past_its_lead_gathers_the_noise_of_that_work():
    lower = np.array([[0, -1, -2, -3, -4.0], [0, -2, -2, -2, -2.0]])
    variance = np.array([[0, 0.01, 0.04, 0.13, 0.29], [0, 0, 0, 0, 0.0]])
    bounds = Bounds(lower, lower, variance / 2, np.ones(lower.shape, dtype=bool), variance)
    best = lower.max(axis=0)
    curve = Curve(best, best, np.zeros(5), np.array([0, 0, 0, 1, 1]), np.array([[0, 1]]))
    value, error = own_family(bounds, curve, 0)
    assert value == pytest.approx(lower[0])
    assert error == pytest.approx([0, 0, 0, 0.3, 0.5])
