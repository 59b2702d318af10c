"""Odd attributes, and the formats of Cytoscape, UCINET, METIS, Excel, NumPy and MATLAB."""

import csv
import io
import pickle
import re

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from network_files import (
    WRITERS,
    from_networkx,
    packed,
    random_graph,
    read,
    read_with_notices,
    workbook,
)
from truth import data_file

import motifwalk as mw
from motifwalk.network import limits

NUMBERED = random_graph(True, lambda n: n + 1, isolated=1)
MATRIX = nx.to_numpy_array(NUMBERED)
GRAPHML = (
    '<graphml><key id="k" for="all" attr.name="weight" {}/><graph edgedefault="directed">'
    '<node id="a">{data}</node><node id="b"/><edge source="b" target="a">{data}</edge>'
    "</graph></graphml>"
)
GEXF = (
    '<gexf><graph defaultedgetype="{}"><attributes class="node"><attribute id="0" {}/></attributes>'
    '<nodes><node id="a"><attvalues><attvalue for="{}" value="{}"/></attvalues></node>'
    '<node id="b"/><node id="c"/></nodes><edges><edge source="b" target="a" weight="x"/>{}</edges>'
    "</graph></gexf>"
)
GML = (
    'graph [ node [ id 1 label "a" {0} ] node [ id 2 label "b" ] '
    "edge [ source 2 target 1 {0} ] directed 1 ]"
)


def saved(save, *arguments, **keywords):
    save(stream := io.BytesIO(), *arguments, **keywords)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(
            GRAPHML.format(f'attr.type="{kind}"', data=f'<data key="k">{value}</data>')
            for kind in ("int", "boolean", "double", "vector_float")
            for value in ("2.5", " \n", "", "yes", "\x02", '<node id="x"/>')
        ),
        GRAPHML.format("", data='<data key="undeclared">1</data><port name="p"/><desc>x</desc>'),
        *(
            GEXF.format("directed", kind, key, "2.5", "")
            for kind in ('title="t" type="integer"', 'type="date"', "")
            for key in ("0", "undeclared")
        ),
        *(
            GML.format(attribute)
            for attribute in (
                'größe "Å"',
                "_x NaN y -inf z 1e5 w 1,5 ok True",
                'note "two\n\nlines ] [" # ]\n',
                'path "C:\\"',
                'quote "say \\"a b\\" now"',
                'source "PubMed" id 7 key 1 key 1',
                "graphics [ Line [ point [ x 1 ] point [ x 2 ] ] ]",
            )
        ),
    ],
)
def test_unused_attributes_never_refuse_a_file(tmp_path, content):
    assert read(tmp_path / "net", content, None).edges == [("b", "a")]


def test_mutual_edges_are_two_arcs(tmp_path):
    one_way = '<edge source="c" target="a" type="directed"/>'
    network = read(tmp_path / "net", GEXF.format("mutual", "", "0", "", one_way), None)
    assert (network.directed, network.edges) == (True, [("a", "b"), ("b", "a"), ("c", "a")])
    with pytest.raises(mw.InputError, match="both directed and undirected"):
        read(tmp_path / "net", GEXF.format("undirected", "", "0", "", one_way), None)
    assert read(tmp_path / "net") == network


def test_yed_keeps_labels_in_its_own_markup(tmp_path):
    label = (
        '<data key="g"><y:ShapeNode><y:NodeLabel>{}<y:Model/></y:NodeLabel></y:ShapeNode></data>'
    )
    nodes = "".join(f'<node id="n{n}">{label.format(name)}</node>' for n, name in enumerate("ab"))
    content = f'<graphml><graph edgedefault="directed">{nodes}<edge source="n1" target="n0"/>'
    assert read(tmp_path / "net", content + "</graph></graphml>").edges == [("b", "a")]


@pytest.mark.parametrize("format", ["graphml", "gexf", "gml"])
@pytest.mark.parametrize("directed", [False, True])
def test_edges_keep_networkxs_order_on_which_seeds_depend(tmp_path, format, directed):
    graph = random_graph(directed, lambda n: f"v{n}")
    text = "\n".join(getattr(nx, f"generate_{format}")(graph))
    edges = re.findall(r"<edge [^>]*/>|edge \[[^\]]*\]", text)
    text = re.sub(r"<edge [^>]*/>|edge \[[^\]]*\]", lambda _: edges.pop(), text)
    (path := tmp_path / "net").write_text(text)
    assert read(path, None, None).edges == list(getattr(nx, f"read_{format}")(path).edges)


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize(
    ("end", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16"), ("\r", "cp1252")]
)
def test_each_text_format_saved_in_other_ways(tmp_path, name, end, encoding):
    writer = WRITERS[name]
    graph = writer.fitted(random_graph(writer.directed, lambda n: f"Zoë{'abcdefghijklm'[n]}", 1))
    for mark in writer.marks:
        for case in (str, str.upper):
            content = writer.write(graph, mark, case).replace("\n", end).encode(encoding)
            path = tmp_path / f"net{case(writer.suffix)}"
            assert read(path, content, writer.directed) == from_networkx(graph), (mark, case)


@pytest.mark.parametrize(
    ("name", "content", "edges"),
    [
        ("a.sif", "a b\tpp\tc d\te\nlonely one\nc d\tpd\ta b\n", "a b>c d,a b>e,c d>a b"),
        ("a.sif", "PARTICIPANT_A\tTYPE\tPARTICIPANT_B\tPUBMED\na\tbinds\tb\t12\n", "a>b"),
        ("a.graph", "% x\n3 2 11 2\n5 5 2 9\n5 5 1 9 3 1\n5 5 2 1\n", "1>2,2>3,2>1,3>2"),
        ("a.txt", "5 2\n3\n\n1 4\n3\n", "1>3,3>4,3>1,4>3"),
        ("a.graph", "4 2\n2 3\n3 4\n1 2\n", "4>2,2>3,3>4,1>2"),
        ("a", "dl n=3 format=lowerhalf diagonal absent\ndata:\n1\n0 1\n", "2>1,3>2,1>2,2>3"),
        ("a", "dl n 2\nlabels:\nx y, z\ndata: 0 1 0\n0\n", "x y>z"),
        ("a", "dl n=2\nrow labels:\nx\ny\ncolumn labels:\ny\nx\ndata:\n1 0\n0 0\n", "x>y"),
        ("a", "dl n=3 format=el1\ndata:\n1 2 0\n2 3 1.5\n", "2>3"),
        ("a", "edges = [('a, b', \"c\"),\n  ('c', 'd', {'w': (1, 2)})]", "a, b>c,c>d"),
        ("a", "((0, 0), (0, 1))\n((0, 1), (1, 1))\n", "(0, 0)>(0, 1),(0, 1)>(1, 1)"),
        ("a", "(0, 0)\t(0, 1)\n(0, 1)\t(1, 1)\n", "(0, 0)>(0, 1),(0, 1)>(1, 1)"),
        ("a", "OutEdgeView([(np.int64(1), np.int64(2))])", "1>2"),
        ("a", "[[0, 1, 0, 0],\n [0, 0, 1, 0],\n [0, 0, 0, 0],\n [1, 0, 0, 0]]", "1>2,2>3,4>1"),
        ("a", "| to | from |\n|---|---|\n| a b | c |\n| c | d |\n", "c>a b,d>c"),
        ("a", "sp|P1|A sp|P2|B\nsp|P2|B sp|P3|C\n", "sp|P1|A>sp|P2|B,sp|P2|B>sp|P3|C"),
        ("a", "1 2 x|y\n2 3 y|z\n", "1>2,2>3"),
    ],
)
def test_dialects(tmp_path, name, content, edges):
    assert ",".join(map(">".join, read(tmp_path / name, content).edges)) == edges


def test_netzschleuders_archive(tmp_path):
    members = {
        "edges.csv": b"# source, target, weight\n2,0,1\n0,1,3\n",
        "nodes.csv": b'# index, name, _pos\n0,a # 1,"array([1,\n 2])"\n1,b,\n2,c,\n3,alone,\n',
        "gprops.csv": b"# prop_name, value\n",
    }
    network = read(tmp_path / "net.csv.zip", packed("zip", members))
    assert network.nodes == ("a # 1", "b", "c", "alone")
    assert network.edges == [("c", "a # 1"), ("a # 1", "b")]


def test_workbooks(tmp_path):
    graph, path = random_graph(True, lambda n: n + 1), tmp_path / "net.xlsx"
    rows = [[None, "Weight", "To", "From"], *([None, 0.5, float(v), u] for u, v in graph.edges)]
    sheets = {"Nodes": [["id", "age"], [1, 30]], "Blank": [], "Sheet3": [["A title"], [], *rows]}
    network, notices = read_with_notices(path, workbook(sheets))
    assert (network, "the sheet 'Sheet3'" in notices) == (from_networkx(graph), True)
    assert read(path, columns="4,3") == network
    names = [f"x, {node}" for node in graph]
    cells = [[entry or None for entry in row] for row in nx.to_numpy_array(graph).tolist()]
    rows = [[None, *names], *([name, *row] for name, row in zip(names, cells, strict=True))]
    assert read(path, workbook({"A": rows})).pairs.tolist() == np.argwhere(MATRIX).tolist()


@pytest.mark.parametrize(
    "content",
    [
        saved(np.save, MATRIX),
        saved(np.save, np.asfortranarray(MATRIX.astype(">i2"))),
        saved(np.save, MATRIX + np.diag([np.nan] * 13)),
        saved(
            np.savez_compressed, x=MATRIX.astype(bool), names=np.array([{}]), at=np.ones((13, 2))
        ),
        *(
            saved(scipy.sparse.save_npz, scipy.sparse.coo_array(MATRIX).asformat(layout))
            for layout in ("csr", "csc", "coo", "bsr", "dia")
        ),
        saved(scipy.io.savemat, {"W": MATRIX, "n": 13, "title": "x"}, do_compression=True),
        saved(scipy.io.savemat, {"Problem": {"A": scipy.sparse.csc_array(MATRIX), "id": 1}}),
        saved(scipy.io.savemat, {"W": MATRIX}, format="4"),
    ],
    ids=len,
)
def test_arrays(tmp_path, content):
    assert read(tmp_path / "net.mat", content, None) == from_networkx(NUMBERED)


def test_an_array_of_edges(tmp_path):
    edges = np.array(NUMBERED.edges)
    for array in (edges, edges.T, edges.astype(float), edges.astype(str)):
        network = read(tmp_path / "net.npy", saved(np.save, array))
        assert network.edges == from_networkx(NUMBERED).edges


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was opened",)


def unknown_type():
    """SciPy looks the type of the entries up in a table, without a check of its bounds."""
    content = bytearray(saved(scipy.io.savemat, {"A": MATRIX}))
    content[content.index(b"\x09\0\0\0", 128) + 1] = 0xEE
    return bytes(content)


def out_of_range():
    matrix = scipy.sparse.csr_array(MATRIX)
    matrix.indices[0] = 10**6
    return matrix


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.npy", saved(np.save, np.array([[Trap()] * 2] * 2)), "pickled"),
        ("a.npz", saved(np.savez, A=np.array(Trap())), "pickled"),
        ("a.npy", pickle.dumps(Trap()), "pickle"),
        ("a.npy", saved(np.save, MATRIX)[:-9], "not a valid NumPy file"),
        ("a.npy", saved(np.save, np.ones((2, 2, 2))), r"shape \(2, 2, 2\)"),
        ("a.npy", saved(np.save, np.full((9, 5), 0.5)), "--format incidence"),
        ("a.npz", saved(np.savez, A=MATRIX, B=MATRIX), "'A' of shape .*'B'"),
        ("a.npz", saved(scipy.sparse.save_npz, out_of_range()), "not a valid sparse matrix"),
        ("a.npz", saved(scipy.sparse.save_npz, scipy.sparse.coo_array((10**9,) * 2)), "limit"),
        ("a.mat", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(99), "'-v7'"),
        ("a.mat", saved(scipy.io.savemat, {"A": MATRIX})[:-99], "not a valid MATLAB file"),
        ("a.mat", unknown_type(), "not a valid MATLAB file"),
        ("a.xls", b"\xd0\xcf\x11\xe0", r"\.xlsx"),
        ("a.xlsx", workbook({"A": [[1, 2]], "B": [[2, 3]]}), "several sheets"),
        ("a.xlsx", workbook({"A": [[1, 2], [], [2, 3], [3]]}), "row 4: expected two"),
        ("a.sif", "a pp b\nb c\n", "line 2: expected a source, a relation"),
        ("a.sif", "My own network\na pp b\nb pp c\n", "line 1: .*--header"),
        ("a.sif", "My own network\na\tpp\tb\n", "line 1: .*--header"),
        (
            "a.txt",
            "t i j,\n" + "".join(f"{n} {n % 5} {n % 7},\n" for n in range(9)),
            "line 2: .*lines' ends",
        ),
        ("a.csv", ",w,x,y,z\na,0,0,1,0\nb,0,one,0,0\nc,0,0,0,1\n", "line 3: .*'one'"),
        ("a.txt", "red rose|bee\nred rose|fly\nblue iris|bee\n", "line 1: .*--separator bar"),
        ("a.sif", "a\tpp\tb\nb pp c\n", "line 2: .*not divided"),
        ("a.graph", "3 2\n2\n1 3\n1\n", "line 3: node 2 lists 3"),
        ("a.graph", "3 3\n2\n1 3\n2\n", "line 1: it declares 3 edges but has 2"),
        ("a.metis", f"{10**9} 1\n", "line 1: .*limit"),
        ("a.dl", f"dl n={10**9}\ndata:\n", "limit"),
        ("a.dl", "dl n=2\ndata:\n0 1\n1\n", "line 4: the matrix ends"),
        ("a.dl", "dl n=2\ndata:\n0 1\n1 0\n1 1\n", "line 5: .*after the last entry"),
        ("a.dl", "dl n=2 format=edgelist1\ndata:\n1 3\n", "line 3: '3' is not one of"),
        ("a.dl", "dl n=2\nformat=blockmatrix\ndata:\n", "line 2: .*'blockmatrix'"),
        ("a.paj", "*Network a\n*Vertices 2\n*Arcs\n1 2\n*Network b\n", "line 5: a second"),
        ("a.txt", "(1, 2)\n(2, 3)\n(3, 4)\n(4, 5\n", "line 4: a bracket"),
        ("a.txt", "# Edges\nsource, target\n(1, 2)\n(2, 3)\n(3, 1)\n", "brackets"),
        ("a.zip", packed("zip", {"edges.csv": b"0,1\n1,2", "nodes.csv": b"id\n0\n1"}), "'2'"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_bad_files_name_the_cause(tmp_path, name, content, message):
    with pytest.raises(mw.InputError, match=f"{name}.*{message}"):
        read(tmp_path / name, content)


@pytest.mark.parametrize("limit", ["MAX_NODES", "MAX_EDGES"])
def test_the_limits_hold_for_every_format(tmp_path, monkeypatch, limit):
    files = {
        f"{name}{writer.suffix}": writer.write(
            writer.fitted(random_graph(writer.directed)), writer.marks[0], str
        )
        for name, writer in WRITERS.items()
    }
    files |= {
        "a.npy": saved(np.save, MATRIX),
        "a.mat": saved(scipy.io.savemat, {"A": MATRIX}),
        "a.xlsx": workbook({"A": list(NUMBERED.edges)}),
    }
    monkeypatch.setattr(limits, limit, 11)
    for name, content in files.items():
        with pytest.raises(mw.InputError, match="beyond the limit of 11"):
            read(tmp_path / name, content)


def test_compressed_arrays_and_workbooks_are_bounded(tmp_path, monkeypatch):
    large = np.zeros((500, 500))
    files = [
        saved(np.savez_compressed, large),
        saved(scipy.io.savemat, {"A": large}, do_compression=True),
        workbook({"A": [["x" * 30_000] * 2] * 30}),
    ]
    monkeypatch.setattr(limits, "MAX_BYTES", 1 << 20)
    for content in files:
        with pytest.raises(mw.InputError, match="beyond the limit of 1 MiB"):
            read(tmp_path / "net", content)


def test_too_many_edges_are_refused_before_any_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EDGES", 2000)
    for top in ("source target\n", "*Vertices 2\n*Arcs\n", "dl n=2 format=el1\ndata:\n"):
        text = top + "1 2\n" * 2000
        assert read(tmp_path / "net", text + "\n\n").edge_count == 1
        # The whole count is known, where a reader would have stopped at 2,001.
        with pytest.raises(mw.InputError, match=r"2,[45]\d\d edges are beyond"):
            read(tmp_path / "net", text + "1 2\n" * 500)


def test_a_notice_counts_the_lone_nodes_of_sif(tmp_path):
    path = tmp_path / "net.sif"
    network, notices = read_with_notices(path, "a pp b\nb\nstray\nb pp c\nEND\nstray\n")
    assert (network.node_count, network.edge_count) == (5, 2)
    assert re.search("line 3: kept 2 nodes that stand alone .* such as 'stray'", notices)
    assert not read_with_notices(path, "a pp b\nb pp c\nc\n")[1]


def test_the_shared_inputs():
    with data_file("inputs/expected.tsv").open() as file:
        expected = list(csv.DictReader(file, delimiter="\t"))
    settled = {
        "regulondb.tsv": "3,5",
        "contacts_bare.dat": "2,3",
        "source_is_a_database.csv": "1,2",
    }
    for row in expected:
        path, columns = data_file(f"inputs/{row['file']}"), settled.get(row["file"])
        directed = {"--directed": True, "--undirected": False}.get(row["flag"])
        if columns:
            assert row["must"] == "read-or-ask"
            with pytest.raises(mw.InputError, match="--columns"):
                read(path, None, directed)
        network = read(path, None, directed, columns=columns)
        assert (network.node_count, network.edge_count) == (int(row["nodes"]), int(row["edges"]))
        assert network.bipartite == (not row["motif"])
        assert network.bipartite or mw.count(network)[row["motif"]] == int(row["count"])
