"""Sweeps on ensembles too small to be far from their null, and networks that need them."""

import random

import igraph
import networkx as nx

import motifwalk as mw
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.sampling.annealing import Annealer
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.driver import drive
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.sweeps.aims import Convergence
from motifwalk.sampling.sweeps.evidence import Evidence, precision_for
from motifwalk.sampling.sweeps.pilot import Null
from motifwalk.sampling.sweeps.stage import Sweeps


def swept(network, settings, aim=Convergence, controls=None):
    ensemble, precision = Ensemble(network, settings.null), precision_for(settings)
    null = Null.seen_by(Annealer(ensemble, settings))
    stage = Sweeps(ensemble, settings, controls or Controls(), aim(settings, precision), null)
    return Evidence(drive(World(), stage).plan, settings, precision)


def cliques(*numbers_and_sizes):
    parts = [nx.complete_graph(size) for number, size in numbers_and_sizes for _ in range(number)]
    return mw.Network.from_graph(nx.disjoint_union_all(parts))


def hubs_in_a_sparse_network(others=1500):
    """From about 60 triangles, most such networks have a clique of hubs, which is slow to grow."""
    random.seed(1)
    degrees = [10] * 30 + [3] * others
    graph = igraph.Graph.Degree_Sequence(degrees, method="edge_switching_simple")
    return mw.Network.from_edges(graph.get_edgelist(), False)
