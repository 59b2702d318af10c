"""Independent truth: every labelled graph with given degrees, counted by networkx."""

import json
import math
import os
from collections import Counter
from functools import cache
from itertools import combinations, permutations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import motifwalk as mw
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import Kernel
from motifwalk.model.motifs.names import motifs_of

# Small ensembles, each by one member. Between them they have hubs, sources, sinks and mutual pairs.
SMALL = {
    "directed": (True, "01 10 02 20 12 21 03 34 41 24 53 05"),
    "directed-5": (True, "01 10 02 12 21 23 34 40 41 03"),
    "directed-sparse": (True, "01 10 12 02 23 34 45 50 31"),
    "directed-lone": (True, "01 12 02 20 34 45 63"),
    "mutual-lone": (True, "01 12 02 20 34 45 63 46"),
    "mutual": (True, "01 10 02 20 34 43 12 23 45 50 51"),
    # One pair of nodes is free, so a swap can only exchange links of two sorts.
    "dense-mutual": (True, "02 04 05 12 13 14 23 24 25 30 31 32 35 40 42 43 50 51 54"),
    "two-hubs": (True, "01 10 02 20 12 34 43 35 53 36"),
    "two-hubs-mutual": (True, "01 10 02 20 12 34 43 35 53 36 63"),
    "undirected-lone": (False, "01 02 12 03 14 56 57"),
    "undirected-two-lone": (False, "01 02 12 34 35 45 67"),
    "undirected": (False, "01 02 03 04 12 13 25 36 45 56"),
    "diamonds": (False, "01 02 03 04 12 13 15 23 46 56"),
    "cycles-8": (False, "01 02 12 34 45 56 67 37"),
    "cubic-8": (False, "01 02 03 12 13 23 45 46 47 56 57 67"),
    # A 3-cycle whose nodes all point to a fourth: no swap of two arcs is possible.
    "anchored-cycle": (True, "01 12 20 03 13 23"),
    "bipartite": (False, "04 05 06 14 15 25 27 36 38 28"),
    "bipartite-groups": (False, "04 05 06 14 15 25 27 36 38 28"),
    "undirected-groups": (False, "01 02 03 04 12 13 25 36 45 56"),
    "undirected-lone-groups": (False, "01 02 12 03 14 56 57"),
    "directed-groups": (True, "01 10 12 02 23 34 45 50 31"),
    "directed-lone-groups": (True, "01 12 02 20 34 45 63"),
    "two-hubs-groups": (True, "01 10 02 20 12 34 43 35 53 36"),
}
# The group of each node. In a bipartite ensemble the first four nodes are one side.
GROUPS = {
    "bipartite-groups": "010101010",
    "undirected-groups": "0101102",
    "undirected-lone-groups": "00010101",
    "directed-groups": "010112",
    "directed-lone-groups": "0010101",
    "two-hubs-groups": "0110121",
}


def small(name):
    directed, text = SMALL[name]
    edges = [(int(u), int(v)) for u, v in text.split()]
    nodes = np.arange(max(map(max, edges)) + 1)
    sides = nodes >= 4 if "bipartite" in name else None
    network = mw.Network(nodes.tolist(), edges, directed, sides=sides)
    return network.with_groups(dict(enumerate(GROUPS[name]))) if name in GROUPS else network


def key(network):
    """The edges, in a form that does not depend on their order."""
    return frozenset(
        network.edges if network.directed else (tuple(sorted(e)) for e in network.edges)
    )


def recount(edges, directed):
    if directed:
        census = nx.triadic_census(nx.DiGraph(list(edges)))
        return {motif: census[motif] for motif in motifs_of(True)}
    return {"triangle": sum(nx.triangles(nx.Graph(list(edges))).values()) // 3}


@cache
def _id_of(arcs):
    if not nx.is_connected(nx.Graph([*arcs, *zip(range(4), range(4), strict=True)])):
        return None
    return f"4:{min(sum(2 ** (4 * p[i] + p[j]) for i, j in arcs) for p in permutations(range(4)))}"


def four_node_sets(edges, directed):
    """The motif of each connected set of four nodes, straight from the definition of the ids."""
    arcs = set(edges) if directed else {*edges, *((v, u) for u, v in edges)}
    sets = {}
    for nodes in combinations(sorted({node for arc in arcs for node in arc}), 4):
        among = [(i, j) for i, j in permutations(range(4), 2) if (nodes[i], nodes[j]) in arcs]
        if motif := _id_of(tuple(among)):
            sets[nodes] = motif
    return sets


def degrees(network):
    if network.directed:
        return Counter(u for u, _ in network.edges), Counter(v for _, v in network.edges)
    return Counter(node for edge in network.edges for node in edge)


def members(name):
    """Every graph of the ensemble, in the order of `all_graphs`."""
    network = small(name)
    return [network.with_pairs(list(edges)) for edges in all_graphs(name)]


@cache
def _four_node_censuses(name):
    directed = small(name).directed
    return [Counter(four_node_sets(edges, directed).values()) for edges in all_graphs(name)]


@cache
def counts_of(name, motif):
    """In each graph: independently for the motifs, and by its own full count for others."""
    if motif.startswith("4:"):
        return np.array([census[motif] for census in _four_node_censuses(name)])
    if motif in motifs_of(small(name).directed):
        return np.array([census[motif] for census in all_graphs(name).values()])
    ensembles = map(Ensemble, members(name))
    return np.array([Kernel(each, motif).count(each.graph(each.observed)) for each in ensembles])


def examples(statistic, name):
    """Two names of a kind of statistic, chosen so that they vary in the small ensembles."""
    names = statistic.names(small(name).directed)
    if "4:13260" in names:
        return ("4:348", "4:4748") if small(name).directed else ("4:13260", "4:4698")
    return names[:2]


def mutual_degrees(edges):
    return Counter(u for u, v in set(edges) & {(v, u) for u, v in edges})


def null_of(name):
    return "mutual" if "mutual" in name else "degrees"


def between_groups(edges, groups, directed):
    ends = [(groups[u], groups[v]) for u, v in edges]
    return Counter(ends if directed else map(frozenset, ends))


def graphs_like(network):
    """The key of every graph with the degrees of this one, whose nodes are 0, 1, 2, ..."""
    size, directed = network.node_count, network.directed
    out_degree, room = degrees(network) if directed else (None, degrees(network))

    def extend(node):
        if node == size:
            yield ()
            return
        others = [v for v in range(0 if directed else node + 1, size) if v != node and room[v]]
        for chosen in combinations(others, out_degree[node] if directed else room[node]):
            room.subtract(chosen)
            for rest in extend(node + 1):
                yield (*((node, v) for v in chosen), *rest)
            room.update(chosen)

    return map(frozenset, extend(0))


@cache
def all_graphs(name):
    """The census of each graph in the ensemble, by its key."""
    network = small(name)

    def kept(edges):
        return (
            null_of(name) == "mutual" and mutual_degrees(edges),
            name in GROUPS and between_groups(edges, GROUPS[name], network.directed),
            network.bipartite and between_groups(edges, network.sides, network.directed),
        )

    graphs = (edges for edges in graphs_like(network) if kept(edges) == kept(network.edges))
    return {edges: recount(edges, network.directed) for edges in graphs}


def enumerated(name):
    """The ensemble in the form of the files in the test data's `exact` folder."""
    censuses, network = list(all_graphs(name).values()), small(name)
    motifs = motifs_of(network.directed)
    density = {motif: Counter(census[motif] for census in censuses) for motif in motifs}
    means = {
        motif: {
            count: np.mean([list(c.values()) for c in censuses if c[motif] == count], axis=0)
            for count in density[motif]
        }
        for motif in motifs
    }
    return {
        "directed": network.directed,
        "edges": network.edges,
        "density": density,
        "mean_census_given": means,
    }


def data_file(name):
    folder = os.environ.get("MOTIFWALK_TEST_DATA")
    if not folder or not Path(folder, name).exists():
        pytest.skip(f"needs {name} in the folder that MOTIFWALK_TEST_DATA names")
    return Path(folder, name).absolute()


def exact(name):
    return enumerated(name) if name in SMALL else json.loads(data_file(name).read_text())


def exact_ln_rho(ensemble, motif):
    counts, graphs = np.array(
        sorted((int(c), n) for c, n in ensemble["density"][motif].items()), dtype=float
    ).T
    return counts.astype(int), np.log(graphs / graphs.sum())


def regular_network(degree, nodes):
    return mw.Network.from_edges(nx.random_regular_graph(degree, nodes, seed=1).edges, False)


def ln_graphs(degrees):
    """ln of the number with these degrees, to within about d_max³/Σd (McKay and Wormald 1991)."""
    m, m2, m3 = (sum(math.perm(degree, order) for degree in degrees) for order in (1, 2, 3))
    pairings = math.lgamma(m + 1) - math.lgamma(m / 2 + 1) - m / 2 * math.log(2)
    simple = -m2 / (2 * m) - m2**2 / (4 * m**2) - m2**2 * m3 / (2 * m**4)
    simple += m2**4 / (4 * m**5) + m3**2 / (6 * m**3)
    return pairings - sum(math.lgamma(degree + 1) for degree in degrees) + simple


def ln_regular_graphs(degree, nodes):
    """ln of their number (McKay and Wormald 1991)."""
    edges = nodes * degree // 2
    pairings = math.lgamma(2 * edges + 1) - math.lgamma(edges + 1) - edges * math.log(2)
    simple = -(degree**2 - 1) / 4 - degree**3 / (12 * nodes)
    return pairings - nodes * math.lgamma(degree + 1) + simple


def ln_regular_digraphs(degree, nodes):
    """ln of their number, with as many arcs into each node as out of it (McKay 1984)."""
    simple = -degree - (degree - 1) ** 2 / 2
    return math.lgamma(nodes * degree + 1) - 2 * nodes * math.lgamma(degree + 1) + simple


def ln_rho_of_mixed_cliques(*numbers_and_sizes):
    """ln of the share of the graphs with their degrees that are these disjoint cliques."""
    ways = sum(
        math.lgamma(number * size + 1) - number * math.lgamma(size + 1) - math.lgamma(number + 1)
        for number, size in numbers_and_sizes
    )
    return ways - ln_graphs([size - 1 for n, size in numbers_and_sizes for _ in range(n * size)])


def ln_rho_of_cliques(degree, nodes):
    """ln of the share of regular graphs that are disjoint cliques."""
    cliques = nodes // (degree + 1)
    orders = cliques * math.lgamma(degree + 2) + math.lgamma(cliques + 1)
    return math.lgamma(nodes + 1) - orders - ln_regular_graphs(degree, nodes)
