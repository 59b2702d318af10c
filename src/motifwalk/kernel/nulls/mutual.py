"""The directed graphs in which each node also keeps its number of mutual pairs."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.nulls.null_model import NullModel
from motifwalk.model.settings import check_null
from motifwalk.network.value import Network
from motifwalk.support.arrays import Integers


def mutual_degrees(network: Network) -> Integers:
    tails, heads = network.pairs.astype(np.int64).T
    returned = np.isin(heads * network.node_count + tails, tails * network.node_count + heads)
    return np.bincount(tails[returned], minlength=network.node_count)


class _Tables(NamedTuple):
    mutual_arcs: int
    pairs: NDArray[np.int32]  # of each node
    excess: NDArray[np.int32]  # of each node's mutual pairs; zero between excursions


class Mutual(NullModel, _Tables):
    name = "mutual"
    connecting = ("uniform swap", "cycle reversal", "excursion")
    keeps_mutual = True

    @classmethod
    def suits(cls, network: Network) -> bool:
        return network.directed

    @classmethod
    def of(cls, network: Network) -> Self:
        check_null(cls.name, network.directed, network.groups is not None)
        pairs = mutual_degrees(network).astype(np.int32)
        return cls(int(pairs.sum()), pairs, np.zeros_like(pairs))

    def kept(self, network: Network) -> Integers:
        return mutual_degrees(network)

    node_kinds = kept
