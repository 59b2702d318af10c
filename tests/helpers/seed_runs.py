"""One seed's runs on small networks, made as the commands and the functions make them."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import networkx as nx
import numpy as np
from truth import regular_network

import motifwalk as mw
from motifwalk.analysis.density import Histograms
from motifwalk.analysis.samples import Samples
from motifwalk.analysis.sweep import Sweep
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Request, Settings
from motifwalk.sampling.metropolis import sweep
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.stages import find_density, find_samples, samples_at_each

NETWORKS = {
    "directed": mw.Network.from_graph(nx.gnm_random_graph(12, 36, seed=1, directed=True)),
    "undirected": mw.Network.from_graph(nx.powerlaw_cluster_graph(24, 2, 0.7, seed=1)),
}
# Each has a transition to disjoint cliques. Only their densities are taken, over all counts.
REGULAR = {
    f"{k}-regular-{n}": regular_network(k, n) for k, n in [(3, 16), (3, 24), (3, 32), (4, 15)]
}
NETWORKS |= REGULAR
# The motifs that are held, and their counts for `mw.average`.
HELD = {"021C": [], "030T": [4, 8, 14], "120C": [], "triangle": [4, 10, 16]}
BETAS = np.array([-0.5, 0.0, 0.5, 1.0])


@dataclass
class Run:
    histograms: dict[str, Histograms]
    samples: dict[str, Samples]  # as `motifwalk run` draws them
    drawn: list[Samples]  # as `mw.average` does
    sweeps: list[Sweep]


def run_of(name, seed):
    network, run = NETWORKS[name], Run({}, {}, [], [])
    world, ensemble, controls = World(), Ensemble(network), Controls()
    for motif, observed in mw.count(network).items():
        settings = Settings(motif, seed, span=(0, 100) if name in REGULAR else None)
        run.histograms[motif], final_state = find_density(
            world, ensemble, settings, controls, records=motif in HELD
        )
        if name in REGULAR or motif not in HELD:
            continue
        run.samples[motif] = find_samples(
            world, ensemble, settings, Request(observed, effective=200), final_state, controls
        )
        if requests := [Request(at, networks=100) for at in HELD[motif]]:
            run.drawn += samples_at_each(ensemble, settings, requests, controls)
            run.sweeps.append(sweep(ensemble, settings, BETAS, 50_000))
    return run


def runs_of(name, seeds):
    """For the seeds from 0 on, on all cores."""
    cores = min(os.cpu_count() or 1, 8)
    with ProcessPoolExecutor(cores, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(partial(run_of, name), range(seeds))
