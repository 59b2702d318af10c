"""A table of log-weights over the count, which Wang-Landau lowers wherever the walk has been.

Each step takes the fill factor f off the log-weight of its count (Wang and Landau, Physical Review
Letters 86, 2050, 2001). With f = 0 the weights are frozen.
"""

from typing import NamedTuple, Self

import numpy as np

from motifwalk.kernel.biases.bias import Bias
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph.stubs import Graph
from motifwalk.kernel.tallies import entry_of
from motifwalk.network.value import Network
from motifwalk.support.arrays import Floats


class _Tables(NamedTuple):
    log_weight: Floats
    penalty: Floats
    knot_position: Floats
    first_count: int
    last_entry: int
    fill_factor: float


class Table(Bias, _Tables):
    """Entry i belongs to the count `first_count` + i.

    Counts beyond the table share its first or last entry, so a wall is an entry of −inf.
    The log-weight is `log_weight` less the Wang-Landau `penalty`, which is linear between knots:
    an entry at `knot_position` 2.5 lies halfway from knot 2 to knot 3.
    """

    @classmethod
    def frozen(cls, log_weight: Floats, first_count: int) -> Self:
        return cls(log_weight, np.zeros(0), np.zeros(0), first_count, len(log_weight) - 1, 0.0)

    @classmethod
    def example(cls, network: Network, highest: int, generator: np.random.Generator) -> Self:
        return cls.frozen(generator.uniform(-1, 1, highest + 1), 0)

    def log_weight_of(self, network: Network, count: int) -> float:
        return float(self.log_weight[min(max(count - self.first_count, 0), self.last_entry)])

    def log_ratio(self, count: int, change: int) -> float:
        entry = entry_of(count, self.first_count, self.last_entry)
        new_entry = entry_of(count + change, self.first_count, self.last_entry)
        log_ratio = float(self.log_weight[new_entry] - self.log_weight[entry])
        if self.fill_factor > 0:
            log_ratio += _penalty_at(self, entry) - _penalty_at(self, new_entry)
        return log_ratio

    def field_ratio(self, earlier: float, change: float) -> float:
        return -0.0  # which, unlike 0.0, the compiler may leave out of a sum

    def advance(self, graph: Graph, count: int) -> None:
        if self.fill_factor > 0:
            position = self.knot_position[entry_of(count, self.first_count, self.last_entry)]
            knot = int(position)
            self.penalty[knot] += self.fill_factor * (1 - (position - knot))
            self.penalty[knot + 1] += self.fill_factor * (position - knot)


@inlined
def _penalty_at(table: Table, entry: int) -> float:
    knot = int(table.knot_position[entry])
    past = table.knot_position[entry] - knot
    return float(table.penalty[knot] + past * (table.penalty[knot + 1] - table.penalty[knot]))
