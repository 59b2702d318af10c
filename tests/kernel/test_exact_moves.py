"""Each kind of move, alone, leaves the weighted ensemble as it is.

Starts are drawn from the exact distribution, so the ends are independent draws from it and the
chi-square test is exact, whether or not that kind of move connects the ensemble.
"""

from functools import cache

import numpy as np
import pytest
from kernel_walk import KernelWalk
from scipy.stats import chisquare
from truth import all_graphs, null_of, small

import motifwalk as mw
from motifwalk.kernel import moves
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph import LISTS, ROWS, rebuild
from motifwalk.kernel.weights import COUNT

DRAWS = 20_000
UNDIRECTED_KINDS = [moves.UNIFORM, moves.FOCUSED, moves.PAIR, moves.WEDGE]
CASES = [("undirected", "triangle", kind) for kind in UNDIRECTED_KINDS] + [
    (name, motif, kind)
    for name, motifs, absent in [
        ("directed-sparse", ("021C", "030T"), moves.EXCURSION),
        ("mutual", ("111D", "120C"), moves.RECIPROCAL),
    ]
    for motif in motifs
    for kind in range(moves.BIRTH)
    if kind not in (absent, moves.HANDOVER)
]
CASES += [(name, "210", moves.HANDOVER) for name in ("two-hubs", "two-hubs-mutual")]
CASES += [("undirected-lone", "triangle", moves.BIRTH)]
CASES += [("directed-lone", motif, moves.BIRTH) for motif in ("030T", "021C", "120C")]


@cache
def matchings(name):
    network = small(name)
    members = (
        mw.Network.from_edges(edges, network.directed, nodes=network.nodes)
        for edges in all_graphs(name)
    )
    return [Ensemble(member).observed for member in members]


@pytest.mark.parametrize("layout", [ROWS, pytest.param(LISTS, marks=pytest.mark.long)])
@pytest.mark.parametrize(("name", "motif", "kind"), CASES)
def test_a_move_keeps_the_exact_distribution(name, motif, kind, layout):
    seed = CASES.index((name, motif, kind)) * 2 + layout
    generator = np.random.default_rng(seed)
    counts = np.array([census[motif] for census in all_graphs(name).values()])
    log_weight = generator.uniform(-1, 1, counts.max() + 1)
    chance = np.exp(log_weight[counts])
    if kind == moves.HANDOVER:  # it needs a motif and two unlinked hubs, and keeps both so
        chance *= (counts > 0) & [not {(0, 3), (3, 0)} & edges for edges in all_graphs(name)]
    chance /= chance.sum()
    walk = KernelWalk(small(name), motif, layout, [kind], log_weight, seed, null=null_of(name))
    owner = walk.ensemble.owner.astype(np.int64)

    def identity(neighbours):
        return np.sort(
            8 * owner + neighbours + 64 * np.isin(np.arange(len(owner)), walk.ensemble.out_stubs),
            axis=-1,
        )

    starts, ends = (
        generator.choice(len(chance), DRAWS, p=chance),
        np.zeros((DRAWS, len(owner)), dtype=np.int64),
    )
    for draw, start in enumerate(starts):
        walk.graph.mate[:], walk.state.track[COUNT] = matchings(name)[start], counts[start]
        rebuild(walk.graph)
        walk.step(301)
        ends[draw] = walk.graph.neighbour[: len(owner)]
    number = {row.tobytes(): index for index, row in enumerate(identity(owner[matchings(name)]))}
    arrivals = np.array([number[row.tobytes()] for row in identity(ends)])
    assert (arrivals != starts).mean() > 0.1, "the move must move for this test to mean anything"
    found = np.bincount(arrivals, minlength=len(chance))
    assert chisquare(found[chance > 0], DRAWS * chance[chance > 0]).pvalue > 1e-4
