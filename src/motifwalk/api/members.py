"""The functions that say which nodes make up the motifs."""

from collections.abc import Hashable, Iterator

from motifwalk.model.motifs.names import resolve_motif
from motifwalk.network.value import as_network
from motifwalk.pipeline import stages
from motifwalk.support.arrays import Integers


def count_per_node(network: object, size: int = 3) -> dict[str, Integers]:
    """For each motif of 3 or 4 nodes, how many copies each node is in, in the order of `nodes`."""
    return stages.census_per_node(as_network(network), size)


def instances(network: object, motif: str | int) -> Iterator[tuple[Hashable, ...]]:
    """Each induced copy once, as the labels at the places a, b, c and d of the motif's drawing.

    They are found as they are read. If a label stands on both sides of a bipartite network, every
    node is the pair (side, label).
    """
    network = as_network(network)
    return stages.instances(network, resolve_motif(motif, network.directed))
