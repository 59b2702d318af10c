"""Networks as the files that other programs write, and what reading them must give."""

import warnings

import networkx as nx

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
