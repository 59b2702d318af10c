"""Reading a network from a file, in whichever format its contents show."""

import os
import re
import warnings
from typing import Literal

import numpy as np

from motifwalk.errors import InputError, InputNotice
from motifwalk.network import limits, markup, matrix_market, own_list, pajek
from motifwalk.network.comments import declared_in
from motifwalk.network.draft import Draft, check_direction, simple_network
from motifwalk.network.edge_list import read_edge_list
from motifwalk.network.matrix import read_matrix
from motifwalk.network.options import GIVE_EDGES, SEPARATORS, Options
from motifwalk.network.rows import find_separator
from motifwalk.network.text import Source, open_source, shown
from motifwalk.network.value import Network

# Formats whose lines would pass for edges.
_FOREIGN_STARTS = {
    "JSON": re.compile(r'\s*(\{\s*"|\[\s*[\[{"])'),
    "Graphviz": re.compile(r"\s*(strict\s+)?(di)?graph\b[^\n{]*\s?\{"),
    "UCINET's DL": re.compile(r"\s*dl[\s,]+n[rc]?\s*=", re.IGNORECASE),
    "DIMACS": re.compile(r"(c\b.*+\n)*+p [a-z]+ \d+ \d+"),
    "LEDA": re.compile(r"(#.*+\n)*+LEDA\.GRAPH"),
    "GDF": re.compile(r"\s*nodedef>"),
}
_FOREIGN_SUFFIXES = {".sif": "SIF", ".adjlist": "adjacency list", ".lgl": "LGL", ".tgf": "TGF"}
_OWN_SUFFIXES = {".graphml": "GraphML", ".gexf": "GEXF", ".gml": "GML", ".mtx": "Matrix Market"}
_STRAY_SECTION = re.compile(r"^\*(vertices|arcs|edges)\b", re.IGNORECASE | re.MULTILINE)


def _refuse_other_formats(source: Source) -> None:
    """What is left is read as a table, so a file that is something else must stop here."""
    foreign = [name for name, start in _FOREIGN_STARTS.items() if start.match(source.text)]
    if kind := next(iter(foreign), _FOREIGN_SUFFIXES.get(source.suffix)):
        raise InputError(
            f"{source.name}: the {kind} format is not read; "
            f"export an edge list or GraphML, or {GIVE_EDGES}"
        )
    if source.suffix in _OWN_SUFFIXES:
        raise source.error(
            1, f"this is not the start of a {_OWN_SUFFIXES[source.suffix]} file; {GIVE_EDGES}"
        )
    if "*" in source.text and (section := _STRAY_SECTION.search(source.text)):
        raise source.error(
            source.line_at(section.start()), "a Pajek file must start with *Network or *Vertices"
        )


def _read_table(source: Source, options: Options, directed: bool | None) -> Draft:
    declared = declared_in(source)
    mark = SEPARATORS[options.separator] if options.separator else find_separator(source)
    if options.format == "matrix" or (not options.format and declared.edges is None):
        kind = declared.directed if directed is None else directed
        if draft := read_matrix(source, mark, options, kind):
            if declared.directed is not None:
                draft.directed = declared.directed
            return draft
    return read_edge_list(source, mark, options, declared)


def _read(source: Source, options: Options, directed: bool | None) -> Draft:
    text = source.text
    if markup.XML_SIGNATURE.match(text):
        return markup.read_xml(source)
    if text.count("\n") > limits.MAX_LINES:
        raise InputError(f"{source.name}: the lines are beyond the limit of {limits.MAX_LINES:,}")
    if own_list.SIGNATURE.match(text):
        return own_list.read_own_list(source)
    if matrix_market.SIGNATURE.match(text):
        return matrix_market.read_matrix_market(source, directed)
    if pajek.SIGNATURE.match(text):
        return pajek.read_pajek(source)
    if start := markup.GML_SIGNATURE.match(text):
        return markup.read_gml(source, start.end())
    if not options.format:
        _refuse_other_formats(source)
    return _read_table(source, options, directed)


def _all_mutual(network: Network) -> bool:
    tails, heads = network.pairs.astype(np.int64).T
    size = network.node_count
    return bool(np.array_equal(np.sort(tails * size + heads), np.sort(heads * size + tails)))


def read_network(
    path: str | os.PathLike[str],
    directed: bool | None = None,
    *,
    format: Literal["edges", "matrix"] | None = None,
    header: bool | None = None,
    separator: Literal["space", "tab", "comma", "semicolon"] | None = None,
    encoding: str | None = None,
) -> Network:
    """Read an edge list, an adjacency matrix, GraphML, GML, GEXF, Pajek or Matrix Market.

    The file may be compressed or in an archive. Labels stay text. With `directed=None` the file
    must say which it is. The other options are needed only where the file is ambiguous, and the
    `InputError` then names the one to give. Self-loops, repeated edges, weights and further
    columns are dropped, with an `InputNotice` that counts them.
    """
    if not isinstance(path, str | os.PathLike) or "\0" in (name := os.fsdecode(path)):
        raise InputError(f"expected the path of a file, not {shown(repr(path))}")
    check_direction(directed)
    options = Options(format, header, separator, encoding)
    source = open_source(name, encoding)
    draft = _read(source, options, directed)
    if not np.size(draft.pairs) + np.size(draft.two_way):
        raise InputError(f"{name}: there are no edges in the file")
    # Escapes can spell what the result files cannot store.
    if unfit := re.search("[\0\ud800-\udfff]", "".join(map(str, draft.nodes))):
        raise InputError(f"{name}: a label has the character {unfit[0]!r}, which is not text")
    network, notices = simple_network(draft, directed, name)
    # SNAP heads some undirected networks "Directed graph", and lists each edge both ways.
    if directed is None and network.directed and network.edge_count and _all_mutual(network):
        source.note("every edge is mutual; if the network is undirected, give --undirected")
    for notice in (*source.notices, *notices):
        warnings.warn(notice, InputNotice, stacklevel=2)
    return network
