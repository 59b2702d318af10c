"""Reading a network from a file, in whichever format its contents show."""

import os
import re
import warnings
from typing import Literal

import numpy as np

from motifwalk.errors import InputError, InputNotice
from motifwalk.network.formats.registry import read_source
from motifwalk.network.formats.source.text import open_source, shown
from motifwalk.network.options import Options
from motifwalk.network.raw import check_direction, simplified
from motifwalk.network.value import Network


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
    options = Options(directed, format, header, separator, encoding)
    source = open_source(name, encoding)
    raw = read_source(source, options)
    if not np.size(raw.pairs) + np.size(raw.two_way):
        raise InputError(f"{name}: there are no edges in the file")
    # Escapes can spell what the result files cannot store.
    if unfit := re.search("[\0\ud800-\udfff]", "".join(map(str, raw.nodes))):
        raise InputError(f"{name}: a label has the character {unfit[0]!r}, which is not text")
    graph, notices = simplified(raw, directed, name)
    network = Network(graph.nodes, graph.pairs, graph.directed)
    # SNAP heads some undirected networks "Directed graph", and lists each edge both ways.
    if directed is None and network.directed and network.edge_count and _all_mutual(network):
        source.note("every edge is mutual; if the network is undirected, give --undirected")
    for notice in (*source.notices, *notices):
        warnings.warn(notice, InputNotice, stacklevel=2)
    return network
