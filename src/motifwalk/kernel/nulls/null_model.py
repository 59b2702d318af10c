"""What a null model is: which graphs belong, and which moves connect them."""

from typing import ClassVar, Self

import numpy as np

from motifwalk.kernel.compiler import class_constant, method
from motifwalk.kernel.graph.stubs import Corners
from motifwalk.network.value import Network
from motifwalk.support.arrays import Integers


class NullModel:
    """Every null model keeps the degrees. A subclass is also a named tuple of its tables."""

    name: ClassVar[str]
    # The moves that together reach every graph. Plain rewiring is mostly the first.
    connecting: ClassVar[tuple[str, ...]] = ("uniform swap", "cycle reversal")
    keeps_mutual: ClassVar[bool] = False  # whether mutual pairs move only as a whole

    @classmethod
    def suits(cls, network: Network) -> bool:
        return True

    @classmethod
    def of(cls, network: Network) -> Self:
        raise NotImplementedError

    def kept(self, network: Network) -> Integers:
        """A graph with the right degrees belongs if this is what it is for the observed one."""
        return np.zeros(0, dtype=np.int64)

    def node_kinds(self, network: Network) -> Integers:
        """Nodes of one kind and with equal degrees are interchangeable."""
        return np.zeros(network.node_count, dtype=np.int64)

    @method
    def allows_swap(self, corners: Corners) -> bool:
        return True

    @method
    def allows_reversal(self, cycle: tuple[int, int, int]) -> bool:
        return True


keeps_mutual = class_constant("keeps_mutual")
