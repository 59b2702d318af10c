"""The 4-node motifs' names, census, members and local change, against brute force and igraph."""

import tracemalloc
from collections import Counter
from itertools import combinations, islice, permutations

import networkx as nx
import numpy as np
import pytest
from commands import execute, launched
from kernel_walk import KernelWalk
from truth import data_file, four_node_sets

import motifwalk as mw
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.census.four_nodes import four_node_census
from motifwalk.kernel.census.per_node import count_per_node
from motifwalk.kernel.graph.stubs import LISTS, ROWS
from motifwalk.kernel.tallies import COUNT
from motifwalk.model.motifs import instances as search
from motifwalk.model.motifs.ids import least_id
from motifwalk.model.motifs.listing import LISTED
from motifwalk.model.motifs.names import motifs_of, resolve_motif
from motifwalk.model.motifs.shapes import arcs_of

SHAPES = {
    "bifan": nx.DiGraph(["ac", "ad", "bc", "bd"]),
    "biparallel": nx.DiGraph(["ab", "ac", "bd", "cd"]),
    "star": nx.star_graph(3),
    "path": nx.path_graph(4),
    "paw": nx.lollipop_graph(3, 1),
    "square": nx.cycle_graph(4),
    "diamond": nx.diamond_graph(),
    "clique4": nx.complete_graph(4),
}


def random_network(directed, share, nodes=16):
    return mw.Network.from_graph(nx.gnp_random_graph(nodes, share, seed=1, directed=directed))


def census(network):
    counts = four_node_census(network.node_count, network.pairs, network.directed)
    return Counter(dict(zip(motifs_of(network.directed, 4), counts.tolist(), strict=True)))


def test_there_are_6_and_199():
    assert [len(motifs_of(directed, 4)) for directed in (False, True)] == [6, 199]


@pytest.mark.parametrize("name", SHAPES)
def test_a_common_name_is_that_shape(name):
    network = mw.Network.from_graph(SHAPES[name])
    assert +census(network) == {resolve_motif(name.upper(), network.directed): 1}


@pytest.mark.parametrize(
    ("name", "directed", "message"),
    [
        ("square", True, "4:13260"),
        ("bifan", False, "is for directed networks"),
        ("4:13056", True, "did you mean 4:204"),
        ("4:6", True, "connected"),
        ("4:15", True, "connected"),
        ("4:65740", True, "connected"),
        ("4:", True, "unknown motif"),
        ("4:-204", True, "unknown motif"),
        ("bi-fan", True, "bifan"),
    ],
)
def test_a_wrong_name_is_explained(name, directed, message):
    with pytest.raises(mw.InputError, match=message):
        resolve_motif(name, directed)


def test_a_listed_statistic_is_found_by_its_name(monkeypatch):
    monkeypatch.setitem(LISTED, "four_cycles.FourCycles", ("four-cycles",))
    assert resolve_motif("Four-Cycles", True) == "four-cycles"


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("share", [0, 0.1, 0.35, 0.6, 0.85, 1])
def test_the_census_the_nodes_and_the_instances_match_brute_force(directed, share, monkeypatch):
    monkeypatch.setattr(search, "CANDIDATES_AT_ONCE", 500)
    network = random_network(directed, share)
    graph = network.to_networkx().to_directed()
    sets = four_node_sets(network.edges, directed)
    assert census(network) == Counter(sets.values())
    for nodes in combinations(graph, 3):
        triad = nx.triad_type(graph.subgraph(nodes))
        sets[nodes] = triad if directed else {"300": "triangle"}.get(triad)
    for size in (3, 4):
        for motif, per_node in count_per_node(network, size).items():
            expected = sorted(nodes for nodes, name in sets.items() if name == motif)
            members = Counter(node for nodes in expected for node in nodes)
            assert per_node.tolist() == [members[node] for node in network.nodes]
            rows = [row for piece in search.instances(network, motif) for row in piece.tolist()]
            assert sorted(tuple(sorted(row)) for row in rows) == expected
            for row in rows:
                places = permutations(zip("abcd", row, strict=False), 2)
                arcs = {p + q for (p, u), (q, v) in places if graph.has_edge(u, v)}
                assert arcs == set(arcs_of(motif))


def test_instances_are_streamed():
    hub = mw.Network.from_graph(nx.star_graph(3000))  # 4.5e9 stars
    tracemalloc.start()
    found = sum(map(len, islice(search.instances(hub, "4:4382"), 20)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found > 500_000
    assert peak < 30e6
    assert census(hub)["4:4382"] == 3000 * 2999 * 2998 // 6


@pytest.mark.parametrize(("name", "directed"), [("celegans", True), ("panel/football", False)])
def test_the_census_equals_igraphs(name, directed):
    igraph = pytest.importorskip("igraph")
    network, expected = mw.read_network(data_file(f"networks/{name}.txt"), directed), Counter()
    for number, count in enumerate(network.to_igraph().motifs_randesu(4)):
        arcs = igraph.Graph.Isoclass(4, number, network.directed).as_directed().get_edgelist()
        if count > 0:
            expected[f"4:{least_id(sum(1 << 4 * i + j for i, j in arcs))}"] = count
    assert census(network) == expected


def scattered(network, nodes):
    """The same network among so many nodes, which makes the rows of bits longer."""
    labels = np.random.default_rng(1).permutation(nodes)
    return mw.Network.from_edges(
        labels[network.pairs].tolist(), network.directed, nodes=range(nodes)
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("layout", "nodes", "is_by_rows"),
    [
        (ROWS, 16, True),
        pytest.param(ROWS, 600, True, marks=pytest.mark.long),
        pytest.param(ROWS, 7500, False, marks=pytest.mark.long),
        pytest.param(LISTS, 16, False, marks=pytest.mark.long),
    ],
)
def test_the_running_count_of_every_motif_stays_right(directed, layout, nodes, is_by_rows):
    network, flat = scattered(random_network(directed, 0.45), nodes), Table.frozen(np.zeros(1), 0)
    moves = ["uniform swap", "guided pair", *["cycle reversal"] * directed]
    for seed, motif in enumerate(motifs_of(directed, 4)):
        walk = KernelWalk(network, motif, layout, moves, flat, seed, longest_list=13)
        assert walk.kernel.statistic.is_by_rows == is_by_rows
        counts = set()
        for _ in range(40):
            walk.step(96)
            counts.add(count := walk.kernel.count(walk.graph))
            assert walk.counts.track[COUNT] == count
        assert len(counts) > 1


@pytest.mark.long
def test_no_gain_reads_out_of_bounds():
    test = f"{__file__}::test_the_running_count_of_every_motif_stays_right"
    command = launched(1, "-m", "pytest", "-q", "-m", "", test)
    assert "8 passed" in execute(command, env={"NUMBA_BOUNDSCHECK": "1"}).stdout
