"""The Network value."""

import hashlib
import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from motifwalk.errors import InputError, InputNotice
from motifwalk.network import libraries, objects
from motifwalk.network.degrees import realisation
from motifwalk.network.graph import Graph, distinct_labels, faults
from motifwalk.network.group_table import numbered_groups
from motifwalk.network.options import Columns, Options
from motifwalk.network.raw import simplified
from motifwalk.network.writing import write_network


class Network(Graph):
    """An immutable simple graph whose nodes keep the user's own labels.

    Make one with `read_network`, `Network.from_edges` or `Network.from_graph`. Two networks are
    equal when they have the same kind, the same labels, sides, groups and edges, in any order.
    """

    __slots__ = ()

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Iterable[Hashable]],
        directed: bool,
        *,
        nodes: Iterable[Hashable] = (),
        bipartite: bool = False,
    ) -> "Network":
        """The network with these pairs of labels as edges; `nodes` may add isolated nodes.

        With `bipartite=True` each edge leads from side 0 to side 1, a label on both sides is two
        nodes, and isolated nodes go on side 0. A self-loop, a repeated edge, or None or NaN as a
        label raises `InputError`.
        """
        for name, value in (("directed", directed), ("bipartite", bipartite)):
            if not isinstance(value, bool | np.bool_):
                raise InputError(f"{name} must be True or False, not {value!r}")
        raw = objects.from_edges(edges, nodes, bool(bipartite))
        network = cls(raw.nodes, raw.pairs, bool(directed), sides=raw.sides)
        for fault, where in zip(("a self-loop", "repeated"), faults(network), strict=True):
            if where.any():
                edge = network.edges[int(where.argmax())]
                raise InputError(f"the edge {edge!r} is {fault}; the network must be simple")
        return network

    @staticmethod
    def from_graph(
        graph: object,
        directed: bool | None = None,
        *,
        columns: Columns | None = None,
        bipartite: bool | None = None,
    ) -> "Network":
        """The network of a networkx or igraph graph, an adjacency matrix, or a DataFrame.

        The matrix may be NumPy's, SciPy's, or a DataFrame with names. Any other DataFrame has a
        row for each edge, in the two `columns` if its headings leave a doubt. Unless `directed`
        says otherwise, a graph keeps its kind, a matrix is undirected if its entries lie
        symmetrically, and rows are directed if their headings are, as `source` and `target` are.
        A graph is bipartite if it has networkx's attribute `bipartite` or igraph's `type`;
        `bipartite=True` makes two sides of two columns, or of a matrix's rows and columns.
        Self-loops, repeated edges and weights are dropped, with an `InputNotice` that counts them.
        """
        return as_network(graph, Options(directed, columns=columns, bipartite=bipartite))

    @classmethod
    def from_degrees(
        cls,
        degrees: Iterable[int] | Iterable[Iterable[int]],
        in_degrees: Iterable[int] | None = None,
    ) -> "Network":
        """One network with these degrees on the nodes 0, 1, 2, ...; it is far from random.

        Out-degrees and in-degrees, as two arguments or as a pair, make it directed. Degrees that
        no simple graph has raise `InputError` with the reason.
        """
        size, pairs, directed = realisation(degrees, in_degrees)
        return cls(range(size), pairs, directed)

    def with_groups(self, groups: Mapping[Any, Hashable] | str | os.PathLike[str]) -> "Network":
        """The same network, whose random ones keep the number of edges between each two groups.

        `groups` maps each label to its group, or is a file with those two columns.
        """
        return Network(
            self.nodes,
            self.pairs,
            self.directed,
            sides=self.sides,
            groups=numbered_groups(self, groups),
            attributes=self.node_attributes,
            provenance=self.provenance,
        )

    def to_networkx(self) -> Any:
        """A `networkx.Graph` or `DiGraph` with these labels and the nodes' attributes.

        Sides become the attribute `bipartite`. If a label stands on both sides, every node is the
        pair (side, label).
        """
        return libraries.to_networkx(self)

    def to_igraph(self) -> Any:
        """An `igraph.Graph`. Labels other than 0, 1, 2, ... become the attribute `name`.

        The nodes keep their attributes, and sides become the attribute `type`.
        """
        return libraries.to_igraph(self)

    def to_scipy(self) -> Any:
        """The adjacency matrix as a `csr_array`, in the order of `nodes`. Rows are tails."""
        return libraries.to_scipy(self)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write GraphML if the name ends in .graphml, and otherwise an edge list."""
        write_network(self, Path(path))

    def _identity(self) -> Hashable:
        if self._sides is not None:
            nodes = frozenset(zip(self._sides.tolist(), self._nodes, strict=True))
            return self._directed, "bipartite", nodes, frozenset(self.edges)
        edges = self.edges if self._directed else map(frozenset, self.edges)
        return self._directed, frozenset(self._nodes), frozenset(edges)

    def _partition(self) -> set[frozenset[Hashable]]:
        members: dict[int, list[Hashable]] = {}
        if self._groups is not None:
            for label, group in zip(distinct_labels(self), self._groups.tolist(), strict=True):
                members.setdefault(group, []).append(label)
        return set(map(frozenset, members.values()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return False
        return self._identity() == other._identity() and self._partition() == other._partition()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        kind = "directed" if self._directed else "undirected"
        kind += ", bipartite" * self.bipartite
        return f"<Network: {kind}, {self.node_count} nodes, {self.edge_count} edges>"


def network_of(graph: Graph) -> Network:
    return Network._from(graph, graph.pairs, graph.provenance)


def as_network(given: object, options: Options | None = None) -> Network:
    """Call this straight from a public function, so that notices point at the user's line."""
    options = options or Options()
    if (
        isinstance(given, Network)
        and options.directed in (None, given.directed)
        and options.bipartite in (None, given.bipartite)
        and options.columns is None
    ):
        return given
    raw = objects.from_object(given, options)
    graph, notices = simplified(raw, options, "the graph")
    for notice in [f"the graph: {graph.provenance}"] * raw.chosen + notices:
        warnings.warn(notice, InputNotice, stacklevel=3)
    network = network_of(graph)
    if isinstance(given, Network) and given.groups is not None:
        return network.with_groups(dict(zip(distinct_labels(given), given.groups, strict=True)))
    return network


def fingerprint(network: Network) -> str:
    """A SHA-256 of the kind, the labels, the edges and any sides and groups, in their order."""
    digest = hashlib.sha256(repr((network.directed, [str(n) for n in network.nodes])).encode())
    digest.update(network.pairs.astype("<i4").tobytes())
    if network.sides is not None:
        digest.update(b"sides" + network.sides.tobytes())
    if network.groups is not None:
        digest.update(b"groups" + network.groups.astype("<i4").tobytes())
    return digest.hexdigest()
