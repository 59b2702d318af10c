"""How many copies of each motif each node is in, by listing every connected set of nodes once.

This is the algorithm ESU (Wernicke, IEEE/ACM Transactions on Computational Biology and
Bioinformatics 3, 347, 2006), from each set's node of highest degree.
"""

from typing import NamedTuple

import numpy as np

from motifwalk.kernel.compiler import entry_point, inlined, unchecked
from motifwalk.model.motifs.four_nodes import motif_of_pattern
from motifwalk.model.motifs.ids import DISCONNECTED
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.motifs.neighbours import Neighbours, neighbours_of
from motifwalk.model.motifs.triads import MUTUAL, TRIAD_OF
from motifwalk.network.value import Network
from motifwalk.support.arrays import Integers

CALLS = 1024  # Python sees an interrupt only between them


class _Work(NamedTuple):
    motif_of: Integers  # by pattern
    counts: Integers  # [motif, node]
    codes: Integers  # of each node: the dyads from a, b and c, in two bits each
    frontier: Integers  # the nodes next to the set so far
    size: int


@inlined
def _enter(lists: Neighbours, work: _Work, top: int, node: int, shift: int, length: int) -> int:
    """Note the node's neighbours below `top`, and return the frontier's new length."""
    for entry in range(lists.first[node], lists.first[node + 1]):
        other = lists.entries[entry] >> 2
        if other >= top:
            break
        work.frontier[length] = other
        length += work.codes[other] == 0
        work.codes[other] |= (lists.entries[entry] & 3) << shift
    return length


@inlined
def _leave(lists: Neighbours, work: _Work, node: int, shift: int) -> None:
    for entry in range(lists.first[node], lists.first[node + 1]):
        work.codes[lists.entries[entry] >> 2] &= ~(3 << shift)


@entry_point
def _tally(arrays: Neighbours, scratch: _Work, start: int, stop: int) -> None:
    lists, work = unchecked(arrays), unchecked(scratch)
    for a in range(start, stop):
        after_a = _enter(lists, work, a, a, 0, 0)
        for second in range(after_a):
            b = work.frontier[second]
            after_b = _enter(lists, work, a, b, 2, after_a)
            for third in range(second + 1, after_b):
                c = work.frontier[third]
                abc = work.codes[b] & 3 | (work.codes[c] & 15) << 2
                if work.size == 3:
                    if work.motif_of[abc] != DISCONNECTED:
                        for node in (a, b, c):
                            work.counts[work.motif_of[abc] * lists.node_count + node] += 1
                    continue
                for fourth in range(third + 1, _enter(lists, work, a, c, 4, after_b)):
                    d = work.frontier[fourth]
                    row = work.motif_of[abc | work.codes[d] << 6] * lists.node_count
                    for node in (a, b, c, d):
                        work.counts[row + node] += 1
                _leave(lists, work, c, 4)
            _leave(lists, work, b, 2)
        _leave(lists, work, a, 0)


def count_per_node(network: Network, size: int) -> dict[str, Integers]:
    motifs, nodes = motifs_of(network.directed, size), network.node_count
    if size == 4:
        motif_of = motif_of_pattern(network.directed)
    elif network.directed:
        motif_of = TRIAD_OF.T.ravel()
    else:
        motif_of = np.where(np.arange(64) == 21 * MUTUAL, 0, DISCONNECTED)
    counts = np.zeros((len(motifs), nodes), dtype=np.int64)
    codes, frontier = np.zeros((2, nodes + 1), dtype=np.int64)
    lists = neighbours_of(nodes, network.pairs, network.directed)
    work, step = _Work(motif_of, counts.reshape(-1), codes, frontier, size), 1 + nodes // CALLS
    for start in range(0, nodes, step):
        _tally(lists, work, start, min(start + step, nodes))
    for row in counts:
        if row.any():  # the memory of an absent motif is never touched
            row[lists.position] = row.copy()
    return dict(zip(motifs, counts, strict=True))
