"""The graphs that share a network's degrees, and the way between a Network and the kernel."""

import math
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from motifwalk.errors import InputError
from motifwalk.kernel.graph import stubs
from motifwalk.kernel.graph.stubs import LISTS, ROWS, Graph
from motifwalk.kernel.graph.triangles import TALLY_SIZE, tally_triangles
from motifwalk.kernel.graph.vectors import BLOCK_NODES, BLOCK_WORDS, MOST_IN_ROW
from motifwalk.kernel.nulls import null_model_of
from motifwalk.model.motifs.triads import MUTUAL_GAIN, TRIANGLE_CENSUS, wedge_census
from motifwalk.model.settings import NULL
from motifwalk.network.value import Network

Matching = NDArray[np.int32]
Entry = TypeVar("Entry", bound=np.generic)

LARGEST_BIT_MATRIX_BYTES = 8 << 20
WORDS_PER_STUB = 64  # at most, in the row of a node with a long list
# Beyond this, a row is slower than a list that is short enough to search.
CACHED_ROW_BYTES = 1 << 20
MOST_HUBS = 128
_CENSUS_BY_TALLY = np.vstack([TRIANGLE_CENSUS.reshape(4**3, -1), MUTUAL_GAIN])


def _aligned(size: int, kind: type[Entry]) -> NDArray[Entry]:
    """An array that starts on a cache line, so that no node or block of a row straddles two."""
    room = np.empty(size + 64, dtype=kind)
    return room[-room.ctypes.data % 64 // room.itemsize :][:size]


class Ensemble:
    """The arrays that every graph with these degrees has in common."""

    def __init__(
        self,
        network: Network,
        null: str = NULL,
        layout: int | None = None,
        longest_list: int = stubs.LONGEST_LIST,
        most_rows: int | None = None,
    ) -> None:
        if not network.edge_count:
            raise InputError("the network has no edges, so there is nothing to sample")
        self.network = network
        self.directed, self.null = network.directed, null
        self.null_model = null_model_of(null, network)
        size, edges = network.node_count, network.edge_count
        ends = network.pairs.T.ravel()  # all tails, then all heads
        degree = np.bincount(ends, minlength=size)
        out_degree = np.bincount(ends[:edges], minlength=size) if self.directed else degree
        self.degrees = out_degree, degree - out_degree if self.directed else degree

        end_of_stub = np.argsort(ends, kind="stable")
        stub_of_end = np.argsort(end_of_stub)
        self.owner = ends[end_of_stub]
        self.observed: Matching = np.roll(stub_of_end, edges)[end_of_stub].astype(np.int32)
        self.out_stubs = np.sort(stub_of_end[: edges * self.directed]).astype(np.int32)

        self.words = -(-size // BLOCK_NODES) * BLOCK_WORDS * (1 + self.directed)
        self.neighbour_degree = float(degree @ degree / degree.sum())
        self.layout = self._best_layout(degree) if layout is None else layout
        self.is_large = size >= stubs.LARGE_FROM
        rowed = self._with_rows(degree, longest_list)[:most_rows]
        self.row_count = size if self.layout == ROWS else len(rowed)
        # Tables at most half full keep the probes short.
        slots = 1 << np.ceil(np.log2(np.maximum(2 * degree, 1))).astype(np.int64)
        slots *= degree > longest_list
        slots[rowed] = 0
        self.slot_count = int(slots.sum()) if self.layout == LISTS else 0
        self.nodes = np.zeros((size, stubs.NODE_COLUMNS), dtype=np.int32)
        self.nodes[:, stubs.FIRST_STUB] = np.cumsum(degree) - degree
        self.nodes[:, stubs.OUT_DEGREE] = out_degree
        self.nodes[:, stubs.DEGREE] = degree
        self.nodes[:, stubs.FIRST_SLOT] = np.cumsum(slots) - slots
        self.nodes[:, stubs.SLOT_MASK] = slots - 1
        self.nodes[:, stubs.ROW] = -1
        self.nodes[rowed, stubs.ROW] = self.words * np.arange(len(rowed))
        self.largest_degree = int(degree.max(initial=0))
        # Nodes of one class are interchangeable, so what is learnt of one holds for all.
        kind, base = self.null_model.node_kinds(network), self.largest_degree + 1
        self.class_of = np.unique((kind * base + out_degree) * base + degree, return_inverse=True)[
            1
        ]
        self.class_stubs = np.array([np.bincount(self.class_of, side) for side in self.degrees])

    @cached_property
    def by_degree(self) -> NDArray[np.int32]:
        """[way, place]: the nodes in order of out-degree, of in-degree and of their product."""
        (out_degree, in_degree), kind = self.degrees, self.null_model.node_kinds(self.network)
        keys = [out_degree, in_degree, out_degree * in_degree][: 1 + 2 * self.directed]
        kinds = np.broadcast_to(kind, out_degree.shape)
        return np.array(
            [np.lexsort((out_degree + in_degree, key, kinds)) for key in keys], np.int32
        )

    @cached_property
    def place_by_degree(self) -> NDArray[np.int32]:
        """[way, node]"""
        return np.argsort(self.by_degree, axis=1).astype(np.int32)

    @cached_property
    def hubs(self) -> int:
        """How many nodes of highest degree could each be linked to two thirds of those above it.

        These may form a dense core. At least as many stubs are left to the other nodes. There are
        none in a directed graph, or where the nodes are of several kinds.
        """
        if self.directed or self.null_model.node_kinds(self.network).any():
            return 0
        degrees = self.degrees[0][self.by_degree[0, ::-1][:MOST_HUBS]]
        fits = 3 * degrees >= 2 * np.arange(len(degrees))
        return int((fits & (2 * np.cumsum(degrees) <= len(self.owner))).sum())

    @cached_property
    def hub_bits(self) -> NDArray[np.int64]:
        """The `hubs` as an undirected row."""
        is_hub = np.zeros(64 * self.words, dtype=bool)
        is_hub[self.by_degree[0, ::-1][: self.hubs]] = True
        return np.packbits(is_hub, bitorder="little").view("<i8").astype(np.int64)

    @cached_property
    def logarithms(self) -> NDArray[np.float64]:
        """Up to the largest degree, with NaN for 0. NumPy's last digit varies by processor."""
        return np.array([math.nan, *map(math.log, range(1, self.largest_degree + 1))])

    def _best_layout(self, degree: NDArray[np.int64]) -> int:
        if 8 * self.words * len(degree) > LARGEST_BIT_MATRIX_BYTES:
            return LISTS
        return ROWS if len(degree) <= 1024 * self.neighbour_degree else LISTS

    def _with_rows(self, degree: NDArray[np.int64], longest_list: int) -> NDArray[np.int64]:
        """The hubs for whom a row of bits is worth its memory, the largest first."""
        (hubs,) = np.nonzero((2 * degree > longest_list) & (WORDS_PER_STUB * degree >= self.words))
        hubs = hubs[degree[hubs] <= MOST_IN_ROW]
        hubs = hubs[np.argsort(-degree[hubs], kind="stable")]
        room = np.where(degree[hubs] > longest_list, LARGEST_BIT_MATRIX_BYTES, CACHED_ROW_BYTES)
        return hubs[8 * self.words * np.arange(1, len(hubs) + 1) <= room]

    def graph(self, matching: Matching) -> Graph:
        """A graph for the kernel to work on, with its own copy of the matching."""
        short = self.layout == ROWS and len(self.nodes) <= BLOCK_NODES
        variant = next(
            variant
            for variant in Graph.__subclasses__()
            if (variant.directed, variant.layout, variant.fixed_words > 0)
            == (self.directed, self.layout, short)
        )
        size, nodes = len(self.nodes), _aligned(self.nodes.size, np.int32)
        nodes[:] = self.nodes.ravel()
        graph = variant(
            nodes=nodes,
            owner=self.owner,
            out_stubs=self.out_stubs,
            mate=np.array(matching, dtype=np.int32),
            neighbour=np.zeros(len(self.owner) + stubs.LONGEST_LIST, dtype=np.int32),
            bits=_aligned(self.row_count * self.words, np.int64),
            slots=np.empty(self.slot_count, dtype=np.int32),
            node_count=size,
            stub_count=len(self.owner),
            words=self.words,
        )
        stubs.rebuild(graph)
        return graph

    def _tallies(self, graph: Graph, listing: NDArray[np.int32]) -> NDArray[np.int64]:
        tallies = np.zeros(TALLY_SIZE, dtype=np.int64)
        tally_triangles(graph, np.empty(self.largest_degree, dtype=np.int32), tallies, listing)
        return tallies

    def list_triangles(self, graph: Graph, listing: NDArray[np.int32]) -> None:
        """See `tally_triangles`."""
        self._tallies(graph, listing)

    @cached_property
    def _wedges_without_mutual_pairs(self) -> NDArray[np.int64]:
        return wedge_census(*self.degrees, np.zeros_like(self.degrees[0]))

    def census(self, graph: Graph) -> NDArray[np.int64]:
        """The count of every motif, in the order of `motifs_of`."""
        tallies = self._tallies(graph, np.zeros(3, dtype=np.int32))
        if not self.directed:
            return tallies[[16 + 4 + 1]]
        return np.asarray(self._wedges_without_mutual_pairs + tallies @ _CENSUS_BY_TALLY)

    def arcs(self, graph: Graph) -> NDArray[np.int32]:
        """The edges in any order, as rows of two node positions."""
        heads = graph.neighbour[: len(self.owner)]
        stubs = self.out_stubs if self.directed else self.owner < heads
        return np.column_stack([self.owner[stubs], heads[stubs]])

    def pairs(self, matching: Matching) -> NDArray[np.int32]:
        """The edges of a matching, sorted, as rows of two node positions."""
        pairs = np.column_stack([self.owner, self.owner[matching]])
        pairs = pairs[self.out_stubs] if self.directed else pairs[pairs[:, 0] < pairs[:, 1]]
        return pairs[np.lexsort(pairs.T[::-1])]

    def to_network(self, matching: Matching) -> Network:
        return self.network.with_pairs(self.pairs(matching))
