"""Files that a released version wrote still open, and its checkpoints still resume.

The archives in `data/` must never be made again. A new format gets an archive of its own, from
`PYTHONPATH=tests/helpers python tests/storage/test_stored_files.py ARCHIVE`.
"""

import json
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pytest
from commands import motifwalk, table, write_network
from sweep_runs import cliques
from truth import exact, exact_ln_rho, ln_rho_of_cliques, small

import motifwalk as mw
from motifwalk.analysis.density import Histograms, density_of
from motifwalk.sampling.density.pilot import PilotRun
from motifwalk.sampling.density.replica_exchange import FinalState
from motifwalk.storage import store

COMMON = "--seed 1 --windows 2"
# Each folder's command, and the budget that left it unfinished, if one did.
RUNS = {
    "learning": (f"density directed.txt --directed --motif 021C {COMMON}", 2e4),
    "frozen": (f"density directed.txt --directed --motif 021C --tolerance 0.02 {COMMON}", 1e6),
    "sampling": (f"sample directed.txt --directed --motif 030T -n 4000 {COMMON}", 2e6),
    "workflow": (f"run undirected.txt --undirected --cores 1 --networks 2 {COMMON}", None),
    # From format 2 on.
    "sweeps": (f"density cliques.txt --undirected --motif triangle {COMMON}", 2e6),
    "plain": ("profile directed.txt --directed --samples 4000 --seed 1 --ranks 1", 2e5),
}


def make(archive):
    with tempfile.TemporaryDirectory() as name, tarfile.open(archive, "w:xz") as packed:
        folder = Path(name)
        for kind in ("directed", "undirected"):
            write_network(folder / f"{kind}.txt", small(kind))
        write_network(folder / "cliques.txt", cliques((16, 4)))
        for out, (words, steps) in RUNS.items():
            budget = ["--max-steps", steps] if steps else []
            motifwalk(*words.split(), *budget, "--out", out, cwd=folder, status=3 if steps else 0)
        config = folder / "workflow/run-config.json"
        config.write_text(
            json.dumps(json.loads(config.read_text()) | {"network": "../undirected.txt"})
        )
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".h5", ".tsv", ".txt", ".json") and ".snakemake" not in path.parts:
                packed.add(path, path.relative_to(folder))


@pytest.fixture(
    params=sorted((Path(__file__).parents[1] / "data").glob("format-*.tar.xz")),
    ids=lambda path: path.name,
)
def stored(request, tmp_path):
    with tarfile.open(request.param) as packed:
        packed.extractall(tmp_path, filter="data")
    return tmp_path


def test_results_open_whole(stored):
    folder = stored / "workflow"
    density, rows = mw.load(folder / "density/triangle.h5"), table(folder / "density/triangle.tsv")
    assert density.ln_rho == pytest.approx([float(row["ln_rho"]) for row in rows])
    exchange = folder / "work/triangle/exchange.h5"
    assert (
        density_of(store.load(exchange, "histograms", Histograms)).counts.tolist()
        == density.counts.tolist()
    )
    assert len(store.load(exchange, "ending", FinalState).matchings) == 2
    assert (
        store.load(exchange.with_name("windows.h5"), "survey", PilotRun).observed
        == density.observed
    )
    networks = mw.load(folder / "constrained/triangle.h5").networks
    assert networks == [
        mw.read_network(path) for path in sorted(folder.glob("networks/triangle/*"))
    ]
    assert mw.load(folder / "profile.h5").motifs == ["triangle"]


@pytest.mark.parametrize("name", ["learning", "frozen"])
def test_a_density_resumes(name, stored):
    with pytest.warns(mw.NotConvergedWarning):
        before = mw.load(stored / name / "density.h5")
    motifwalk(*RUNS[name][0].split(), "--out", name, "--max-steps", 1, cwd=stored, status=3)
    with pytest.warns(mw.NotConvergedWarning):
        assert mw.load(stored / name / "density.h5").steps > before.steps
    motifwalk(*RUNS[name][0].split(), "--out", name, cwd=stored)
    after = mw.load(stored / name / "density.h5")
    assert (
        np.abs(after.ln_rho - exact_ln_rho(exact("directed"), "021C")[1]) < 4 * after.error
    ).all()


def test_sampling_resumes(stored):
    motifwalk(*RUNS["sampling"][0].split(), "--out", "sampling", cwd=stored)
    assert len(mw.load(stored / "sampling/samples.h5").networks) == 4000


def test_sweeps_and_plain_profiles_resume(stored):
    if not (stored / "sweeps").exists():
        pytest.skip("this format had neither")
    with pytest.warns(mw.NotConvergedWarning):
        before = mw.load(stored / "sweeps/density.h5")
    assert (before.ln_rho_low <= before.ln_rho_high).all()
    for name in ("sweeps", "plain"):
        motifwalk(*RUNS[name][0].split(), "--out", name, cwd=stored)
    after = mw.load(stored / "sweeps/density.h5")
    assert abs(after.ln_rho[-1] - ln_rho_of_cliques(3, 64)) < 4 * after.error[-1]
    assert mw.load(stored / "plain/profile.h5").converged


if __name__ == "__main__":
    make(sys.argv[1])
