"""Whatever the graph, the move and the data structure, the kernel keeps its books."""

import os
from itertools import combinations

import numpy as np
import pytest
from commands import execute, launched
from hypothesis import given, settings
from hypothesis import strategies as st
from kernel_walk import KernelWalk, possible_moves
from scipy.stats import chisquare
from truth import degrees, mutual_degrees, recount, small

import motifwalk as mw
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.compiler import entry_point, unchecked
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import LISTS, ROWS
from motifwalk.kernel.moves.move import word_passes
from motifwalk.kernel.moves.proposals import _alias_tables, chance_as_similar, draw_similar
from motifwalk.kernel.random import draw_fraction, new_stream, next_word
from motifwalk.kernel.tallies import COUNT, new_counts, new_track
from motifwalk.kernel.walk import Kernel
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.settings import NULLS
from motifwalk.sampling.mixtures import even_parts


@st.composite
def networks(draw):
    """From nearly empty to complete, with hubs and mutual pairs, in rows of several words."""
    directed, size = draw(st.booleans()), draw(st.one_of(st.integers(2, 14), st.just(30)))
    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    appeal = generator.random(size) ** draw(st.sampled_from([0, 1, 2]))
    linked = (
        generator.random((size, size))
        < draw(st.floats(0.05, 1.5)) * np.add.outer(appeal, appeal) / 2
    )
    linked |= linked.T & (generator.random((size, size)) < draw(st.floats(0, 1)))
    linked[0, 1] = True
    nodes = draw(st.sampled_from([size, 70, 600]))
    labels = generator.permutation(nodes).tolist()
    edges = [
        (labels[u], labels[v]) for u, v in np.argwhere(linked) if u < v or (directed and u > v)
    ]
    return mw.Network.from_edges(edges, directed, nodes=range(nodes))


@settings(max_examples=500)
@given(
    networks(), st.sampled_from([ROWS, LISTS]), st.integers(0, 2**32), st.floats(-1, 1), st.data()
)
def test_moves_keep_degrees_simplicity_and_the_count(network, layout, seed, tilt, data):
    motif = data.draw(st.sampled_from(motifs_of(network.directed)))
    # Every data structure is compiled again for the mutual null, so the quick suite tries one.
    every_null = os.environ.get("NUMBA_BOUNDSCHECK") or (
        layout == ROWS and network.node_count < 600
    )
    null = data.draw(st.sampled_from(NULLS if every_null else NULLS[:1]))
    possible = possible_moves(network, motif, null)
    moves = data.draw(st.lists(st.sampled_from(possible), min_size=1, max_size=4))
    walk = KernelWalk(
        network,
        motif,
        layout,
        moves,
        Table.frozen(tilt * np.arange(400), 0),
        seed,
        data.draw(st.sampled_from([0, 3, 32])),
        null,
        large=bool(os.environ.get("NUMBA_BOUNDSCHECK")) and layout == LISTS and seed % 2 == 1,
    )
    walk.kernel._usual_steps[False] = walk.kernel._steps  # one loop to compile, with every move
    for steps in (40, 3000):
        walk.step(steps)
        result = walk.ensemble.to_network(walk.graph.mate)
        mw.Network.from_edges(result.edges, network.directed)  # refuses loops and repeats
        assert degrees(result) == degrees(network)
        if null == "mutual" and network.directed:
            assert mutual_degrees(result.edges) == mutual_degrees(network.edges)
        truth = recount(result.edges, network.directed)
        assert walk.counts.track[COUNT] == truth[motif]
        assert walk.ensemble.census(walk.graph).tolist() == list(truth.values())
    assert walk.counts.histogram.sum() == 3040  # a rejected move is a step


@given(networks())
def test_count_agrees_with_networkx(network):
    assert mw.count(network) == recount(network.edges, network.directed)


@pytest.mark.long
def test_no_index_is_out_of_bounds():
    test = f"{__file__}::test_moves_keep_degrees_simplicity_and_the_count"
    assert (
        "1 passed"
        in execute(launched(1, "-m", "pytest", "-q", test), env={"NUMBA_BOUNDSCHECK": "1"}).stdout
    )


def test_the_stream_is_numpys_sfc64():
    stream = new_stream(5, 1, 2)
    reference = np.random.Generator(np.random.SFC64(np.random.SeedSequence(5, spawn_key=(1, 2))))
    assert [draw_fraction(stream) for _ in range(100)] == reference.random(100).tolist()


@given(st.lists(st.one_of(st.just(0.0), st.floats(1e-6, 1e3)), min_size=1, max_size=30).filter(any))
def test_alias_tables_give_the_weights(weights):
    weights = np.array(weights) / np.mean(weights)
    keep, other = (rows[1] for rows in _alias_tables(np.array([0 * weights, weights])))
    drawn = keep / 2.0**64 + np.bincount(other, 1 - keep / 2.0**64, len(weights))
    np.testing.assert_allclose(drawn, weights, atol=1e-12)
    assert not drawn[weights == 0].any()


@entry_point
def judge(log_ratios, chances, words, verdicts):
    for place in range(len(words)):
        verdicts[place] = word_passes(
            log_ratios[place], chances[0, place], chances[1, place], words[place]
        )


def test_a_word_passes_just_where_it_is_below_the_ratio():
    generator = np.random.default_rng(1)
    words = np.exp2(generator.uniform(40, 63.99, 100_000)).astype(np.uint64)
    excess = generator.choice([-1, 1], len(words)) * np.exp(generator.uniform(-8, 2, len(words)))
    excess[:300] = np.resize([np.nan, -np.inf, np.inf], 300)
    verdicts = np.zeros(len(words), dtype=np.bool_)
    chances = np.exp(generator.uniform(-20, 20, (2, len(words))))
    chances[:, ::2] = 1
    judge(np.log(words / 2.0**64 * chances[1] / chances[0]) + excess, chances, words, verdicts)
    assert (verdicts == (excess > 0)).all()


@entry_point
def draw_and_state(graph, proposal, stream, drawn, stated):
    for _ in range(200_000):
        drawn[draw_similar(graph, proposal, 0, 40, next_word(stream))] += 1
    for other in range(graph.node_count):
        stated[other] = 200_000 * chance_as_similar(graph, proposal, 0, 40, other)


def test_a_similar_node_is_drawn_with_its_stated_chance():
    ensemble = Ensemble(mw.Network.from_degrees([1, 2, 3, 4] * 31))
    kernel = Kernel(ensemble, "triangle")
    tables = ensemble.graph(ensemble.observed), kernel.proposal(even_parts(kernel))
    drawn, stated = np.zeros((2, 124))
    draw_and_state(*tables, new_stream(1), drawn, stated)
    stated[40] += 200_000 - stated.sum()  # the draws beyond the ends
    assert chisquare(drawn, stated).pvalue > 1e-3


@entry_point
def guide_of(graph, statistic, u, v):
    return unchecked(statistic).guide(unchecked(graph), u, v, 0)


@pytest.mark.long
@pytest.mark.parametrize("shared", [2**20 - 1, 2**20])
def test_hubs_can_share_more_neighbours_than_a_sum_over_rows_can_count(shared):
    others = np.arange(2, shared + 2)
    arcs = np.column_stack([np.append(0 * others, others), np.append(others, 0 * others + 1)])
    ensemble = Ensemble(mw.Network(range(shared + 2), arcs, True))
    graph = ensemble.graph(ensemble.observed)
    statistic = Kernel(ensemble, "030T").statistic
    assert guide_of(graph, statistic, 0, 1) == (shared, shared, shared)


@pytest.mark.parametrize("motif", ["021C", "111D", "030T", "120C", "300"])
def test_the_count_stays_right_among_hubs_with_long_rows(motif):
    generator = np.random.default_rng(1)
    core = [(u, v) for u, v in np.argwhere(generator.random((20, 20)) < 0.45).tolist() if u != v]
    network = mw.Network.from_edges(core, True, nodes=range(4000))
    ensemble = Ensemble(network, layout=LISTS, longest_list=8)
    kernel, graph = Kernel(ensemble, motif), ensemble.graph(ensemble.observed)
    assert ensemble.row_count == 20
    assert 4 * ensemble.largest_degree <= ensemble.words  # so the rows are looked up, not combined
    counts, proposal = (
        new_counts(new_track(kernel.count(graph))),
        kernel.proposal(even_parts(kernel)),
    )
    kernel.walk(graph, Table.frozen(np.zeros(2000), 0), proposal, counts, new_stream(1), 0, 20_000)
    assert counts.track[COUNT] == recount(ensemble.to_network(graph.mate).edges, True)[motif]


def test_both_data_structures_take_the_same_path():
    moves = possible_moves(small("directed"), "111U")
    walks = [
        KernelWalk(small("directed"), "111U", layout, moves, Table.frozen(np.arange(20) / 3, 0), 1)
        for layout in (ROWS, LISTS)
    ]
    for walk in walks:
        walk.step(100_000)
    np.testing.assert_array_equal(walks[0].graph.mate, walks[1].graph.mate)


@pytest.mark.parametrize(("room", "is_whole"), [(120, True), (119, False), (20, False)])
def test_a_listing_of_triangles_is_whole_or_shows_that_it_has_overflowed(room, is_whole):
    ensemble = Ensemble(mw.Network.from_edges(list(combinations(range(10), 2)), False))
    listing = np.zeros(3 * (room + 1), dtype=np.int32)
    ensemble.list_triangles(ensemble.graph(ensemble.observed), listing)
    rows = {tuple(sorted(row)) for row in listing[3:].reshape(-1, 3).tolist()}
    assert len(rows) == room
    assert rows <= set(combinations(range(10), 3))
    assert listing[0] == room if is_whole else listing[0] > room


@pytest.mark.parametrize("size", range(3, 10))
def test_a_listing_of_triangles_stays_within_an_array_of_any_size(size):
    ensemble = Ensemble(mw.Network.from_edges(list(combinations(range(6), 2)), False))
    memory = np.full(size + 3, -1, dtype=np.int32)
    ensemble.list_triangles(ensemble.graph(ensemble.observed), memory[:size])
    rows = size // 3
    assert memory[0] >= rows
    assert (memory[3 : 3 * rows] >= 0).all()
    assert (memory[3 * rows :] == -1).all()
