"""The tables that a mixture of moves draws from, and the draws that several moves share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import entry_point, inlined
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Graph, arc_count, is_directed
from motifwalk.kernel.random import Stream, below, fraction, next_word
from motifwalk.support.arrays import Floats

# The rows of the alias tables, after one for the centres of each of the four kinds of wedge.
TAIL_TABLE, HEAD_TABLE, RECIPROCAL_TABLE, CENTRE_TABLE = 4, 5, 6, 7

# The schedule repeats a menu of kinds, each entry for 2^RUN_SHIFT steps so that branches predict.
MENU_SIZE = 64
RUN_SHIFT = 5


class Proposal(NamedTuple):
    menu: NDArray[np.uint8]
    variants: NDArray[np.uint8]  # by kind
    alias_keep: NDArray[np.float64]
    alias_other: NDArray[np.int32]
    stub_weight: NDArray[np.float64]
    scratch: NDArray[np.int32]
    stub_pairs: float  # Σ degree × (degree − 1)


@entry_point
def _fill_alias_table(
    keep: NDArray[np.float64], other: NDArray[np.int32], order: NDArray[np.int64]
) -> None:
    """Walker's table: draw a uniform i, and keep it with probability keep[i] or take other[i].

    `keep` comes in as weights of mean 1, and `order` lists the light ones before the heavy ones.
    Weights of zero are served first, before rounding can strand one.
    """
    heavy = len(order) - 1
    for light in range(len(order)):
        if light >= heavy:
            break
        small = order[light]
        while light < heavy:
            large = order[heavy]
            other[small] = large
            keep[large] -= 1 - keep[small]
            if keep[large] >= 1 or light == heavy - 1:
                break
            small, heavy = large, heavy - 1


def _node_weights(ensemble: Ensemble, focus: Floats) -> Floats:
    """The weights of the nodes in each of the alias tables."""
    (out_degree, in_degree), (tail, head) = ensemble.degrees, focus
    out_side, in_side = out_degree * tail, in_degree * head
    paths = out_side * in_side / np.sqrt(tail * head)
    wedges = [
        out_side * np.maximum(out_degree - 1, 0),
        paths,
        paths,
        in_side * np.maximum(in_degree - 1, 0),
    ]
    degree = out_degree + ensemble.directed * in_degree
    return np.array([*wedges, out_side, in_side, paths, degree * (degree - 1)])


def can_draw(ensemble: Ensemble, table: int) -> bool:
    """Whether any node has a weight in this table."""
    return bool(_node_weights(ensemble, np.ones((2, ensemble.network.node_count)))[table].any())


def new_proposal(
    ensemble: Ensemble, menu: NDArray[np.uint8], variants: list[int], focus: Floats, scratch: int
) -> Proposal:
    """`focus` holds positive weights for each node's outgoing and incoming stubs, in two rows.

    For an undirected graph the rows are equal.
    """
    keep = _node_weights(ensemble, focus)
    stub_pairs = float(keep[CENTRE_TABLE].sum())
    other = np.tile(np.arange(keep.shape[1], dtype=np.int32), (len(keep), 1))
    for row in np.flatnonzero(keep.any(axis=1)):
        keep[row] /= keep[row].mean()
        heaviness = (keep[row] > 0).astype(np.uint8) + (keep[row] >= 1)
        _fill_alias_table(keep[row], other[row], np.argsort(heaviness, kind="stable"))
    return Proposal(
        menu=menu,
        variants=np.array(variants, dtype=np.uint8),
        alias_keep=keep.ravel(),
        alias_other=other.ravel(),
        stub_weight=focus.T.flatten(),
        scratch=np.zeros(scratch, dtype=np.int32),
        stub_pairs=stub_pairs,
    )


@inlined
def draw_node(graph: Graph, proposal: Proposal, table: int, word: np.uint64) -> int:
    node, rest = below(word, graph.node_count)
    entry = table * graph.node_count + node
    other = int(proposal.alias_other[entry])
    return node if fraction(rest) < proposal.alias_keep[entry] else other


@inlined
def draw_arc(graph: Graph, word: np.uint64) -> tuple[int, np.uint64]:
    """The outgoing stub of a uniform arc."""
    arc, rest = below(word, arc_count(graph))
    return int(graph.out_stubs[arc]) if is_directed(graph) else arc, rest


@inlined
def draw_uniform(graph: Graph, stream: Stream) -> tuple[int, int]:
    out_stub, rest = draw_arc(graph, next_word(stream))
    other, _ = draw_arc(graph, rest)
    return out_stub, int(graph.mate[other]) if is_directed(graph) else other
