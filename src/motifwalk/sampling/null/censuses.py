"""The motifs that a profile covers: those of one size, and any others that a run has chosen."""

from collections.abc import Sequence

import numpy as np

from motifwalk.analysis.degrees import fixed_counts, has_one_graph
from motifwalk.kernel.census.four_nodes import four_node_census
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Graph
from motifwalk.model.motifs.names import motifs_of, size_of
from motifwalk.model.motifs.shapes import fits_two_sides
from motifwalk.sampling.null.measures import Census, kept_degrees
from motifwalk.support.arrays import Integers


def census_of(ensemble: Ensemble, motifs: Sequence[str]) -> Census:
    """`motifs` has all 3-node motifs or none, and after them any of 4 nodes."""
    directed, degrees = ensemble.directed, kept_degrees(ensemble)
    larger = [motifs_of(directed, 4).index(motif) for motif in motifs if size_of(motif) == 4]
    has_smaller = len(larger) < len(motifs)

    def count(graph: Graph) -> Integers:
        parts = [ensemble.census(graph)] if has_smaller else []
        if larger:
            parts.append(four_node_census(graph.node_count, ensemble.arcs(graph), directed)[larger])
        return np.concatenate(parts)

    fixed = np.full(len(motifs), has_one_graph(degrees))
    if has_smaller:
        fixed[: len(motifs) - len(larger)] = fixed_counts(degrees)
    if ensemble.network.bipartite:
        fixed |= [not fits_two_sides(motif, directed) for motif in motifs]
    return Census(list(motifs), count, fixed)
