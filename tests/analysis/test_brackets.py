"""How the routes' bounds are put together, on made-up bounds whose truth is F = −node."""

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from motifwalk.analysis.brackets import (
    Bounds,
    between_directions,
    combined,
    deconvolved,
    envelope,
    model_deviations,
    overlap_error,
    own_family,
    window_reach,
)

NODES, STATIONS = np.arange(301.0), np.array([0, 100, 200, 300])


def bounds(*routes):
    """Each route is its lower bound by node, which is 1 below its upper one."""
    lower = np.array(routes)
    reach = np.isfinite(lower)
    reach[1:, 100:] = True
    return Bounds(lower, lower + 1, lower * 0 + 0.01, reach, lower * 0 + 0.02)


def only_at(*nodes):
    return np.where(np.isin(NODES, nodes), -NODES - 0.5, np.nan)


def test_a_route_that_is_refuted_at_both_ends_does_not_vouch_for_what_lies_between():
    straight = -NODES - 0.5 - (NODES - 100).clip(0, 50)
    curve = combined(bounds(straight, only_at(200), only_at(300)), STATIONS)
    assert (curve.lower <= -NODES).all()
    assert (curve.upper >= -NODES).all()
    assert curve.error[:100].max() < 0.5


def test_a_route_that_crosses_without_loss_settles_its_segment():
    straight = -NODES - 0.5 - (NODES - 100).clip(0, 50)
    curve = combined(bounds(straight, only_at(*range(100, 301))), STATIONS)
    assert np.abs(curve.value + NODES).max() < 0.6
    assert curve.error.max() < 0.5


def test_a_family_may_hide_in_the_dip_between_two_that_agree_with_themselves():
    def family_around(node):
        return np.where(NODES >= 100, -NODES - 0.5 - (NODES - node) ** 2 / 100, np.nan)

    straight = -NODES - 0.5 - (NODES - 100).clip(0)
    curve = combined(bounds(straight, family_around(200), family_around(300)), STATIONS)
    assert curve.lower[250] < -270
    assert (curve.upper[200:] >= -NODES[200:]).all()
    assert curve.error[[200, 300]].max() < 0.5


def test_a_way_back_that_stalls_does_not_spoil_a_segment_that_was_crossed_without_loss():
    found = bounds(-NODES - 0.5 - (NODES - 200).clip(0), only_at(*range(200, 301)))
    found.upper[1, 200:300] += 1000
    found.variance[1, 200:300] += 1e4
    curve = combined(found, STATIONS)
    assert np.abs(curve.value + NODES).max() < 0.6
    assert curve.error.max() < 0.5


def with_brackets_at_200(*brackets):
    """The straight route has lost the way there. The others lose no more from 100 to 300."""
    found = bounds(-NODES - 0.5 - (NODES - 100).clip(0), *[only_at(*range(100, 301))] * 2)
    found.variance[1:] += 4
    for route, (below, above) in enumerate(brackets, 1):
        found.lower[route] += below + 0.5
        found.upper[route] += above - 0.5
    return found


def test_the_likelier_family_leads_though_its_bracket_is_wider():
    found = with_brackets_at_200((-26, -8), (-15, 15))
    assert found.stands[1:, 200].all()
    assert combined(found, STATIONS).value[200] == pytest.approx(-200)


@pytest.mark.parametrize("other", [(-15, 25), (-12, 500), (-3, 7)])
def test_the_narrowest_route_leads_where_another_may_be_of_its_family(other):
    curve = combined(with_brackets_at_200((-4, 4), other), STATIONS)
    assert curve.value[200] == pytest.approx(-200)
    assert curve.error[200] < 3.1


def test_the_errors_of_two_routes_do_not_cancel():
    curve = combined(bounds(-NODES - 0.5), STATIONS)
    curve.source[200:] = 1
    rows = model_deviations(curve, 0, np.array([198, 199, 200]), np.zeros(3))
    same, different = np.diff(rows).std(axis=0) / np.sqrt(len(rows)) / curve.error[200]
    assert same < 0.1
    assert different > 1


def test_a_family_keeps_its_own_value_and_error_where_a_narrower_route_gives_the_curve():
    """The first family is 3 likelier than the second up to node 250, and its route loses 4."""
    first = -NODES + 3 - (NODES - 250).clip(0)
    found = bounds(-2 * NODES, np.where(NODES >= 100, first - 4, np.nan), only_at(*range(200, 301)))
    found.upper[1] += 7
    found.reach[2, :200] = False
    curve = combined(found, STATIONS)
    assert curve.source[[150, 240, 280]].tolist() == [1, 2, 2]
    value, error = own_family(found, curve, 1)
    assert np.abs(value - first)[101:].max() < 1e-9
    assert error[101:].min() > 8 / np.sqrt(12)
    assert curve.error[240] < 0.5


def test_visits_that_pile_up_on_the_way_back_give_a_bracket():
    even, hysteresis = np.full(40, 1e6), np.repeat([1.0, 5.0], 20)
    out, back = even / hysteresis, even * hysteresis
    shift, width = between_directions(out + back, back - out, 3)
    away = np.abs(np.arange(40) - 19.5) > 3
    assert (np.log(out + back) + shift)[away] == pytest.approx(np.log(2e6), abs=1e-4)
    assert width[away] == pytest.approx(2 * np.log(hysteresis[away]), abs=1e-4)


def test_where_two_families_cross_the_error_covers_their_sum():
    families = np.array([-NODES, -150 - 2 * (NODES - 150)])
    families[1, 200:] = -np.inf
    error = overlap_error(families, families.argmax(axis=0))
    assert (logsumexp(families, axis=0) - families.max(axis=0) <= 2 * error + 1e-12).all()
    assert error[np.abs(NODES - 150) > 5].max() < 0.01


@pytest.mark.parametrize("width", [2, 30])
def test_the_weighted_histogram_equation_loses_no_term(width):
    generator, centres = np.random.default_rng(width), 500.3 + width / 2 * np.arange(200)
    counts = np.arange(int(centres[0]) - 120 * width, int(centres[-1]) + 120 * width)
    value, steps = np.cumsum(generator.normal(-5, 20, 200)), generator.integers(0, 3, 200) * 10.0
    error, visits = generator.uniform(0, 2, 200), np.ones(len(counts))
    ln_rho, nearest, pooled = deconvolved(centres, width**-2, value, error, steps, counts, visits)
    distance = counts - centres[:, None]
    terms = np.log(steps.clip(1))[:, None] - value[:, None] - (distance / width) ** 2 / 2
    terms[(steps == 0)[:, None] | (np.abs(distance) > window_reach(width**-2))] = -np.inf
    is_reached = np.isfinite(terms).any(axis=0)
    assert np.isfinite(ln_rho).tolist() == is_reached.tolist()
    assert ln_rho[is_reached] == pytest.approx(-logsumexp(terms[:, is_reached], axis=0), abs=1e-9)
    assert nearest.tolist() == terms.argmax(axis=0).tolist()
    assert pooled[is_reached] ** 2 == pytest.approx(error**2 @ softmax(terms[:, is_reached], 0))


@pytest.mark.parametrize("noise", [0, 0.1, 50])
@pytest.mark.parametrize("width", [2, 30])
def test_the_envelope_is_the_least_over_all_windows(width, noise):
    generator, centres = np.random.default_rng(width), 500.3 + width / 2 * np.arange(200)
    counts = np.arange(int(centres[0]) - 20 * width, int(centres[-1]) + 20 * width)
    value = np.cumsum(generator.normal(-1, noise, 200))
    terms = value[:, None] + ((counts - centres[:, None]) / width) ** 2 / 2
    assert envelope(centres, width**-2, value, counts) == pytest.approx(terms.min(axis=0))
