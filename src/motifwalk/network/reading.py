"""Reading a network from a file, in whichever format its contents show."""

import os
import re
import warnings
from typing import Literal

import numpy as np

from motifwalk.errors import InputError, InputNotice
from motifwalk.network.formats.registry import read_source
from motifwalk.network.formats.source.text import open_source, shown
from motifwalk.network.graph import all_mutual
from motifwalk.network.options import Columns, Options
from motifwalk.network.raw import simplified
from motifwalk.network.value import Network, network_of


def read_file(path: str | os.PathLike[str], options: Options, *, summary: bool) -> Network:
    """With `summary`, a notice says how the file was read even if there was no other way."""
    if not isinstance(path, str | os.PathLike) or "\0" in (name := os.fsdecode(path)):
        raise InputError(f"expected the path of a file, not {shown(repr(path))}")
    source = open_source(name, options.encoding)
    raw = read_source(source, options)
    if not np.size(raw.pairs) + np.size(raw.two_way):
        raise InputError(f"{name}: there are no edges in the file")
    # Escapes can spell what the result files cannot store.
    if unfit := re.search("[\0\ud800-\udfff]", "".join(map(str, raw.nodes))):
        raise InputError(f"{name}: a label has the character {unfit[0]!r}, which is not text")
    graph, notices = simplified(raw, options, name)
    if summary or raw.chosen:
        source.notices.insert(0, f"{name}: {graph.provenance}")
    # SNAP heads some undirected networks "Directed graph", and lists each edge both ways.
    unsure = options.directed is None and graph.directed and graph.edge_count
    if unsure and all_mutual(graph.pairs, graph.node_count):
        source.note("every edge is mutual; if the network is undirected, give --undirected")
    for notice in (*source.notices, *notices):
        warnings.warn(notice, InputNotice, stacklevel=3)
    return network_of(graph)


def read_network(
    path: str | os.PathLike[str],
    directed: bool | None = None,
    *,
    format: Literal["edges", "matrix", "incidence", "sif", "metis"] | None = None,
    header: bool | None = None,
    separator: Literal["space", "tab", "comma", "semicolon", "bar"] | None = None,
    encoding: str | None = None,
    columns: Columns | None = None,
    bipartite: bool | None = None,
) -> Network:
    """Read a table of edges, a matrix, or the file of a graph program; see docs/formats.md.

    The file may be compressed or in an archive. Labels stay text. With `directed=None` the file
    must say which it is. `columns` names the edge's two columns, by heading or by number from 1.
    With `bipartite=True` those two are the sides of a bipartite network. The other options are
    needed only where the file is ambiguous, and the `InputError` then names the one to give.
    Self-loops, repeated edges, weights and further columns are dropped, with an `InputNotice`
    that counts them. The network's `provenance` says how it was read.
    """
    options = Options(directed, format, header, separator, encoding, columns, bipartite)
    return read_file(path, options, summary=False)
