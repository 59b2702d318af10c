"""To and from the graphs of networkx and igraph, and to SciPy's sparse matrices."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.graph import Graph, distinct_labels
from motifwalk.network.raw import RawNetwork
from motifwalk.network.sides import OWN_KEY, sides_by_attribute, tell_apart, two_classes

_NODES_ARE, _SIDE_AND_LABEL = "nodes_are", "(side, label)"


def _from_pairs(
    nodes: list[Any], pairs: list[Any], directed: bool, weights: Iterable[object]
) -> RawNetwork:
    weighted = sum(w is not None and not (np.isscalar(w) and w == 1) for w in weights)
    one_way, two_way = (pairs, []) if directed else ([], pairs)
    return RawNetwork(nodes, one_way, directed, two_way, {"weights": weighted})


def from_networkx(graph: Any) -> RawNetwork:
    index = {label: number for number, label in enumerate(graph)}
    pairs = [(index[tail], index[head]) for tail, head in graph.edges()]
    weights = (data.get("weight", data.get("value")) for _, _, data in graph.edges(data=True))
    raw = _from_pairs(list(index), pairs, graph.is_directed(), weights)
    raw.format, raw.attributes = "a networkx graph", [dict(data) for data in graph.nodes.values()]
    # `to_networkx` makes the nodes (side, label) where a label stands on both sides.
    if all(isinstance(node, tuple) and len(node) == 2 for node in index):
        sides = sides_by_attribute(raw.attributes, np.array(pairs, int).reshape(-1, 2), False)[0]
        labels = [label for _, label in index]
        paired = sides is not None and [side for side, _ in index] == sides.tolist()
        if paired and graph.graph.get(_NODES_ARE) == _SIDE_AND_LABEL:
            raw.nodes, raw.sides = labels, sides
    return raw


def from_igraph(graph: Any) -> RawNetwork:
    keys, pairs = graph.vs.attributes(), graph.get_edgelist()
    nodes = graph.vs["name"] if "name" in keys else list(range(graph.vcount()))
    weights = graph.es["weight"] if "weight" in graph.es.attributes() else ()
    raw = _from_pairs(nodes, pairs, graph.is_directed(), weights)
    raw.format = "an igraph graph"
    if set(keys) - {"name"}:
        raw.attributes = [vertex.attributes() for vertex in graph.vs]
    if not tell_apart(nodes, None):
        ends = np.array(pairs, int).reshape(-1, 2)
        raw.sides = sides_by_attribute(raw.attributes, ends, False)[0]
        if not tell_apart(nodes, raw.sides):
            raise InputError(
                "some vertices share a name; rename them, or delete the attribute 'name'"
            )
    return raw


def _attributes(network: Graph, key: str, kind: type) -> list[dict[Any, Any]]:
    """A copy of each node's attributes, with its side under `key` in the library's own way."""
    attributes = [dict(each) for each in network.node_attributes or [{}] * network.node_count]
    if network.sides is None:
        return attributes
    if network.directed:
        for each, side in zip(attributes, network.sides.tolist(), strict=True):
            each[OWN_KEY] = side
    own = two_classes(attributes, key)
    if not (own and len(np.unique(own[0] ^ network.sides)) == 1):  # the user's own values stay
        for each, side in zip(attributes, network.sides.tolist(), strict=True):
            each[key] = kind(side)
    elif key == "type" and not own[1]:
        for each, side in zip(attributes, network.sides.tolist(), strict=True):
            each["bipartite"] = side
    return attributes


def to_networkx(network: Graph) -> Any:
    import networkx as nx

    graph = nx.DiGraph() if network.directed else nx.Graph()
    labels = distinct_labels(network)
    if labels is not network.nodes:
        graph.graph[_NODES_ARE] = _SIDE_AND_LABEL
    graph.add_nodes_from(zip(labels, _attributes(network, "bipartite", int), strict=True))
    graph.add_edges_from((labels[tail], labels[head]) for tail, head in network.pairs.tolist())
    return graph


def to_igraph(network: Graph) -> Any:
    import igraph

    graph = igraph.Graph(network.node_count, network.pairs.tolist(), directed=network.directed)
    attributes = _attributes(network, "type", bool)
    keys: dict[Hashable, None] = {key: None for each in attributes for key in each}
    for key in keys:
        graph.vs[str(key)] = [each.get(key) for each in attributes]
    if network.nodes != tuple(range(network.node_count)):
        graph.vs["name"] = list(network.nodes)
    return graph


def to_scipy(network: Graph) -> Any:
    from scipy.sparse import csr_array

    pairs = network.pairs
    tails, heads = (pairs if network.directed else np.concatenate([pairs, pairs[:, ::-1]])).T
    ones = np.ones(len(tails), dtype=np.int64)
    return csr_array((ones, (tails, heads)), shape=(network.node_count, network.node_count))
