"""The census of the 4-node motifs, which lists only triangles and cliques.

The other shapes are counted as partial subgraphs, by products of the numbers of neighbours with
each dyad code. Linear algebra then takes out those that lie within denser ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import entry_point, inlined, unchecked
from motifwalk.model.motifs.four_nodes import PATTERNS, induced_from_partial, motif_of_pattern
from motifwalk.model.motifs.neighbours import Neighbours, neighbours_of
from motifwalk.support.arrays import Integers

# Where each pair's dyad code stands in a pattern.
AC, BC, AD, BD, CD = 2, 4, 6, 8, 10


class _Work(NamedTuple):
    """A wedge a–c–b has the type dyad(a, c) + 4 dyad(b, c)."""

    partial: Integers  # by pattern
    degrees: Integers  # [node, dyad code]
    higher: Integers  # each node's first entry of a higher node
    from_a: Integers  # dyad(a, node)
    wedge_type: Integers  # of each node below b that a and b share
    shared: Integers  # how many nodes of each type they share
    wedges: NDArray[np.int32]  # [far end, type] from a; type 0 is for all together
    ends: Integers  # a list of those far ends
    below: Integers  # a list of the shared nodes below b


@inlined
def _reversed(code: int) -> int:
    return code >> 1 | (code & 1) << 1


@inlined
def _stars(work: _Work, a: int) -> None:
    for p in range(1, 4):
        for q in range(p, 4):
            pairs = work.degrees[4 * a + p] * (work.degrees[4 * a + q] - (q == p)) // (1 + (q == p))
            for r in range(q, 4):
                same = int(r == p) + int(r == q)
                stars = pairs * (work.degrees[4 * a + r] - same) // (1 + same)
                work.partial[p | q << AC | r << AD] += stars


@inlined
def _paths_and_diamonds(work: _Work, a: int, b: int, ab: int) -> None:
    """Those with a–b in the middle."""
    for q in range(1, 4):
        for p in range(1, 4):
            kind, at_b = p + 4 * q, work.degrees[4 * b + q] - (q == _reversed(ab))
            shared = work.shared[kind]
            paths = (work.degrees[4 * a + p] - (p == ab)) * at_b - shared
            work.partial[ab | p << AC | q << BD] += paths
            if shared:
                work.partial[ab | kind << AC | kind << AD] += shared * (shared - 1) // 2
                for other in range(kind + 1, 16):
                    work.partial[ab | kind << AC | other << AD] += shared * work.shared[other]
                work.shared[kind] = 0


@inlined
def _cliques(lists: Neighbours, work: _Work, b: int, ab: int, below: int) -> None:
    """Those with a > b > d > c."""
    for listed in range(below):
        c = work.below[listed]
        abc = ab | work.wedge_type[c] << AC
        for entry in range(work.higher[c], lists.first[c + 1]):
            d, cd = lists.entries[entry] >> 2, lists.entries[entry] & 3
            if d >= b:
                break
            work.partial[abc | work.wedge_type[d] << AD | cd << CD] += work.wedge_type[d] != 0
    for listed in range(below):
        work.wedge_type[work.below[listed]] = 0


@inlined
def _cycles(work: _Work, ends: int) -> None:
    """Two wedges from a to one far end, all below a (Chiba and Nishizeki 1985)."""
    for listed in range(ends):
        row = 16 * work.ends[listed]
        if work.wedges[row] > 1:
            for kind in range(5, 16):
                wedges = np.int64(work.wedges[row + kind])
                if wedges:
                    work.partial[kind << AC | kind << AD] += wedges * (wedges - 1) // 2
                    for other in range(kind + 1, 16):
                        work.partial[kind << AC | other << AD] += wedges * work.wedges[row + other]
        for kind in range(16):
            work.wedges[row + kind] = 0


@entry_point
def _tally_partial(arrays: Neighbours, scratch: _Work) -> None:
    lists, work = unchecked(arrays), unchecked(scratch)
    for a in range(lists.node_count):
        work.higher[a] = lists.first[a]
        for entry in range(lists.first[a], lists.first[a + 1]):
            work.degrees[4 * a + (lists.entries[entry] & 3)] += 1
            work.higher[a] += lists.entries[entry] >> 2 < a
    for a in range(lists.node_count):
        if lists.first[a + 1] - lists.first[a] >= 3:
            _stars(work, a)
        for entry in range(lists.first[a], lists.first[a + 1]):
            work.from_a[lists.entries[entry] >> 2] = lists.entries[entry] & 3
        ends = 0
        # Each edge is taken from its end of higher degree, and only the other's list is read.
        for edge in range(lists.first[a], work.higher[a]):
            b, ab, below = lists.entries[edge] >> 2, lists.entries[edge] & 3, 0
            for entry in range(lists.first[b], lists.first[b + 1]):
                c, bc = lists.entries[entry] >> 2, lists.entries[entry] & 3
                if c < a:
                    work.ends[ends] = c
                    ends += work.wedges[16 * c] == 0
                    work.wedges[16 * c] += 1
                    work.wedges[16 * c + ab + 4 * _reversed(bc)] += 1
                ac = work.from_a[c]
                if ac:
                    work.shared[ac + 4 * bc] += 1
                    for cd in range(1, 4):  # the paws, whose tail hangs on c
                        used = int(cd == _reversed(ac)) + int(cd == _reversed(bc))
                        tails = work.degrees[4 * c + cd] - used
                        work.partial[ab | ac << AC | bc << BC | cd << CD] += tails
                    if c < b:
                        work.below[below], work.wedge_type[c] = c, ac + 4 * bc
                        below += 1
            _paths_and_diamonds(work, a, b, ab)
            _cliques(lists, work, b, ab, below)
        _cycles(work, ends)
        for entry in range(lists.first[a], lists.first[a + 1]):
            work.from_a[lists.entries[entry] >> 2] = 0


def four_node_census(size: int, pairs: NDArray[np.int32], directed: bool) -> Integers:
    """The induced copies of each motif, in the order of `motifs_of(directed, 4)`."""

    def zeros(length: int = size) -> Integers:
        return np.zeros(length, dtype=np.int64)

    partial, wedges = zeros(PATTERNS), np.zeros(16 * size, dtype=np.int32)
    work = _Work(
        partial, zeros(4 * size), zeros(), zeros(), zeros(), zeros(16), wedges, zeros(), zeros()
    )
    _tally_partial(neighbours_of(size, pairs, directed), work)
    inverse, (found,) = induced_from_partial(directed), np.nonzero(partial)
    by_motif = zeros(len(inverse))
    np.add.at(by_motif, motif_of_pattern(directed)[found], partial[found])
    return inverse @ by_motif
