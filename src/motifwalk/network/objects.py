"""The Python objects that stand for a network."""

import sys
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network import adjacency, data_frames, libraries
from motifwalk.network.graph import Graph
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork
from motifwalk.network.sides import columns_as_sides


def _is(given: object, module: str, name: str) -> bool:
    """A library that made the object is already loaded, and the others need not be installed."""
    return isinstance(given, getattr(sys.modules.get(module), name, ()))


def _check_labels(labels: Iterable[Any]) -> None:
    for label in labels:
        if isinstance(label, str | int):
            continue
        # Only NaN and NaT differ from themselves. pandas' NA has no truth value.
        unequal = label != label
        if label is None or not isinstance(unequal, bool | np.bool_) or unequal:
            raise InputError(f"{label!r} is a missing value, and cannot be a node; drop its edges")


def from_edges(edges: Any, nodes: Iterable[Hashable], bipartite: bool) -> RawNetwork:
    if _is(edges, "pandas", "DataFrame"):
        table = data_frames.edges_of(edges, Options(directed=True))
        if edges.shape[1] > 2:
            raise InputError("from_edges takes two columns; pass the whole frame to from_graph")
        edges = [[table.nodes[end] for end in pair] for pair in np.asarray(table.pairs).tolist()]
    index = {label: number for number, label in enumerate(dict.fromkeys(nodes))}
    pairs = []
    for edge in edges.tolist() if isinstance(edges, np.ndarray) else edges:
        try:
            tail, head = [] if isinstance(edge, str) else edge
            pairs.append([index.setdefault(label, len(index)) for label in (tail, head)])
        except (TypeError, ValueError):
            raise InputError(f"an edge must be a pair of node labels, not {edge!r}") from None
    _check_labels(index)
    raw = RawNetwork(list(index), pairs, None)
    if bipartite:
        labels, raw.pairs, sides = columns_as_sides(raw.nodes, np.array(pairs, int).reshape(-1, 2))
        isolated = sorted(index.keys() - set(labels), key=index.__getitem__)
        raw.nodes, raw.sides = labels + isolated, np.pad(sides, (0, len(isolated)))
    return raw


def _from_graph(graph: Graph) -> RawNetwork:
    # Arcs from side 0 to side 1 are the only direction that a bipartite network can take.
    one_way, two_way = (graph.pairs, ()) if graph.directed or graph.bipartite else ((), graph.pairs)
    return RawNetwork(
        graph.nodes,
        one_way,
        graph.directed,
        two_way,
        sides=graph.sides,
        attributes=graph.node_attributes,
        format="a Network",
    )


def from_object(given: Any, options: Options) -> RawNetwork:
    if _is(given, "pandas", "DataFrame"):
        raw = data_frames.from_frame(given, options)
    elif options.columns is not None:
        raise InputError(f"only a DataFrame has columns to choose, not a {type(given).__name__}")
    elif isinstance(given, Graph):
        return _from_graph(given)
    elif _is(given, "networkx", "Graph"):
        raw = libraries.from_networkx(given)
    elif _is(given, "igraph", "Graph"):
        raw = libraries.from_igraph(given)
    elif isinstance(given, np.ndarray) or adjacency.is_sparse(given):
        raw = adjacency.from_matrix(given, options)
    else:
        raise InputError(
            "expected a motifwalk.Network, a networkx or igraph graph, an adjacency matrix or a "
            f"DataFrame, not a {type(given).__name__}; see read_network and Network.from_edges"
        )
    _check_labels(raw.nodes)
    return raw
