"""The formats that are read. A new one is a module with `recognises` and `read`, listed here."""

import re
from typing import Protocol

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.formats import gml, graphml_gexf, matrix_market, own_list, pajek
from motifwalk.network.formats.edge_list import read_edge_list
from motifwalk.network.formats.matrix import read_matrix
from motifwalk.network.formats.source.text import Source
from motifwalk.network.formats.table.comments import declared_in
from motifwalk.network.formats.table.rows import find_separator
from motifwalk.network.options import GIVE_EDGES, SEPARATORS, Options
from motifwalk.network.raw import RawNetwork


class Format(Protocol):
    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source, options: Options) -> RawNetwork: ...


# The first that recognises a file reads it. What none recognises is a table.
FORMATS: tuple[Format, ...] = (graphml_gexf, own_list, matrix_market, pajek, gml)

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


def _read_table(source: Source, options: Options) -> RawNetwork:
    declared = declared_in(source)
    mark = SEPARATORS[options.separator] if options.separator else find_separator(source)
    if options.format == "matrix" or (not options.format and declared.edges is None):
        kind = declared.directed if options.directed is None else options.directed
        if raw := read_matrix(source, mark, options, kind):
            if declared.directed is not None:
                raw.directed = declared.directed
            return raw
    return read_edge_list(source, mark, options, declared)


def read_source(source: Source, options: Options) -> RawNetwork:
    format = next((each for each in FORMATS if each.recognises(source)), None)
    if format is not graphml_gexf and source.text.count("\n") > limits.MAX_LINES:
        raise InputError(f"{source.name}: the lines are beyond the limit of {limits.MAX_LINES:,}")
    if format:
        return format.read(source, options)
    if not options.format:
        _refuse_other_formats(source)
    return _read_table(source, options)
