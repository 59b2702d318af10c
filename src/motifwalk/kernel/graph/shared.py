"""Sums over the neighbours that two nodes share."""

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import inlined, population
from motifwalk.kernel.graph.stubs import (
    DEGREE,
    FIRST_STUB,
    MUTUAL_DEGREE,
    OUT_DEGREE,
    ROWS,
    UNLINKED,
    Corners,
    Graph,
    dyad,
    is_directed,
    is_hub,
    layout_of,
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

# The table for `sum_over_shared` that counts every shared neighbour once.
EACH_ONCE = np.pad(np.ones((3, 3), dtype=np.int8), (1, 0)).ravel()


@inlined
def mutual_degree(graph: Graph, node: int) -> int:
    if layout_of(graph) == ROWS:
        return int(mutual_codes(graph.bits, (row_of(graph, node),), row_words(graph)))
    if is_hub(graph, node):
        return node_field(graph, node, MUTUAL_DEGREE)
    first, mutual = node_field(graph, node, FIRST_STUB), 0
    for stub in range(first, first + node_field(graph, node, OUT_DEGREE)):
        mutual += dyad(graph, node, int(graph.neighbour[stub])) >> 1
    return mutual


@inlined
def sum_over_shared(
    graph: Graph, u: int, v: int, table: NDArray[np.int8], start: int
) -> tuple[int, int, int]:
    """Three sums over the neighbours w that u and v share.

    They are Σ table[start + 4 dyad(u, w) + dyad(v, w)], the number of arcs u→w, and the number
    of arcs w→v. In an undirected graph all three are the number of shared neighbours.
    """
    if layout_of(graph) == ROWS:
        rows = row_of(graph, u), row_of(graph, v)
        if is_directed(graph):
            total, tied_out, tied_in = directed_overlap(
                graph.bits, rows, row_words(graph), table, start
            )
            return total, tied_out, tied_in
        shared = overlap(graph.bits, rows, row_words(graph))
        return shared, shared, shared

    u_is_small = node_field(graph, u, DEGREE) <= node_field(graph, v, DEGREE)
    small, large = (u, v) if u_is_small else (v, u)
    first = node_field(graph, small, FIRST_STUB)
    first_in = first + node_field(graph, small, OUT_DEGREE)
    end, total, tied_out, tied_in = first + node_field(graph, small, DEGREE), 0, 0, 0
    for chunk in range(first, end, MATCH_LANES):
        candidates = maybe_linked(graph, chunk, large) & (1 << min(end - chunk, MATCH_LANES)) - 1
        while candidates:
            stub = chunk + population((candidates & -candidates) - 1)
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


@inlined
def swap_over_shared(
    graph: Graph, corners: Corners, table: NDArray[np.int8], starts: tuple[int, int, int, int]
) -> int:
    """The first `sum_over_shared` of the pairs uv and yx, less that of ux and yv."""
    u, v, x, y = corners
    if layout_of(graph) == ROWS:
        rows = row_of(graph, u), row_of(graph, v), row_of(graph, x), row_of(graph, y)
        if is_directed(graph):
            return int(directed_swap_overlap(graph.bits, rows, row_words(graph), table, starts))
        return int(swap_overlap(graph.bits, rows, row_words(graph)))
    made = sum_over_shared(graph, u, v, table, starts[0])[0]
    made += sum_over_shared(graph, y, x, table, starts[1])[0]
    broken = sum_over_shared(graph, u, x, table, starts[2])[0]
    return made - broken - sum_over_shared(graph, y, v, table, starts[3])[0]
