"""The change in the motif count that a move would make, from the moved arcs' neighbours alone."""

from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import class_constant, inlined, population
from motifwalk.kernel.graph import (
    DEGREE,
    FIRST_STUB,
    MUTUAL_DEGREE,
    OUT_DEGREE,
    ROWS,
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
from motifwalk.kernel.vectors import (
    MATCH_LANES,
    directed_overlap,
    directed_swap_overlap,
    mutual_codes,
    overlap,
    swap_overlap,
)

# The nodes (u, v, x, y) of a swap, which turns u→x and y→v into u→v and y→x.
Corners = tuple[int, int, int, int]
# Where a table of ones, and the gains of a whole mutual pair, follow the gains in `shared_gain`.
ONES, MUTUAL_LINKS = 32, 48


class _Tables(NamedTuple):
    shared_gain: NDArray[np.int8]
    mutual_gain: NDArray[np.int64]
    swap_correction: NDArray[np.int32]
    drift: NDArray[np.int32]
    is_open: bool


class Observable(_Tables):
    """One motif, as tables; `tables.observable` explains them."""

    keeps_mutual: ClassVar[bool] = False


class MutualObservable(Observable):
    """The same under the mutual null, for which another kernel is compiled."""

    keeps_mutual = True


keeps_mutual = class_constant("keeps_mutual")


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
            large_code = dyad(graph, large, w)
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
def shared_count(graph: Graph, observable: Observable, u: int, v: int) -> int:
    return sum_over_shared(graph, u, v, observable.shared_gain, ONES)[0]


@inlined
def cycle_change(graph: Graph, observable: Observable, cycle: tuple[int, int, int]) -> int:
    """The change that reversing a cycle of single arcs would make."""
    # Each arc is judged as if it alone were reversed, which would make the cycle transitive.
    change = 3 * int(observable.shared_gain[4 * 2 + 1] - observable.shared_gain[4 * 1 + 2])
    for turn in range(6):
        u, v, sign = cycle[turn >> 1], cycle[((turn >> 1) + 1) % 3], 2 * (turn & 1) - 1
        change += (
            sign * arc_gain(graph, observable, v if sign > 0 else u, u if sign > 0 else v, 0)[0]
        )
    return change


@inlined
def _mutual_gain(graph: Graph, observable: Observable, node: int, present: int) -> int:
    gain, out_degree = observable.mutual_gain, node_field(graph, node, OUT_DEGREE)
    return int(
        gain[0]
        + gain[1] * out_degree
        + gain[2] * (node_field(graph, node, DEGREE) - out_degree)
        + gain[3] * (mutual_degree(graph, node) - present)
    )


@inlined
def _pairing_gain(graph: Graph, observable: Observable, u: int, v: int, code: int) -> int:
    """The part of `arc_gain` that comes from making a mutual pair, whatever is shared."""
    if is_directed(graph) and observable.is_open and code & 2:
        return _mutual_gain(graph, observable, u, code & 1) + _mutual_gain(
            graph, observable, v, code & 1
        )
    return 0


@inlined
def arc_gain(
    graph: Graph, observable: Observable, u: int, v: int, code: int
) -> tuple[int, int, int]:
    """The motifs that the arc u→v brings at fixed degrees, whether it is there or not.

    `code` is dyad(u, v). The other two results are those of `sum_over_shared`.
    """
    gain, tied_out, tied_in = sum_over_shared(graph, u, v, observable.shared_gain, 8 * (code & 2))
    return gain + _pairing_gain(graph, observable, u, v, code), tied_out, tied_in


@inlined
def swap_over_shared(
    graph: Graph, observable: Observable, corners: Corners, starts: tuple[int, int, int, int]
) -> int:
    """The first `sum_over_shared` of the pairs uv and yx, less that of ux and yv."""
    (u, v, x, y), table = corners, observable.shared_gain
    if layout_of(graph) == ROWS:
        rows = row_of(graph, u), row_of(graph, v), row_of(graph, x), row_of(graph, y)
        if is_directed(graph):
            return int(directed_swap_overlap(graph.bits, rows, row_words(graph), table, starts))
        return int(swap_overlap(graph.bits, rows, row_words(graph)))
    made = sum_over_shared(graph, u, v, table, starts[0])[0]
    made += sum_over_shared(graph, y, x, table, starts[1])[0]
    broken = sum_over_shared(graph, u, x, table, starts[2])[0]
    return made - broken - sum_over_shared(graph, y, v, table, starts[3])[0]


@inlined
def swap_change(
    graph: Graph, observable: Observable, corners: Corners, uv: int, yx: int
) -> tuple[int, int]:
    """The change that a valid swap would make, and a code of the other arcs among its nodes.

    `uv` and `yx` are the dyad codes of the two pairs that it would link.
    """
    u, v, x, y = corners
    ux, yv = 1, 1
    if is_directed(graph):
        ux, yv = dyad(graph, u, x), dyad(graph, y, v)
    surroundings = dyad(graph, u, y) << 4 | dyad(graph, v, x) << 6
    if is_directed(graph):
        surroundings |= (uv >> 1) | (yx & 2) | (ux & 2) << 1 | (yv & 2) << 2
    change = int(observable.swap_correction[surroundings])
    starts = 8 * (uv & 2), 8 * (yx & 2), 8 * (ux & 2), 8 * (yv & 2)
    change += swap_over_shared(graph, observable, corners, starts)
    if is_directed(graph) and observable.is_open and surroundings & 15:
        change += _pairing_gain(graph, observable, u, v, uv)
        change += _pairing_gain(graph, observable, y, x, yx)
        change -= _pairing_gain(graph, observable, u, x, ux)
        change -= _pairing_gain(graph, observable, y, v, yv)
    return change, surroundings
