"""Networks as the files that other programs write, and what reading them must give."""

import io
import tarfile
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx
import openpyxl

import motifwalk as mw


def from_networkx(graph):
    """The graph with its labels as text, by a way that shares nothing with the readers."""
    edges = [(str(u), str(v)) for u, v in graph.edges()]
    return mw.Network.from_edges(edges, graph.is_directed(), nodes=map(str, graph))


def random_graph(directed, labels=str, isolated=0):
    graph = nx.gnm_random_graph(12, 40, seed=5, directed=directed)
    graph.add_nodes_from(range(12, 12 + isolated))
    return nx.relabel_nodes(graph, labels)


def read_with_notices(path, content=None, directed=True, **options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        network = mw.read_network(path, directed, **options)
    assert {warning.category for warning in caught} <= {mw.InputNotice}
    return network, "\n".join(str(warning.message) for warning in caught)


def read(*arguments, **options):
    return read_with_notices(*arguments, **options)[0]


def packed(kind, members):
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                archive.writestr(name, data)
    else:
        with tarfile.open(fileobj=stream, mode=f"w:{kind}") as archive:
            for name, data in members.items():
                entry = tarfile.TarInfo(name)
                entry.size = len(data)
                archive.addfile(entry, io.BytesIO(data))
    return stream.getvalue()


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _lines(rows, mark):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def _numbered(graph):
    return nx.convert_node_labels_to_integers(graph, 1)


def _sif(graph, mark, case):
    return _lines(
        ([node, case("pd"), *graph[node]] if graph[node] else [node] for node in graph), mark
    )


def _metis(graph, mark, case):
    return _lines([[len(graph), len(graph.edges)], *(graph[node] for node in graph)], mark)


def _dl_matrix(graph, mark, case):
    top = case(f"dl n={len(graph)}{mark}format=fullmatrix\nlabels:\n")
    entries = _lines(nx.to_numpy_array(graph, dtype=int), mark)
    return top + _lines([graph], mark) + case("data:\n") + entries


def _dl_embedded(graph, mark, case):
    rows = zip(graph, nx.to_numpy_array(graph, dtype=int), strict=True)
    top = case(f"dl{mark}n = {len(graph)}\nlabels embedded\ndata:\n")
    return top + _lines([graph, *([node, *row] for node, row in rows)], mark)


def _dl_edges(graph, mark, case):
    top = case(f"dl\nformat = edgelist1\nn={len(graph)}\nlabels:\n") + _lines([graph], "\n")
    return top + case("data:\n") + _lines(_numbered(graph).edges, mark)


def _dl_nodes(graph, mark, case):
    top = case(f"dl n={len(graph)} format=nodelist1\nlabels embedded:\ndata:\n")
    return top + _lines(([node, *graph[node]] for node in graph), mark)


def _pajek_project(graph, mark, case):
    size = case(f"*Vertices{mark}{len(graph)}\n")
    values = size + "1\n" * len(graph)
    labels = _lines(((n, f'"{node}"') for n, node in enumerate(graph, start=1)), mark)
    arcs = case("*Arcs\n") + _lines(_numbered(graph).edges, mark)
    before, after = case("% a web\n*Partition kinds\n"), case("\n*Vector mass\n")
    return before + values + case("*Network web\n") + size + labels + arcs + after + values


def _tuples(graph, mark, case):
    return "".join(f"({tail!r}{mark}{head!r})\n" for tail, head in graph.edges)


def _bars(graph, mark, case):
    return _lines([[case("from"), case("to")], *graph.edges], mark)


def _gml(graph, mark, case):
    nodes = [[case("node [ id"), n, "label", f'"{node}"', "]"] for n, node in enumerate(graph, 1)]
    edges = [[case("edge [ source"), u, case("target"), v, "]"] for u, v in _numbered(graph).edges]
    return _lines([[case("graph [ directed 1")], *nodes, *edges, "]"], mark)


@dataclass
class Writer:
    """A format that no library writes. `case` is applied to its keywords."""

    write: Callable
    suffix: str
    marks: tuple = (" ", "\t", ",", ";")
    directed: bool = True
    has_labels: bool = True
    has_isolated_nodes: bool = True

    def fitted(self, graph):
        """The graph without what the format cannot hold."""
        graph = graph.copy()
        graph.remove_nodes_from([] if self.has_isolated_nodes else list(nx.isolates(graph)))
        return graph if self.has_labels else _numbered(graph)


WRITERS = {
    "sif": Writer(_sif, ".sif"),
    "metis": Writer(_metis, ".graph", directed=False, has_labels=False),
    "dl matrix": Writer(_dl_matrix, ".dl"),
    "dl embedded": Writer(_dl_embedded, ".dl"),
    "dl edges": Writer(_dl_edges, ".dl"),
    "dl nodes": Writer(_dl_nodes, ".dl"),
    "pajek": Writer(_pajek_project, ".paj", (" ", "\t")),
    "tuples": Writer(_tuples, ".txt", (", ", ",", "; ", " "), has_isolated_nodes=False),
    "bars": Writer(_bars, ".txt", ("|", " | "), has_isolated_nodes=False),
    "gml": Writer(_gml, ".gml", (" ", "\t", "\n")),
}
