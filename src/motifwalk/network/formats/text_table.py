"""Rows of cells, which are an edge list or a matrix. Any text that is nothing else is this."""

from dataclasses import replace

from motifwalk.network.formats import foreign
from motifwalk.network.formats.edge_list import read_edge_list
from motifwalk.network.formats.matrix import read_matrix
from motifwalk.network.formats.source.text import Source
from motifwalk.network.formats.table.comments import declared_in
from motifwalk.network.formats.table.rows import find_separator
from motifwalk.network.options import SEPARATORS, Options
from motifwalk.network.raw import RawNetwork


def recognises(source: Source, options: Options) -> bool:
    return True


def read(source: Source, options: Options) -> RawNetwork:
    if not options.format:
        foreign.refuse_text(source)
    return read_rows(source, options)


def read_rows(source: Source, options: Options) -> RawNetwork:
    declared = declared_in(source)
    mark = SEPARATORS[options.separator] if options.separator else find_separator(source)
    unsaid = not options.format and declared.edges is None and options.columns is None
    if unsaid or options.format in ("matrix", "incidence"):
        implied = replace(
            options,
            directed=declared.directed if options.directed is None else options.directed,
            bipartite=declared.bipartite or options.bipartite,
        )
        if raw := read_matrix(source, mark, implied):
            if declared.directed is not None:
                raw.directed, raw.why_directed = declared.directed, "as it declares"
            return raw
    return read_edge_list(source, mark, options, declared)


def read_cells(source: Source, options: Options) -> RawNetwork:
    """For a source whose lines `quoted_line` made."""
    return read_rows(source, replace(options, separator="comma"))
