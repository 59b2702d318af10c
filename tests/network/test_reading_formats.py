"""Graph formats, archives and limits."""

import bz2
import gzip
import lzma

import igraph
import networkx as nx
import pytest
import scipy.io
from network_files import from_networkx, packed, random_graph, read, read_with_notices
from truth import recount

import motifwalk as mw
from motifwalk.model.motifs.names import TRIADS
from motifwalk.network import limits

EDGES = b"% asym unweighted\n1 2\n2 3\n"
NETWORK = mw.Network.from_edges([("1", "2"), ("2", "3")], True)
BANNER = "%%MatrixMarket matrix coordinate pattern general\n"


def graphml(body, graph='<graph edgedefault="directed">'):
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{graph}<node id="a"/><node id="b"/>\n{body}</graph></graphml>'
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("format", ["graphml", "gml", "gexf", "pajek"])
def test_files_from_networkx(tmp_path, format, directed):
    graph = random_graph(directed, lambda n: f"Zoë & <{n}>", isolated=2)
    getattr(nx, f"write_{format}")(graph, tmp_path / "net")
    network, notices = read_with_notices(tmp_path / "net", None, None)
    assert (network, notices) == (from_networkx(graph), "")
    assert mw.count(network) == recount(graph.edges, directed)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("format", ["graphml", "graphmlz", "gml", "pajek", "ncol", "edgelist"])
def test_files_from_igraph(tmp_path, format, directed):
    graph = igraph.Graph(12, list(random_graph(directed, int).edges), directed=directed)
    graph.vs["name"] = [f"v{n}" for n in range(12)]
    graph.es["weight"] = 2
    graph.write(str(tmp_path / "net"), format)
    network = read(tmp_path / "net", None, directed if format in ("ncol", "edgelist") else None)
    census = graph.triad_census() if directed else None
    assert mw.count(network) == (
        {name: census[name] for name in TRIADS}
        if directed
        else {"triangle": len(graph.list_triangles())}
    )
    assert format == "edgelist" or set(network.nodes) == set(graph.vs["name"])


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("dense", [False, True])
def test_files_from_scipy(tmp_path, directed, dense):
    graph = random_graph(directed, lambda n: n + 1, isolated=1)
    matrix = nx.to_scipy_sparse_array(graph)
    scipy.io.mmwrite(tmp_path / "net.mtx", matrix.toarray() if dense else matrix)
    assert read_with_notices(tmp_path / "net.mtx", None, None) == (from_networkx(graph), "")


@pytest.mark.parametrize("format", ["graphml", "gml", "gexf", "pajek"])
def test_loops_repeats_and_weights_are_counted(tmp_path, format):
    graph = nx.MultiDiGraph([("a", "b"), ("a", "b"), ("b", "b"), ("b", "c", {"weight": 2.5})])
    getattr(nx, f"write_{format}")(graph, tmp_path / "net")
    network, notices = read_with_notices(tmp_path / "net", None, None)
    assert network.edges == [("a", "b"), ("b", "c")]
    assert "dropped 1 self-loops, 1 repeated edges, 1 weights" in notices


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ('*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs\n2 1\n*Edges\n', "ba"),
        ("% note\n*Network x\n*Vertices 3\n*Arcslist\n1 2 3\n3 2\n", "12 13 32"),
        ('*Vertices 3\n1 "a"\n2 "a"\n*Matrix\n0 1 0\n0 0 2\n0 0 0\n', "12 23"),
        ("*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n1\n2\n", "12"),
        (graphml('<edge source="b" target="a" directed="true"/>', "<graph>"), "ba"),
        (
            '<gexf xmlns="http://www.gexf.net/1.3"><graph defaultedgetype="undirected"><nodes>'
            '<node id="0" label="a"/><node id="1" label="b"/></nodes><edges>'
            '<edge source="1" target="0" type="directed"/></edges></graph></gexf>',
            "ba",
        ),
        (
            'Creator "x"\ngraph\n[ directed 1 node [ id 1 ] node [ id 2 ]\n'
            "edge [ source 2 target 1 ] edge [ source 2 target 1 ] ]",
            "21",
        ),
    ],
)
def test_dialects(tmp_path, content, edges):
    network = read(tmp_path / "net", content, None)
    assert (network.directed, network.edges) == (True, [tuple(edge) for edge in edges.split()])


def test_undirected_edges_read_as_directed_are_mutual_pairs(tmp_path):
    network, notices = read_with_notices(tmp_path / "net", "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3")
    assert set(network.edges) == {("1", "2"), ("2", "3"), ("3", "2")}
    assert "1 undirected edges as mutual pairs" in notices


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", "both directed and undirected.*--directed"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3: '3' is not the number"),
        ("*Vertices 4 2\n*Edges\n1 2\n", "does not lead from one side to the other"),
        (graphml('<edge source="a"/>'), "line 3: the edge has no target"),
        (graphml('<edge source="a" target="z"/>'), "line 3: .*'z'"),
        (graphml('<edge source="a" target="b"/>', "<graph>"), "--directed or --undirected"),
        (graphml('<edge source="a" target="b"/></graph><graph>'), "line 3: a second network"),
        (graphml('<node id="c"><graph><edge source="a" target="b"/></graph></node>'), "nested"),
        (graphml('<edge source="a" target="b"/>')[:-12], "line 3: broken XML"),
        (graphml(""), "no edges"),
        ("<!DOCTYPE html>\n<html></html>", "line 2: .*neither GraphML nor GEXF"),
        ("graph [\nnode [ id 1 ]\nedge [ source ? ]\n]", "line 3: not valid GML"),
        (BANNER + "3 3 2\n1 2\n", "line 2: it declares 2 entries but has 1"),
        (BANNER + "3 3 1\n1 2.5\n", "line 3: expected an entry"),
        (BANNER + "3 4 1\n1 2\n", "line 2: .*square"),
        (BANNER + "3 3 2\n2 1\n3 1\n", "--directed or --undirected"),
        (gzip.compress(EDGES)[:-6], "cannot unpack"),
        (packed("gz", {"a.txt": EDGES, "b.txt": EDGES}), "a.txt, b.txt"),
        (packed("zip", {"[Content_Types].xml": b"", "xl/workbook.xml": b""}), "save .* as CSV"),
        (BANNER + f"{10**12} {10**12} 1\n1 2\n", "line 2: .* nodes are beyond the limit"),
        (BANNER + f"3 3 {10**30}\n1 2\n", "line 2: .* edges are beyond the limit"),
        (f"*Vertices {10**12}\n*Arcs\n1 2\n", "line 1: .*beyond the limit"),
        (f"% sym\n% 1 {10**12} {10**12}\n1 2\n", "line 2: .*beyond the limit"),
        (f"# Nodes: 2 Edges: {10**12}\n1 2\n", "line 1: .*beyond the limit"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + graphml("&b;"), "1: XML entities"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "packed",
)
def test_bad_files_name_the_cause(tmp_path, content, message):
    with pytest.raises(mw.InputError, match=f"net.*{message}"):
        read(tmp_path / "net", content, None)


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "konect": lambda data: packed("bz2", {"x/README.x": b"a b", "x/meta.x": b"", "x/out.x": data}),
    "zip": lambda data: packed("zip", {"net.txt": data, "__MACOSX/._net.txt": b"\0"}),
    "twice": lambda data: packed("zip", {"net.txt.gz": gzip.compress(data)}),
}


@pytest.mark.parametrize("packer", PACKERS)
def test_packed_files_are_read_up_to_the_limit(tmp_path, monkeypatch, packer):
    monkeypatch.setattr(limits, "MAX_BYTES", 1 << 20)
    assert read(tmp_path / "net", PACKERS[packer](EDGES), None) == NETWORK
    with pytest.raises(mw.InputError, match="beyond the limit of 1 MiB"):
        read(tmp_path / "net", PACKERS[packer](EDGES + b" " * (1 << 20)))


def test_a_small_file_that_expands_to_ten_gigabytes(tmp_path):
    with pytest.raises(mw.InputError, match="beyond the limit of 256 MiB"):
        read(tmp_path / "net.gz", gzip.compress(b"\n" * (10 << 20)) * 1000)


@pytest.mark.parametrize("limit", ["MAX_NODES", "MAX_EDGES", "MAX_LINES", "MAX_LINE_LENGTH"])
def test_each_limit_holds(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(mw.InputError, match="beyond the limit"):
        read(tmp_path / "net", EDGES)
