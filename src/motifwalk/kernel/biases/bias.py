"""What a bias is: the log-weight of a graph, from its count and from a sum over its arcs."""

from typing import ClassVar, Self

import numpy as np

from motifwalk.kernel.compiler import inlined, method
from motifwalk.kernel.graph.stubs import Corners, Graph
from motifwalk.kernel.random import Stream
from motifwalk.network.value import Network


class Bias:
    """A subclass is also a named tuple of its tables. It must define the first three methods."""

    sweeps: ClassVar[bool] = False

    @classmethod
    def example(cls, network: Network, highest: int, generator: np.random.Generator) -> Self:
        """Uneven weights that stand still, for counts up to `highest`, to test the moves under."""
        raise NotImplementedError

    def log_weight_of(self, network: Network, count: int) -> float:
        """The definition, in plain Python, that the compiled methods are tested against."""
        raise NotImplementedError

    @method
    def log_ratio(self, count: int, change: int) -> float:
        """ln of the weight of count + change over the weight of count."""
        raise NotImplementedError

    @method
    def field(self, u: int, v: int) -> float:
        """What the arc u→v adds to the field's sum."""
        return 0.0

    @method
    def field_ratio(self, earlier: float, change: float) -> float:
        """What a change in that sum adds to the log-weight, after an earlier one in this step."""
        return change

    @method
    def draw_pair(self, stream: Stream) -> tuple[int, int]:
        """Two nodes between which the field acts, whatever the graph is. They may be equal."""
        return 0, 0

    @method
    def begin(self, graph: Graph) -> None:
        """Called before a walk, for a bias that keeps something of the graph."""

    @method
    def advance(self, graph: Graph, count: int) -> None:
        """Called after every step, for a bias that moves with time."""


@inlined
def log_ratio_of(bias: Bias, count: int, change: int, pull: float) -> float:
    """For a move that changes the count by `change`, and the field's sum by `pull`."""
    return bias.log_ratio(count, change) + bias.field_ratio(0.0, pull)


@inlined
def field_change(bias: Bias, corners: Corners) -> float:
    """What a swap adds to the field's sum."""
    u, v, x, y = corners
    return bias.field(u, v) + bias.field(y, x) - bias.field(u, x) - bias.field(y, v)


@inlined
def link_field_change(bias: Bias, corners: Corners, mutual: int) -> float:
    """The same for a swap of two single arcs, or of two whole mutual pairs."""
    u, v, x, y = corners
    returning = field_change(bias, (x, y, u, v)) if mutual else 0.0
    return field_change(bias, corners) + returning


@inlined
def cycle_field_change(bias: Bias, cycle: tuple[int, int, int]) -> float:
    """The same for the reversal of a cycle."""
    change = 0.0
    for turn in range(3):
        tail, head = cycle[turn], cycle[(turn + 1) % 3]
        change += bias.field(head, tail) - bias.field(tail, head)
    return change
