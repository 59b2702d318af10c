"""Networks made from degrees, and groups given for the nodes."""

from itertools import product

import networkx as nx
import numpy as np
import pytest

import motifwalk as mw


def made(*degrees):
    try:
        network = mw.Network.from_degrees(*degrees)
    except mw.InputError as error:
        return str(error)
    return mw.Network.from_edges(network.edges, network.directed, nodes=network.nodes).to_networkx()


def overfull(message):
    if "room for only" not in message:
        return True
    given, room = message.split(", but the other ends have room for only ")
    return int(given.split()[-1]) > int(room)


def test_all_degrees_of_5_nodes_are_realised_or_refused_rightly():
    for degrees in product(range(5), repeat=5):
        graph = made(degrees)
        if nx.is_graphical(degrees):
            assert tuple(graph.degree[node] for node in range(5)) == degrees
        else:
            assert graph.startswith("no simple graph")
            assert overfull(graph)


def test_so_are_directed_ones():
    generator, outcomes = np.random.default_rng(1), set()
    for size in generator.integers(2, 9, 3000):
        outs = generator.integers(0, size, size).tolist()
        ins = generator.permutation(outs).tolist()
        graph = made(outs, ins)
        outcomes.add(exists := nx.is_digraphical(ins, outs))
        if exists:
            assert [graph.out_degree[node] for node in range(size)] == outs
            assert [graph.in_degree[node] for node in range(size)] == ins
        else:
            assert "room for only" in graph
            assert overfull(graph)
    assert outcomes == {True, False}


def test_a_pair_of_lists_is_directed():
    assert mw.Network.from_degrees(([1, 0], [0, 1])) == mw.Network.from_edges([(0, 1)], True)
    assert mw.Network.from_degrees((1, 1)) == mw.Network.from_edges([(0, 1)], False)


@pytest.mark.parametrize(
    ("degrees", "message"),
    [
        (([3] * 5,), "15, an odd number"),
        (([4, 2, 1, 1],), "node 0 has the degree 4, but only 3 other nodes"),
        (([3, 3, 1, 1],), "the 2 largest degrees add up to 6, .* only 4"),
        (([1, 1], [1, 0]), "out-degrees add up to 2, the in-degrees to 1"),
        (([1, 1], [1, 1, 0]), "2 out-degrees but 3 in-degrees"),
        (([1, 1.5],), "node 1 is 1.5"),
        (([1, -1],), "node 1 is -1"),
        (({"a": 1, "b": 1},), "a list"),
        ((3,), "a list"),
    ],
)
def test_wrong_degrees_are_refused_with_the_reason(degrees, message):
    with pytest.raises(mw.InputError, match=message):
        mw.Network.from_degrees(*degrees)


PATH = mw.Network.from_edges([("a", "b b"), ("b b", "#c"), ("#c", "d")], False)


@pytest.mark.parametrize(
    "text",
    [
        "a\tx\nb b\ty\n#c\tx\nd\tz\n",
        "# cells\ngene,cell type\nd,z z\na,x\n\nb b,y\n#c,x\na,x\n",
        '\ufeffname;module\r\n"a";1\r\n"b b";2\r\n"#c";1\r\n"d";3\r\n',
        'a  x \n"b b"\ty\n#c x\nd z',
    ],
)
def test_a_file_of_groups(text, tmp_path):
    (tmp_path / "groups").write_text(text, newline="")
    network = PATH.with_groups(tmp_path / "groups")
    assert network.groups.tolist() == [0, 1, 0, 2]
    assert network == PATH.with_groups({"a": 5, "b b": "q", "#c": 5, "d": 0}) != PATH
    assert network.with_pairs([(0, 2)]).groups.tolist() == [0, 1, 0, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,x\nb b,y\ne,x\n", "no group for '#c', 'd'; the network has no node 'e'"),
        ("e1,x\na,x\nb b,y\n#c,x\nd,z\n", "has no node 'e1'"),
        ("a,x\nb b,y\na,z\n", "line 3: the node 'a' is in a second group"),
        ("a,x\nb b,\n", "line 2: expected a node and its group"),
        ("a,x,1\n", "line 1: expected a node and its group"),
    ],
)
def test_a_wrong_file_of_groups_is_explained(text, message, tmp_path):
    (tmp_path / "groups").write_text(text)
    with pytest.raises(mw.InputError, match=message):
        PATH.with_groups(tmp_path / "groups")


def test_an_empty_cell_is_no_group():
    with pytest.raises(mw.InputError, match="no group for 'a', 'd'"):
        PATH.with_groups({"a": None, "b b": 1, "#c": 1, "d": float("nan")})
