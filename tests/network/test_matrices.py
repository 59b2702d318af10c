"""Matrices with gaps, with names that differ, and with two sides."""

import networkx as nx
import numpy as np
import pytest
from network_files import from_networkx, random_graph, read, read_with_notices

import motifwalk as mw


def text(entries, rows=None, columns=None, corner="", mark=","):
    lines = [list(map(str, row)) for row in entries]
    if rows:
        lines = [[name, *line] for name, line in zip(rows, lines, strict=True)]
    if columns:
        lines.insert(0, [corner] * bool(rows and corner is not None) + list(columns))
    return "".join(mark.join(line) + "\n" for line in lines)


def incidence(height, width):
    entries = np.random.default_rng(3).random((height, width)) < 0.4
    entries[0, :], entries[:, 0] = True, True
    entries[0, 1] = entries[1, 1] = True
    return entries.astype(int)


def two_sided(entries, rows, columns):
    edges = [(rows[row], columns[column]) for row, column in np.argwhere(entries)]
    return mw.Network.from_edges(edges, False, bipartite=True)


@pytest.mark.parametrize("gap", ["NA", "NaN", "nan", "-", "", "N/A"])
@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_a_gap_on_the_diagonal(tmp_path, gap, named, directed):
    graph = random_graph(directed, (lambda n: f"x{n}y") if named else (lambda n: n + 1))
    entries = nx.to_numpy_array(graph, dtype=int).astype(object)
    np.fill_diagonal(entries, gap)
    names = list(graph) if named else None
    found = read_with_notices(tmp_path / "net.csv", text(entries, names, names), directed)
    assert found == (from_networkx(graph), "")


def test_gaps_may_fill_a_triangle_but_stand_nowhere_else(tmp_path):
    graph = random_graph(False, lambda n: n + 1)
    entries = nx.to_numpy_array(graph)
    entries[2, 5] = np.nan
    with pytest.raises(mw.InputError, match=r"line 3: .*'nan' is not a number"):
        read(tmp_path / "net.csv", text(entries), False)
    entries[np.triu_indices(12)] = np.nan
    assert read(tmp_path / "net.csv", text(entries), False) == from_networkx(graph)


@pytest.mark.parametrize("spelling", [str, str.upper, lambda name: "X" + name.replace(" ", ".")])
def test_shuffled_columns_are_matched_by_name(tmp_path, spelling):
    graph = random_graph(True, lambda n: f"{n}th site")
    order = np.random.default_rng(1).permutation(12)
    columns = [spelling(list(graph)[column]) for column in order]
    content = text(nx.to_numpy_array(graph, dtype=int)[:, order], list(graph), columns)
    assert read(tmp_path / "net.csv", content) == from_networkx(graph)


@pytest.mark.parametrize("width", [6, 7, 8, 9, 10])
def test_names_that_overlap_are_one_node(tmp_path, width):
    entries = incidence(8, width)
    rows, columns = [f"sp{n}x" for n in range(8)], [f"sp{n + 4}x" for n in range(width)]
    edges = [(rows[i], columns[j]) for i, j in np.argwhere(entries) if rows[i] != columns[j]]
    network, notices = read_with_notices(tmp_path / "net.csv", text(entries, rows, columns))
    assert network == mw.Network.from_edges(edges, True)
    assert "matched by name: 4 of" in notices
    assert (
        read(tmp_path / "a.csv", text(entries, rows, list(map(str.upper, columns)))).pairs.tolist()
        == network.pairs.tolist()
    )
    sided = read(tmp_path / "net.csv", None, None, format="incidence")
    assert sided == two_sided(entries, rows, columns)


@pytest.mark.parametrize("shape", [(8, 3), (8, 7), (8, 9), (4, 12), (300, 5)])
@pytest.mark.parametrize(("corner", "mark"), [("", ","), ("plant", "\t"), (None, " ")])
@pytest.mark.parametrize("stem", ["{}x", ""])
def test_a_named_rectangle_is_bipartite(tmp_path, shape, corner, mark, stem):
    entries = incidence(*shape) * (1 + np.arange(shape[1]) % 2)
    rows = [f"plant{stem.format(n) or n + 1}" for n in range(shape[0])]
    columns = [f"bee{stem.format(n) or n + 1}" for n in range(shape[1])]
    content = text(entries, rows, columns, corner, mark)
    network, notices = read_with_notices(tmp_path / "net.txt", content, None)
    assert network == two_sided(entries, rows, columns)
    assert f"bipartite, with {shape[0]} and {shape[1]} nodes" in notices


@pytest.mark.parametrize("shape", [(8, 5), (8, 7), (8, 8), (8, 9), (5, 12)])
@pytest.mark.parametrize("names", ["none", "numbers", "words"])
def test_a_doubt_is_settled_by_the_format_or_the_flag(tmp_path, shape, names):
    entries = incidence(*shape)
    rows, columns = ([str(n + 1) for n in range(size)] for size in shape)
    if names == "words":
        rows, columns = [f"p{n}" for n in rows], ["other", *(f"b{n}" for n in columns[1:])]
        rows[-1] = "other"
    content = text(entries) if names == "none" else text(entries, rows, columns)
    (path := tmp_path / "net.csv").write_text(content)
    if shape[0] != shape[1] or names == "words":
        with pytest.raises(mw.InputError, match="--format incidence"):
            read(path)
    for options in ({"format": "incidence"}, {"bipartite": True}):
        assert read(path, None, None, **options) == two_sided(entries, rows, columns)


def test_the_adjacency_matrix_of_a_bipartite_network_is_not_doubled(tmp_path):
    content = text(nx.to_numpy_array(nx.path_graph(5), dtype=int))
    network = read(tmp_path / "net.csv", content, False, bipartite=True)
    assert (network.sides.tolist(), network.edge_count) == ([0, 1, 0, 1, 0], 4)


def test_totals_and_a_cut_matrix_are_refused(tmp_path):
    entries, rows, columns = incidence(5, 7), list("abcde"), list("tuvwxyz")
    content = text([*entries, entries.sum(axis=0)], [*rows, "Total"], columns)
    with pytest.raises(mw.InputError, match="'Total' holds sums"):
        read(tmp_path / "net.csv", content)
    names = [f"node {letter}" for letter in "tuvwxyz"]
    with pytest.raises(mw.InputError, match="share only 5 names"):
        read(tmp_path / "net.csv", text(entries, names[:5], names))
