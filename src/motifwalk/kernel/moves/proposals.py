"""The tables that a mixture of moves draws from, and the draws that several moves share."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import entry_point, inlined, select
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Graph, arc_count, in_range, is_directed, out_range
from motifwalk.kernel.random import Stream, below, next_word
from motifwalk.support.arrays import Floats

# The rows of the alias tables, after one for the centres of each of the four kinds of wedge.
TAIL_TABLE, HEAD_TABLE, RECIPROCAL_TABLE, CENTRE_TABLE = 4, 5, 6, 7

# The schedule repeats a menu of kinds, each entry for 2^RUN_SHIFT steps so that branches predict.
MENU_SIZE = 64
RUN_SHIFT = 5
NO_KIND = -1
_FIRST_OCTAVE = 4  # places


class Proposal(NamedTuple):
    menu: NDArray[np.uint8]
    variants: NDArray[np.uint8]  # by kind
    alias_keep: NDArray[np.uint64]  # in 2^−64
    alias_other: NDArray[np.int32]
    stub_weight: NDArray[np.float64]
    side_weights: tuple[float, float]  # of all outgoing stubs, and of all incoming ones
    scratch: NDArray[np.int32]
    hubs: int
    hub_bits: NDArray[np.int64]
    sums: NDArray[np.float64]  # scratch for a table by two numbers of hubs
    logarithms: NDArray[np.float64]
    ln_arcs: float
    stub_pairs: float  # Σ degree × (degree − 1)
    by_degree: NDArray[np.int32]
    place_by_degree: NDArray[np.int32]
    octaves: int  # that `draw_similar` needs to reach every node
    early: NDArray[np.int64]  # the kind that an early draw is for, or NO_KIND, and then the draw
    draws_early: bool


@entry_point
def _fill_alias_tables(
    keep: NDArray[np.float64], other: NDArray[np.int32], order: NDArray[np.int32]
) -> None:
    """Walker's tables: draw a uniform i, and keep it with probability keep[i] or take other[i].

    Each row of `keep` comes in as weights of mean 1, or all zero. `order` gets the light ones
    before the heavy ones. Weights of zero are served first, before rounding can strand one.
    """
    for table in range(len(keep)):
        filled = 0
        for heaviness in range(3):
            for node in range(len(order)):
                other[table, node] = node
                if int(keep[table, node] > 0) + int(keep[table, node] >= 1) == heaviness:
                    order[filled] = node
                    filled += 1
        light, heavy = 0, len(order) - 1
        while light < heavy and keep[table, order[heavy]] > 0:
            small = order[light]
            while light < heavy:
                large = order[heavy]
                other[table, small] = large
                keep[table, large] -= 1 - keep[table, small]
                if keep[table, large] >= 1 or light == heavy - 1:
                    break
                small, heavy = large, heavy - 1
            light += 1


def _node_weights(ensemble: Ensemble, focus: Floats) -> list[Floats]:
    """The weights of the nodes in each of the alias tables. Equal tables share one array."""
    (out_degree, in_degree), (tail, head) = ensemble.degrees, focus
    out_side, degree = out_degree * tail, out_degree + ensemble.directed * in_degree
    out_wedges = out_side * np.maximum(out_degree - 1, 0)
    centres = (degree * (degree - 1)).astype(np.float64)
    if not ensemble.directed:
        return [*[out_wedges] * 4, *[out_side] * 3, centres]
    in_side = in_degree * head
    paths = out_side * in_side / np.sqrt(tail * head)
    in_wedges = in_side * np.maximum(in_degree - 1, 0)
    return [out_wedges, paths, paths, in_wedges, out_side, in_side, paths, centres]


def _alias_tables(weights: Floats) -> tuple[NDArray[np.uint64], NDArray[np.int32]]:
    means = weights.mean(axis=1, keepdims=True)
    keep, other = weights / np.where(means > 0, means, 1), np.empty(weights.shape, dtype=np.int32)
    _fill_alias_tables(keep, other, np.empty(weights.shape[1], dtype=np.int32))
    return (2.0**64 * keep.clip(0, 1 - 2.0**-53)).astype(np.uint64), other


def can_draw(ensemble: Ensemble, table: int) -> bool:
    """Whether any node has a weight in this table."""
    return bool(_node_weights(ensemble, np.ones((2, ensemble.network.node_count)))[table].any())


def new_proposal(
    ensemble: Ensemble, menu: NDArray[np.uint8], variants: list[int], focus: Floats, scratch: int
) -> Proposal:
    """`focus` holds positive weights for each node's outgoing and incoming stubs, in two rows.

    For an undirected graph the rows are equal.
    """
    weights = _node_weights(ensemble, focus)
    distinct = {id(each): each for each in weights}
    rows = [list(distinct).index(id(each)) for each in weights]
    keep, other = _alias_tables(np.array(list(distinct.values())))
    return Proposal(
        menu=menu,
        variants=np.array(variants, dtype=np.uint8),
        alias_keep=keep[rows].ravel(),
        alias_other=other[rows].ravel(),
        stub_weight=focus.T.flatten(),
        side_weights=(float(weights[TAIL_TABLE].sum()), float(weights[HEAD_TABLE].sum())),
        scratch=np.zeros(scratch, dtype=np.int32),
        hubs=ensemble.hubs,
        hub_bits=ensemble.hub_bits,
        sums=np.empty((ensemble.hubs + 1) ** 2),
        logarithms=ensemble.logarithms,
        ln_arcs=math.log(len(ensemble.owner) >> ensemble.directed),
        stub_pairs=float(weights[CENTRE_TABLE].sum()),
        by_degree=ensemble.by_degree.ravel(),
        place_by_degree=ensemble.place_by_degree.ravel(),
        octaves=((ensemble.network.node_count + 2) // _FIRST_OCTAVE).bit_length(),
        early=np.full(4, NO_KIND, dtype=np.int64),
        draws_early=not ensemble.is_large,  # there each step has a stream of its own
    )


@inlined
def draw_node(graph: Graph, proposal: Proposal, table: int, word: np.uint64) -> int:
    node, rest = below(word, graph.node_count)
    entry = table * graph.node_count + node
    is_kept = rest < proposal.alias_keep[entry]
    return int(select(is_kept, node, proposal.alias_other[entry]))


@inlined
def chance_as_end(graph: Graph, proposal: Proposal, node: int) -> float:
    """That the node comes from the tails' or the heads' table, of which one is chosen evenly."""
    weight, (tails, heads) = proposal.stub_weight, proposal.side_weights
    as_tail = out_range(graph, node)[1] * weight[2 * node] / tails
    return float(as_tail + in_range(graph, node)[1] * weight[2 * node + 1] / heads) / 2


@inlined
def draw_similar(graph: Graph, proposal: Proposal, way: int, node: int, word: np.uint64) -> int:
    """A node near this one in an order of degree, with each octave of distance equally likely.

    Beyond the ends of the order it gives the node itself.
    """
    octave, rest = below(word, 2 * proposal.octaves)
    size, first = _FIRST_OCTAVE << (octave >> 1), way * graph.node_count
    distance = size + below(rest, size)[0] + 1 - _FIRST_OCTAVE
    place = proposal.place_by_degree[first + node] + (distance if octave & 1 else -distance)
    return int(proposal.by_degree[first + place]) if 0 <= place < graph.node_count else node


@inlined
def chance_as_similar(graph: Graph, proposal: Proposal, way: int, node: int, other: int) -> float:
    """That `draw_similar` gives this other node."""
    places, first, size = proposal.place_by_degree, way * graph.node_count, _FIRST_OCTAVE
    while 2 * size < abs(places[first + node] - places[first + other]) + _FIRST_OCTAVE:
        size *= 2
    return 1 / (2 * proposal.octaves * size)


@inlined
def draw_arc(graph: Graph, word: np.uint64) -> tuple[int, np.uint64]:
    """The outgoing stub of a uniform arc."""
    arc, rest = below(word, arc_count(graph))
    return int(graph.out_stubs[arc]) if is_directed(graph) else arc, rest


@inlined
def draw_two_arcs(graph: Graph, stream: Stream) -> tuple[int, int]:
    out_stub, rest = draw_arc(graph, next_word(stream))
    return out_stub, draw_arc(graph, rest)[0]


@inlined
def incoming_stub(graph: Graph, drawn: int) -> int:
    """Of an arc from `draw_arc`. An undirected edge is drawn in both directions alike."""
    return int(graph.mate[drawn]) if is_directed(graph) else drawn


@inlined
def draw_uniform(graph: Graph, stream: Stream) -> tuple[int, int]:
    out_stub, other = draw_two_arcs(graph, stream)
    return out_stub, incoming_stub(graph, other)
