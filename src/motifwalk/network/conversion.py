"""To and from the graphs of networkx and igraph, and SciPy's sparse matrices."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from motifwalk.errors import InputError, InputNotice
from motifwalk.network.draft import Draft, check_direction, simple_network
from motifwalk.network.limits import check_size
from motifwalk.network.matrix import matrix_draft
from motifwalk.network.value import Network


def _graph_draft(
    nodes: list[Any], pairs: list[Any], directed: bool, weights: Iterable[object]
) -> Draft:
    weighted = sum(w is not None and not (np.isscalar(w) and w == 1) for w in weights)
    one_way, two_way = (pairs, []) if directed else ([], pairs)
    return Draft(nodes, one_way, directed, two_way, {"weights": weighted})


def networkx_draft(graph: Any) -> Draft:
    index = {label: number for number, label in enumerate(graph)}
    return _graph_draft(
        list(index),
        [(index[tail], index[head]) for tail, head in graph.edges()],
        graph.is_directed(),
        (data.get("weight", data.get("value")) for _, _, data in graph.edges(data=True)),
    )


def _igraph_draft(graph: Any) -> Draft:
    nodes = graph.vs["name"] if "name" in graph.vs.attributes() else list(range(graph.vcount()))
    if len(set(nodes)) < len(nodes):
        raise InputError("some vertices share a name; rename them, or delete the attribute 'name'")
    weights = graph.es["weight"] if "weight" in graph.es.attributes() else ()
    return _graph_draft(nodes, graph.get_edgelist(), graph.is_directed(), weights)


def _sparse_draft(matrix: Any, directed: bool | None) -> Draft:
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
    draft = matrix_draft(range(matrix.shape[0]), pairs, entries.data, directed)
    draft.directed = draft.directed or directed
    return draft


def as_network(graph: object, directed: bool | None = None) -> Network:
    """Call this straight from a public function, so that notices point at the user's line."""
    check_direction(directed)
    # A library that made the graph is already loaded, and the others need not be installed.
    networkx, igraph, sparse = map(sys.modules.get, ("networkx", "igraph", "scipy.sparse"))
    if isinstance(graph, Network):
        if directed in (None, graph.directed):
            return graph
        draft = _graph_draft(list(graph.nodes), graph.pairs.tolist(), graph.directed, ())
    elif networkx and isinstance(graph, networkx.Graph):
        draft = networkx_draft(graph)
    elif igraph and isinstance(graph, igraph.Graph):
        draft = _igraph_draft(graph)
    elif sparse and sparse.issparse(graph):
        draft = _sparse_draft(graph, directed)
    else:
        raise InputError(
            "expected a motifwalk.Network, a networkx or igraph graph or a SciPy sparse matrix, "
            f"not a {type(graph).__name__}; see read_network and Network.from_edges"
        )
    network, notices = simple_network(draft, directed, "the graph")
    for notice in notices:
        warnings.warn(notice, InputNotice, stacklevel=3)
    return network


def to_networkx(network: Network) -> Any:
    import networkx as nx

    graph = nx.DiGraph() if network.directed else nx.Graph()
    graph.add_nodes_from((label, {}) for label in network.nodes)
    graph.add_edges_from(network.edges)
    return graph


def to_igraph(network: Network) -> Any:
    import igraph

    graph = igraph.Graph(network.node_count, network.pairs.tolist(), directed=network.directed)
    if network.nodes != tuple(range(network.node_count)):
        graph.vs["name"] = list(network.nodes)
    return graph


def to_scipy(network: Network) -> Any:
    from scipy.sparse import csr_array

    pairs = network.pairs
    tails, heads = (pairs if network.directed else np.concatenate([pairs, pairs[:, ::-1]])).T
    ones = np.ones(len(tails), dtype=np.int64)
    return csr_array((ones, (tails, heads)), shape=(network.node_count, network.node_count))
