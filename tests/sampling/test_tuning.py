"""First weights from sweeps, and rounds and windows that fit the pace of the walk."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.stats import nbinom
from sweep_runs import cliques

import motifwalk as mw
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.tallies import ACCEPTED, CHANGED, JUDGED, MOVE_COLUMNS, SQUARED_CHANGE
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling import mixtures
from motifwalk.sampling.density.pilot import pilot_run, with_first_weights
from motifwalk.sampling.sweeps import mixtures as sweep_mixtures
from motifwalk.sampling.sweeps.pilot import FAR, Null
from motifwalk.sampling.windows import tuning, wang_landau
from motifwalk.sampling.windows.estimate import UNSEEN_BONUS, completed
from motifwalk.sampling.windows.plan import frozen_plan, wang_landau_plan
from motifwalk.sampling.windows.tallies import Tallies, no_tallies


@pytest.fixture(scope="module")
def ensemble():
    return Ensemble(cliques((64, 4)))


def falling(first, size):
    return completed(first, -3.0 * np.arange(size), np.ones(size, dtype=bool))


def test_first_weights_flatten_what_the_sweeps_found_and_go_on_straight(ensemble):
    pilot = pilot_run(ensemble, Settings("triangle", 1, (0, 200)))
    whole, part = (with_first_weights(pilot, falling(-1, n), np.ones(n)).plan for n in (300, 190))
    for plan in whole, part:
        assert np.diff(plan.log_weight) == pytest.approx(3)
        assert plan.log_weight + plan.estimate.ln_rho == pytest.approx(0)
        assert np.array_equal(plan.estimate.known, pilot.plan.estimate.known)
    assert whole.fill_factor < part.fill_factor < pilot.plan.fill_factor
    lost = with_first_weights(pilot, falling(-1, 300), np.full(300, 1e4))
    assert lost.plan.fill_factor == pilot.plan.fill_factor


def test_the_fill_factor_never_rises_to_meet_one_over_t():
    state = wang_landau.WangLandauState(
        1e-3, np.zeros(10), np.ones(10, dtype=bool), np.ones(10, dtype=bool), np.zeros(10)
    )
    for steps in range(1000, 100_000, 1000):
        state.penalty += 1
        wang_landau.advance(state, 1000, 1000)
        assert state.fill_factor == pytest.approx(min(1e-3, wang_landau.GAIN * 10 / steps))


@pytest.mark.parametrize(("lacking", "settles"), [(9, True), (8, False), (1, False), (0, True)])
def test_wang_landau_waits_only_for_the_counts_that_are_needed(lacking, settles):
    plan = wang_landau_plan(falling(20, 10), None, 1.0, np.array([[25]]))
    state = wang_landau.new_state(plan, 0)
    needed = wang_landau.needed_knots(replace(plan, needed=(21, 28)))
    for _ in range(20):
        state.penalty += np.arange(len(state.penalty)) != lacking
        wang_landau.advance(state, 1000, 10**6, needed)
    assert wang_landau.is_settled(state) == settles


def test_a_count_that_is_not_needed_does_not_sink_while_it_goes_unvisited():
    """It would be a trap for the first configuration that came."""
    plan = wang_landau_plan(falling(20, 10), None, 1.0, np.array([[25]]))
    state = wang_landau.new_state(plan, 0)
    state.reached[:10] = True
    for _ in range(20):
        state.penalty[:8] += 50
        wang_landau.advance(state, 1000, 10**6, slice(8))
    assert state.penalty[8:10] == pytest.approx(state.penalty[7] - UNSEEN_BONUS)


@pytest.mark.parametrize("motif", ["star", "paw"])
def test_the_last_counts_that_exist_do_not_hold_up_a_span_that_ends_before_them(motif):
    """The pilot run reaches them here, and to wait for them takes about 1e8 steps."""
    network = mw.Network.from_graph(nx.Graph(nx.karate_club_graph().edges))
    for seed in 1, 2:
        assert mw.density(network, motif, seed=seed, max_steps=30_000_000).converged


@pytest.mark.parametrize("count", [0, 3, 40, 100, 300])
def test_a_low_count_seems_far_if_a_negative_binomial_makes_it_so(count):
    mean, variance = 360, 2400
    depths = -nbinom.logpmf([count, mean], mean**2 / (variance - mean), mean / variance)
    null = Null(count, mean, variance**0.5, np.zeros(0))
    assert null.depth(count) < FAR
    assert null.seems_far(count) == (depths[0] - depths[1] > FAR)


def diffusing(kernel, size, diffusivity):
    """The tallies of a walk whose squared change in a step is the diffusivity."""
    tallies = no_tallies(kernel.ensemble, size)
    tallies.visits += 10**9
    tallies.jumps += 1e9 * diffusivity
    tallies.travel += 1e9 * diffusivity
    tallies.moves = {move.name: np.ones(MOVE_COLUMNS, dtype=np.int64) for move in kernel.moves}
    return tallies


def test_only_a_fast_walk_gets_short_rounds_and_wide_windows(ensemble):
    kernel, size, found = Kernel(ensemble, "triangle"), 100, []
    estimate, target = falling(0, size), np.ones(size)
    plan = frozen_plan(estimate, tuning.first_moves(kernel, 4), target, 1.0)
    for diffusivity in 1, 1e-4:
        tallies = diffusing(kernel, size, diffusivity)
        trip = tuning.trip_steps(plan, tallies)
        assert trip == pytest.approx(2 * size**2 / diffusivity, rel=1e-3)
        moves = tuning.tuned_moves(kernel, plan, [tallies] * 4)
        found.append((moves.steps[0], frozen_plan(estimate, moves, target, 1.0, trip).width))
    (short, wide), (long, narrow) = found
    usual = mixtures.steps_per_round(ensemble) / mixtures.shortest_round(ensemble)
    assert long / short == pytest.approx(usual, rel=1e-3)
    assert narrow == plan.width < wide


def test_an_even_walk_is_no_slower_at_the_ends_of_its_range(ensemble):
    kernel, size, generator = Kernel(ensemble, "triangle"), 480, np.random.default_rng(1)
    plan = frozen_plan(falling(0, size), tuning.first_moves(kernel, 4), np.ones(size), 1.0)
    tallies, counts = no_tallies(ensemble, size), generator.integers(size, size=2000)
    milestones = counts.copy()
    for _ in range(4000):  # jumps of -3 to 3, so the diffusivity is 4
        proposed = counts + generator.integers(-3, 4, len(counts))
        counts = np.where((proposed >= 0) & (proposed < size), proposed, counts)
        arrives = np.abs(counts - milestones) >= plan.stride
        tallies.visits += np.bincount(counts, minlength=size)
        tallies.travel += np.bincount(counts, arrives * (counts - milestones) ** 2, size)
        milestones = np.where(arrives, counts, milestones)
    tallies.jumps += 1e3 * tallies.visits  # so that the strides decide
    assert tuning.resistance(plan, tallies) == pytest.approx(1 / 4, rel=0.35)


def test_the_neighbours_of_a_seldom_entered_count_get_as_much_time_as_it(ensemble):
    kernel, size = Kernel(ensemble, "triangle"), 20
    estimate, tallies = falling(0, size), diffusing(kernel, size, 1)
    estimate.ln_rho[12] -= 10
    tallies.jumps[12] /= 10_000
    plan = frozen_plan(estimate, tuning.first_moves(kernel, 4), np.ones(size), 1.0)
    target = tuning.best_target(tuning.resistance(plan, tallies), estimate.known)
    assert target[11:14] == pytest.approx(target.max())
    assert np.delete(target, [11, 12, 13]).max() < target.max() / 50


def test_an_isolated_count_comes_out_alike_from_every_seed():
    """Among the Florentine families 33 stars are e⁴ times as rare as 32, and e⁸ times as 34."""
    network = mw.Network.from_graph(nx.florentine_families_graph())
    runs = [mw.density(network, "star", seed=seed, max_steps=4e7) for seed in range(8)]
    assert all(run.converged for run in runs)
    values, errors = np.transpose([(run.ln_rho[-2], run.error[-2]) for run in runs])
    assert {run.counts[-2] for run in runs} == {33}
    assert (np.abs(values - np.median(values)) < 4 * errors).all()


def test_tallies_that_were_stored_without_arrivals_get_them_from_the_jumps(ensemble):
    row = np.zeros(MOVE_COLUMNS, dtype=np.int64)
    row[[CHANGED, SQUARED_CHANGE]] = 102, 102 * 25
    stored = vars(no_tallies(ensemble, 2)) | {"jumps": np.array([2500.0, 50]), "moves": {"a": row}}
    del stored["arrivals"]
    assert Tallies(**stored).arrivals == pytest.approx([100, 2])


def jumping(kernel, parts, steps, squared_changes):
    """The moves' tallies, given the squared change in a step of each."""
    tallies, rows = kernel.tallies_by_name({})
    for name, share in kernel.shares(parts).items():
        rows[name][SQUARED_CHANGE] = squared_changes.get(name, 0.01) * share * steps
    assert tallies.any()
    return rows


@pytest.mark.parametrize(
    ("guided", "accepted", "leader"),
    [(1.5, 0.4, "focused swap"), (1.5, 0.1, "guided pair"), (3, 0.4, "guided pair")],
)
def test_the_focused_swap_leads_where_it_comes_near_the_best_move(
    ensemble, guided, accepted, leader
):
    kernel = Kernel(ensemble, "triangle")
    parts = mixtures.even_parts(kernel)
    rows = jumping(kernel, parts, 10**6, {"focused swap": 1, "guided pair": guided})
    rows["focused swap"][ACCEPTED] = accepted * rows["focused swap"][SQUARED_CHANGE]
    plain, tuned = (
        mixtures.tuned_parts(kernel, parts, rows, 10**6, (), focused_bonus=bonus)[0]
        for bonus in (1, 2.5)
    )
    assert max(tuned, key=tuned.get) == leader
    assert (tuned == plain) == (leader == "guided pair")


@pytest.mark.parametrize(("null", "leader"), [("degrees", "guided"), ("mutual", "focused")])
def test_a_focused_swap_that_is_seldom_accepted_leads_only_under_the_mutual_null(null, leader):
    network = mw.Network.from_graph(nx.gnm_random_graph(30, 200, seed=1, directed=True))
    kernel = Kernel(Ensemble(network, null), "021D")
    parts = mixtures.even_parts(kernel)
    rows = jumping(kernel, parts, 10**6, {"focused swap": 1, "guided pair": 1.5})
    rows["focused swap"][ACCEPTED] = 0.05 * rows["focused swap"][SQUARED_CHANGE]
    tuned = mixtures.tuned_parts(kernel, parts, rows, 10**6, (), focused_bonus=2.5)[0]
    assert max(tuned, key=tuned.get).split()[0] == leader


@pytest.mark.parametrize(
    ("squared_change", "verdicts", "parts"), [(1e-3, 999, 1), (1e-3, 1000, 0), (100, 1000, 1)]
)
def test_a_move_on_trial_is_dropped_for_good_once_it_is_seen_to_be_poor(
    ensemble, squared_change, verdicts, parts
):
    kernel = Kernel(ensemble, "triangle")
    even = mixtures.even_parts(kernel)
    rows = jumping(kernel, even, 10**6, {"focused swap": 1, "hub jump": squared_change})
    rows["hub jump"][JUDGED] = verdicts
    tuned = mixtures.tuned_parts(kernel, even, rows, 10**6, ())[0]
    assert tuned["hub jump"] == parts
    rows = jumping(kernel, tuned, 10**6, {"focused swap": 1, "hub jump": 100})
    assert mixtures.tuned_parts(kernel, tuned, rows, 10**6, ())[0]["hub jump"] == parts


@pytest.mark.parametrize(
    ("by_field", "most", "expected"), [(2, 40, 40), (0.5, 40, 16), (2, 16, 16)]
)
def test_the_fields_swaps_get_more_parts_only_where_they_lead(ensemble, by_field, most, expected):
    kernel = Kernel(ensemble, "triangle")
    parts = sweep_mixtures.first_parts(kernel, True)
    rows = jumping(kernel, parts, 10**6, {"guided by the field": by_field, "guided pair": 1})
    tuned = sweep_mixtures.tuned_parts(kernel, parts, rows, 10**6, True, False, most)
    assert tuned["guided by the field"] == expected
    assert sum(tuned.values()) == sum(parts.values())
    assert all(tuned[name] for name in ("uniform swap", "focused swap", "role exchange"))


def test_a_mixture_that_was_stored_before_a_move_existed_still_fills_just_the_menu(ensemble):
    kernel = Kernel(ensemble, "triangle")
    moves = tuning.first_moves(kernel, 3)
    even, first = moves.parts_of(0), kernel.moves[0].name
    moves.assign(slice(1, None), {first: sum(even.values())})
    assert moves.parts_of(0) == even
    assert kernel.shares(moves.parts_of(2))[first] == 1


@pytest.mark.parametrize(
    ("null", "motif", "power"),
    [
        ("degrees", "030T", 2),
        ("degrees", "021D", 1),
        ("mutual", "021D", 2),
        ("degrees", "4:204", 1),
    ],
)
def test_the_focus_is_squared_where_only_triangles_change_the_count(null, motif, power):
    network = mw.Network.from_graph(nx.gnm_random_graph(30, 200, seed=1, directed=True))
    ensemble = Ensemble(network, null)
    kernel = Kernel(ensemble, motif)
    plan = frozen_plan(falling(0, 100), tuning.first_moves(kernel, 4), np.ones(100), 1.0)
    tallies = diffusing(kernel, 100, 1)
    # The stubs of the first class carry three times as much of the count as the others.
    tallies.involvement[:] = ensemble.class_stubs
    first, second = np.flatnonzero(ensemble.class_stubs[0])[:2]
    tallies.involvement[:, first] *= 3
    focus = tuning.tuned_moves(kernel, plan, [tallies] * 4).focus[0, 0] - mixtures.EVEN_FOCUS
    assert focus[first] / focus[second] == pytest.approx(3**power)
