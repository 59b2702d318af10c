"""What the degrees prove, against every graph on a few nodes."""

from collections import defaultdict
from functools import cache
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest
from truth import recount

from motifwalk.analysis.degrees import (
    Degrees,
    edge_relabellings,
    fixed_counts,
    has_one_graph,
    node_relabellings,
)
from motifwalk.model.motifs.names import TRIADS, motifs_of

KINDS = [(False, 5, "degrees"), (True, 4, "degrees"), (True, 4, "mutual")]


@cache
def census(edges, directed):
    return list(recount(edges, directed).values())


@cache
def ensembles(directed, size, null):
    """Up to the order of the nodes: the degrees, and the matrix and census of each graph."""
    pairs = list((permutations if directed else combinations)(range(size), 2))
    groups = defaultdict(list)
    for present in product([0, 1], repeat=len(pairs)):
        matrix = np.zeros((size, size), dtype=np.int64)
        matrix[tuple(zip(*pairs, strict=True))] = present
        matrix |= matrix.T * (not directed)
        kept = [matrix.sum(1), matrix.sum(0), *[(matrix * matrix.T).sum(1)] * (null == "mutual")]
        nodes = tuple(zip(*kept, strict=True))
        if list(nodes) == sorted(nodes) and any(present):
            edges = tuple(pair for pair, there in zip(pairs, present, strict=True) if there)
            groups[nodes].append((matrix, census(edges, directed)))
    return [
        (Degrees(directed, *np.array(nodes).T), *map(np.array, zip(*graphs, strict=True)))
        for nodes, graphs in groups.items()
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_ensembles_of_one_graph_are_recognised(kind):
    proved, true = np.array(
        [(has_one_graph(degrees), len(graphs) == 1) for degrees, graphs, _ in ensembles(*kind)]
    ).T
    assert 0 < true.sum() < len(true)
    assert (proved <= true).all() if kind[2] == "mutual" else (proved == true).all()


@pytest.mark.parametrize("kind", KINDS)
def test_no_count_that_varies_is_called_fixed(kind):
    for degrees, _, censuses in ensembles(*kind):
        assert not np.ptp(censuses, axis=0)[fixed_counts(degrees)].any()
        for column, held in enumerate(motifs_of(degrees.directed)):
            fixed = fixed_counts(degrees, held)
            assert fixed[column]
            for count in set(censuses[:, column]):
                assert not np.ptp(censuses[censuses[:, column] == count], axis=0)[fixed].any()


def test_counts_that_are_tied_to_the_held_one_are_fixed():
    """Without mutual pairs, each 030T closes one out-star and one in-star."""
    degrees = Degrees(True, np.full(30, 3), np.full(30, 3), np.zeros(30, dtype=np.int64))
    assert np.array(TRIADS)[~fixed_counts(degrees, "030T")].tolist() == ["021C", "030C"]
    degrees.mutual = None
    assert np.array(TRIADS)[fixed_counts(degrees, "030T")].tolist() == ["030T"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_graph_has_at_least_as_many_relabellings_as_claimed(kind):
    for degrees, graphs, _ in ensembles(*kind):
        kept = [degrees.out_degree, degrees.in_degree, *[degrees.mutual] * (kind[2] == "mutual")]
        class_of = np.unique(kept, axis=1, return_inverse=True)[1].ravel()
        orders = [
            list(o) for o in permutations(range(kind[1])) if (class_of[list(o)] == class_of).all()
        ]
        copies = len({graphs[0][order][:, order].tobytes() for order in orders})
        claimed = edge_relabellings(class_of, *np.nonzero(graphs[0]))
        assert min(copies, 2) <= claimed <= copies
        values = np.array(list(nx.triangles(nx.Graph(graphs[0])).values()))
        copies = len({values[order].tobytes() for order in orders})
        assert min(copies, 2) <= node_relabellings(class_of, values) <= copies
