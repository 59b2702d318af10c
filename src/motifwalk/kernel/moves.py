"""The proposals. Each kind of move is reversible by itself, so any schedule of them is exact.

A swap joins an outgoing stub of u to an incoming stub of v, and their former mates to each other.

A guided swap first draws a pair of nodes. If the arc between them is absent it is made, from a
free stub at each end: one whose neighbour is no neighbour of the other end. If it is present it
is broken, by a swap with a uniform arc. Neither touches a neighbour that the pair shares, or the
reverse arc, so the chance of drawing the pair is the same before and after, and cancels. The
Hastings ratio of making is then (free stubs of u)(free stubs of v) / (number of arcs).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.changes import Corners
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph import (
    Graph,
    dyad,
    fetch_list,
    in_range,
    is_directed,
    join,
    out_range,
    toggle,
)
from motifwalk.kernel.random import Stream, below, fraction, next_word

UNIFORM = 0  # a swap of any two arcs
FOCUSED = 1  # a swap whose u and v are drawn by fixed weights
CYCLE = 2  # the reversal of a directed 3-cycle
EXCURSION = 3  # away from the mutual null and back: see `mutual`
HANDOVER = 4  # of one node's part in the motifs to another: see `handover`
# The guided swaps, by how they draw their pair:
PAIR = 5  # both nodes by fixed weights
RECIPROCAL = 6  # against an arc
WEDGE = 7  # 7 to 10: two neighbours of a centre; bit 0 puts u, and bit 1 v, on its incoming side
BIRTH = 11  # or death, of a lone triangle. It runs alone, at the end of a round: see `births`
KINDS = 12

LONGEST_TRAIL = 62  # the most swaps in an excursion or a handover; so many bits fit in a mask

# The rows of the alias tables, after one for the centres of each kind of wedge.
TAIL_TABLE, HEAD_TABLE, RECIPROCAL_TABLE, CENTRE_TABLE = 4, 5, 6, 7

# The schedule repeats a menu of kinds, each entry for 2^RUN_SHIFT steps so that branches predict.
MENU_SIZE = 64
RUN_SHIFT = 5


class Proposal(NamedTuple):
    """A mixture of moves, as tables; `tables.proposal` explains them."""

    menu: NDArray[np.uint8]
    alias_keep: NDArray[np.float64]
    alias_other: NDArray[np.int32]
    stub_weight: NDArray[np.float64]
    triangles: NDArray[np.int32]
    trail: NDArray[np.int32]  # what undoes each swap of an excursion or a handover
    excess: NDArray[np.int32]  # of each node's mutual pairs; zero between excursions
    mutual_arcs: int  # under the mutual null
    stub_pairs: float  # Σ degree × (degree − 1)


@inlined
def draw_node(graph: Graph, proposal: Proposal, table: int, word: np.uint64) -> int:
    node, rest = below(word, graph.node_count)
    entry = table * graph.node_count + node
    other = int(proposal.alias_other[entry])
    return node if fraction(rest) < proposal.alias_keep[entry] else other


@inlined
def arc_count(graph: Graph) -> int:
    """An undirected edge counts in both directions."""
    return graph.stub_count >> int(is_directed(graph))


@inlined
def draw_arc(graph: Graph, word: np.uint64) -> tuple[int, np.uint64]:
    """The outgoing stub of a uniform arc."""
    arc, rest = below(word, arc_count(graph))
    return int(graph.out_stubs[arc]) if is_directed(graph) else arc, rest


@inlined
def corners_of(graph: Graph, out_stub: int, in_stub: int) -> Corners:
    u, x = int(graph.owner[out_stub]), int(graph.neighbour[out_stub])
    v, y = int(graph.owner[in_stub]), int(graph.neighbour[in_stub])
    fetch_list(graph, x)
    fetch_list(graph, y)
    fetch_list(graph, v)
    return u, v, x, y


@inlined
def draw_uniform(graph: Graph, stream: Stream) -> tuple[int, int]:
    out_stub, rest = draw_arc(graph, next_word(stream))
    other, _ = draw_arc(graph, rest)
    return out_stub, int(graph.mate[other]) if is_directed(graph) else other


@inlined
def draw_focused(graph: Graph, proposal: Proposal, stream: Stream) -> tuple[int, int, float, float]:
    """The two stubs of a focused swap, and how likely it is backwards and forwards."""
    u = draw_node(graph, proposal, TAIL_TABLE, next_word(stream))
    v = draw_node(graph, proposal, HEAD_TABLE, next_word(stream))
    (out_first, out_degree), (in_first, in_degree) = out_range(graph, u), in_range(graph, v)
    out_pick, rest = below(next_word(stream), out_degree)
    out_stub, in_stub = out_first + out_pick, in_first + below(rest, in_degree)[0]
    x, y = graph.neighbour[out_stub], graph.neighbour[in_stub]
    weight = proposal.stub_weight
    tail_u, tail_y, head_v, head_x = (
        weight[2 * u],
        weight[2 * y],
        weight[2 * v + 1],
        weight[2 * x + 1],
    )
    # Either of the two new arcs can be the one that was drawn.
    back, forth = tail_u * head_x + tail_y * head_v, tail_u * head_v + tail_y * head_x
    return out_stub, in_stub, float(back), float(forth)


@inlined
def draw_pair(graph: Graph, proposal: Proposal, kind: int, stream: Stream) -> tuple[int, int]:
    """The tail and the head of the arc that a guided swap makes or breaks. They may be equal."""
    first_word, second_word = next_word(stream), next_word(stream)
    if kind == PAIR:
        u = draw_node(graph, proposal, TAIL_TABLE, first_word)
        return u, draw_node(graph, proposal, HEAD_TABLE, second_word)
    if is_directed(graph) and kind == RECIPROCAL:
        v = draw_node(graph, proposal, RECIPROCAL_TABLE, first_word)
        first, degree = out_range(graph, v)
        return int(graph.neighbour[first + below(second_word, degree)[0]]), v
    sides = kind - WEDGE
    centre = draw_node(graph, proposal, sides, first_word)
    u_first, u_choices = in_range(graph, centre) if sides & 1 else out_range(graph, centre)
    v_first, v_choices = in_range(graph, centre) if sides & 2 else out_range(graph, centre)
    same_side = u_first == v_first
    u_pick, rest = below(second_word, u_choices)
    v_pick, _ = below(rest, v_choices - same_side)
    v_pick += same_side & (v_pick >= u_pick)
    return int(graph.neighbour[u_first + u_pick]), int(graph.neighbour[v_first + v_pick])


@inlined
def _draw_free_stub(graph: Graph, stubs: tuple[int, int], other: int, stream: Stream) -> int:
    """A uniform choice among the free ones of these stubs, of which there must be one."""
    while True:
        stub = stubs[0] + below(next_word(stream), stubs[1])[0]
        if dyad(graph, other, int(graph.neighbour[stub])) == 0:
            return stub


@inlined
def draw_making(graph: Graph, u: int, v: int, stream: Stream) -> tuple[int, int]:
    """The stubs of a guided swap that makes the arc u→v."""
    out_stub = _draw_free_stub(graph, out_range(graph, u), v, stream)
    return out_stub, _draw_free_stub(graph, in_range(graph, v), u, stream)


@inlined
def stub_of_arc(graph: Graph, u: int, v: int) -> int:
    """The outgoing stub of the arc u→v, searched for at its smaller end."""
    (out_stub, out_degree), (in_stub, in_degree) = out_range(graph, u), in_range(graph, v)
    if out_degree <= in_degree:
        while graph.neighbour[out_stub] != v:
            out_stub += 1
        return out_stub
    while graph.neighbour[in_stub] != u:
        in_stub += 1
    return int(graph.mate[in_stub])


@inlined
def breaking_with(graph: Graph, u: int, v: int, other: int) -> tuple[int, int]:
    """The stubs of the swap of u→v with another arc, or -1 if no making could undo it."""
    if dyad(graph, u, int(graph.owner[other])) | dyad(graph, v, int(graph.neighbour[other])):
        return -1, -1
    return stub_of_arc(graph, u, v), int(graph.mate[other])


@inlined
def draw_breaking(graph: Graph, u: int, v: int, stream: Stream) -> tuple[int, int]:
    return breaking_with(graph, u, v, draw_arc(graph, next_word(stream))[0])


@inlined
def draw_cycle(graph: Graph, stream: Stream) -> tuple[int, int, int]:
    """The nodes of a 3-cycle a→b→c→a without mutual arcs, or -1.

    It is drawn with probability Σ 1/(M out-degree) over its nodes, whichever way it runs.
    """
    stub, rest = draw_arc(graph, next_word(stream))
    a, b = int(graph.owner[stub]), int(graph.neighbour[stub])
    first, degree = out_range(graph, b)
    if degree:
        c = int(graph.neighbour[first + below(rest, degree)[0]])
        if dyad(graph, c, a) == 1 and dyad(graph, a, b) == 1 and dyad(graph, b, c) == 1:
            return a, b, c
    return -1, -1, -1


@inlined
def reverse_cycle(graph: Graph, cycle: tuple[int, int, int]) -> None:
    for turn in range(3):
        toggle(graph, cycle[turn], cycle[(turn + 1) % 3])
        toggle(graph, cycle[(turn + 1) % 3], cycle[turn])
    a, b, c = cycle
    ab, bc, ca = stub_of_arc(graph, a, b), stub_of_arc(graph, b, c), stub_of_arc(graph, c, a)
    into_b, into_c, into_a = int(graph.mate[ab]), int(graph.mate[bc]), int(graph.mate[ca])
    join(graph, ab, into_c)
    join(graph, bc, into_a)
    join(graph, ca, into_b)
