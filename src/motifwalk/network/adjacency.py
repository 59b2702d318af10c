"""The entries of a matrix as edges. Row i and column j is an edge from i to j."""

import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifwalk.errors import InputError
from motifwalk.network.graph import all_mutual
from motifwalk.network.limits import check_size
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork
from motifwalk.network.sides import first_and_second

Entries = tuple[NDArray[Any], NDArray[Any]]  # the row and the column of each, and its value


def from_entries(
    nodes: Sequence[Hashable], pairs: NDArray[Any], values: NDArray[Any], directed: bool | None
) -> RawNetwork:
    """The entries that are not zero. Only a matrix that cannot be undirected says its kind."""
    pairs, values = pairs[values != 0].astype(np.int64), values[values != 0]
    tails, heads = pairs.T
    mirrored = np.isin(heads * len(nodes) + tails, tails * len(nodes) + heads)
    one_way = not mirrored.all() and (tails < heads).any() and (tails > heads).any()
    if directed is not None and not directed:
        # An undirected edge has two entries, and the second is no repeat.
        kept = ~mirrored | (tails <= heads)
        pairs, values = pairs[kept], values[kept]
    return RawNetwork(
        nodes,
        pairs,
        True if one_way else None,
        dropped={"weights": int((values != 1).sum())},
        format="an adjacency matrix",
        columns="from row to column",
        why_directed="as the matrix is not symmetric",
    )


def from_incidence(
    rows: Sequence[Hashable], columns: Sequence[Hashable], pairs: NDArray[Any], values: NDArray[Any]
) -> RawNetwork:
    """The rows are the nodes of side 0, and the columns those of side 1."""
    return RawNetwork(
        [*rows, *columns],
        pairs[values != 0].astype(np.int64) + np.array([0, len(rows)]),
        None,
        dropped={"weights": int(((values != 0) & (values != 1)).sum())},
        sides=first_and_second(len(rows), len(columns)),
        format="an incidence matrix",
        columns="from row to column",
    )


def two_sided(options: Options, pairs: NDArray[Any], shape: Sequence[int]) -> bool:
    """Whether the options make two sides of the rows and columns of a matrix without names."""
    if options.format == "incidence" or not options.bipartite:
        return options.format == "incidence"
    # The adjacency matrix of a bipartite network is symmetric and has an empty diagonal.
    entries = set(map(tuple, pairs.tolist())) if shape[0] == shape[1] else set()
    adjacency = entries and all(tail != head and (head, tail) in entries for tail, head in entries)
    return not adjacency and (options.format != "matrix" or shape[0] != shape[1])


class GapError(InputError):
    """An entry is NaN where it matters."""

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


def without_gaps(
    entries: Entries, rows: Sequence[Hashable], columns: Sequence[Hashable], square: bool
) -> Entries:
    """NaN may stand on the diagonal of an adjacency matrix, and fill one of its triangles."""
    (pairs, values), size = entries, len(rows)
    missing = np.isnan(values)
    gaps = pairs[missing & ((pairs[:, 0] != pairs[:, 1]) | (not square))]
    one_triangle = len(np.unique(gaps[:, 0] < gaps[:, 1])) == 1
    if len(gaps) and not (square and one_triangle and 2 * len(gaps) == size * (size - 1) > 2):
        row, column = gaps[0].tolist()
        ends = f"from {rows[row]!r} to {columns[column]!r}"
        raise GapError(f"the entry {ends} is NaN, which is neither an edge nor none", row)
    return pairs[~missing], values[~missing]


def is_sparse(given: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(given))


def entries_of(matrix: Any, place: str) -> Entries:
    """The entries of a NumPy or SciPy matrix that are not zero, with NaN where one is missing."""
    if len(matrix.shape) != 2:
        raise InputError(f"{place}: a matrix must be square, not of shape {matrix.shape}")
    check_size(place, max(matrix.shape))
    if matrix.dtype.kind == "O":
        try:
            matrix = matrix.astype(float)
        except (TypeError, ValueError):
            raise InputError(f"{place}: the entries must be numbers") from None
    if matrix.dtype.kind not in ("biufc" if is_sparse(matrix) else "biuf"):
        raise InputError(f"{place}: the entries must be real numbers, not of type {matrix.dtype}")
    if is_sparse(matrix):
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        stored = entries.data != 0
        check_size(place, edges=int(stored.sum()))
        return np.column_stack([entries.row, entries.col])[stored], entries.data[stored]
    if isinstance(matrix, np.ma.MaskedArray):
        matrix = np.ma.filled(matrix.astype(float), np.nan)
    matrix = np.asarray(matrix)
    check_size(place, edges=int(np.count_nonzero(matrix)))
    return np.argwhere(matrix), matrix[matrix != 0]


def from_unnamed(
    entries: Entries, rows: Sequence[Hashable], columns: Sequence[Hashable], options: Options
) -> RawNetwork:
    """A matrix that is square, or else two-sided. `rows` and `columns` are their numbers."""
    shape = len(rows), len(columns)
    square = shape[0] == shape[1] and not two_sided(options, entries[0], shape)
    entries = without_gaps(entries, rows, columns, square)
    if square:
        return from_entries(rows, *entries, options.directed)
    raw = from_incidence(rows, columns, *entries)
    raw.chosen = options.format != "incidence" and not options.bipartite
    return raw


def numbers(count: int) -> list[str]:
    """The labels of a file's nodes that have no names."""
    return [str(number) for number in range(1, count + 1)]


def by_symmetry(read: Callable[[Options], RawNetwork], options: Options) -> RawNetwork:
    """In Python, a matrix is undirected if its entries lie symmetrically, and else directed."""
    raw = read(options)
    if options.directed is None and raw.directed is None and raw.sides is None:
        if all_mutual(np.asarray(raw.pairs), len(raw.nodes)):
            raw = read(replace(options, directed=False))
            raw.directed, raw.why_directed = False, "as the matrix is symmetric"
        else:
            raw.directed = True
    return raw


def from_matrix(matrix: Any, options: Options) -> RawNetwork:
    """A NumPy or SciPy matrix that was passed in Python, whose nodes are numbered from 0."""
    if len(matrix.shape) == 2 and matrix.shape[0] != matrix.shape[1] and not options.bipartite:
        raise InputError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; pass pairs to "
            "Network.from_edges, and an incidence matrix to Network.from_graph(..., bipartite=True)"
        )
    entries = entries_of(matrix, "the matrix")
    rows, columns = map(range, matrix.shape)
    return by_symmetry(lambda given: from_unnamed(entries, rows, columns, given), options)
