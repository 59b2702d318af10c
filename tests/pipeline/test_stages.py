"""A rule, a command and a Python call find the same, and write where `paths` says."""

import subprocess
import sys

import pytest
from folders import run_stages
from truth import small

import motifwalk as mw
from motifwalk.model.settings import config_defaults
from motifwalk.pipeline import outputs
from motifwalk.pipeline.paths import OutputFolder, table_beside


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return OutputFolder(run_stages(tmp_path_factory.mktemp("run"), small("undirected"), networks=1))


def test_the_rules_find_the_density_of_the_python_call(folder):
    by_rules = outputs.read_density(folder.density("triangle"))
    network = outputs.read_network(folder.network)
    by_call = mw.density(network, "triangle", seed=config_defaults()["seed"])
    assert by_rules.ln_rho.tolist() == by_call.ln_rho.tolist()
    assert by_rules.error.tolist() == by_call.error.tolist()


def test_the_rules_write_what_they_promise(folder):
    results = [folder.density("triangle"), folder.samples("triangle")]
    promised = {
        folder.network,
        folder.census,
        folder.windows("triangle"),
        folder.exchange("triangle"),
        *results,
        *map(table_beside, results),
        folder.networks("triangle") / "sample_0001.txt",
        *folder.correlation_files(directed=False),
    }
    written = {
        path
        for path in folder.root.rglob("*")
        if path.is_file() and path.parent != folder.checkpoints and path.name != "net.txt"
    }
    assert written == promised | {folder.plain, folder.page}


def test_the_paths_are_those_of_users_folders():
    here = OutputFolder()
    paths = {
        "network.h5": here.network,
        "census.tsv": here.census,
        "density.h5": here.density(),
        "density/{motif}.h5": here.density("{motif}"),
        "samples.h5": here.samples(),
        "constrained/030T.h5": here.samples("030T"),
        "networks": here.networks(),
        "networks/030T": here.networks("030T"),
        "observables.tsv": here.observables,
        "profile.h5": here.profile,
        "summary.txt": here.summary,
        "report.html": here.page,
        "work/030T/windows.h5": here.windows("030T"),
        "work/030T/exchange.h5": here.exchange("030T"),
        "checkpoints/density.h5": here.checkpoint("density"),
        "checkpoints/030T-sampling.h5": here.checkpoint("sampling", "030T"),
        "checkpoints/folder.lock": here.lock,
        "checkpoints/stop": here.stop,
        "run-config.json": here.config,
        "logs/snakemake.log": here.log("snakemake"),
        "logs/030T/stitch.log": here.log("stitch", "030T"),
    }
    assert list(paths) == [str(path) for path in paths.values()]


@pytest.mark.parametrize(
    ("modules", "heavy"),
    [
        ("pipeline.paths model.settings", "numpy h5py"),
        ("pipeline.stages", "h5py numba scipy matplotlib"),
        ("cli.one_motif cli.stages cli.paper", "numba scipy matplotlib"),
    ],
)
def test_importing_loads_nothing_heavy(modules, heavy):
    imports = ", ".join(f"motifwalk.{name}" for name in modules.split())
    command = [sys.executable, "-c", f"import sys, {imports}; print(*sys.modules)"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not set(heavy.split()) & set(loaded)
