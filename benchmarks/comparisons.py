"""This checkout against the first release, and against itself on plainer processors."""

import compileall
import csv
import io
import random
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path

import igraph
import numpy as np

import motifwalk as mw
from benchmarks import cases
from motifwalk.cli.reading import configured_network
from motifwalk.model.settings import config_defaults
from motifwalk.network.formats.own_list import edge_list_text
from motifwalk.storage import store

Lines = Iterator[str]
Prefix = tuple[str, ...]  # of a command
RELEASE = "e92d2bf"
PROCESSORS = {
    "SSE2 alone": ("env", "NUMBA_CPU_NAME=generic"),
    "SSE4.2": ("env", "NUMBA_CPU_NAME=nehalem", "NUMBA_CPU_FEATURES=+ssse3,+sse4.2,+popcnt"),
}
SMALL = (
    "dolphins", "polbooks", "stmarks", "macaque", "ecoli_transcription", "yeast_transcription",
    "circuit_s838", "physicians", "celegans", "celegans_metabolic", "littlerock",
)  # fmt: skip
CLOSE = {"polbooks": 8, "macaque": 20}  # the seeds, where three cannot tell the times apart
_runs = count()


def _versions(folder: Path) -> tuple[Prefix, Prefix]:
    """The release, taken from git's history, and this checkout."""
    if not (tree := folder / RELEASE).exists():
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=Path(__file__).parents[1], capture_output=True
        )
        if archive.returncode:
            raise cases.MissingDataError(f"needs the commit {RELEASE} in git's history")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(tree, filter="data")
        # As an installation does. Under PYTHONDONTWRITEBYTECODE every command would do it again.
        for package in tree / "src", Path(mw.__file__).parent:
            compileall.compile_dir(package, quiet=1)
    return ("env", f"PYTHONPATH={tree.absolute() / 'src'}"), ("env",)


def _timed(
    folder: Path, before: Prefix, name: str, network: mw.Network, *words: object
) -> tuple[float, Path]:
    out = folder / f"compared-{next(_runs)}"
    return cases.command(name, network, out, *words, before=before), out


def _runs_of(folder: Path, network: mw.Network) -> Lines:
    words = "--motif", "021D", "--max-steps", 1, "--ranks", 2
    for before in _versions(folder):  # compile; a second rank does that for the sweeps
        _timed(folder, before, "density", network, *words)
    _timed(folder, (), "profile", network, "--max-steps", 1, "--ranks", 1)
    seconds, texts = [], []
    for before in _versions(folder):
        wall, out = _timed(folder, before, "run", network, "--cores", 2)
        with (out / "profile.tsv").open() as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
        seconds.append(wall)
        texts.append(f"{wall:.1f} s, {sum(row['converged'] == '1' for row in rows)} converged")
    yield f"release {texts[0]}; now {texts[1]}; ratio {seconds[0] / seconds[1]:.2f}"


def small_runs(folder: Path) -> Lines:
    """`run` on the demo and on a random network of 50 nodes and 200 arcs, against the release."""
    random.seed(1)
    edges = igraph.Graph.Erdos_Renyi(50, m=200, directed=True).get_edgelist()
    networks = configured_network(config_defaults()), mw.Network.from_edges(edges, True)
    for name, network in zip(("demo", "random"), networks, strict=True):
        yield from (f"{name}: {line}" for line in _runs_of(folder, network))


def physicians_run(folder: Path) -> Lines:
    """`run` on the physicians network, against the release."""
    yield from _runs_of(folder, cases.real("physicians"))


def _default_density(folder: Path, name: str, seeds: int, ranks: int) -> str:
    network, seconds, densities = cases.real(name), np.zeros(2), []
    words = "--motif", "030T" if network.directed else "triangle", "--ranks", ranks
    for before in _versions(folder):  # compile; a second rank does that for the sweeps
        _timed(folder, before, "density", network, *words, "--max-steps", 1e7, "--ranks", 2)
    for seed in range(1, seeds + 1):
        for version, before in enumerate(_versions(folder)):
            wall, out = _timed(folder, before, "density", network, *words, "--seed", seed)
            seconds[version] += wall / seeds
            densities.append(store.load(out / "density.h5", "density", mw.Density))
    texts = []
    for version, label in enumerate(("release", "now")):
        own = densities[version::2]
        values, errors = np.mean(
            [np.array([d.ln_rho, d.error])[:, d.counts == d.observed][:, 0] for d in own], axis=0
        )
        texts.append(
            f"{label} {seconds[version]:.1f} s, {values:.2f} ± {errors / seeds**0.5:.2f}, "
            f"{sum(d.converged for d in own)} converged"
        )
    return f"{name}: {'; '.join(texts)}; ratio {seconds[0] / seconds[1]:.2f}"


def email_density(folder: Path) -> Lines:
    """`density` on email with 2 ranks, over seeds, against the release."""
    yield _default_density(folder, "email", 8, 2)


def small_densities(folder: Path) -> Lines:
    """`density` with default settings on one rank, over seeds, against the release."""
    for name in SMALL:
        yield _default_density(folder, name, CLOSE.get(name, 3), 1)


def large_densities(folder: Path) -> Lines:
    """`density` with default settings on two ranks, against the release."""
    for name, seeds in ("jazz", 1), ("polblogs", 6):
        yield _default_density(folder, name, seeds, 2)


def compilation(folder: Path) -> Lines:
    """A first `density` less a second, against the release; medians of 3."""
    for name, motif, ranks in [
        ("physicians", "030T", 1),
        ("physicians", "120C", 2),
        ("email", "triangle", 2),
    ]:
        network, seconds = cases.real(name), []
        words = "--motif", motif, "--ranks", ranks, "--max-steps", 1e5
        for before in [*_versions(folder)] * 3:
            empty = *before, f"NUMBA_CACHE_DIR={folder.absolute()}/cache-{next(_runs)}"
            first, second = (_timed(folder, empty, "density", network, *words)[0] for _ in range(2))
            seconds.append(first - second)
        release, now = np.median(np.reshape(seconds, (3, 2)), axis=0)
        yield (
            f"{name} {motif}, {ranks} ranks: release {release:.1f} s, now {now:.1f} s; "
            f"ratio {release / now:.2f}"
        )


def _step_times(folder: Path, name: str, motif: str, prefixes: list[Prefix]) -> list[float]:
    """The medians of three turns, in nanoseconds."""
    (path := folder / f"{name}.txt").write_text(edge_list_text(cases.real(name)))
    script = sys.executable, str(Path(__file__).with_name("step_time.py")), str(path), motif, "1e7"
    turns = [
        [
            float(subprocess.check_output([*each, *script], stderr=subprocess.DEVNULL))
            for each in prefixes
        ]
        for _ in range(3)
    ]
    return np.median(turns, axis=0).tolist()


def hubs(folder: Path) -> Lines:
    """A step on a network with large hubs, against the release."""
    release, now = _step_times(folder, "as_oregon1", "triangle", list(_versions(folder)))
    yield f"as_oregon1: release {release:.0f} ns, now {now:.0f} ns; ratio {release / now:.2f}"


def processors(folder: Path) -> Lines:
    """A step that is compiled for a processor without AVX2, against this one."""
    for name, motif in [("physicians", "030T"), ("email", "triangle")]:
        own, *others = _step_times(folder, name, motif, [(), *PROCESSORS.values()])
        slower = (f"{p} {each / own:.2f}" for p, each in zip(PROCESSORS, others, strict=True))
        yield f"{name}: {own:.0f} ns; times as slow with {', '.join(slower)}"


COMPARISONS = [small_runs, physicians_run, email_density, small_densities, large_densities]
COMPARISONS += [compilation, hubs, processors]
