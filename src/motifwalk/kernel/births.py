"""Births and deaths of lone triangles, for sparse graphs.

There a closed wedge is so rare that guided swaps seldom find one to break, and by detailed
balance they can then seldom make one either. This move takes its victims from a list of all
triangles. It allows only swaps that make or break that one triangle and change no other, so the
list stays right without an index for as long as no other kind of move runs.
"""

import numpy as np

from motifwalk.kernel.changes import Corners, Observable, shared_count
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph import DEGREE, FIRST_STUB, Graph, dyad, node_field
from motifwalk.kernel.moves import CENTRE_TABLE, Proposal, draw_node
from motifwalk.kernel.random import Stream, below, next_word

# A list of triangles is their number and then their nodes, in rows of three.


@inlined
def has_room(graph: Graph, listed: int) -> bool:
    return listed <= graph.stub_count // 2


@inlined
def draw_wedge(graph: Graph, proposal: Proposal, stream: Stream) -> tuple[int, int, int]:
    """The ends and the centre of a uniform ordered pair of one node's stubs."""
    centre = draw_node(graph, proposal, CENTRE_TABLE, next_word(stream))
    first, degree = node_field(graph, centre, FIRST_STUB), node_field(graph, centre, DEGREE)
    u_pick, rest = below(next_word(stream), degree)
    v_pick, _ = below(rest, degree - 1)
    v_pick += v_pick >= u_pick
    return int(graph.neighbour[first + u_pick]), int(graph.neighbour[first + v_pick]), centre


@inlined
def listed_wedge(proposal: Proposal, row: int, word: np.uint64) -> tuple[int, int, int]:
    """A listed triangle's nodes, in one of their six orders."""
    order, _ = below(word, 6)
    first, turn, nodes = order >> 1, 1 + (order & 1), proposal.triangles
    u, v = nodes[3 * row + first], nodes[3 * row + (first + turn) % 3]
    return int(u), int(v), int(nodes[3 * row + (first + 2 * turn) % 3])


@inlined
def is_lone(graph: Graph, observable: Observable, corners: Corners, dying: int) -> bool:
    """Whether the swap is valid, and its three other arcs are single and in no triangle."""
    u, v, x, y = corners
    if (u == v) | (x == y) | dyad(graph, u, v) | dyad(graph, y, x):
        return False
    if dyad(graph, u, x) != 1 or dyad(graph, y, v) != 1:
        return False
    return not (
        shared_count(graph, observable, u, v if dying else x)
        or shared_count(graph, observable, y, v)
        or shared_count(graph, observable, y, x)
    )


@inlined
def note_birth(proposal: Proposal, u: int, v: int, centre: int) -> None:
    nodes = proposal.triangles
    nodes[0] += 1
    nodes[3 * nodes[0]], nodes[3 * nodes[0] + 1], nodes[3 * nodes[0] + 2] = u, v, centre


@inlined
def note_death(proposal: Proposal, row: int) -> None:
    nodes = proposal.triangles
    for corner in range(3):
        nodes[3 * row + corner] = nodes[3 * nodes[0] + corner]
    nodes[0] -= 1
