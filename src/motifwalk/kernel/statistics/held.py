"""The distance from several held counts, which is 0 just where all are met.

Each coordinate that is not 0 adds its toll and ⌈|coordinate| / unit⌉. That is a function of the
graph like any other statistic, so a walk that is flat in it visits the graphs at 0 uniformly, and
leaves them on paths that may change any of the counts.

Its change depends on the coordinates, which `begin` measures and every step keeps up. A move may
judge several changes in a row, and make all or none. So the stubs that they touch are noted, and
`settle` looks whether any has a new mate.
"""

from typing import NamedTuple, Self

import numpy as np

from motifwalk.kernel.compiler import inlined, unchecked
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import (
    DEGREE,
    FIRST_STUB,
    OUT_DEGREE,
    UNLINKED,
    Corners,
    Graph,
    dyad,
    is_directed,
    link,
    node_field,
    out_range,
    stub_of_arc,
    unlink,
)
from motifwalk.kernel.statistics.four_nodes import (
    FourNodeTables,
    four_node_gain,
    four_node_tables,
    full_counts,
)
from motifwalk.kernel.statistics.held_coordinates import coordinates_of
from motifwalk.kernel.statistics.statistic import Cycle, Statistic
from motifwalk.model.held import held_counts, is_held
from motifwalk.model.motifs.names import motifs_of, size_of
from motifwalk.support.arrays import Integers

MOST_NOTED = 1024  # stubs in one step; an excursion touches 372 at most

# The entries of `state`.
NOTED, DISTANCE, SETTLED_DISTANCE, GUIDED = range(4)


class _Tables(NamedTuple):
    """The coordinates of the 3-node motifs come first, then the 4-node motifs' excesses."""

    triads: int  # coordinates
    size: int
    shared_gain: Integers
    mutual_gain: Integers
    unit: Integers
    toll: Integers
    four_nodes: FourNodeTables
    mixing: Integers
    divisor: Integers
    wanted: Integers  # the census, then the 4-node counts
    settled: Integers  # the coordinates when the step began
    judged: Integers  # and after the changes that it has judged
    aimed: Integers  # what the arc of a guided swap brings
    noted: Integers  # pairs of a stub and its mate
    state: Integers


@inlined
def _distance(held: _Tables, aimed: int) -> int:
    """Of the judged coordinates, plus this many times those of the arc aimed at."""
    total = 0
    for k in range(held.size):
        off = abs(held.judged[k] + aimed * held.aimed[k])
        if off:
            total += held.toll[k] + (off if held.unit[k] == 1 else 1 + (off - 1) // held.unit[k])
    return total


@inlined
def _add_shared(
    held: _Tables, graph: Graph, u: int, v: int, returned: int, sign: int, into: Integers
) -> tuple[int, int]:
    """Add the gains of u→v from shared neighbours w. Returns the numbers of arcs u→w and w→v."""
    u_is_small = node_field(graph, u, DEGREE) <= node_field(graph, v, DEGREE)
    small, large = (u, v) if u_is_small else (v, u)
    first, tied_out, tied_in = node_field(graph, small, FIRST_STUB), 0, 0
    for stub in range(first, first + node_field(graph, small, DEGREE)):
        w = int(graph.neighbour[stub])
        large_code = 0 if w == UNLINKED else dyad(graph, large, w)
        if large_code:
            small_code = dyad(graph, small, w)
            # A mutual neighbour holds two stubs, and counts at the outgoing one.
            if small_code != 3 or stub < first + node_field(graph, small, OUT_DEGREE):
                p, q = (small_code, large_code) if u_is_small else (large_code, small_code)
                tied_out += p & 1
                tied_in += q >> 1 if is_directed(graph) else 1
                for k in range(held.triads):
                    into[k] += (
                        sign * held.shared_gain[(16 * returned + 4 * p + q) * held.triads + k]
                    )
    return tied_out, tied_in


@inlined
def _add_pairing(held: _Tables, graph: Graph, node: int, m: int, sign: int, into: Integers) -> None:
    """Add the gains of one more mutual pair at a node that has m."""
    gain, size, out_degree = held.mutual_gain, held.triads, node_field(graph, node, OUT_DEGREE)
    in_degree = node_field(graph, node, DEGREE) - out_degree
    for k in range(size):
        by_degree = gain[size + k] * out_degree + gain[2 * size + k] * in_degree
        into[k] += sign * (gain[k] + by_degree + gain[3 * size + k] * m)


@inlined
def _add_arc(held: _Tables, graph: Graph, u: int, v: int, sign: int) -> None:
    """Add the gains of the absent arc u→v to the judged coordinates."""
    returned = dyad(graph, u, v) >> 1
    _add_shared(held, graph, u, v, returned, sign, held.judged)
    if is_directed(graph) and returned:
        for node in (u, v):
            (first, degree), m = out_range(graph, node), 0
            for stub in range(first, first + degree):
                w = int(graph.neighbour[stub])
                m += w != UNLINKED and dyad(graph, node, w) == 3
            _add_pairing(held, graph, node, m, sign, held.judged)
    for k in range(held.triads, held.size):
        gain = four_node_gain(graph, unchecked(held.four_nodes), u, v, k - held.triads)
        held.judged[k] += sign * gain


@inlined
def _rejoin(held: _Tables, graph: Graph, tails: Cycle, arcs: int) -> int:
    """The change if each of the first `arcs` took the head of the next."""
    heads = int(graph.mate[tails[0]]), int(graph.mate[tails[1]]), int(graph.mate[tails[2]])
    for toggled in range(2 * arcs):
        is_new = toggled >= arcs
        arc = toggled - arcs * is_new
        tail, head = tails[arc], heads[arc + is_new if arc + is_new < arcs else 0]
        if not is_new:
            unlink(graph, tail)
            place = held.state[NOTED]
            held.noted[place], held.noted[place + 1] = tail, head
            held.noted[place + 2], held.noted[place + 3] = head, tail
            held.state[NOTED] += 4
        _add_arc(held, graph, int(graph.owner[tail]), int(graph.owner[head]), 2 * is_new - 1)
        if is_new:
            link(graph, tail, head)
    for arc in range(arcs):
        unlink(graph, tails[arc])
    for arc in range(arcs):
        link(graph, tails[arc], heads[arc])
    before, held.state[DISTANCE] = held.state[DISTANCE], _distance(held, 0)
    return int(held.state[DISTANCE] - before)


@inlined
def _has_moved(held: _Tables, graph: Graph) -> bool:
    """Whether some stub has another mate than when it was first noted."""
    for place in range(0, held.state[NOTED], 2):
        stub, earlier = held.noted[place], 0
        if graph.mate[stub] != held.noted[place + 1]:
            while held.noted[earlier] != stub:
                earlier += 2
            if earlier == place:
                return True
    return False


class HeldDistance(Statistic, _Tables):
    @classmethod
    def names(cls, directed: bool) -> tuple[str, ...]:
        """They are too many to list, so these are examples."""
        return ("030T=1,120C=1", "021C=6,4:348=1") if directed else ("triangle=2,4:13260=1",)

    @classmethod
    def knows(cls, name: str, directed: bool) -> bool:
        return is_held(name)

    @classmethod
    def of(cls, name: str, ensemble: Ensemble) -> Self:
        held = held_counts(name)
        larger = [motif for motif in held if size_of(motif) == 4]
        coordinates = coordinates_of(ensemble, held)
        size = len(coordinates.unit) + len(larger)
        wanted = [held.get(motif, 0) for motif in (*motifs_of(ensemble.directed), *larger)]
        return cls(
            len(coordinates.unit),
            size,
            coordinates.shared_gain.flatten(),
            coordinates.mutual_gain.flatten(),
            np.append(coordinates.unit, np.ones(len(larger), dtype=np.int64)),
            np.append(coordinates.toll, np.zeros(len(larger), dtype=np.int64)),
            four_node_tables(ensemble, larger),
            np.ascontiguousarray(coordinates.mixing),
            coordinates.divisor,
            np.array(wanted),
            settled=np.zeros(size, dtype=np.int64),
            judged=np.zeros(size, dtype=np.int64),
            aimed=np.zeros(size, dtype=np.int64),
            noted=np.zeros(2 * MOST_NOTED, dtype=np.int64),
            state=np.zeros(GUIDED + 1, dtype=np.int64),
        )

    def _coordinates(self, ensemble: Ensemble, graph: Graph) -> Integers:
        census = ensemble.census(graph)
        triads: Integers = self.mixing @ (census - self.wanted[: len(census)]) // self.divisor
        if self.size == self.triads:
            return triads
        larger = full_counts(self.four_nodes, ensemble, graph) - self.wanted[len(census) :]
        return np.append(triads, larger)

    def full_count(self, ensemble: Ensemble, graph: Graph) -> int:
        off = np.abs(self._coordinates(ensemble, graph))
        return int((-(-off // self.unit) + self.toll * (off > 0)).sum())

    def begin(self, ensemble: Ensemble, graph: Graph, count: int) -> None:
        self.settled[:] = self.judged[:] = self._coordinates(ensemble, graph)
        self.state[[NOTED, DISTANCE, SETTLED_DISTANCE]] = 0, count, count

    def settle(self, graph: Graph) -> None:
        if self.state[NOTED]:
            if _has_moved(self, graph):
                self.state[SETTLED_DISTANCE] = self.state[DISTANCE]
                for k in range(self.size):
                    self.settled[k] = self.judged[k]
            else:
                self.state[DISTANCE] = self.state[SETTLED_DISTANCE]
                for k in range(self.size):
                    self.judged[k] = self.settled[k]
            self.state[NOTED] = 0

    def swap_change(
        self, graph: Graph, out_stub: int, in_stub: int, corners: Corners, uv: int, yx: int
    ) -> tuple[int, int]:
        return _rejoin(self, graph, (out_stub, int(graph.mate[in_stub]), 0), 2), 0

    def cycle_change(self, graph: Graph, cycle: Cycle) -> int:
        a, b, c = cycle
        tails = stub_of_arc(graph, a, b), stub_of_arc(graph, b, c), stub_of_arc(graph, c, a)
        return _rejoin(self, graph, tails, 3)

    def guide(self, graph: Graph, u: int, v: int, code: int) -> tuple[int, int, int]:
        """The distance with the arc less that without, by the triads that no swap of it alters."""
        for k in range(self.triads):
            self.aimed[k] = 0
        tied_out, tied_in = _add_shared(self, graph, u, v, code >> 1, 1, self.aimed)
        if is_directed(graph) and code & 2:
            for node in (u, v):
                _add_pairing(self, graph, node, 0, 1, self.aimed)
        sign = 1 - 2 * (code & 1)
        self.state[GUIDED] = sign * (_distance(self, sign) - self.state[DISTANCE])
        return int(self.state[GUIDED]), tied_out, tied_in

    def drift(self, swap_code: int, breaking: int) -> int:
        back = 2 * breaking - 1
        return int(back * (_distance(self, back) - self.state[DISTANCE]) - self.state[GUIDED])

    def involvement(self, graph: Graph, out_stub: int, as_link: int) -> int:
        """By how much the arc moves the coordinates, wherever they stand."""
        in_stub, total = int(graph.mate[out_stub]), 0
        for k in range(self.size):
            self.judged[k] = 0
        unlink(graph, out_stub)
        _add_arc(self, graph, int(graph.owner[out_stub]), int(graph.owner[in_stub]), 1)
        link(graph, out_stub, in_stub)
        for k in range(self.size):
            total += (abs(self.judged[k]) + self.unit[k] - 1) // self.unit[k]
        return total
