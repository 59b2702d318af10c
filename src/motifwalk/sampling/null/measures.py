"""What is measured of each plain sample."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.degrees import Degrees
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Graph
from motifwalk.kernel.nulls.mutual import mutual_degrees
from motifwalk.kernel.random import Stream
from motifwalk.kernel.rewiring import arc_sums
from motifwalk.support.arrays import Flags, Floats, Integers

EDGE_PROBES = slice(-3, -1)  # their columns in a record


@dataclass
class Census:
    """The motifs of a profile, and how to count them."""

    motifs: list[str]
    count: Callable[[Graph], Integers]
    fixed: Flags  # the counts that provably cannot vary


def kept_degrees(ensemble: Ensemble) -> Degrees:
    mutual = mutual_degrees(ensemble.network) if ensemble.null_model.keeps_mutual else None
    return Degrees(ensemble.directed, *ensemble.degrees, mutual)


class Measurer:
    """A record is the census, Σ k_u k_v over the edges, two probes, and the observed arcs left.

    The probes are random projections of the edges. They show the walk's memory where no count
    varies, and the observed arcs show how much is left of its start.
    """

    def __init__(self, ensemble: Ensemble, census: Census, stream: Stream) -> None:
        self.census, self.arcs_per_edge = census, 1 if ensemble.directed else 2
        size = (4, ensemble.network.node_count)
        probes = np.random.default_rng(stream).integers(-4096, 4097, size)
        self.values = np.vstack([*ensemble.degrees, probes]).T.astype(np.int32, order="C")
        self.observed_heads = ensemble.owner[ensemble.observed]

    def __call__(self, graph: Graph) -> Floats:
        sums = arc_sums(graph, self.values, self.observed_heads) / self.arcs_per_edge
        return np.concatenate([self.census.count(graph), sums])
