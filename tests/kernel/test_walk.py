"""What the step loop notes, and what it keeps over a pause."""

import igraph
import numpy as np
import pytest
from kernel_walk import KernelWalk, possible_moves
from truth import members, small

import motifwalk as mw
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import ROWS
from motifwalk.kernel.moves.double_swap import DOUBLE_SWAPS
from motifwalk.kernel.moves.guided_swap import GUIDED_SWAPS
from motifwalk.kernel.moves.plain_swap import PLAIN_SWAPS
from motifwalk.kernel.tallies import COUNT, CROSSINGS, NEVER, new_counts

STEPS, SIZE, LOW, HIGH, STRIDE = 20_000, 60, 6, 11, 3


def new_walk(watched):
    network = mw.Network.from_edges(igraph.Graph.Lattice([20], nei=2).get_edgelist(), False)
    bias = Table.frozen(0.5 * np.arange(SIZE).clip(max=HIGH), 0)
    walk = KernelWalk(network, "triangle", ROWS, possible_moves(network, "triangle"), bias, 1)
    walk.counts = new_counts(walk.counts.track, 0, SIZE)._replace(
        arrivals=np.zeros(SIZE),
        travel=np.zeros(SIZE),
        low_end=LOW,
        high_end=HIGH,
        stride=STRIDE,
        watched_low=watched[0],
        watched_high=watched[1],
    )
    return walk


def go_on(walk, countdown):
    records = walk.graph, walk.bias, walk.proposal, walk.counts, walk.stream
    walk.clock, left = walk.kernel.walk(*records, walk.clock, STEPS, countdown)
    return countdown - left


@pytest.mark.parametrize("watched", [(8, 8), (5, 12), (HIGH, NEVER), (0, -1)])
def test_a_whole_walk_notes_what_its_steps_show_one_by_one(watched):
    paused, whole = new_walk((0, NEVER)), new_walk(watched)
    milestone, counts, travel = int(paused.counts.track[COUNT]), [], np.zeros(SIZE)
    start = milestone
    while paused.clock < STEPS:
        go_on(paused, 1)
        counts.append(count := int(paused.counts.track[COUNT]))
        if abs(count - milestone) >= STRIDE:
            travel[count] += (count - milestone) ** 2
            milestone = count
    ends = [count >= HIGH for count in counts if not LOW < count < HIGH]

    assert go_on(whole, NEVER) == sum(watched[0] <= count <= watched[1] for count in counts)
    assert (whole.graph.mate == paused.graph.mate).all()
    assert (whole.counts.histogram == np.bincount(counts, minlength=SIZE)).all()
    arrivals = np.bincount(counts, np.diff(counts, prepend=start) != 0, minlength=SIZE)
    assert (whole.counts.arrivals == arrivals).all()
    assert (whole.counts.travel == travel).all()
    assert whole.counts.track[CROSSINGS] == np.count_nonzero(np.diff(ends)) > 20


@pytest.mark.parametrize("move", [move.name for move in PLAIN_SWAPS + GUIDED_SWAPS + DOUBLE_SWAPS])
def test_an_early_draw_is_the_same_whatever_the_graph(move):
    """It is judged a step later, when the graph may have changed."""
    network, draws = small("two-hubs"), set()
    for member in members("two-hubs")[::7]:
        walk = KernelWalk(network, "210", ROWS, [move], Table.frozen(np.zeros(2), 0), 1)
        assert (Ensemble(member).owner == walk.ensemble.owner).all()
        walk.graph = walk.ensemble.graph(Ensemble(member).observed)
        walk.counts = walk.counts._replace(watched_high=NEVER)
        walk.counts.track[COUNT] = walk.kernel.count(walk.graph)
        go_on(walk, 1)
        draws.add(tuple(walk.proposal.early.tolist()))
    assert len(draws) == 1
    assert walk.kernel.moves[draws.pop()[0]].name == move
