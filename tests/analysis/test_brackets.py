"""How the routes' bounds are put together, on made-up bounds whose truth is F = −node."""

import numpy as np

from motifwalk.analysis.brackets import Bounds, combined, error_of_visitors, model_deviations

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


def test_the_errors_of_two_routes_do_not_cancel():
    curve = combined(bounds(-NODES - 0.5), STATIONS)
    curve.source[200:] = 1
    rows = model_deviations(curve, 0, np.array([198, 199, 200]), np.zeros(3))
    same, different = np.diff(rows).std(axis=0) / np.sqrt(len(rows)) / curve.error[200]
    assert same < 0.1
    assert different > 1


def test_a_wider_bracket_above_the_leaders_makes_its_own_counts_less_sure():
    found = bounds(-NODES - 0.5, only_at(200) + 1.5, only_at(200))
    found.upper[1] += 11
    found.variance[1] = 1  # so that it does not refute the leader
    curve = combined(found, STATIONS)
    assert curve.error[200] < 0.5
    errors = error_of_visitors(found, curve, np.arange(3), np.full(3, 200))
    assert errors.round(1).tolist() == [0, 3.6, 0]
