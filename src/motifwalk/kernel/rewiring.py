"""Plain rewiring: the null model's connecting moves alone, with no count kept and no bias."""

import numpy as np

from motifwalk.kernel.compiler import NoTables, entry_point, unchecked
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Corners, Graph, dyad, out_range
from motifwalk.kernel.statistics.statistic import Cycle, Statistic
from motifwalk.kernel.walk import Kernel
from motifwalk.model.motifs.names import motifs_of
from motifwalk.support.arrays import Integers, Matchings


class Uncounted(Statistic, NoTables):
    """Always 0, so that a step only has to see that its move is valid."""

    def full_count(self, ensemble: Ensemble, graph: Graph) -> int:
        return 0

    def gain(self, graph: Graph, u: int, v: int) -> int:
        return 0

    def swap_change(
        self, graph: Graph, out_stub: int, in_stub: int, corners: Corners, uv: int, yx: int
    ) -> tuple[int, int]:
        return 0, 0

    def link_swap_change(
        self, graph: Graph, out_stub: int, in_stub: int, corners: Corners, mutual: int
    ) -> int:
        return 0

    def cycle_change(self, graph: Graph, cycle: Cycle) -> int:
        return 0


class Rewiring(Kernel):
    """It leaves the guided moves out, so it also compiles in a fraction of the time."""

    def __init__(self, ensemble: Ensemble) -> None:
        super().__init__(ensemble, motifs_of(ensemble.directed)[0])
        self.name, self.statistic = "nothing", Uncounted()
        self._use([move for move in self.moves if move.name in ensemble.null_model.connecting])


@entry_point
def _sum_over_arcs(arrays: Graph, values: Matchings, heads: Matchings, sums: Integers) -> None:
    graph = unchecked(arrays)
    first_sum, second_sum, third_sum, shared = 0, 0, 0, 0
    for u in range(graph.node_count):
        first, out_degree = out_range(graph, u)
        for stub in range(first, first + out_degree):
            v = graph.neighbour[stub]
            first_sum += values[u, 0] * np.int64(values[v, 1])
            second_sum += values[u, 2] * np.int64(values[v, 3])
            third_sum += values[u, 4] * np.int64(values[v, 5])
            shared += dyad(graph, u, int(heads[stub])) & 1
    sums[0], sums[1], sums[2], sums[3] = first_sum, second_sum, third_sum, shared


def arc_sums(graph: Graph, values: Matchings, heads: Matchings) -> Integers:
    """Σ a_u b_v over the arcs for the three pairs of columns (a, b), and the arcs in common.

    `heads` is the other graph's `neighbour`. An undirected edge is an arc each way.
    """
    sums = np.zeros(4, dtype=np.int64)
    _sum_over_arcs(graph, values, heads, sums)
    return sums
