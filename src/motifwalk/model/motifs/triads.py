"""Which triad three nodes form.

A dyad code describes an ordered pair (u, v): bit 0 is the arc u→v and bit 1 the arc v→u.
"""

from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from motifwalk.model.motifs.ids import DISCONNECTED
from motifwalk.model.motifs.names import TRIADS

OUT, IN, MUTUAL = 1, 2, 3
REVERSED = np.array([0, IN, OUT, MUTUAL])

# One drawing of each triad on the nodes a, b and c; "ab" is the arc a→b.
ARCS = {
    "021D": "ab ac",
    "021U": "ba ca",
    "021C": "ab bc",
    "111D": "ab ba ca",
    "111U": "ab ba ac",
    "201": "ab ba ac ca",
    "030T": "ab bc ac",
    "030C": "ab bc ca",
    "120D": "ab ac bc cb",
    "120U": "ba ca bc cb",
    "120C": "ab bc ac ca",
    "210": "ab bc cb ac ca",
    "300": "ab ba ac ca bc cb",
}


def _classify() -> NDArray[np.int64]:
    table = np.full((4, 4, 4), DISCONNECTED, dtype=np.int64)
    for index, name in enumerate(TRIADS):
        arcs = ARCS[name].split()
        for u, v, w in permutations("abc"):
            pairs = ((u, v), (u, w), (v, w))
            table[tuple((x + y in arcs) + 2 * (y + x in arcs) for x, y in pairs)] = index
    return table


# TRIAD_OF[dyad(u, v), dyad(u, w), dyad(v, w)] is an index into TRIADS.
TRIAD_OF = _classify()


def _triangle_census() -> NDArray[np.int64]:
    table = np.zeros((4, 4, 4, len(TRIADS)), dtype=np.int64)
    for uv, uw, vw in np.ndindex(4, 4, 4):
        if uv and uw and vw:
            table[uv, uw, vw, TRIAD_OF[uv, uw, vw]] += 1
            for left, right in ((uv, uw), (REVERSED[uv], vw), (REVERSED[uw], REVERSED[vw])):
                table[uv, uw, vw, TRIAD_OF[left, right, 0]] -= 1
    return table


# A closed triad adds one to its own class, and takes its three wedges from the open classes.
# Indexed like TRIAD_OF, then by triad.
TRIANGLE_CENSUS = _triangle_census()

# The two links of each open triad at its centre: single out (0), single in (1) or mutual (2).
_FIRST, _SECOND = np.array([(0, 0), (1, 1), (0, 1), (2, 1), (2, 0), (2, 2)]).T
_ALIKE = (_FIRST == _SECOND).astype(np.int64)


def wedge_census(
    out_degree: NDArray[np.int64], in_degree: NDArray[np.int64], mutual: NDArray[np.int64]
) -> NDArray[np.int64]:
    """The 13 counts if no wedge were closed, from each node's degrees and mutual pairs.

    The full census is this plus `TRIANGLE_CENSUS` summed over the triangles. Nodes run along
    the last of one or two axes.
    """
    stubs = np.array([out_degree - mutual, in_degree - mutual, mutual]).swapaxes(0, -2)
    pairs = (stubs @ stubs.swapaxes(-1, -2))[..., _FIRST, _SECOND]
    census = np.zeros((*pairs.shape[:-1], len(TRIADS)), dtype=np.int64)
    census[..., :6] = (pairs - _ALIKE * stubs.sum(axis=-1)[..., _FIRST]) >> _ALIKE
    return census


def _mutual_gain() -> NDArray[np.int64]:
    """It is linear, so it is read off at 0 and at the unit vectors."""
    out_degree, in_degree, mutual = np.eye(4, dtype=np.int64)[1:, :, None]
    before, after = (wedge_census(out_degree, in_degree, mutual + more) for more in (0, 1))
    gain = after - before
    gain[1:] -= gain[0]
    return gain


# One more mutual pair at a node that has m adds (1, out-degree, in-degree, m) · this to its wedges.
MUTUAL_GAIN = _mutual_gain()
