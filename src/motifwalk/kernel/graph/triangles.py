"""All triangles of a graph, for the moments at which a run measures one."""

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import entry_point, unchecked
from motifwalk.kernel.graph.stubs import (
    DEGREE,
    FIRST_STUB,
    OUT_DEGREE,
    Graph,
    dyad,
    is_directed,
    node_field,
)

_TRIANGLES = 4**3
TALLY_SIZE = _TRIANGLES + 4


@entry_point
def tally_triangles(
    arrays: Graph,
    scratch: NDArray[np.int32],
    tallies: NDArray[np.int64],
    listing: NDArray[np.int32],
) -> None:
    """Tally the triangles by their three dyad codes, and then the rows of `MUTUAL_GAIN`.

    Each triangle is found from its node of lowest degree. `scratch` holds one node's neighbours.
    `listing` gets as many as fit, as their number and then rows of three nodes. If it has any
    rows, it is all that is wanted, and the search ends once they have overflowed.
    """
    graph = unchecked(arrays)
    listed = 0
    for u in range(graph.node_count):
        if 3 < len(listing) < 3 * listed:
            break
        first, degree = node_field(graph, u, FIRST_STUB), node_field(graph, u, DEGREE)
        first_in = first + node_field(graph, u, OUT_DEGREE)
        higher, mutual = 0, 0
        # Half of the neighbours are higher, so a branch on that would be mispredicted.
        for stub in range(first, first + degree):
            v = int(graph.neighbour[stub])
            code = dyad(graph, u, v) if is_directed(graph) else 1
            is_repeated = (code == 3) & (stub >= first_in)
            is_higher = node_field(graph, v, DEGREE) + (v > u) > degree
            scratch[higher] = 4 * v + code
            higher, mutual = higher + (is_higher & (not is_repeated)), mutual + is_repeated
        for later in range(1, higher):
            v, code = scratch[later] >> 2, scratch[later] & 3
            for earlier in range(later):
                w, other_code = scratch[earlier] >> 2, scratch[earlier] & 3
                closing = dyad(graph, v, w)
                tallies[16 * code + 4 * other_code + closing] += 1
                listed += closing > 0
                row = 3 * listed
                if closing and row + 3 <= len(listing):
                    listing[row], listing[row + 1], listing[row + 2] = u, v, w
        tallies[_TRIANGLES] += mutual
        tallies[_TRIANGLES + 1] += mutual * (first_in - first)
        tallies[_TRIANGLES + 2] += mutual * (first + degree - first_in)
        tallies[_TRIANGLES + 3] += mutual * (mutual - 1) >> 1
    listing[0] = min(listed, 1 << 30)
