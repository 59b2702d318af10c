"""Each node's neighbours in ascending order, with their dyad codes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.model.motifs.triads import IN, MUTUAL, OUT
from motifwalk.support.arrays import Integers


class Neighbours(NamedTuple):
    """Nodes are numbered by ascending degree. An undirected edge is a mutual pair."""

    first: Integers  # where each node's entries start, and where the last one's end
    entries: Integers  # 4 × neighbour + dyad(node, neighbour)
    position: Integers  # of each node in the network
    node_count: int


def neighbours_of(size: int, pairs: NDArray[np.int32], directed: bool) -> Neighbours:
    position = np.argsort(np.bincount(pairs.ravel(), minlength=size), kind="stable")
    rank = np.empty(size, dtype=np.int64)
    rank[position] = np.arange(size)
    tails, heads = rank[pairs.T]
    there, back = (OUT, IN) if directed else (MUTUAL, MUTUAL)
    keys = np.concatenate([tails << 32 | heads << 2 | there, heads << 32 | tails << 2 | back])
    keys.sort()
    (twice,) = np.nonzero(keys[1:] >> 2 == keys[:-1] >> 2)
    keys[twice] |= MUTUAL
    keys = np.delete(keys, twice + 1)
    first = np.searchsorted(keys, np.arange(size + 1) << 32)
    return Neighbours(first, keys & (1 << 32) - 1, position, size)
