"""With several counts held, the samples are uniform among the enumerated graphs that meet them."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from kernel_walk import KernelWalk, possible_moves
from scipy.stats import chisquare
from truth import all_graphs, counts_of, key, members, null_of, small

import motifwalk as mw
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import LISTS, ROWS
from motifwalk.kernel.tallies import COUNT
from motifwalk.kernel.walk import Kernel
from motifwalk.model.held import asked_counts, held_name
from motifwalk.model.motifs.names import TRIADS
from motifwalk.model.settings import Request, Settings
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.stages import find_samples

LONG = pytest.mark.long


def typical(name, motifs):
    """The counts that most graphs of the ensemble share, and which graphs those are."""
    table = np.transpose([counts_of(name, motif) for motif in motifs])
    ((counts, _),) = Counter(map(tuple, table.tolist())).most_common(1)
    return dict(zip(motifs, counts, strict=True)), (table == counts).all(axis=1)


@pytest.mark.parametrize(
    ("name", "motifs"),
    [
        ("directed-5", TRIADS),
        pytest.param("directed-sparse", ("021C", "030T"), marks=LONG),
        pytest.param("directed-sparse", ("111D", "4:348"), marks=LONG),
        pytest.param("directed", TRIADS, marks=LONG),
        pytest.param("undirected", ("triangle", "4:13260"), marks=LONG),
        pytest.param("mutual", ("030T", "120C"), marks=LONG),
        pytest.param("directed-groups", ("030T", "030C"), marks=LONG),
    ],
)
def test_the_samples_are_uniform(name, motifs):
    held, meets = typical(name, motifs)
    graphs = [graph for graph, fits in zip(all_graphs(name), meets, strict=True) if fits]
    assert 1 < len(graphs) < len(meets)
    settings = Settings(held_name(held), 1, null=null_of(name))
    run = World(), Ensemble(small(name), settings.null), settings
    samples = find_samples(*run, Request(0, max(20 * len(graphs), 400)), Controls(), Controls())
    assert samples.converged
    drawn = Counter(key(small(name).with_pairs(pairs)) for pairs in samples.networks)
    assert set(drawn) <= set(graphs)
    assert chisquare([drawn[graph] for graph in graphs]).pvalue > 1e-4


def test_the_distance_is_0_just_where_every_count_is_met():
    generator, name = np.random.default_rng(1), "directed-5"
    ensembles = [Ensemble(member) for member in members(name)]
    for size in [*range(2, 14), *range(2, 14)]:
        motifs = [TRIADS[k] for k in np.sort(generator.choice(13, size, replace=False))]
        held, meets = typical(name, motifs)
        statistic = Kernel(ensembles[0], held_name(held)).statistic
        distances = [statistic.full_count(each, each.graph(each.observed)) for each in ensembles]
        assert (np.equal(distances, 0) == meets).all()


def test_no_two_censuses_are_at_the_distance_0():
    network = small("directed")
    by_census = {held_name(census): edges for edges, census in all_graphs("directed").items()}
    ensembles = [Ensemble(network.with_pairs(list(edges))) for edges in by_census.values()]
    graphs = [each.graph(each.observed) for each in ensembles]
    for own, (name, ensemble) in enumerate(zip(by_census, ensembles, strict=True)):
        distances = list(map(Kernel(ensemble, name).count, graphs))
        assert np.flatnonzero(np.equal(distances, 0)).tolist() == [own]


@LONG
def test_an_excursion_that_is_undone_leaves_the_distance_as_it_was():
    flat = Table.frozen(np.zeros(1), 0)
    walk = KernelWalk(small("mutual"), "030T=1,120C=1", ROWS, ["excursion"], flat, 1, null="mutual")
    for _ in range(20):
        walk.step(4096)
        assert walk.counts.track[COUNT] == walk.kernel.count(walk.graph)


@pytest.mark.parametrize("layout", [ROWS, pytest.param(LISTS, marks=LONG)])
def test_the_running_distance_stays_right(layout):
    network = mw.Network.from_graph(nx.gnp_random_graph(24, 0.3, seed=1, directed=True))
    name = held_name(mw.count(network) | {"4:204": 5, "4:904": 3})
    bias = Table.frozen(-0.03 * np.arange(5000), 0)
    walk = KernelWalk(network, name, layout, possible_moves(network, name), bias, 1, 13)
    for _ in range(20):
        walk.step(4096)
        assert walk.counts.track[COUNT] == walk.kernel.count(walk.graph) > 0


@LONG
def test_so_it_does_where_links_of_two_sorts_change_places():
    network = mw.Network.from_graph(nx.gnp_random_graph(12, 0.7, seed=1, directed=True))
    name, bias = held_name(mw.count(network)), Table.frozen(-0.03 * np.arange(5000), 0)
    walk = KernelWalk(network, name, ROWS, ["uniform swap"], bias, 1, null="mutual")
    distances = set()
    for _ in range(20):
        walk.step(4096)
        distances.add(walk.kernel.count(walk.graph))
        assert walk.counts.track[COUNT] == walk.kernel.count(walk.graph)
    assert len(distances) > 3


def test_counts_that_break_an_identity_are_refused_with_it():
    network = small("directed")
    held = mw.count(network)
    held["030T"] += 1
    with pytest.raises(mw.InputError, match=r"cannot be met together.*021[DU] \+ "):
        Kernel(Ensemble(network), held_name(held))


def test_what_can_be_held():
    assert asked_counts("cycle=0, ffl,bifan = 3", True) == {"030T": None, "030C": 0, "4:204": 3}
    assert asked_counts({"bifan": 3, 7: None}, True) == {"030T": None, "4:204": 3}
    assert asked_counts(["030C=2", "Triads"], True) == dict.fromkeys(TRIADS) | {"030C": 2}
    assert asked_counts("triads", False) == {"triangle": None}


@pytest.mark.parametrize(
    ("hold", "message"),
    [
        ("ffl=-1", "whole number"),
        ("ffl=", "whole number"),
        ({"ffl": 1.5}, "whole number"),
        ("ffl=1,030T=2", "held twice"),
        ("triads=3", "takes none"),
        ("ffl,", "unknown motif"),
        ({}, "empty"),
        (3, "hold must be"),
    ],
)
def test_a_wrong_hold_is_explained(hold, message):
    with pytest.raises(mw.InputError, match=message):
        asked_counts(hold, True)
