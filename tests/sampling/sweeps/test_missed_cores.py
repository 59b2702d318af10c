"""A walk that misses a dense core agrees with itself, and must not be called converged."""

import math
from dataclasses import replace

import pytest
from commands import motifwalk, numbers, table, write_network
from sweep_runs import cliques, hubs_in_a_sparse_network, swept
from truth import ln_graphs, ln_rho_of_cliques

import motifwalk as mw
from motifwalk.analysis.density import density_of
from motifwalk.model.settings import Settings
from motifwalk.sampling.density import search
from motifwalk.sampling.sweeps import fields, mixtures
from motifwalk.sampling.sweeps.aims import Confirmation
from motifwalk.sampling.sweeps.evidence import ROUGH, Evidence, precision_for

SPAN = (0, 120)


def ln_share_with_a_clique(others=1500):
    """Ten of the hubs in a clique have 120 triangles, so ρ(120) is about this or more."""
    rest = ln_graphs([10] * 20 + [1] * 10 + [3] * others) - ln_graphs([10] * 30 + [3] * others)
    return math.log(math.comb(30, 10)) + rest - 6  # the other nodes must add no triangle


@pytest.fixture
def without_routes(monkeypatch):
    monkeypatch.setattr(fields, "order_of_trial", lambda _: [])
    monkeypatch.setattr(mixtures, "FIRST_ROLE_PARTS", 0)


def test_a_result_that_lacks_the_core_is_refuted():
    settings = Settings("triangle", 1, SPAN, 2.0, relative_tolerance=0.05)
    evidence = swept(hubs_in_a_sparse_network(), settings)
    straight = replace(evidence.plan, routes=evidence.plan.routes[:1])
    lacking = Evidence(straight, settings, ROUGH).histograms()
    assert density_of(lacking).ln_rho[-1] < ln_share_with_a_clique() - ROUGH.absolute
    (reason,), is_refuted, _ = Confirmation(settings, ROUGH, lacking, 0).doubts(evidence)
    assert is_refuted
    assert "outnumber those of the walk" in reason
    assert not Confirmation(settings, ROUGH, evidence.histograms(), 0).doubts(evidence).reasons


def test_a_wide_bracket_counts_though_no_count_lies_under_it():
    settings = Settings("triangle", 1, SPAN, 2.0, relative_tolerance=0.05)
    plan = swept(hubs_in_a_sparse_network(), settings).plan
    evidence = Evidence(plan, settings, precision_for(settings))
    node = evidence.nearest[evidence.in_span].max() - 5
    evidence.nearest[evidence.nearest == node] += 1
    evidence.curve.upper[node] += 100
    assert evidence.shortfall[node] > 1
    assert "too wide a bracket" in evidence.faults()[0]


def test_a_route_from_another_station_is_a_rival_if_it_lacks_nothing_in_spite_of_its_loss():
    settings = Settings("triangle", 1, SPAN, 2.0, relative_tolerance=0.05)
    plan = swept(hubs_in_a_sparse_network(), settings).plan
    evidence = Evidence(plan, settings, precision_for(settings))
    station, bounds = evidence.far_stations[-1], evidence.bounds
    passing = next(n for n, route in enumerate(plan.routes) if n and route.station != station)
    value, tolerance = evidence.curve.value[station], evidence.tolerance[station]
    bounds.upper[passing, station], bounds.variance[passing, station] = 0.82 * value, 0
    bounds.lower[passing, station] = value - 1.2 * tolerance
    assert evidence.is_confirmed(station)
    bounds.lower[passing, station] = value - 0.8 * tolerance
    assert not evidence.is_confirmed(station)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(3))
def test_routes_find_a_core_that_is_larger_than_any_clique(seed, monkeypatch):
    """The 14 hubs can be a clique but for two edges, with 340 triangles. No clique has over 286."""
    monkeypatch.setattr(search, "AFFORDABLE_STEPS", 0)
    hubs, others = [13] * 10 + [12] * 4, [10] * 30 + [3] * 1500
    network, span = mw.Network.from_degrees(hubs + others), (0, 345)
    density = mw.density(network, "triangle", span, 2.0, seed, relative_tolerance=0.02)
    # The others hold the last 5 triangles, which is near their mean and no rarer than e⁻⁴.
    at_least = math.log(3) + ln_graphs(others) - ln_graphs(hubs + others) - 4
    assert density.converged
    assert density.ln_rho[-1] + 3 * density.error[-1] > at_least


def test_replica_exchange_needs_another_route_to_converge(without_routes):
    with pytest.warns(mw.NotConvergedWarning, match="no other route has confirmed the walk"):
        density = mw.density(cliques((16, 4)), "triangle", tolerance=0.25, seed=1)
    assert len(density.reasons) == 1


def test_a_walk_that_only_turns_out_to_be_far_needs_another_route_too(monkeypatch, request):
    seems_far = search.Search._seems_far
    monkeypatch.setattr(search.Search, "_seems_far", lambda own: seems_far(own) and False)
    network = cliques((10, 4))
    density = mw.density(network, "triangle", tolerance=0.5, seed=1)
    assert density.converged
    assert density.ln_rho[-1] == pytest.approx(ln_rho_of_cliques(3, 40), abs=2)
    request.getfixturevalue("without_routes")
    with pytest.warns(mw.NotConvergedWarning, match="no other route has confirmed the walk"):
        mw.density(network, "triangle", tolerance=0.5, seed=1)


def test_a_span_that_only_seems_far_is_never_left_to_a_single_route(monkeypatch):
    monkeypatch.setattr(search, "AFFORDABLE_STEPS", 0)
    monkeypatch.setattr(search.Null, "seems_far", lambda *_: True)
    near, far = (
        mw.density(cliques((16, 4)), "triangle", (0, last), 2.0, 1, relative_tolerance=0.05)
        for last in (10, 64)
    )
    assert near.converged
    assert near.round_trips >= 20
    assert far.ln_rho_low is not None


def test_without_routes_and_role_exchange_the_run_does_not_converge(without_routes, monkeypatch):
    monkeypatch.setattr(search, "AFFORDABLE_STEPS", 0)
    others = 8000  # among so many, the straight route does not come upon the clique by luck
    with pytest.warns(mw.NotConvergedWarning, match="no two routes agree"):
        density = mw.density(
            hubs_in_a_sparse_network(others), "triangle", SPAN, 2.0, 1, relative_tolerance=0.1
        )
    assert density.ln_rho[-1] < ln_share_with_a_clique(others) - 20 < density.ln_rho_high[-1]


def test_routes_find_the_core(monkeypatch):
    monkeypatch.setattr(search, "AFFORDABLE_STEPS", 0)
    density = mw.density(
        hubs_in_a_sparse_network(), "triangle", SPAN, 2.0, 1, relative_tolerance=0.05
    )
    assert density.converged
    assert density.ln_rho[-1] + 4 * density.error[-1] > ln_share_with_a_clique()


@pytest.mark.long
@pytest.mark.mpi
@pytest.mark.parametrize(
    "words",
    ["density --span 0:200 --tolerance 2 --relative-tolerance 0.05", "sample --at 140 -n 4"],
)
def test_one_seed_gives_the_same_numbers_on_any_ranks_and_after_a_stop(words, tmp_path):
    path = write_network(tmp_path / "hubs.txt", hubs_in_a_sparse_network())
    command = [*words.split(), path, "--undirected", "--motif", "triangle", "--seed", 1, "--out"]
    motifwalk(*command, tmp_path / "whole", ranks=2)
    motifwalk(*command, tmp_path / "stopped", "--max-steps", 3e7, status=3)
    if "density" in words:
        assert {"ln_rho_low", "converged"} < set(table(tmp_path / "stopped/density.tsv")[0])
    motifwalk(*command, tmp_path / "stopped", ranks=3)
    assert numbers(tmp_path / "stopped") == numbers(tmp_path / "whole")
    assert list((tmp_path / "whole/checkpoints").glob("*-sweeps.h5"))


def test_a_span_beyond_what_the_sweeps_reach_has_not_converged(monkeypatch):
    monkeypatch.setattr(search, "AFFORDABLE_STEPS", 0)
    with pytest.warns(
        mw.NotConvergedWarning, match="if there is none beyond 64, end the span there"
    ):
        mw.density(
            cliques((16, 4)), "triangle", (0, 5000), 2.0, 1, relative_tolerance=0.05, max_steps=4e7
        )
