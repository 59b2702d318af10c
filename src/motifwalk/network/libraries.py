"""To and from the graphs of networkx and igraph, and SciPy's sparse matrices."""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.adjacency import from_entries
from motifwalk.network.graph import Graph
from motifwalk.network.limits import check_size
from motifwalk.network.raw import RawNetwork


def _from_pairs(
    nodes: list[Any], pairs: list[Any], directed: bool, weights: Iterable[object]
) -> RawNetwork:
    weighted = sum(w is not None and not (np.isscalar(w) and w == 1) for w in weights)
    one_way, two_way = (pairs, []) if directed else ([], pairs)
    return RawNetwork(nodes, one_way, directed, two_way, {"weights": weighted})


def from_networkx(graph: Any) -> RawNetwork:
    index = {label: number for number, label in enumerate(graph)}
    return _from_pairs(
        list(index),
        [(index[tail], index[head]) for tail, head in graph.edges()],
        graph.is_directed(),
        (data.get("weight", data.get("value")) for _, _, data in graph.edges(data=True)),
    )


def _from_igraph(graph: Any) -> RawNetwork:
    nodes = graph.vs["name"] if "name" in graph.vs.attributes() else list(range(graph.vcount()))
    if len(set(nodes)) < len(nodes):
        raise InputError("some vertices share a name; rename them, or delete the attribute 'name'")
    weights = graph.es["weight"] if "weight" in graph.es.attributes() else ()
    return _from_pairs(nodes, graph.get_edgelist(), graph.is_directed(), weights)


def _from_sparse(matrix: Any, directed: bool | None) -> RawNetwork:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    check_size("the matrix", matrix.shape[0])
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if np.isnan(entries.data).any():
        raise InputError("the matrix has NaN in it, which is neither an edge nor none")
    if directed is None:
        pattern = entries.astype(bool)
        directed = bool((pattern != pattern.T).nnz)
    pairs = np.column_stack([entries.row, entries.col])
    raw = from_entries(range(matrix.shape[0]), pairs, entries.data, directed)
    raw.directed = raw.directed or directed
    return raw


def from_object(graph: object, directed: bool | None) -> RawNetwork:
    # A library that made the graph is already loaded, and the others need not be installed.
    networkx, igraph, sparse = map(sys.modules.get, ("networkx", "igraph", "scipy.sparse"))
    if isinstance(graph, Graph):
        raw = _from_pairs(list(graph.nodes), graph.pairs.tolist(), graph.directed, ())
    elif networkx and isinstance(graph, networkx.Graph):
        raw = from_networkx(graph)
    elif igraph and isinstance(graph, igraph.Graph):
        raw = _from_igraph(graph)
    elif sparse and sparse.issparse(graph):
        raw = _from_sparse(graph, directed)
    else:
        raise InputError(
            "expected a motifwalk.Network, a networkx or igraph graph or a SciPy sparse matrix, "
            f"not a {type(graph).__name__}; see read_network and Network.from_edges"
        )
    return raw


def to_networkx(network: Graph) -> Any:
    import networkx as nx

    graph = nx.DiGraph() if network.directed else nx.Graph()
    graph.add_nodes_from((label, {}) for label in network.nodes)
    graph.add_edges_from(network.edges)
    return graph


def to_igraph(network: Graph) -> Any:
    import igraph

    graph = igraph.Graph(network.node_count, network.pairs.tolist(), directed=network.directed)
    if network.nodes != tuple(range(network.node_count)):
        graph.vs["name"] = list(network.nodes)
    return graph


def to_scipy(network: Graph) -> Any:
    from scipy.sparse import csr_array

    pairs = network.pairs
    tails, heads = (pairs if network.directed else np.concatenate([pairs, pairs[:, ::-1]])).T
    ones = np.ones(len(tails), dtype=np.int64)
    return csr_array((ones, (tails, heads)), shape=(network.node_count, network.node_count))
