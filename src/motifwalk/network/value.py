"""The Network value."""

import hashlib
import os
from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motifwalk.errors import InputError


class Network:
    """An immutable simple graph whose nodes keep the user's own labels.

    Make one with `read_network`, `Network.from_edges` or `Network.from_graph`. Two networks are
    equal when they have the same kind, the same labels and the same edges, in any order.
    """

    __slots__ = ("_directed", "_nodes", "_pairs")

    def __init__(self, nodes: Sequence[Hashable], pairs: ArrayLike, directed: bool) -> None:
        self._nodes = tuple(nodes)
        self._pairs = np.array(pairs, dtype=np.int32).reshape(-1, 2)
        self._pairs.flags.writeable = False
        self._directed = directed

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
        from motifwalk.network.conversion import as_network

        return as_network(graph, directed)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` or `DiGraph` with these labels."""
        from motifwalk.network.conversion import to_networkx

        return to_networkx(self)

    def to_igraph(self) -> Any:
        """An `igraph.Graph`. Labels other than 0, 1, 2, ... become the attribute `name`."""
        from motifwalk.network.conversion import to_igraph

        return to_igraph(self)

    def to_scipy(self) -> Any:
        """The adjacency matrix as a `csr_array`, in the order of `nodes`. Rows are tails."""
        from motifwalk.network.conversion import to_scipy

        return to_scipy(self)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write GraphML if the name ends in .graphml, and otherwise an edge list."""
        from motifwalk.network.writing import write_network

        write_network(self, Path(path))

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The node labels."""
        return self._nodes

    @property
    def edges(self) -> list[tuple[Hashable, Hashable]]:
        """The edges as pairs of node labels."""
        return [(self._nodes[tail], self._nodes[head]) for tail, head in self._pairs.tolist()]

    @property
    def pairs(self) -> NDArray[np.int32]:
        """The edges as rows of two positions in `nodes`."""
        return self._pairs

    @property
    def node_count(self) -> int:
        return len(self._nodes)

    @property
    def edge_count(self) -> int:
        return len(self._pairs)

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


def faults(network: Network) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which edges are self-loops, and which others repeat an earlier edge."""
    pairs = network.pairs if network.directed else np.sort(network.pairs, axis=1)
    keys = pairs[:, 0].astype(np.int64) * network.node_count + pairs[:, 1]
    loops = pairs[:, 0] == pairs[:, 1]
    repeats = ~loops
    repeats[np.unique(keys, return_index=True)[1]] = False
    return loops, repeats


def fingerprint(network: Network) -> str:
    """A SHA-256 of the kind, the labels and the edges, in their order."""
    digest = hashlib.sha256(repr((network.directed, [str(n) for n in network.nodes])).encode())
    digest.update(network.pairs.astype("<i4").tobytes())
    return digest.hexdigest()
