"""The 3-node motifs: the triangle and the 13 triads, from the moved arcs' shared neighbours."""

from typing import Self

from motifwalk.kernel.compiler import inlined, method
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.shared import (
    mutual_degree,
    sum_over_shared,
    sums_all_nodes,
    swap_over_shared,
)
from motifwalk.kernel.graph.stubs import (
    DEGREE,
    OUT_DEGREE,
    Corners,
    Graph,
    dyad,
    is_directed,
    node_field,
)
from motifwalk.kernel.statistics.statistic import Cycle, Statistic
from motifwalk.kernel.statistics.triad_tables import (
    ALL_NODES,
    ALL_NODES_CORRECTION,
    LINK_CORRECTION,
    MUTUAL_LINKS,
    ONES,
    TriadTables,
    triad_tables,
)
from motifwalk.model.motifs.names import motifs_of


class Triad(Statistic, TriadTables):
    """No arc is ever toggled: the tables judge a whole move in the unchanged graph."""

    @classmethod
    def names(cls, directed: bool) -> tuple[str, ...]:
        return motifs_of(directed)

    @classmethod
    def of(cls, name: str, ensemble: Ensemble) -> Self:
        return cls(*triad_tables(ensemble.directed, cls.names(ensemble.directed).index(name)))

    def full_count(self, ensemble: Ensemble, graph: Graph) -> int:
        return int(ensemble.census(graph)[self.column])

    def guide(self, graph: Graph, u: int, v: int, code: int) -> tuple[int, int, int]:
        """The motifs that the arc brings at fixed degrees."""
        gain, tied_out, tied_in = sum_over_shared(
            graph, u, v, self.shared_gain, _start(graph, code)
        )
        if sums_all_nodes(graph):
            return gain + int(self.dyad_gain[code]), tied_out, tied_in
        return gain + _pairing_gain(self, graph, u, v, code), tied_out, tied_in

    def drift(self, swap_code: int, breaking: int) -> int:
        return int(self.gain_drift[2 * swap_code + breaking])

    def link_guide(self, graph: Graph, u: int, v: int, mutual: int) -> tuple[int, int, int]:
        """No node's mutual pairs change, so only triangles count."""
        return sum_over_shared(graph, u, v, self.shared_gain, MUTUAL_LINKS * mutual)

    def involvement(self, graph: Graph, out_stub: int, as_link: int) -> int:
        u, v = int(graph.owner[out_stub]), int(graph.neighbour[out_stub])
        code = dyad(graph, u, v)
        if as_link:
            return abs(self.link_guide(graph, u, v, code >> 1)[0])
        return abs(self.guide(graph, u, v, code)[0])

    def swap_change(
        self, graph: Graph, out_stub: int, in_stub: int, corners: Corners, uv: int, yx: int
    ) -> tuple[int, int]:
        """The code is that of the other arcs among the swap's nodes."""
        u, v, x, y = corners
        ux, yv = 1, 1
        if is_directed(graph):
            ux, yv = dyad(graph, u, x), dyad(graph, y, v)
        surroundings = dyad(graph, u, y) << 4 | dyad(graph, v, x) << 6
        if is_directed(graph):
            surroundings |= (uv >> 1) | (yx & 2) | (ux & 2) << 1 | (yv & 2) << 2
        sums_all = sums_all_nodes(graph)
        change = int(self.swap_correction[ALL_NODES_CORRECTION * sums_all + surroundings])
        starts = _start(graph, uv), _start(graph, yx), _start(graph, ux), _start(graph, yv)
        change += swap_over_shared(graph, corners, self.shared_gain, starts)
        if is_directed(graph) and not sums_all and self.is_open and surroundings & 15:
            change += _pairing_gain(self, graph, u, v, uv)
            change += _pairing_gain(self, graph, y, x, yx)
            change -= _pairing_gain(self, graph, u, x, ux)
            change -= _pairing_gain(self, graph, y, v, yv)
        return change, surroundings

    def link_swap_change(
        self, graph: Graph, out_stub: int, in_stub: int, corners: Corners, mutual: int
    ) -> int:
        u, v, x, y = corners
        surroundings = dyad(graph, u, y) << 4 | dyad(graph, v, x) << 6
        start = MUTUAL_LINKS * mutual
        change = swap_over_shared(graph, corners, self.shared_gain, (start, start, start, start))
        return change + int(self.swap_correction[LINK_CORRECTION * mutual + surroundings])

    def cycle_change(self, graph: Graph, cycle: Cycle) -> int:
        # Each arc is judged as if it alone were reversed, which would make the cycle transitive.
        change = 3 * int(self.shared_gain[4 * 2 + 1] - self.shared_gain[4 * 1 + 2])
        for turn in range(6):
            u, v, sign = cycle[turn >> 1], cycle[((turn >> 1) + 1) % 3], 2 * (turn & 1) - 1
            change += sign * self.guide(graph, v if sign > 0 else u, u if sign > 0 else v, 0)[0]
        return change

    @method
    def triangles_on(self, graph: Graph, u: int, v: int) -> int:
        """How many neighbours the two nodes share, whatever the directions."""
        return sum_over_shared(graph, u, v, self.shared_gain, ONES)[0]


@inlined
def _start(graph: Graph, code: int) -> int:
    """Of the table in `shared_gain` for an arc between two nodes with this dyad code."""
    return ALL_NODES * sums_all_nodes(graph) + 8 * (code & 2)


@inlined
def _mutual_gain(triad: Triad, graph: Graph, node: int, present: int) -> int:
    gain, out_degree = triad.mutual_gain, node_field(graph, node, OUT_DEGREE)
    return int(
        gain[0]
        + gain[1] * out_degree
        + gain[2] * (node_field(graph, node, DEGREE) - out_degree)
        + gain[3] * (mutual_degree(graph, node) - present)
    )


@inlined
def _pairing_gain(triad: Triad, graph: Graph, u: int, v: int, code: int) -> int:
    """The part of an arc's gain that comes from making a mutual pair, whatever is shared."""
    if is_directed(graph) and triad.is_open and code & 2:
        return _mutual_gain(triad, graph, u, code & 1) + _mutual_gain(triad, graph, v, code & 1)
    return 0
