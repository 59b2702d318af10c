"""The 4-node motifs, whose gain is found in the way that suits the graph.

Beside the toggled arc u→v, a node w has the type dyad(u, w) + 4 dyad(v, w). A directed motif has
two cases, by whether v→u exists. In each, the gain from two more nodes is a table of their types
and their own dyad code.
"""

from functools import cache
from typing import NamedTuple, Self

import numpy as np

from motifwalk.kernel.census.four_nodes import four_node_census
from motifwalk.kernel.compiler import either, unchecked
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import ROWS, Graph, dyad, is_matrix
from motifwalk.kernel.statistics.near_nodes import NearTables, Small, near_gain, near_tables
from motifwalk.kernel.statistics.partial_subgraphs import SHAPES, partial_gain
from motifwalk.kernel.statistics.placements import TABLE_SIZE, placed_gain, placements_of
from motifwalk.kernel.statistics.statistic import Statistic
from motifwalk.model.motifs.four_nodes import induced_from_partial, motif_of_pattern
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.motifs.triads import IN, OUT
from motifwalk.support.arrays import Integers, Matchings

WORDS_PER_NEIGHBOUR = 8  # of a row, up to which it is read sooner than a neighbour's list


class FourNodeTables(NamedTuple):
    columns: Integers  # of the motifs in the census
    weights: Integers  # [motif, partial subgraph], if undirected
    placements: Integers  # [case, entry]
    is_by_rows: bool
    listed: Matchings  # room for one node's neighbours
    near: NearTables


@cache
def _gain(column: int, returned: bool) -> Small:
    w, x, wx = np.ogrid[:16, :16, :4]
    is_motif = (motif_of_pattern(True) == column).astype(np.int8)
    before = w << 2 | x << 6 | wx << 10 | IN * returned
    return np.asarray(is_motif[before | OUT] - is_motif[before])


def four_node_tables(ensemble: Ensemble, motifs: list[str]) -> FourNodeTables:
    columns = np.array([*map(motifs_of(ensemble.directed, 4).index, motifs)], np.int64)
    directed, undirected = (columns, columns[:0]) if ensemble.directed else (columns[:0], columns)
    cases = [(_gain(each, back), back) for each in directed.tolist() for back in (False, True)]
    return FourNodeTables(
        columns,
        induced_from_partial(False)[undirected].ravel(),
        np.array([placements_of(*case) for case in cases], np.int64).ravel(),
        ensemble.layout == ROWS
        and ensemble.words <= WORDS_PER_NEIGHBOUR * ensemble.neighbour_degree,
        np.zeros(ensemble.largest_degree + 1, dtype=np.int32),
        near_tables(ensemble, [gain for gain, _ in cases]),
    )


def full_counts(tables: FourNodeTables, ensemble: Ensemble, graph: Graph) -> Integers:
    census = four_node_census(graph.node_count, ensemble.arcs(graph), ensemble.directed)
    return census[tables.columns]


def _in_matrix(graph: Graph, tables: FourNodeTables, u: int, v: int, case: int) -> int:
    if tables.is_by_rows:
        return placed_gain(tables.placements, TABLE_SIZE * case, tables.listed, graph, u, v)
    return near_gain(unchecked(tables.near), case, graph, u, v)


def _in_lists(graph: Graph, tables: FourNodeTables, u: int, v: int, case: int) -> int:
    return near_gain(unchecked(tables.near), case, graph, u, v)


_gain_in_case = either(is_matrix, _in_matrix, _in_lists)


def _directed(graph: Graph, tables: FourNodeTables, u: int, v: int, motif: int) -> int:
    return _gain_in_case(graph, tables, u, v, 2 * motif + (dyad(graph, u, v) >> 1))


def _undirected(graph: Graph, tables: FourNodeTables, u: int, v: int, motif: int) -> int:
    return partial_gain(tables.weights, SHAPES * motif, tables.listed, graph, u, v)


# By how much the absent arc u→v would raise the count of one of the tables' motifs.
four_node_gain = either(lambda variant: variant.directed, _directed, _undirected)


class FourNodeMotif(Statistic, FourNodeTables):
    @classmethod
    def names(cls, directed: bool) -> tuple[str, ...]:
        return motifs_of(directed, 4)

    @classmethod
    def of(cls, name: str, ensemble: Ensemble) -> Self:
        return cls(*four_node_tables(ensemble, [name]))

    def full_count(self, ensemble: Ensemble, graph: Graph) -> int:
        return int(full_counts(self, ensemble, graph)[0])

    def gain(self, graph: Graph, u: int, v: int) -> int:
        return four_node_gain(graph, self, u, v, 0)
