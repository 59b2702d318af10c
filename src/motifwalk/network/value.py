"""The Network value."""

import hashlib
import os
import warnings
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from motifwalk.errors import InputError, InputNotice
from motifwalk.network import libraries
from motifwalk.network.graph import Graph, faults
from motifwalk.network.raw import check_direction, simplified
from motifwalk.network.writing import write_network


class Network(Graph):
    """An immutable simple graph whose nodes keep the user's own labels.

    Make one with `read_network`, `Network.from_edges` or `Network.from_graph`. Two networks are
    equal when they have the same kind, the same labels and the same edges, in any order.
    """

    __slots__ = ()

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Iterable[Hashable]],
        directed: bool,
        *,
        nodes: Iterable[Hashable] = (),
    ) -> "Network":
        """The network with these pairs of labels as edges; `nodes` may add isolated nodes.

        A self-loop or a repeated edge raises `InputError`.
        """
        if not isinstance(directed, bool | np.bool_):
            raise InputError(f"directed must be True or False, not {directed!r}")
        index = {label: number for number, label in enumerate(dict.fromkeys(nodes))}
        pairs = []
        for edge in edges.tolist() if isinstance(edges, np.ndarray) else edges:
            try:
                tail, head = () if isinstance(edge, str) else edge
                pairs.append([index.setdefault(label, len(index)) for label in (tail, head)])
            except (TypeError, ValueError):
                raise InputError(f"an edge must be a pair of node labels, not {edge!r}") from None
        network = cls(list(index), pairs, bool(directed))
        for fault, where in zip(("a self-loop", "repeated"), faults(network), strict=True):
            if where.any():
                edge = network.edges[int(where.argmax())]
                raise InputError(f"the edge {edge!r} is {fault}; the network must be simple")
        return network

    @staticmethod
    def from_graph(graph: object, directed: bool | None = None) -> "Network":
        """The network of a networkx or igraph graph, or of a SciPy sparse adjacency matrix.

        Unless `directed` says otherwise, a graph keeps its kind, and a matrix is undirected if
        its entries lie symmetrically. Self-loops, repeated edges and weights are dropped, with
        an `InputNotice` that counts them.
        """
        return as_network(graph, directed)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` or `DiGraph` with these labels."""
        return libraries.to_networkx(self)

    def to_igraph(self) -> Any:
        """An `igraph.Graph`. Labels other than 0, 1, 2, ... become the attribute `name`."""
        return libraries.to_igraph(self)

    def to_scipy(self) -> Any:
        """The adjacency matrix as a `csr_array`, in the order of `nodes`. Rows are tails."""
        return libraries.to_scipy(self)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write GraphML if the name ends in .graphml, and otherwise an edge list."""
        write_network(self, Path(path))

    def _identity(self) -> Hashable:
        edges = self.edges if self._directed else map(frozenset, self.edges)
        return self._directed, frozenset(self._nodes), frozenset(edges)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        kind = "directed" if self._directed else "undirected"
        return f"<Network: {kind}, {self.node_count} nodes, {self.edge_count} edges>"


def as_network(given: object, directed: bool | None = None) -> Network:
    """Call this straight from a public function, so that notices point at the user's line."""
    check_direction(directed)
    if isinstance(given, Network) and directed in (None, given.directed):
        return given
    graph, notices = simplified(libraries.from_object(given, directed), directed, "the graph")
    for notice in notices:
        warnings.warn(notice, InputNotice, stacklevel=3)
    return Network(graph.nodes, graph.pairs, graph.directed)


def fingerprint(network: Network) -> str:
    """A SHA-256 of the kind, the labels and the edges, in their order."""
    digest = hashlib.sha256(repr((network.directed, [str(n) for n in network.nodes])).encode())
    digest.update(network.pairs.astype("<i4").tobytes())
    return digest.hexdigest()
