"""mfinder's ids of the 4-node motifs, in plain Python so that a name is checked at once.

A graph on the nodes 0 to 3, or a to d, is the number Σ 2^(4i + j) over its arcs i→j. A motif's id
is the least such number over all orders of its nodes. An undirected edge is two arcs.
"""

from itertools import permutations

PREFIX = "4:"  # bare ids would clash with the triads'
DISCONNECTED = -1  # in a table of motifs, for nodes that form none


def arcs_of_id(number: int) -> list[tuple[int, int]]:
    return [divmod(bit, 4) for bit in range(16) if number >> bit & 1]


def least_id(number: int) -> int | None:
    """The id of the motif that this number draws, or None if it is no simple connected graph."""
    arcs, reached = arcs_of_id(number), {0}
    for _ in range(3):
        reached |= {node for arc in arcs if reached & set(arc) for node in arc}
    if number >> 16 or len(reached) < 4 or any(i == j for i, j in arcs):
        return None
    return min(sum(1 << 4 * to[i] + to[j] for i, j in arcs) for to in permutations(range(4)))


def is_symmetric(number: int) -> bool:
    return all(number >> 4 * j + i & 1 for i, j in arcs_of_id(number))
