"""Edge lists and matrices, as people, spreadsheets and repositories write them."""

import networkx as nx
import numpy as np
import pytest
from network_files import from_networkx, random_graph, read, read_with_notices
from truth import data_file

import motifwalk as mw

LABELS = {"numbers": str, "words": lambda n: f"Zoë{n}", "names": lambda n: f"Zoë de {n}"}


def lines(graph, form):
    return "".join(form.format(u, v, n=n) + "\n" for n, (u, v) in enumerate(graph.edges, start=1))


@pytest.mark.parametrize(
    ("name", "directed", "size"),
    [
        ("physicians", None, (True, 241, 1098)),
        ("email", False, (False, 1133, 5451)),
        ("jazz", None, (False, 198, 2742)),
        ("celegans", True, (True, 297, 2345)),
        ("gnutella30", None, (True, 36682, 88328)),
    ],
)
def test_real_networks(name, directed, size):
    network, notices = read_with_notices(data_file(f"networks/{name}.txt"), None, directed)
    assert (network.directed, network.node_count, network.edge_count) == size
    assert bool(notices) == (name == "celegans")


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize(
    ("top", "form"),
    [
        ("", "{}\t{}"),
        ("", "{},{}"),
        ("", "{} ; {}"),
        ("", '"{}" "{}"'),
        ("", '"{}", "{}",,'),
        ("", "{};{};0,5"),
        ("", "{},{},2020-01-01 10:00\n,,"),
        ("", "{}\t{}\tsome, text; here"),
        ("Source,Target,Weight\n", "{},{},1.5"),
        ("A title\n", "{},{}"),
        ("sep=;\nfrom;to\n", "{};{}"),
        ("Survey of 2020,,\n,,\nsource,target,note\n", '{},{},"two\nlines, ""quoted"""'),
        ("My network\n\nFromNodeId\tToNodeId\n", "{}\t{}"),
        ("id,target,source\n", "{n},{1},{0}"),
        (",0,1\n", "{n},{0},{1}"),
        ('"from" "to"\n', '"{n}" "{0}" "{1}"'),
    ],
)
def test_forms_of_one_edge_list(tmp_path, labels, top, form):
    graph = random_graph(True, LABELS[labels])
    header = {"header": True} if top == '"from" "to"\n' and labels != "numbers" else {}
    assert read(tmp_path / "net.csv", top + lines(graph, form), **header) == from_networkx(graph)


@pytest.mark.parametrize(
    ("top", "form"),
    [
        ("", "{} {} 1"),  # mfinder
        ("", "  {}   {}  0,5"),
        ("", "{} {}\t0.5"),
        ("", "{}\t{} 0.5"),
        ("", "\t{}\t{}"),
        ("", "{}\t\t{}"),
        ("", "{} {} {{'weight': 2, 'kind': \"x, y\"}}"),
        ("Who talks to whom\nspeaker hearer\n", "{} {}"),
        ("source target\n", "{} {}"),
    ],
)
def test_numbers_between_white_space(tmp_path, top, form):
    graph = random_graph(True)
    assert read(tmp_path / "net.txt", top + lines(graph, form)) == from_networkx(graph)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(tmp_path, encoding, end):
    graph = random_graph(True, LABELS["words"])
    content = ("source,target\n" + lines(graph, "{},{}")).replace("\n", end).encode(encoding)
    network, notices = read_with_notices(tmp_path / "net.txt", content)
    assert network == from_networkx(graph)
    assert ("Windows-1252" in notices) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("content", "message", "options", "edges"),
    [
        ("boss,worker\na,b\nb,c\n", "1: .*--header or --no-header", {"header": True}, "a>b b>c"),
        ("x y\na b\nb c\n", "1: .*--no-header", {"header": False}, "x>y a>b b>c"),
        ("from to\nto b\n", "1: .*--no-header", {"header": False}, "from>to to>b"),
        ("Table 1\n1 2\n2 3\n", "1: .*other labels are numbers", {"header": True}, "1>2 2>3"),
        ("3 2\n1 2\n1 3\n", "1: .*numbers of nodes and edges", {"header": True}, "1>2 1>3"),
        ("0,1\na,b\nb,c\n", "1: .*--header", {"header": True}, "a>b b>c"),
        ("0 1 1\n0 0 1\n0 0 0\n", "1: .*--format matrix", {"format": "matrix"}, "1>2 1>3 2>3"),
        ("0 1\n1 0\n", "1: .*--format edges", {"format": "edges"}, "0>1 1>0"),
        ("0,0 0,1\n0,1 1,1\n", "1: .*--separator space", {"separator": "space"}, "0,0>0,1 0,1>1,1"),
        ("a\tb 1\nb\tc 2\n", "1: .*--separator space", {"separator": "space"}, "a>b b>c"),
        ("a,b\n", "1: .*--separator comma", {"separator": "comma"}, "a>b"),
        ("a b\nb c x\n", "2: .*quotes.*--format edges", {"format": "edges"}, "a>b b>c"),
        ("Иван Петр\n".encode("cp1251"), "1: .*--encoding", {"encoding": "cp1251"}, "Иван>Петр"),
    ],
)
def test_an_ambiguity_names_the_flag_that_settles_it(tmp_path, content, message, options, edges):
    with pytest.raises(mw.InputError, match=f"net.txt, line {message}"):
        read(tmp_path / "net.txt", content)
    expected = [tuple(edge.split(">")) for edge in edges.split()]
    assert read(tmp_path / "net.txt", **options).edges == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\nb,c\nc,\nc,a\n", "line 3: expected two"),
        ("a\tb\t1\nb\t\t1\nc\ta\t1\n", "line 2: .*a label is empty"),
        ('a,b\nb,"c\nc,a\n', "line 2: a quote"),
        ("source,target\na,b\nSmith, J,b\n", "line 3: .*more cells"),
        ("source,target\na,b\nsource,target\nb,c\n", "line 3: .*header among the edges"),
        ("1 2\n2 3\nsource target\n3 4\n", "line 3: .*header among the edges"),
        ("1 2 3 4\n2 3 4\n3 4\n", "line 1: .*one edge a line"),
        ("1,a,b\n2,b,c\n3,c,a\n4,a,c\n", "line 1: .*row numbers"),
        ("a -> b\nb -> c\n", "line 1: .*arrows"),
        ("a pp b\na pp c\nb pp c\nc pp a\n", "line 1: .*second column"),
        ("0 1 1 0 1\n1 0 0 1 0\n1 0 0 1 1\n", "not a square matrix"),
        ("0 1 1 0\n1 0 0 1\n1 0 0\n0 1 1 0\n", "line 3: .*not a square matrix"),
        (",a,b,c\na,0,1,0\nb,NA,0,1\nc,0,1,0\n", "line 3: .*'NA' is not a number"),
        (",x,y,z\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "different names"),
        ("digraph G {\na -> b\n}\n", "Graphviz"),
        ('{"nodes": [1, 2],\n"links": []}', "JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not UTF-8 text"),
        ("", "no edges"),
        ("source,target\n", "header|no edges|expected two"),
    ],
)
def test_what_would_be_misread_is_refused(tmp_path, content, message):
    with pytest.raises(mw.InputError, match=message):
        read(tmp_path / "net.txt", content)


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("% asym\n% 3 3 3\n1 2\n2 3\n", "line 2: it declares 3 edges but has 2"),
        ("1,2\n2,3.0\n3,1\n", "'3.0' and '3'"),
        ("1000,2\n2,1.0E+03\n", "'1000' and '1.0E+03'"),
        ("Ann,Bo\nBo,ann\n", "'Ann' and 'ann'"),
        ("a,b\nb,NA\n", "'NA' was read as a node"),
        ("1,2\n2,3\n3,4\n4,5\nTotal,4\n", "whole numbers except 'Total'"),
        ("a,b\n#tag,b\nb,c\n", "line 2: skipped 1 comments that look like edges"),
        ("a,b\nb,Room # 3\n", "line 2: ' # ' starts a comment"),
        ("a b 1\nb c 0\n", "kept 1 edges that have 0"),
        ("boss worker\n1 2\n2 3\n", "line 1: skipped 'boss worker' as a header"),
    ],
)
def test_doubts_are_noted(tmp_path, content, notice):
    assert notice in read_with_notices(tmp_path / "net.txt", content)[1]


def test_konect_keeps_the_isolated_nodes_that_it_declares(tmp_path):
    network = read(tmp_path / "out.x", "% sym unweighted\n% 2 5 5\n1 2\n2 4\n", None)
    assert network == mw.Network.from_edges([("1", "2"), ("2", "4")], False, nodes="12345")


def test_gephis_type_column_gives_the_direction(tmp_path):
    path, top = tmp_path / "net.csv", "Source,Target,Type,Id\n"
    assert not read(path, top + "a,b,Undirected,0\nb,c,Undirected,1\n", None).directed
    with pytest.raises(mw.InputError, match="both directed and undirected"):
        read(path, top + "a,b,Directed,0\nb,c,Undirected,1\n", None)
    assert set(read(path).edges) == {("a", "b"), ("b", "c"), ("c", "b")}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("labels", ["words", "from zero", "from one"])
@pytest.mark.parametrize("names", ["none", "rows", "columns", "both", "no corner", "titled"])
@pytest.mark.parametrize("mark", [" ", ",", "\t"])
def test_adjacency_matrices(tmp_path, directed, labels, names, mark):
    label = {"words": LABELS["words"], "from zero": str, "from one": lambda n: str(n + 1)}[labels]
    graph = random_graph(directed, label, isolated=1)
    table = [list(map(str, row)) for row in nx.to_numpy_array(graph, dtype=int)]
    if names not in ("none", "columns"):
        table = [[node, *row] for node, row in zip(graph, table, strict=True)]
    if names not in ("none", "rows"):
        table.insert(0, ['""'] * (names in ("both", "titled")) + list(graph))
    if names == "none":
        graph = nx.convert_node_labels_to_integers(graph, 1)
    text = "The matrix\n" * (names == "titled") + "\n".join(map(mark.join, table))
    options = {"format": "matrix"} if names == "rows" else {}
    if not directed:
        with pytest.raises(mw.InputError, match="--directed or --undirected"):
            read(tmp_path / "net.txt", text, None, **options)
    network, notices = read_with_notices(tmp_path / "net.txt", text, directed and None, **options)
    assert network == from_networkx(graph)
    assert "dropped" not in notices


def test_a_weighted_matrix_from_numpy(tmp_path):
    graph = nx.karate_club_graph()
    np.savetxt(tmp_path / "net.txt", nx.to_numpy_array(graph))
    network, notices = read_with_notices(tmp_path / "net.txt", None, False)
    assert network == from_networkx(nx.convert_node_labels_to_integers(graph, 1))
    assert f"dropped {sum(w != 1 for *_, w in graph.edges(data='weight'))} weights" in notices


def test_a_matrixs_columns_are_matched_by_name(tmp_path):
    network = read(tmp_path / "net.csv", ",c,a,b\na,,,1\nb,1,,\nc,,,\n")
    assert network.edges == [("a", "b"), ("b", "c")]


@pytest.mark.parametrize(
    "options", [{"format": "csv"}, {"header": "yes"}, {"separator": "|"}, {"encoding": "hex"}]
)
def test_bad_options(tmp_path, options):
    with pytest.raises(mw.InputError, match=next(iter(options))):
        read(tmp_path / "net.txt", "a b\n", **options)
