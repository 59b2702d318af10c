"""Densities, error bars and conditional means against full enumeration and closed forms."""

import json
from pathlib import Path

import numpy as np
import pytest
from commands import execute, launched
from truth import exact, exact_ln_rho, ln_rho_of_cliques, null_of, regular_network, small

import motifwalk as mw
from motifwalk.analysis.density import null_moments
from motifwalk.analysis.samples import Samples, conditional_means
from motifwalk.analysis.tails import log10_tail
from motifwalk.kernel.graph.stubs import LISTS, ROWS
from motifwalk.storage import store

OWN = ["directed", "mutual", "undirected", "cubic-8"]
SHARED = ["anchored-cycle", "cubic-16", "irregular-9", "directed-7", "directed-7-mutual"]
# Windows, walkers in each, ranks and data structure.
SETUPS = {
    "one-window": (1, 1, 1, ROWS),
    "four-windows-mpi": (4, 1, 2, ROWS),
    "six-walkers-lists-mpi": (3, 2, 2, LISTS),
    "64-windows-mpi": (64, 1, 2, ROWS),
}
# The quick suite checks all directed motifs in four windows through the workflow.
SLOW = [("mutual", 4), ("directed", 1), ("directed", 4), ("exact/anchored-cycle.json", 4)]


def cases():
    for name in [*OWN, *(f"exact/{name}.json" for name in SHARED)]:
        for label, setup in SETUPS.items():
            if "64" in label and "cubic-16" not in name:
                continue
            is_slow = setup[0] not in (1, 4) or "directed-7" in name or (name, setup[0]) in SLOW
            marks = [pytest.mark.long] * is_slow + [pytest.mark.mpi] * (setup[2] > 1)
            yield pytest.param(name, *setup, id=f"{name}-{label}", marks=marks)


@pytest.mark.parametrize(("name", "windows", "walkers", "ranks", "layout"), list(cases()))
def test_every_motif_matches_enumeration(name, windows, walkers, ranks, layout, tmp_path):
    truth = exact(name)
    job = {"edges": truth["edges"], "directed": truth["directed"], "layout": layout}
    job |= {"null": null_of(name), "windows": windows, "walkers": walkers}
    (tmp_path / "job.json").write_text(json.dumps(job))
    execute(launched(ranks, Path(__file__).with_name("run_all_motifs.py"), tmp_path))

    for motif in truth["density"]:
        density = store.load(tmp_path / f"{motif}.h5", "density", mw.Density)
        samples = store.load(tmp_path / f"{motif}.h5", "samples", Samples)
        counts, ln_rho = exact_ln_rho(truth, motif)
        assert density.converged
        assert samples.converged
        assert density.counts.tolist() == counts.tolist(), motif
        assert (np.abs(density.ln_rho - ln_rho) <= 4 * density.error + 1e-12).all(), motif
        if not truth["directed"]:
            continue
        # There are thousands of means, so the bound is 5 errors. A value too rare to be among n
        # records leaves no trace in their scatter, and can move their mean by a few times 1/n.
        given = {int(count): mean for count, mean in truth["mean_census_given"][motif].items()}
        recorded, means, errors = conditional_means(samples)
        assert recorded.tolist() == counts.tolist(), motif
        sizes = np.bincount(samples.records.census[:, samples.column])[counts, None]
        deviations = np.abs(means - [given[count] for count in counts])
        assert (deviations <= 5 * np.hypot(np.nan_to_num(errors), 2 / sizes)).all(), motif
        hits = samples.hits.census
        error = np.hypot(hits.std(axis=0) / np.sqrt(samples.effective), 2 / len(hits))
        assert (np.abs(hits.mean(axis=0) - given[samples.at]) <= 5 * error).all(), motif


def coverage(name, motifs, seeds):
    truth, scores = exact(name), []
    network = mw.Network.from_edges(truth["edges"], truth["directed"])
    for seed in range(seeds):
        motif = motifs[seed % len(motifs)]
        density = mw.density(network, motif, span=(0, 1000), seed=seed)
        counts, ln_rho = exact_ln_rho(truth, motif)
        assert density.counts.tolist() == counts.tolist()
        scores.append((density.ln_rho - ln_rho) / density.error)
    scores = np.concatenate(scores)
    print(
        f"{name}: {len(scores)} values, "
        f"{(abs(scores) < 2).mean():.3f} within 2 errors, rms {scores.std():.3f}"
    )
    return (np.abs(scores) < 2).mean()


def test_error_bars_are_honest():
    assert 0.92 < coverage("directed", ["021C", "111D", "030T", "210"], 120) < 0.985


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "motifs"),
    [("exact/directed-7.json", list(range(1, 14))), ("exact/cubic-16.json", ["triangle"])],
)
def test_error_bars_are_honest_over_many_seeds(name, motifs):
    names = [
        motif if motif == "triangle" else list(mw.count(small("directed")))[motif - 1]
        for motif in motifs
    ]
    assert 0.93 < coverage(name, names, 390) < 0.975


@pytest.mark.long
def test_error_bars_are_honest_where_the_walk_is_slow():
    """Here a round trip is a sizeable part of the run, and the stopping rule could flatter it."""
    runs = [
        mw.density(regular_network(3, 64), "triangle", span=(0, 64), seed=seed)
        for seed in range(200)
    ]
    scores = np.array([(run.ln_rho[-1] - ln_rho_of_cliques(3, 64)) / run.error[-1] for run in runs])
    print(
        f"k = 3, N = 64: {(abs(scores) < 2).mean():.3f} within 2 errors, "
        f"mean {scores.mean():.2f}, rms {scores.std():.2f}"
    )
    assert (np.abs(scores) < 2).mean() > 0.9
    assert abs(scores.mean()) < 4 / np.sqrt(len(scores))


def test_cliques_match_the_closed_form_across_the_gaps():
    density = mw.density(regular_network(3, 64), "triangle", span=(0, 100), tolerance=0.15, seed=1)
    assert density.counts[-3:].tolist() == [58, 60, 64]
    assert abs(density.ln_rho[-1] - ln_rho_of_cliques(3, 64)) < 4 * density.error[-1]


def test_a_span_is_normalised_over_itself_and_still_knows_the_tails():
    truth = exact("directed")
    counts, ln_rho = exact_ln_rho(truth, "021C")
    inside = (counts >= 2) & (counts <= 4)
    density = mw.density(small("directed"), "021C", span=(2, 4), tolerance=0.01, seed=1)
    assert density.counts.tolist() == counts[inside].tolist()
    assert (
        np.abs(density.ln_rho - ln_rho[inside] + np.logaddexp.reduce(ln_rho[inside]))
        < 4 * density.error
    ).all()


@pytest.mark.parametrize("motif", ["021U", "201", "300"])
def test_the_default_span_gives_the_null_moments_and_tails(motif):
    counts, ln_rho = exact_ln_rho(exact("directed"), motif)
    density, rho = mw.density(small("directed"), motif, tolerance=0.02, seed=1), np.exp(ln_rho)
    assert density.counts.tolist() == counts.tolist()
    mean, spread = null_moments(density)
    assert abs(mean.value - rho @ counts) < 4 * mean.error
    assert abs(spread.value - np.sqrt(rho @ counts**2 - (rho @ counts) ** 2)) < 4 * spread.error
    for count in counts:
        for upper in (False, True):
            tail = log10_tail(density, count, upper)
            truth = np.log10(rho[counts >= count if upper else counts <= count].sum())
            assert abs(tail.value - truth) <= 4 * tail.error + 1e-9
