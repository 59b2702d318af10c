"""`motifwalk profile` beside igraph's rewire-and-count loop, and on the real networks."""

import math
import os
import random
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import igraph
import numpy as np

import motifwalk as mw
from benchmarks.cases import DIRECTED, MissingDataError, command, real, sparse
from motifwalk.analysis.plain import PlainSamples
from motifwalk.storage import store

EDGES, SAMPLES, SWAPS_PER_EDGE = 50_000, 1000, 10
IGRAPH_SAMPLES = int(os.environ.get("MOTIFWALK_IGRAPH_SAMPLES", SAMPLES))  # fewer are scaled up


def _children_seconds() -> float:
    return os.times().children_user + os.times().children_system


def _profile(network: mw.Network, out: Path) -> tuple[PlainSamples, str, float]:
    """A first short run compiles. Also gives the times in words, and the wall time."""
    command("profile", network, out / "compiling", "--max-steps", 1, "--ranks", 1)
    before = _children_seconds()
    wall = command("profile", network, out / "timed", "--samples", SAMPLES)
    times = f"{wall:.1f} s ({_children_seconds() - before:.1f} s of CPU)"
    return store.load(out / "timed" / "profile.h5", "plain", PlainSamples), times, wall


def _igraph_counts(network: mw.Network) -> tuple[np.ndarray, float]:
    """The quickest count of one motif that igraph has, and the loop's CPU time for all samples."""
    random.seed(1)
    graph = igraph.Graph(network.node_count, network.pairs.tolist(), directed=network.directed)
    column = igraph.Graph([(0, 1), (1, 2), (0, 2)], directed=True).isoclass()
    counts, start = [], time.process_time()
    for _ in range(IGRAPH_SAMPLES):
        graph.rewire(SWAPS_PER_EDGE * network.edge_count)
        found = graph.motifs_randesu(3)[column] if network.directed else len(graph.list_triangles())
        counts.append(found)
    return np.array(counts), (time.process_time() - start) * SAMPLES / IGRAPH_SAMPLES


def _moments(counts: np.ndarray) -> str:
    mean, spread, root = counts.mean(), counts.std(ddof=1), math.sqrt(len(counts))
    error = spread / root
    return f"mean {mean:.1f} ± {error:.1f}, spread {spread:.1f} ± {error / math.sqrt(2):.1f}"


def profile_against_igraph(folder: Path) -> Iterator[str]:
    """1,000 samples of 50,000 edges: the whole command, and igraph at 10 swaps an edge."""
    directed = sparse(EDGES)
    undirected = mw.Network(directed.nodes, np.unique(np.sort(directed.pairs), axis=0), False)
    for network, motif in ((undirected, "triangle"), (directed, "030T")):
        plain, times, wall = _profile(network, folder / f"profile-{motif}")
        counts, seconds = _igraph_counts(network)
        own = plain.measures.census[:, plain.motifs.index(motif)]
        yield f"{motif}, motifwalk: {times}; {_moments(own)}"
        yield f"{motif}, igraph: {seconds:.0f} s, {seconds / wall:.1f} times; {_moments(counts)}"


def _real_networks() -> Iterator[tuple[str, mw.Network]]:
    panel = Path(os.environ.get("MOTIFWALK_TEST_DATA", ""), "networks", "panel")
    if not panel.is_dir():
        raise MissingDataError("needs networks/panel in the folder MOTIFWALK_TEST_DATA")
    yield from ((name, real(name)) for name in DIRECTED)
    for path in sorted(panel.glob("*.txt")):
        if not path.read_text().startswith("% bip"):
            with warnings.catch_warnings(action="ignore", category=mw.InputNotice):
                network = mw.read_network(path)
            yield path.stem, network


def profile_of_real_networks(folder: Path) -> Iterator[str]:
    """The whole command with 1,000 samples; burn-in and spacing in steps an edge."""
    yield "| Network | Edges | Time | Burn-in | Spacing | z of the triangle or 030T | Converged |"
    yield "|---|---|---|---|---|---|---|"
    for name, network in _real_networks():
        plain, times, _ = _profile(network, folder / f"profile-{name}")
        column, edges = plain.motifs.index("030T") if network.directed else 0, network.edge_count
        counts = plain.measures.census[:, column]
        yield (
            f"| {name} | {edges:,} | {times} | {plain.burn_in / edges:.0f} "
            f"| {plain.spacing / edges:.1f} "
            f"| {(plain.observed[column] - counts.mean()) / counts.std(ddof=1):.1f} "
            f"| {'yes' if plain.converged else 'no'} |"
        )


PROFILES = [profile_against_igraph, profile_of_real_networks]
