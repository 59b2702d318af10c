"""Each move, alone, leaves the weighted ensemble as it is, with each statistic, null and bias.

Starts are drawn from the exact distribution, so the ends are independent draws from it and the
chi-square test is exact, whether or not that move connects the ensemble. The cases come from the
kernel's own lists, so a new move, statistic or bias is tested as soon as it is listed.
"""

from functools import cache
from zlib import crc32

import networkx as nx
import numpy as np
import pytest
from kernel_walk import KernelWalk, possible_moves
from scipy.stats import chisquare
from truth import all_graphs, counts_of, examples, members, null_of, small

from motifwalk.kernel.biases import BIASES
from motifwalk.kernel.biases.bias import Bias
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import LISTS, ROWS, rebuild
from motifwalk.kernel.moves.guided_swap import FIELD_SWAP
from motifwalk.kernel.moves.role_exchange import FIELD_ROLE_EXCHANGE
from motifwalk.kernel.nulls import NULL_MODELS
from motifwalk.kernel.statistics import STATISTICS
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.tallies import COUNT

DRAWS = 20_000
BY_FIELD = FIELD_SWAP.name, FIELD_ROLE_EXCHANGE.name
# An ensemble for each direction and null, with an open and a closed triad that vary in it.
ENSEMBLES = {
    "undirected": ["triangle"],
    "directed-sparse": ["021C", "030T"],
    "mutual": ["111D", "120C"],
    "bipartite": ["triangle"],
    "undirected-groups": ["triangle"],
    "directed-groups": ["030T"],
}
# Where the moves that those leave no room for are tried instead.
ROOMIER = {
    ("handover", "directed-sparse"): ("two-hubs", ["210"]),
    ("handover", "mutual"): ("two-hubs-mutual", ["210"]),
    ("role exchange", "mutual"): ("mutual-lone", ["120C"]),
    ("role exchange by the field", "mutual"): ("mutual-lone", ["120C"]),
    ("role exchange by the field", "directed-sparse"): ("directed-lone", ["030T"]),
    ("role exchange", "directed-groups"): ("directed-lone-groups", ["030T"]),
    ("role exchange by the field", "directed-groups"): ("directed-lone-groups", ["030T"]),
    ("birth or death", "undirected"): ("undirected-lone", ["triangle"]),
    ("birth or death", "directed-sparse"): ("directed-lone", ["030T", "021C", "120C"]),
    ("birth or death", "mutual"): ("mutual-lone", ["030T", "120C"]),
    ("handover", "directed-groups"): ("two-hubs-groups", ["210"]),
    ("double wedge out-out", "directed-groups"): ("two-hubs-groups", ["210"]),
    ("double wedge in-in", "directed-groups"): ("two-hubs-groups", ["210"]),
    ("birth or death", "undirected-groups"): ("undirected-lone-groups", ["triangle"]),
    ("birth or death", "directed-groups"): ("directed-lone-groups", ["030T"]),
}
# These close or move triangles, which a bipartite graph never has.
NEED_TRIANGLES = "guided wedge out-out", "birth or death", "role exchange", BY_FIELD[1]
IDLE = {(move, "bipartite") for move in NEED_TRIANGLES}


def cases():
    yield "mutual", "111D", "role exchange", ROWS, BIASES[0]
    # Only here can an arc lie in a triangle and still count as free.
    yield "diamonds", "triangle", "role exchange", ROWS, BIASES[0]
    # Only here does the list of triangles hold more than one that can die.
    yield "undirected-two-lone", "triangle", "birth or death", ROWS, BIASES[0]
    # Only these have four hubs. Some of a jump's swaps fail, or need their arc turned round.
    for layout, bias in [(LISTS, BIASES[0]), *((ROWS, bias) for bias in BIASES)]:
        yield "cycles-8", "triangle", "hub jump", layout, bias
    yield "cubic-8", "triangle", "hub jump", ROWS, BIASES[0]
    for move in ("uniform swap", "focused swap"):
        yield "dense-mutual", "111D", move, LISTS, BIASES[0]
        yield "dense-mutual", "4:6876", move, ROWS, BIASES[0]
        for bias in BIASES:
            yield "dense-mutual", "120C", move, ROWS, bias
    # Only here does a pair's gain hang on mutual links.
    for motif, way in (("210", "pair"), ("120D", "wedge out-out"), ("120U", "wedge in-in")):
        yield "two-hubs", motif, f"double {way}", ROWS, BIASES[0]
    for usual, triads in ENSEMBLES.items():
        for statistic in STATISTICS:
            names = triads if statistic is Triad else examples(statistic, usual)
            for move in possible_moves(small(usual), names[0], null_of(usual)) if names else []:
                name, motifs = usual, [] if (move, usual) in IDLE else names
                if statistic is Triad and motifs:
                    name, motifs = ROOMIER.get((move, usual), (usual, names))
                # The slower statistics have one example in each layout.
                usual_motifs = [] if move in BY_FIELD else motifs
                for motif in usual_motifs if statistic is Triad else usual_motifs[:1]:
                    yield name, motif, move, ROWS, BIASES[0]
                for motif in usual_motifs if statistic is Triad else usual_motifs[-1:]:
                    yield name, motif, move, LISTS, BIASES[0]
                for bias in BIASES[1:] if statistic is Triad and motifs else []:
                    if move not in BY_FIELD or bias.draw_pair is not Bias.draw_pair:
                        yield name, motifs[-1], move, ROWS, bias


def case(name, motif, move, layout, bias):
    # Each combination is compiled by itself, which the quick suite cannot afford for all.
    is_plain = bias is BIASES[0] and motif in Triad.names(True)
    is_quick = layout == ROWS and (is_plain or not small(name).directed)
    if name in ("bipartite", "cubic-8") or "groups" in name or "4:" in motif:
        is_quick = is_quick and (name, motif) == ("bipartite", "4:13260")
    label = f"{name}/{motif}/{move}/{'rows' if layout == ROWS else 'lists'}/{bias.__name__}"
    label = label.replace(" ", "_")
    marks = [] if is_quick else [pytest.mark.long]
    return pytest.param(
        name, motif, move, layout, bias, crc32(label.encode()), id=label, marks=marks
    )


@cache
def matchings(name):
    return [Ensemble(member).observed for member in members(name)]


def test_every_null_model_has_an_ensemble_here():
    tried = {type(Ensemble(small(name), null_of(name)).null_model) for name in ENSEMBLES}
    assert tried == set(NULL_MODELS)


@pytest.mark.parametrize(
    ("name", "motif", "move", "layout", "kind", "seed"), [case(*each) for each in cases()]
)
def test_a_move_keeps_the_exact_distribution(name, motif, move, layout, kind, seed):
    check_move(name, motif, move, layout, kind, seed)


@pytest.mark.long
@pytest.mark.parametrize(
    "move",
    [
        pytest.param(move, id=move.replace(" ", "_"))
        for move in possible_moves(small("directed-sparse"), "030T")
        if move not in BY_FIELD
    ],
)
def test_so_it_does_when_looking_ahead(move):
    name, motifs = ROOMIER.get((move, "directed-sparse"), ("directed-sparse", ["030T"]))
    check_move(name, motifs[0], move, LISTS, BIASES[0], crc32(move.encode()), large=True)


def check_move(name, motif, move, layout, kind, seed, large=False):
    generator, counts = np.random.default_rng(seed), counts_of(name, motif)
    bias = kind.example(small(name), counts.max(), generator)
    chance = np.exp([*map(bias.log_weight_of, members(name), counts)])
    if move == "handover":  # it needs a motif and two unlinked hubs, and keeps both so
        chance *= (counts > 0) & [not {(0, 3), (3, 0)} & edges for edges in all_graphs(name)]
    if move.startswith("role exchange") and "lone" in name:  # it needs a triangle, and keeps one
        chance *= [any(nx.triangles(nx.Graph(list(edges))).values()) for edges in all_graphs(name)]
    if move == "cycle reversal":  # it needs a cycle of three single arcs, and keeps one
        chance *= counts_of(name, "030C") > 0
    chance /= chance.sum()
    walk = KernelWalk(
        small(name), motif, layout, [move], bias, seed, null=null_of(name), large=large
    )
    owner = walk.ensemble.owner.astype(np.int64)

    def identity(neighbours):
        outgoing = np.isin(np.arange(len(owner)), walk.ensemble.out_stubs)
        return np.sort(16 * owner + neighbours + 256 * outgoing, axis=-1)

    # The reversal's steps are cheap, and the cubic graphs are many.
    draws = DRAWS * (4 if move == "cycle reversal" or name == "cubic-8" else 1)
    starts = generator.choice(len(chance), draws, p=chance)
    ends, running = np.zeros((draws, len(owner)), dtype=np.int64), np.zeros(draws)
    for draw, start in enumerate(starts):
        walk.graph.mate[:], walk.counts.track[COUNT] = matchings(name)[start], counts[start]
        rebuild(walk.graph)
        walk.step(301)
        ends[draw], running[draw] = walk.graph.neighbour[: len(owner)], walk.counts.track[COUNT]
    number = {row.tobytes(): index for index, row in enumerate(identity(owner[matchings(name)]))}
    arrivals = np.array([number[row.tobytes()] for row in identity(ends)])
    assert (running == counts[arrivals]).all()
    assert (arrivals != starts).mean() > 0.1, "the move must move for this test to mean anything"
    found = np.bincount(arrivals, minlength=len(chance))
    # Pooled by count, the test sees a small error that all graphs of a count share.
    poolings = [np.arange(len(chance)), counts]
    if move == "hub jump":
        hubs = set(walk.ensemble.by_degree[0, -walk.ensemble.hubs :].tolist())
        poolings.append([sum(map(hubs.issuperset, edges)) for edges in all_graphs(name)])
    for groups in poolings:
        seen, expected = np.bincount(groups, found), np.bincount(groups, draws * chance)
        if (expected > 0).sum() > 1:
            fit = chisquare(seen[expected > 0], expected[expected > 0])
            assert fit.pvalue > 1e-4, "the distribution has changed"
