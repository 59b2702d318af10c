"""Sampling that goes on from the density's walk, against enumeration."""

from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from truth import all_graphs, small

import motifwalk as mw
from motifwalk.analysis.series import standard_error
from motifwalk.errors import StoppedError
from motifwalk.model.settings import Request, Settings
from motifwalk.pipeline import outputs, stages
from motifwalk.sampling.draw import beginning
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.storage.checkpoint import Checkpoint

NAME, MOTIF = "directed-sparse", "021C"
SETTINGS = Settings(MOTIF, 1, tolerance=0.02)


@cache
def density(records):
    return stages.density(World(), small(NAME), SETTINGS, Controls(), records=records)


def sampled(final, effective, **changes):
    request = replace(Request(mw.count(small(NAME))[MOTIF], 0, effective), **changes)
    return stages.sampling(World(), small(NAME), SETTINGS, request, Controls(), final)


def assert_exact(samples):
    censuses = [each for each in all_graphs(NAME).values() if each[MOTIF] == samples.at]
    truth, hits = np.array([list(each.values()) for each in censuses]), samples.hits.census
    assert samples.converged
    assert truth.std(axis=0).any()
    miss = np.abs(hits.mean(axis=0) - truth.mean(axis=0))
    assert (miss <= 4 * standard_error(hits.astype(float)) + 1e-12).all()


def test_recording_leaves_the_density_as_it_is():
    assert not density(False)[1].recorders
    with_records, without = (stages.stitch(density(each)[0]) for each in (True, False))
    assert with_records.ln_rho.tolist() == without.ln_rho.tolist()


@pytest.mark.parametrize(("effective", "is_concentrated"), [(200, False), (8000, True)])
def test_samples_and_flat_records_are_exact(effective, is_concentrated, monkeypatch):
    plans, concentrate = [], beginning.concentrated
    monkeypatch.setattr(beginning, "RECORDED_STEPS", 0)
    monkeypatch.setattr(beginning, "concentrated", lambda *a: plans.append(a) or concentrate(*a))
    histograms, final = density(True)
    samples = sampled(final, effective)
    assert_exact(samples)
    assert bool(plans) == is_concentrated
    if not is_concentrated:
        assert samples.round_trips == histograms.round_trips  # no step was added
    flat = Counter()
    counts = samples.records.census[:, samples.motifs.index(MOTIF)]
    for count, weight in zip(counts.tolist(), samples.record_weights, strict=True):
        flat[count] += weight
    for count, seen in Counter(counts.tolist()).items():
        share = flat[count] / sum(flat.values()) * len(histograms.found)
        assert abs(np.log(share)) < 4 / np.sqrt(seen)


def test_networks_and_other_counts_are_drawn_afresh():
    final, observed = density(True)[1], mw.count(small(NAME))[MOTIF]
    other = next(int(count) for count in density(True)[0].found if count != observed)
    for changes in ({"networks": 3}, {"at": other}):
        shared, alone = (sampled(each, 200, **changes) for each in (final, density(False)[1]))
        assert shared.hits.census.tolist() == alone.hits.census.tolist()


def test_the_records_survive_checkpoints_and_files(tmp_path):
    checkpoint, calls = Checkpoint(tmp_path / "density.h5", 1e9), iter(range(10**6))
    controls = Controls(checkpoint=checkpoint)
    controls.listener = lambda progress: setattr(
        controls, "is_due", progress.stage == "frozen weights" and next(calls) % 2 == 0
    )
    controls.alarm = lambda: "a test" if vars(controls).get("is_due") else None
    stops = 0
    while True:
        try:
            found = stages.density(World(), small(NAME), SETTINGS, controls, records=True)
            break
        except StoppedError:
            stops += 1
    assert stops > 0
    outputs.write_exchange(tmp_path / "walk.h5", small(NAME), SETTINGS, *found)
    stored = outputs.read_final_state(tmp_path / "walk.h5")
    resumed, whole = (sampled(each, 200).hits.census for each in (stored, density(True)[1]))
    assert resumed.tolist() == whole.tolist()


@pytest.mark.scatter
def test_errors_under_concentrated_weights_are_the_scatter_about_the_truth(monkeypatch):
    plans, concentrate, network = [], beginning.concentrated, small(NAME)
    monkeypatch.setattr(beginning, "RECORDED_STEPS", 0)
    monkeypatch.setattr(beginning, "concentrated", lambda *a: plans.append(a) or concentrate(*a))
    request, misses = Request(mw.count(network)[MOTIF], 0, 3000), []
    truth = [list(each.values()) for each in all_graphs(NAME).values() if each[MOTIF] == request.at]
    varies = np.std(truth, axis=0) > 0
    for seed in range(100):
        settings = Settings(MOTIF, seed)
        final = stages.density(World(), network, settings, Controls(), records=True)[1]
        hits = stages.sampling(World(), network, settings, request, Controls(), final).hits.census
        miss = hits.mean(axis=0) - np.mean(truth, axis=0)
        misses.append(miss[varies] / standard_error(hits[:, varies].astype(float)))
    stated_over_real = 1 / np.sqrt(np.mean(np.square(misses)))
    print(f"stated over real: {stated_over_real:.2f}")
    assert len(plans) == 100
    assert 0.85 < stated_over_real < 1.2
    assert (np.abs(np.mean(misses, axis=0)) < 4 / np.sqrt(100)).all()
