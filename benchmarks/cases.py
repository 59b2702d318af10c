"""The networks to measure on, and the commands' results on them."""

import math
import os
import random
import subprocess
import sys
import time
import warnings
from pathlib import Path

import igraph
import numpy as np

import motifwalk as mw
from motifwalk.network.formats.own_list import edge_list_text

DIRECTED = {"physicians": True, "celegans": True, "gnutella30": True, "email": False, "jazz": False}


class MissingDataError(Exception):
    pass


def real(name: str) -> mw.Network:
    file = f"networks/{name}.txt" if name in DIRECTED else f"networks/panel/{name}.txt"
    if not (path := Path(os.environ.get("MOTIFWALK_TEST_DATA", ""), file)).exists():
        raise MissingDataError(f"needs {file} in the folder MOTIFWALK_TEST_DATA")
    with warnings.catch_warnings(action="ignore", category=mw.InputNotice):
        return mw.read_network(path, DIRECTED.get(name))


def regular(degree: int, nodes: int) -> mw.Network:
    random.seed(1)
    return mw.Network.from_edges(igraph.Graph.K_Regular(nodes, degree).get_edgelist(), False)


def sparse(edges: int) -> mw.Network:
    """Directed, with five arcs a node and degree tails of exponent 3.5."""
    random.seed(1)
    graph = igraph.Graph.Static_Power_Law(edges // 5, edges, 3.5, 3.5)
    return mw.Network(range(edges // 5), np.array(graph.get_edgelist()), True)


def ln_rho_of_cliques(degree: int, nodes: int) -> float:
    """ln of the share of regular graphs that are disjoint cliques (McKay and Wormald 1991)."""
    cliques, edges = nodes // (degree + 1), nodes * degree // 2
    clustered = (
        math.lgamma(nodes + 1) - cliques * math.lgamma(degree + 2) - math.lgamma(cliques + 1)
    )
    pairings = math.lgamma(2 * edges + 1) - math.lgamma(edges + 1) - edges * math.log(2)
    simple = -(degree**2 - 1) / 4 - degree**3 / (12 * nodes)
    return clustered - (pairings - nodes * math.lgamma(degree + 1) + simple)


def command(
    name: str, network: mw.Network, out: Path, *words: object, before: tuple[str, ...] = ()
) -> float:
    """Run a motifwalk command as a user would, and return its wall time."""
    out.mkdir(parents=True)
    (out / "network.txt").write_text(edge_list_text(network))
    line = [
        *before,
        sys.executable,
        "-m",
        "motifwalk",
        name,
        out / "network.txt",
        "--out",
        out,
        "--seed",
        1,
        *words,
    ]
    start = time.perf_counter()
    done = subprocess.run(list(map(str, line)), capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        raise RuntimeError(done.stderr)
    return time.perf_counter() - start
