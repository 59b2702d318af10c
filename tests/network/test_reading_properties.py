"""The readers give the right network or an input error, whatever the file."""

import csv
import gzip
import io

import networkx as nx
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from network_files import WRITERS, from_networkx, random_graph, read

import motifwalk as mw
from motifwalk.network.options import FORMATS

ANY_TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=5)
AWKWARD = st.text(" \t\n\"'\\,;#%{}*<>=-01aé", max_size=4)
PLAIN = st.text("abcé01", min_size=1, max_size=3)
# Unquoted, a cell cannot begin or end with white space, or begin with the mark of a comment.
# Nor may it begin with a digit: "1 2<tab>3" is an edge and its weight.
CELL = st.text("ab é01,;\"'", min_size=1, max_size=5).filter(
    lambda text: text == text.strip() and not text[0].isdigit()
)
NUMBER = st.integers(0, 12).map(str)


@st.composite
def networks(draw, labels, isolated):
    nodes = draw(st.lists(labels, min_size=2, max_size=8, unique=True))
    directed = draw(st.booleans())
    pair = st.permutations(nodes).map(lambda order: tuple(order[:2]))
    edges = draw(
        st.lists(pair, min_size=1, max_size=14, unique_by=tuple if directed else frozenset)
    )
    return mw.Network.from_edges(edges, directed, nodes=nodes if isolated else ())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@settings(max_examples=60)
@given(network=networks(ANY_TEXT | AWKWARD, True), name=st.sampled_from(["a.txt", "a.graphml"]))
def test_written_networks_read_back(folder, network, name):
    if name == "a.graphml" and any(
        (letter < " " and letter not in "\t\n\r") or letter in "\ufffe\uffff"
        for letter in "".join(network.nodes)
    ):
        with pytest.raises(mw.InputError, match="GraphML cannot hold"):
            network.write(folder / name)
    else:
        network.write(folder / name)
        assert read(folder / name, None, None) == network


@settings(max_examples=200)
@given(
    network=st.sampled_from([NUMBER, PLAIN, CELL]).flatmap(lambda kind: networks(kind, False)),
    mark=st.sampled_from(" \t,;"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    headings=st.sampled_from([[], ["Source", "Target"], ["giver", "taker"], ["my x", "my y"]]),
    title=st.sampled_from(["", "Results\n", "The whole network\n\n", "# a note\n"]),
    further=st.sampled_from([[], ["1"], ["0.5", "x"]]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\n\n"]),
)
def test_a_table_is_right_or_refused(
    folder, network, mark, quoting, headings, title, further, encoding, end
):
    text = io.StringIO()
    text.write(title)
    writer = csv.writer(text, delimiter=mark, quoting=quoting, lineterminator=end)
    writer.writerow(headings and headings + ["more", "most"][: len(further)])
    writer.writerows([*edge, *further] for edge in network.edges)
    try:
        found = read(folder / "a.txt", text.getvalue().encode(encoding), network.directed)
    except mw.InputError:
        if title[:1] in "#":  # the flags must then settle it
            separator = {" ": "space", "\t": "tab", ",": "comma", ";": "semicolon"}[mark]
            options = {"format": "edges", "header": bool(headings), "separator": separator}
            found = read(folder / "a.txt", None, network.directed, encoding=encoding, **options)
            assert found == network
    else:
        assert found == network


@settings(max_examples=150)
@given(
    name=st.sampled_from(list(WRITERS)),
    network=st.sampled_from([NUMBER, PLAIN]).flatmap(lambda kind: networks(kind, True)),
    choice=st.integers(0, 11),
    case=st.sampled_from([str, str.upper, str.lower]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_each_format_is_right_or_asks(folder, name, network, choice, case, encoding, end):
    writer = WRITERS[name]
    graph = writer.fitted((nx.DiGraph if writer.directed else nx.Graph)(network.to_networkx()))
    text = writer.write(graph, writer.marks[choice % len(writer.marks)], case)
    path, message = folder / f"a{writer.suffix}", "--"
    try:
        found = read(path, text.replace("\n", end).encode(encoding), writer.directed)
    except mw.InputError as error:
        message = str(error)
    else:
        assert found == from_networkx(graph)
    assert "--" in message


@settings(max_examples=100)
@given(
    network=networks(PLAIN | AWKWARD.filter(bool), True),
    write=st.sampled_from([nx.write_graphml, nx.write_gexf, nx.write_gml]),
    note=ANY_TEXT | st.floats() | st.integers(0, 9),
)
def test_markup_is_read_as_networkx_wrote_it(folder, network, write, note):
    graph = network.to_networkx()
    nx.set_node_attributes(graph, note, "note")
    write(graph, folder / "a.xml")
    assert read(folder / "a.xml", None, None) == network


def _whole_files():
    graph, files = nx.DiGraph(list(random_graph(True, lambda n: n + 1).edges)[:9]), []
    for write in (nx.write_graphml, nx.write_gml, nx.write_gexf, nx.write_pajek, nx.write_edgelist):
        write(graph, stream := io.BytesIO())
        files.append(stream.getvalue())
    scipy.io.mmwrite(stream := io.BytesIO(), nx.to_scipy_sparse_array(graph))
    return [
        *(
            writer.write(
                writer.fitted(graph if writer.directed else nx.Graph(graph)), writer.marks[0], str
            ).encode()
            for writer in WRITERS.values()
        ),
        b"% bip unweighted\n% 2 2 3\n1 1\n2 3\n",
        b",w,x,y,z\na,0,1,0,1\nb,1,0,0,0\n",
        b"# time,to,from\n1,a,b\n2,b,c\n3,c,a\n4,a,c\n",
        *files,
        stream.getvalue(),
        gzip.compress(files[-1], mtime=0),
        b'Title\nSource,Target,Type\n"a",b,Directed\nb,c,Undirected\n',
        b",a,b,c\na,0,1,0\nb,1,0,1\nc,0,2,0\n",
        b"0 1 0 1\n1 0 1 0\n0 1 0 0\n1 0 0 0\n",
        b"% sym unweighted\n% 2 4 4\n1\t2\n2\t3\n",
        b'% sym unweighted\n% motifwalk edge list\n% isolated node z\n"a\\n" b\n',
    ]


PIECES = st.binary(max_size=3) | st.sampled_from(
    [piece.encode() for piece in [*'\n\t ",;#%*<>[]-09²\xa0', "9" * 30, "&#0;", "\\ud800", '""']]
)


@settings(max_examples=300)
@given(
    whole=st.sampled_from(_whole_files()),
    changes=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), PIECES), max_size=4),
    directed=st.sampled_from([None, True, False]),
    format=st.sampled_from([None, None, None, *FORMATS]),
    more=st.sampled_from(
        [{}, {}, {}, {"bipartite": True}, {"columns": "3,2"}, {"columns": "a,to"}]
    ),
    header=st.sampled_from([None, None, True, False]),
)
def test_a_damaged_file_never_gives_a_traceback(
    folder, whole, changes, directed, format, header, more
):
    for share, length, piece in changes:
        start = int(share * len(whole))
        whole = whole[:start] + piece + whole[start + length :]
    message = None
    try:
        network = read(folder / "a.txt", whole, directed, format=format, header=header, **more)
    except mw.InputError as error:
        message = str(error)
    if message is None:
        assert network == mw.Network.from_graph(network.to_networkx(), bipartite=network.bipartite)
    else:
        assert message.startswith(str(folder / "a.txt"))
        assert "\n" not in message
