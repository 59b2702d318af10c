"""A Gaussian window in the count, and a moving one in the number x of one node's arcs into a core.

The log-weight is −κ(s − c)²/2 − k(x − a)²/2. A field that is linear in x would leave the barrier
between a node outside the core and one inside it, and the second window removes that. Whenever a
moves, the change in the log-weight is added to the work.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.biases.bias import Bias
from motifwalk.kernel.graph.stubs import DEGREE, FIRST_STUB, Graph, node_field
from motifwalk.kernel.random import Stream, below, next_word
from motifwalk.network.value import Network
from motifwalk.support.arrays import Flags, Floats

# The entries of `NodeWindow.state`: x, whether a step may have changed it, a, and the work.
ARCS, IS_STALE, AIM, WORK = range(4)


class _Tables(NamedTuple):
    centre: float
    stiffness: float
    node: int
    in_core: NDArray[np.uint8]  # by node, and 0 for this one
    members: NDArray[np.int32]
    member_count: int
    node_stiffness: float
    state: Floats
    aim_step: float = 0.0  # for each step


class NodeWindow(Bias, _Tables):
    @classmethod
    def on(cls, window: tuple[float, float], node: int, core: Flags, node_stiffness: float) -> Self:
        """`window` has c and κ."""
        in_core = (core & (np.arange(len(core)) != node)).astype(np.uint8)
        members = np.flatnonzero(in_core).astype(np.int32)
        return cls(*window, node, in_core, members, len(members), node_stiffness, np.zeros(4))

    @classmethod
    def example(cls, network: Network, highest: int, generator: np.random.Generator) -> Self:
        core = np.resize([True, True, False], network.node_count)
        bias = cls.on((float(highest), 2 / (1 + highest) ** 2), 0, core, 0.9)
        bias.state[AIM] = 1.3
        return bias

    def log_weight_of(self, network: Network, count: int) -> float:
        arcs = self.in_core[network.pairs[:, ::-1][network.pairs == self.node]].sum()
        by_node = self.node_stiffness * (arcs - self.state[AIM]) ** 2
        return float(-0.5 * (self.stiffness * (count - self.centre) ** 2 + by_node))

    def begin(self, graph: Graph) -> None:
        first, degree = (
            node_field(graph, self.node, FIRST_STUB),
            node_field(graph, self.node, DEGREE),
        )
        arcs = 0
        for stub in range(first, first + degree):
            arcs += self.in_core[graph.neighbour[stub]]
        self.state[ARCS], self.state[IS_STALE] = arcs, 0

    def log_ratio(self, count: int, change: int) -> float:
        return self.stiffness * change * (self.centre - count - 0.5 * change)

    def field(self, u: int, v: int) -> float:
        return float((u == self.node) * self.in_core[v] + (v == self.node) * self.in_core[u])

    def field_ratio(self, earlier: float, change: float) -> float:
        if change == 0:
            return 0.0
        state = self.state
        state[IS_STALE] = 1
        return float(
            self.node_stiffness * change * (state[AIM] - state[ARCS] - earlier - 0.5 * change)
        )

    def draw_pair(self, stream: Stream) -> tuple[int, int]:
        place, is_incoming = divmod(below(next_word(stream), 2 * self.member_count)[0], 2)
        member = int(self.members[place])
        return (member, self.node) if is_incoming else (self.node, member)

    def advance(self, graph: Graph, count: int) -> None:
        """Half a shift led up to a, and half follows, so that time can be reversed."""
        state, step = self.state, self.aim_step
        before = state[ARCS]
        if state[IS_STALE]:
            self.begin(graph)
        state[WORK] += self.node_stiffness * step * (0.5 * (before + state[ARCS]) - state[AIM])
        state[AIM] += step
