"""A Gaussian window in the count and a field on blocks of nodes, both of which move with time.

The log-weight is −κ(s − c)²/2 + h x, where x counts the arcs inside the blocks. Whenever c, κ or h
moves, the change in the present graph's log-weight is added to the work W. From a start in
equilibrium ⟨exp W⟩ = Z_end / Z_start, however fast they move (Jarzynski, Physical Review Letters
78, 2690, 1997; the sign is the opposite of his).

The arcs at the first node of each block, its anchor, have a strength of their own. If that is
lowered last, each member lets go of its block by itself, not in a first-order transition of all.

In a directed graph the members may have ranks, and then an arc to a lower rank is not counted.
That grows a core without mutual pairs or cycles.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.biases.bias import Bias
from motifwalk.kernel.graph.stubs import Graph, is_directed, out_range
from motifwalk.kernel.random import Stream, below, next_word
from motifwalk.network.value import Network
from motifwalk.support.arrays import Floats

# The entries of `MovingWindow.state`.
CENTRE, STIFFNESS, STRENGTH, ANCHOR_STRENGTH, WORK, WAITED = range(6)
STATE_SIZE = 6


class _Tables(NamedTuple):
    block_of: NDArray[np.int32]  # by node: twice its block, from 1, plus 1 at the anchor; or 0
    rank_of: NDArray[np.int32]  # by node
    members: NDArray[np.int32]  # of the blocks in turn
    block_ends: NDArray[np.int32]  # in `members`, after a 0
    member_count: int
    state: Floats
    centre_step: float = 0.0  # for each step
    stiffness_growth: float = 0.0  # likewise, as a share of it
    strength_step: float = 0.0  # for each `period` steps, because x has to be counted for it
    anchor_step: float = 0.0
    period: int = 1


class MovingWindow(Bias, _Tables):
    sweeps = True

    @classmethod
    def on(cls, block_of: NDArray[np.int32], rank_of: NDArray[np.int32], state: Floats) -> Self:
        members = np.argsort(block_of, kind="stable")[(block_of == 0).sum() :].astype(np.int32)
        ends = np.cumsum(np.bincount(block_of[members], minlength=1), dtype=np.int32)
        marks = (2 * block_of).astype(np.int32)
        marks[members[ends[:-1]]] += 1
        return cls(marks, rank_of, members, ends, len(members), state)

    @classmethod
    def example(cls, network: Network, highest: int, generator: np.random.Generator) -> Self:
        block_of = np.resize(np.array([1, 1, 2, 2, 1, 0], dtype=np.int32), network.node_count)
        ranks = np.array([1, 0, 0, 1, 1, 0], dtype=np.int32) * np.int32(network.directed)
        state = np.array([highest, 2 / (1 + highest) ** 2, 0.7, 0.3, 0, 0])
        return cls.on(block_of, np.resize(ranks, network.node_count), state)

    def log_weight_of(self, network: Network, count: int) -> float:
        tails, heads = self.block_of[network.pairs].T
        window = -0.5 * self.state[STIFFNESS] * (count - self.state[CENTRE]) ** 2
        strengths = self.state[np.where((tails % 2) | (heads % 2), ANCHOR_STRENGTH, STRENGTH)]
        rises = np.diff(self.rank_of[network.pairs])[:, 0] >= 0
        return float(window + strengths @ ((tails // 2 == heads // 2) & (tails > 0) & rises))

    def log_ratio(self, count: int, change: int) -> float:
        return float(self.state[STIFFNESS] * change * (self.state[CENTRE] - count - 0.5 * change))

    def field(self, u: int, v: int) -> float:
        one, other = self.block_of[u], self.block_of[v]
        if (one == 0) | (one ^ other > 1):
            return 0.0
        rises = self.rank_of[u] <= self.rank_of[v]
        return float(self.state[STRENGTH + ((one | other) & 1)] * rises)

    def draw_pair(self, stream: Stream) -> tuple[int, int]:
        if self.member_count == 0:
            return 0, 0
        place, rest = below(next_word(stream), self.member_count)
        u = self.members[place]
        block = self.block_of[u] >> 1
        first, end = self.block_ends[block - 1], self.block_ends[block]
        return int(u), int(self.members[first + below(rest, end - first)[0]])

    def advance(self, graph: Graph, count: int) -> None:
        state, step = self.state, self.centre_step
        state[WORK] += state[STIFFNESS] * step * (count - state[CENTRE] - 0.5 * step)
        state[CENTRE] += step
        growth = self.stiffness_growth * state[STIFFNESS]
        state[WORK] -= 0.5 * growth * (count - state[CENTRE]) * (count - state[CENTRE])
        state[STIFFNESS] += growth
        if self.strength_step == 0 and self.anchor_step == 0:
            return
        state[WAITED] += 1
        if state[WAITED] >= self.period:
            inside, anchored = 0, 0
            for place in range(self.member_count):
                u = self.members[place]
                first, degree = out_range(graph, u)
                for stub in range(first, first + degree):
                    v = graph.neighbour[stub]
                    one, other = self.block_of[u], self.block_of[v]
                    rises = not is_directed(graph) or self.rank_of[u] <= self.rank_of[v]
                    inside += (one ^ other < 2) & rises
                    anchored += (one ^ other == 1) & rises
            work = self.strength_step * (inside - anchored) + self.anchor_step * anchored
            state[WORK] += work / (1 if is_directed(graph) else 2)
            state[ANCHOR_STRENGTH] += self.anchor_step
            state[STRENGTH] += self.strength_step
            state[WAITED] = 0
