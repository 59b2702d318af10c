"""On a large graph the steps are the usual ones, each with a stream of its own."""

import igraph
import numpy as np
import pytest
from kernel_walk import KernelWalk, possible_moves
from truth import examples, null_of, recount, small

import motifwalk as mw
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.graph.stubs import LARGE_FROM, LISTS
from motifwalk.kernel.statistics import STATISTICS
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.tallies import ACCEPTED, COUNT

STEPS = 6000


def large_walk():
    """Every move that can run in a menu, and then births and deaths. Most nodes have no edges."""
    edges = igraph.Graph.Lattice([60], nei=2).get_edgelist() + [(n, n + 60) for n in range(50)]
    network = mw.Network.from_edges(edges, False, nodes=range(LARGE_FROM))
    moves = possible_moves(network, "triangle")
    return KernelWalk(network, "triangle", LISTS, moves, Table.frozen(np.arange(200.0), 0), 1)


def step_by_step(walk, proposal, steps, source):
    for _ in range(steps):
        stream = np.array([*source.random_raw(3), 0], dtype=np.uint64)
        walk.clock, _ = walk.kernel.walk(
            walk.graph, walk.bias, proposal, walk.counts, stream, walk.clock, walk.clock + 1,
            tallies=walk.tallies,
        )  # fmt: skip


def test_looking_ahead_changes_no_step():
    ahead, plain = large_walk(), large_walk()
    plain.kernel._foresights = ()
    source = np.random.SFC64(np.random.SeedSequence(1))
    ahead.step(STEPS)
    for move in plain.spells:
        proposal = plain.kernel.only(move, plain.graph, plain.proposal) if move else plain.proposal
        step_by_step(plain, proposal, STEPS // len(plain.spells), source)

    assert ahead.tallies[:, ACCEPTED].sum() > 100
    assert (ahead.tallies == plain.tallies).all()
    assert (ahead.graph.mate == plain.graph.mate).all()
    assert (ahead.stream == source.state["state"]["state"]).all()
    edges = ahead.ensemble.to_network(ahead.graph.mate).edges
    assert ahead.counts.track[COUNT] == recount(edges, False)["triangle"]


def test_where_the_walk_is_cut_does_not_matter():
    whole, cut = large_walk(), large_walk()
    whole.spells = cut.spells = [None]
    whole.step(STEPS)
    for steps in (1, 30, 2, 967, STEPS - 1000):
        cut.step(steps)
    assert (whole.graph.mate == cut.graph.mate).all()
    assert (whole.stream == cut.stream).all()


def motifs_in(name):
    yield Triad.names(small(name).directed)[0]
    for statistic in STATISTICS:
        yield from [] if statistic is Triad else examples(statistic, name)[:1]


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "motif"),
    [
        (name, motif)
        for name in ("undirected", "mutual", "bipartite", "directed-groups")
        for motif in motifs_in(name)
    ],
)
def test_every_statistic_and_null_model_can_look_ahead(name, motif):
    network, null = small(name), null_of(name)
    moves, bias = possible_moves(network, motif, null), Table.frozen(np.zeros(2), 0)
    walk = KernelWalk(network, motif, LISTS, moves, bias, 1, null=null, large=True)
    walk.step(10 * STEPS)
    assert walk.tallies[:, ACCEPTED].sum() > 100
    assert walk.counts.track[COUNT] == walk.kernel.count(walk.graph)
