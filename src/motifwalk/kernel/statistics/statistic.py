"""What a statistic is: its names, its full count, and its change when one arc is toggled."""

from typing import Self

from motifwalk.kernel.compiler import inlined, method
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.shared import EACH_ONCE, sum_over_shared
from motifwalk.kernel.graph.stubs import (
    Corners,
    Graph,
    corners_of,
    link,
    returning_stubs,
    stub_of_arc,
    swap,
    unlink,
)

Cycle = tuple[int, int, int]


class Statistic:
    """A whole number for each graph, never below 0. A subclass is also a named tuple of its tables.

    It must define the first four methods. The others follow from `gain`, and exist so that a
    subclass can do them faster.
    """

    @classmethod
    def names(cls, directed: bool) -> tuple[str, ...]:
        """What it is called in settings and in files, for this kind of network."""
        raise NotImplementedError

    @classmethod
    def of(cls, name: str, ensemble: Ensemble) -> Self:
        raise NotImplementedError

    def full_count(self, ensemble: Ensemble, graph: Graph) -> int:
        raise NotImplementedError

    @method
    def gain(self, graph: Graph, u: int, v: int) -> int:
        """By how much the absent arc u→v would raise the count. Some stubs may be UNLINKED.

        Terms that cancel over any change at fixed degrees may be left out.
        """
        raise NotImplementedError

    @classmethod
    def knows(cls, name: str, directed: bool) -> bool:
        return name in cls.names(directed)

    def begin(self, ensemble: Ensemble, graph: Graph, count: int) -> None:
        """A walk starts from this graph: for a statistic that keeps more than the one count."""

    @method
    def settle(self, graph: Graph) -> None:
        """A step has ended, and has made all of the changes that it judged or none."""

    @method
    def swap_change(
        self, graph: Graph, out_stub: int, in_stub: int, corners: Corners, uv: int, yx: int
    ) -> tuple[int, int]:
        """The change that a valid swap would make, and a code for `drift`.

        `uv` and `yx` are the dyad codes of the two pairs that it would link.
        """
        y_stub, x_stub = int(graph.mate[in_stub]), int(graph.mate[out_stub])
        return rejoining_change(self, graph, (out_stub, y_stub), (x_stub, in_stub)), 0

    @method
    def link_swap_change(
        self, graph: Graph, out_stub: int, in_stub: int, corners: Corners, mutual: int
    ) -> int:
        """The same for two single arcs, or two mutual pairs, that move onto unlinked nodes."""
        change = self.swap_change(graph, out_stub, in_stub, corners, 0, 0)[0]
        if mutual:
            x_stub = int(graph.mate[out_stub])
            swap(graph, out_stub, in_stub)
            tail, head = returning_stubs(graph, corners)
            change += self.swap_change(graph, tail, head, corners_of(graph, tail, head), 2, 2)[0]
            swap(graph, out_stub, x_stub)
        return change

    @method
    def cycle_change(self, graph: Graph, cycle: Cycle) -> int:
        """The change that reversing a cycle of single arcs would make."""
        a, b, c = cycle
        tails = stub_of_arc(graph, a, b), stub_of_arc(graph, b, c), stub_of_arc(graph, c, a)
        heads = int(graph.mate[tails[0]]), int(graph.mate[tails[1]]), int(graph.mate[tails[2]])
        return rejoining_change(self, graph, tails, heads)

    @method
    def guide(self, graph: Graph, u: int, v: int, code: int) -> tuple[int, int, int]:
        """A cheap estimate of what the arc u→v brings, there or not, to guide a swap.

        `code` is dyad(u, v). Any estimate is exact as long as `drift` says what the swap does to
        it. The other two results are those of `sum_over_shared`.
        """
        _, tied_out, tied_in = sum_over_shared(graph, u, v, EACH_ONCE, 0)
        return 0, tied_out, tied_in

    @method
    def drift(self, swap_code: int, breaking: int) -> int:
        return 0

    @method
    def link_guide(self, graph: Graph, u: int, v: int, mutual: int) -> tuple[int, int, int]:
        """As `guide`, for a whole link. It may depend only on the shared neighbours."""
        _, tied_out, tied_in = sum_over_shared(graph, u, v, EACH_ONCE, 0)
        return 0, tied_out, tied_in

    @method
    def involvement(self, graph: Graph, out_stub: int, as_link: int) -> int:
        """How much of the count hangs on this arc."""
        in_stub = int(graph.mate[out_stub])
        unlink(graph, out_stub)
        gain = self.gain(graph, int(graph.owner[out_stub]), int(graph.owner[in_stub]))
        link(graph, out_stub, in_stub)
        return abs(gain)


@inlined
def rejoining_change(
    statistic: Statistic, graph: Graph, tails: tuple[int, ...], heads: tuple[int, ...]
) -> int:
    """The change if each of these arcs took the head of the next. The graph is left as it was."""
    change, arcs = 0, len(tails)
    for toggled in range(2 * arcs):
        tail, is_new = tails[toggled % arcs], toggled >= arcs
        head = heads[(toggled + is_new) % arcs]
        if not is_new:
            unlink(graph, tail)
        gain = statistic.gain(graph, int(graph.owner[tail]), int(graph.owner[head]))
        change += gain if is_new else -gain
        if is_new:
            link(graph, tail, head)
    for arc in range(arcs):
        unlink(graph, tails[arc])
    for arc in range(arcs):
        link(graph, tails[arc], heads[arc])
    return change
