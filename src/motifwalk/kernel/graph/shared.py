"""Sums over the neighbours that two nodes share."""

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import either, inlined, lowest_bit
from motifwalk.kernel.graph import vectors
from motifwalk.kernel.graph.stubs import (
    DEGREE,
    FIRST_STUB,
    MUTUAL_DEGREE,
    OUT_DEGREE,
    UNLINKED,
    Corners,
    Graph,
    code_in,
    dyad,
    has_row,
    has_table,
    is_directed,
    is_matrix,
    maybe_linked,
    node_field,
    row_of,
    row_words,
)
from motifwalk.kernel.graph.vectors import (
    MATCH_LANES,
    directed_overlap,
    directed_swap_overlap,
    mutual_codes,
    overlap,
    swap_overlap,
)

Gains = NDArray[np.int8]
Sums = tuple[int, int, int]
Starts = tuple[int, int, int, int]

# The table for `sum_over_shared` that counts every shared neighbour once.
EACH_ONCE = np.pad(np.ones((3, 3), dtype=np.int8), (1, 0)).ravel()


def _mutual_in_row(graph: Graph, node: int) -> int:
    return int(mutual_codes(graph.bits, (row_of(graph, node),), row_words(graph)))


def _mutual_in_list(graph: Graph, node: int) -> int:
    if has_row(graph, node) or has_table(graph, node):
        return node_field(graph, node, MUTUAL_DEGREE)
    first, mutual = node_field(graph, node, FIRST_STUB), 0
    for stub in range(first, first + node_field(graph, node, OUT_DEGREE)):
        mutual += dyad(graph, node, int(graph.neighbour[stub])) >> 1
    return mutual


mutual_degree = either(is_matrix, _mutual_in_row, _mutual_in_list)


def _has_vectors(variant: type[Graph]) -> bool:
    return not variant.directed or vectors.table_instructions() is not None


def _sums_by_vectors(graph: Graph, u: int, v: int, table: Gains, start: int) -> Sums:
    rows = row_of(graph, u), row_of(graph, v)
    if is_directed(graph):
        words, nodes = row_words(graph), graph.node_count
        sums: Sums = directed_overlap(graph.bits, rows, words, nodes, table, start)
        return sums
    shared = overlap(graph.bits, rows, row_words(graph))
    return shared, shared, shared


def _sums_by_words(graph: Graph, u: int, v: int, table: Gains, start: int) -> Sums:
    """Of directed rows, on a processor that cannot look bytes up in a vector."""
    total, tied_out, tied_in = 0, 0, 0
    for word in range(row_words(graph)):
        left, right = graph.bits[row_of(graph, u) + word], graph.bits[row_of(graph, v) + word]
        shared = (left | left >> 1) & (right | right >> 1) & 0x5555555555555555
        while shared:
            p, q = left >> lowest_bit(shared) & 3, right >> lowest_bit(shared) & 3
            shared &= shared - 1
            total += table[start + 4 * p + q]
            tied_out, tied_in = tied_out + (p & 1), tied_in + (q >> 1)
    return total, tied_out, tied_in


_sums_of_rows = either(_has_vectors, _sums_by_vectors, _sums_by_words)


def _sums_of_matrix(graph: Graph, u: int, v: int, table: Gains, start: int) -> Sums:
    return _sums_of_rows(graph, u, v, table, start)


@inlined
def _in_row(graph: Graph, first: int, end: int, row: int) -> int:
    """A mask of which of at most MATCH_LANES stubs may lead to a node that is in the row."""
    found = 0
    for stub in range(first, end):
        found |= int(code_in(graph, row, max(graph.neighbour[stub], 0)) != 0) << stub - first
    return found


def _sums_of_lists(graph: Graph, u: int, v: int, table: Gains, start: int) -> Sums:
    u_is_small = node_field(graph, u, DEGREE) <= node_field(graph, v, DEGREE)
    small, large = (u, v) if u_is_small else (v, u)
    first, degree = node_field(graph, small, FIRST_STUB), node_field(graph, small, DEGREE)
    # A look at one neighbour costs about as much as four words of the rows.
    if 4 * degree > row_words(graph) and has_row(graph, u) and has_row(graph, v):
        return _sums_of_rows(graph, u, v, table, start)
    first_in = first + node_field(graph, small, OUT_DEGREE)
    end, total, tied_out, tied_in = first + degree, 0, 0, 0
    if has_row(graph, large) and not is_directed(graph):
        row = row_of(graph, large)
        for stub in range(first, end):
            w = int(graph.neighbour[stub])
            if w != UNLINKED:
                total += code_in(graph, row, w)
        return total, total, total
    if is_directed(graph) and has_row(graph, small) and has_row(graph, large):
        # In a core about half are shared, and a branch on that would be mispredicted.
        u_row, v_row = row_of(graph, u), row_of(graph, v)
        for stub in range(first, end):
            w = int(graph.neighbour[stub])
            if w != UNLINKED:
                p, q = code_in(graph, u_row, w), code_in(graph, v_row, w)
                counts = (p * q != 0) & ((stub < first_in) | ((p if u_is_small else q) != 3))
                total += table[start + 4 * p + q] * counts
                tied_out, tied_in = tied_out + (p & counts), tied_in + (q >> 1 & counts)
        return total, tied_out, tied_in
    for chunk in range(first, end, MATCH_LANES):
        last = min(end, chunk + MATCH_LANES)
        if is_directed(graph) and has_row(graph, large):
            candidates = _in_row(graph, chunk, last, row_of(graph, large))
        else:
            candidates = maybe_linked(graph, chunk, large) & (1 << last - chunk) - 1
        while candidates:
            stub = chunk + lowest_bit(candidates)
            candidates &= candidates - 1
            w = int(graph.neighbour[stub])
            large_code = 0 if w == UNLINKED else dyad(graph, large, w)
            if not is_directed(graph):
                total += large_code
            elif large_code:
                small_code = dyad(graph, small, w)
                # A mutual neighbour holds two stubs, and counts at the outgoing one.
                if stub < first_in or small_code != 3:
                    p, q = (small_code, large_code) if u_is_small else (large_code, small_code)
                    total += table[start + 4 * p + q]
                    tied_out += p & 1
                    tied_in += q >> 1
    return (total, tied_out, tied_in) if is_directed(graph) else (total, total, total)


# Three sums over the neighbours w that u and v share: Σ table[start + 4 dyad(u, w) + dyad(v, w)],
# the number of arcs u→w, and the number of arcs w→v. In an undirected graph all three are the
# number of shared neighbours.
sum_over_shared = either(is_matrix, _sums_of_matrix, _sums_of_lists)


def _yes(graph: Graph) -> int:
    return 1


def _no(graph: Graph) -> int:
    return 0


# Whether the first of those sums runs over all nodes, so that a gain at a code of 0 counts.
sums_all_nodes = either(
    lambda variant: variant.directed and is_matrix(variant) and _has_vectors(variant), _yes, _no
)


def _swap_at_once(graph: Graph, corners: Corners, table: Gains, starts: Starts) -> int:
    u, v, x, y = corners
    rows = row_of(graph, u), row_of(graph, v), row_of(graph, x), row_of(graph, y)
    if is_directed(graph):
        words, nodes = row_words(graph), graph.node_count
        return int(directed_swap_overlap(graph.bits, rows, words, nodes, table, starts))
    return int(swap_overlap(graph.bits, rows, row_words(graph)))


def _swap_by_pairs(graph: Graph, corners: Corners, table: Gains, starts: Starts) -> int:
    u, v, x, y = corners
    made = sum_over_shared(graph, u, v, table, starts[0])[0]
    made += sum_over_shared(graph, y, x, table, starts[1])[0]
    broken = sum_over_shared(graph, u, x, table, starts[2])[0]
    return made - broken - sum_over_shared(graph, y, v, table, starts[3])[0]


# The first `sum_over_shared` of the pairs uv and yx, less that of ux and yv.
swap_over_shared = either(
    lambda variant: is_matrix(variant) and _has_vectors(variant), _swap_at_once, _swap_by_pairs
)
