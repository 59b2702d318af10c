"""A group for each node. Every random network keeps the number of edges between each two."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motifwalk.network.value import Network


class _Grouped(Network):
    __slots__ = ("_groups",)
    _groups: NDArray[np.int32]

    def with_pairs(self, pairs: ArrayLike) -> Self:
        network = super().with_pairs(pairs)
        network._groups = self._groups
        return network


def grouped(network: Network, groups: ArrayLike) -> Network:
    result = _Grouped._from(network, network.pairs, network.provenance)
    result._groups = np.array(groups, dtype=np.int32)
    return result


def groups_of(network: Network) -> NDArray[np.int32] | None:
    return network._groups if isinstance(network, _Grouped) else None
