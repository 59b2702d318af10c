"""Sweeps, their routes and their samples against enumeration and closed forms."""

from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare
from sweep_runs import cliques, swept
from truth import (
    all_graphs,
    exact,
    exact_ln_rho,
    key,
    ln_regular_digraphs,
    ln_regular_graphs,
    ln_rho_of_cliques,
    ln_rho_of_mixed_cliques,
    null_of,
    small,
)

import motifwalk as mw
from motifwalk.analysis.brackets import convolved
from motifwalk.analysis.density import density_of, null_moments
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Budget, Request, Settings
from motifwalk.sampling.density import search
from motifwalk.sampling.density.replica_exchange import FinalState
from motifwalk.sampling.draw import arrivals
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.stages import find_samples
from motifwalk.sampling.sweeps import absorbing, blocks, fields, sweeper
from motifwalk.sampling.sweeps.aims import Screening

CASES = [
    ("cubic-8", "triangle"),
    pytest.param("directed", "030T", marks=pytest.mark.long),
    pytest.param("directed", "021C", marks=pytest.mark.long),
    pytest.param("mutual", "120C", marks=pytest.mark.long),
]


@pytest.mark.parametrize(("name", "motif"), CASES)
def test_the_density_from_sweeps(name, motif):
    counts, ln_rho = exact_ln_rho(exact(name), motif)
    settings = Settings(motif, 1, tolerance=0.03, null=null_of(name))
    density = density_of(swept(small(name), settings).histograms())
    assert density.converged
    assert density.counts.tolist() == counts.tolist()
    assert (np.abs(density.ln_rho - ln_rho) < 4 * density.error).all()
    assert (density.ln_rho_low - 2 * density.error < ln_rho).all()
    assert (ln_rho < density.ln_rho_high + 2 * density.error).all()


def test_a_window_that_waits_for_births_and_deaths(monkeypatch):
    monkeypatch.setattr(sweeper, "LEADING_PARTS", 1)
    monkeypatch.setattr(absorbing, "_tuned", lambda leg, *_: leg.moves)  # or it drops that move
    counts, ln_rho = exact_ln_rho(exact("undirected-two-lone"), "triangle")
    evidence = swept(small("undirected-two-lone"), Settings("triangle", 1, tolerance=0.03))
    density = density_of(evidence.histograms())
    assert evidence.plan.routes[0].legs[0].moves.parts["birth or death"].all()
    assert density.counts.tolist() == counts.tolist()
    assert (np.abs(density.ln_rho - ln_rho) < 4 * density.error).all(), "the work is biased"


class EveryField(Screening):
    """Takes many replicas through fields of every shape, to the grid's last station but one."""

    def refine(self, responses, plan, counters):
        if plan.generation == 1:
            station = plan.grid.node_at(plan.seen[-1])
            plan.stations = np.union1d(plan.stations, [station])
            plan.null.spread = -1  # so that no field is too weak to be tried
            fields.add_routes(responses, plan, station, 5)
            for route in plan.routes[1:]:
                route.legs[0].replicas = 8


@pytest.mark.parametrize("anchored_from", [1, 99])
@pytest.mark.parametrize(("name", "motif"), CASES)
def test_the_work_through_each_field_gives_the_exact_answer(
    name, motif, anchored_from, monkeypatch
):
    monkeypatch.setattr(blocks, "ANCHORED_FROM", anchored_from)
    evidence = swept(small(name), Settings(motif, 1, null=null_of(name)), EveryField)
    grid, bounds, station = evidence.grid, evidence.bounds, evidence.plan.routes[1].station
    truth = convolved(grid.centres, grid.stiffness, *exact_ln_rho(exact(name), motif))
    midpoints = (bounds.lower + bounds.upper)[1:, station] / 2
    misses = np.abs(midpoints - truth[station] + truth[grid.origin])
    assert len(misses) >= 2
    assert (misses < 4 * bounds.error[1:, station]).all(), "the work is biased"
    # Errors too small to show a bias, or bounds far apart, would leave nothing to test.
    assert np.sqrt(bounds.variance[1:, station]).min() < 0.1
    assert (np.abs(bounds.upper - bounds.lower)[1:, station] < 2).any(), "the work is biased"


def test_disjoint_cliques_against_the_closed_form(monkeypatch):
    monkeypatch.setattr(search, "AFFORDABLE_STEPS", 0)
    density = mw.density(cliques((16, 4)), "triangle", relative_tolerance=0.005, seed=1)
    truth = ln_rho_of_cliques(3, 64)
    assert density.converged
    assert "0.5%" in density.notes[0]
    assert density.counts[-1] == 64
    assert abs(density.ln_rho[-1] - truth) < 4 * density.error[-1] < 0.02 * abs(truth)


@pytest.mark.parametrize(
    ("sizes", "relative_tolerance"),
    [
        (((1, 6), (20, 3), (30, 2)), 0.03),
        pytest.param(((1, 10), (100, 3), (200, 2)), 0.005, marks=pytest.mark.long),
        pytest.param(((1, 12), (3, 7), (10, 5), (80, 3), (200, 2)), 0.005, marks=pytest.mark.long),
    ],
)
def test_cliques_of_mixed_sizes_against_the_closed_form(sizes, relative_tolerance, monkeypatch):
    monkeypatch.setattr(search, "AFFORDABLE_STEPS", 0)
    network, truth = cliques(*sizes), ln_rho_of_mixed_cliques(*sizes)
    density = mw.density(network, "triangle", relative_tolerance=relative_tolerance, seed=1)
    assert density.converged
    assert density.counts[-1] == density.observed
    assert abs(density.ln_rho[-1] - truth) < 3 * relative_tolerance * abs(truth)


@pytest.mark.parametrize("null", ["mutual", pytest.param("degrees", marks=pytest.mark.long)])
def test_cliques_of_mutual_pairs_against_the_closed_form(null, monkeypatch):
    monkeypatch.setattr(search, "AFFORDABLE_STEPS", 0)
    graph = nx.disjoint_union_all([nx.complete_graph(5, nx.DiGraph)] * 12)
    truth = ln_rho_of_cliques(4, 60)
    if null == "degrees":
        truth += ln_regular_graphs(4, 60) - ln_regular_digraphs(4, 60)
    density = mw.density(graph, "300", seed=1, null=null, relative_tolerance=0.01, max_steps=1e9)
    assert density.converged
    assert density.counts[-1] == 120
    assert abs(density.ln_rho[-1] - truth) < 3 * density.error[-1] < 0.03 * abs(truth)


@pytest.mark.parametrize(
    ("name", "motif", "at"),
    [("undirected", "triangle", 2), pytest.param("directed-5", "030T", 1, marks=pytest.mark.long)],
)
def test_samples_that_come_by_sweeps_are_uniform(name, motif, at):
    members = [edges for edges, census in all_graphs(name).items() if census[motif] == at]
    network, settings = small(name), Settings(motif, 1)
    final_state = FinalState(None, True, np.zeros((0, 0)), swept(network, settings).plan)
    request = Request(at, 6 * len(members))
    samples = find_samples(World(), Ensemble(network), settings, request, final_state, Controls())
    drawn = Counter(key(network.with_pairs(pairs)) for pairs in samples.networks)
    assert samples.converged
    assert drawn.total() == request.networks
    assert set(drawn) <= set(members)
    assert chisquare([drawn[edges] for edges in members]).pvalue > 1e-3


def arrived(request, seed=1, **budget):
    network, settings = small("undirected"), Settings("triangle", seed)
    final_state = FinalState(None, True, np.zeros((0, 0)), swept(network, settings).plan)
    controls = Controls(Budget(**budget))
    return find_samples(World(), Ensemble(network), settings, request, final_state, controls)


@pytest.mark.long
def test_samples_are_uniform_though_each_replica_moves_its_window(monkeypatch):
    monkeypatch.setattr(arrivals, "FAR", -1)
    members = [edges for edges, each in all_graphs("undirected").items() if each["triangle"] == 2]
    samples = arrived(Request(2, 6 * len(members)))
    drawn = Counter(key(small("undirected").with_pairs(pairs)) for pairs in samples.networks)
    assert drawn.total() == 6 * len(members)
    assert set(drawn) <= set(members)
    assert chisquare([drawn[edges] for edges in members]).pvalue > 1e-3


def test_a_core_finds_its_size_at_the_count_though_the_route_ends_beyond_it(monkeypatch):
    approaches, try_membership, counts = arrivals.approaches, arrivals.try_membership, []

    def noting_the_count(kernel, graph, *more):
        counts.append(kernel.count(graph))
        return try_membership(kernel, graph, *more)

    monkeypatch.setattr(arrivals, "FAR", -1)
    monkeypatch.setattr(arrivals, "try_membership", noting_the_count)
    monkeypatch.setattr(
        arrivals, "approaches", lambda *given: approaches(*given[:3], given[3] + 8, given[4])
    )
    network, settings = cliques((2, 7), (40, 2)), Settings("triangle", 1, tolerance=2.0)
    final_state = FinalState(None, True, np.zeros((0, 0)), swept(network, settings).plan)
    controls = Controls(Budget(steps=1e7))
    find_samples(World(), Ensemble(network), settings, Request(25, 1), final_state, controls)
    assert len(counts) > 100
    assert np.mean(counts) == pytest.approx(25, abs=2)


def test_routes_that_stay_apart_say_so_and_keep_their_samples(monkeypatch):
    """As if the second route had frozen with another number of nodes in its core."""
    measures = arrivals.Visitor._measures

    def with_a_difference(visitor):
        replica = visitor.state.strokes[visitor.state.stroke, sweeper.REPLICA]
        return measures(visitor) + 100 * (replica % 2)

    monkeypatch.setattr(arrivals.Visitor, "_measures", with_a_difference)
    samples = arrived(Request(2, 10), steps=3e7)
    assert not samples.converged
    assert "differ with the route" in samples.reasons[0]
    assert "would not fit in the budget" in samples.reasons[-1]
    assert len(samples.networks) == 10


@pytest.mark.scatter
def test_the_errors_of_sweeps_match_the_scatter_over_seeds():
    network, settings = cliques((6, 4)), Settings("triangle", 0, tolerance=0.25)
    runs = [
        density_of(swept(network, replace(settings, seed=seed)).histograms()) for seed in range(100)
    ]
    counts = [count for count in runs[0].counts if all(count in each.counts for each in runs)]
    rows = [np.searchsorted(each.counts, counts) for each in runs]
    kinds = {
        "ln ρ": [(each.ln_rho[row], each.error[row]) for each, row in zip(runs, rows, strict=True)],
        "null mean and spread": [
            list(zip(*(vars(m).values() for m in null_moments(each)), strict=True)) for each in runs
        ],
    }
    for kind, found in kinds.items():
        values, errors = np.swapaxes(found, 0, 1)
        ratio = np.sqrt(((errors**2).mean(axis=0) / values.var(axis=0, ddof=1)).mean())
        print(f"sweeps, {kind}: {ratio:.2f}")
        # The bracket's width makes them bounds by design, which the result's note says.
        assert 0.85 < ratio < 2
