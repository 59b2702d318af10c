"""The full census of a network, in NumPy alone so that counting needs no compiler."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.motifs.triads import IN, MUTUAL, OUT, TRIANGLE_CENSUS, wedge_census
from motifwalk.network.value import Network

WEDGES_AT_ONCE = 1 << 20


def count(network: Network) -> dict[str, int]:
    """Count the induced subgraphs of each motif: the 13 triads, or the triangles if undirected."""
    size = network.node_count
    # With nodes ranked by degree, each triangle is found once, from its lowest node, among
    # O(M^1.5) wedges.
    degree = np.bincount(network.pairs.ravel(), minlength=size)
    rank = np.argsort(np.argsort(degree, kind="stable"))
    tails, heads = rank[network.pairs].T
    keys, dyad_of_arc = np.unique(
        np.minimum(tails, heads) * size + np.maximum(tails, heads), return_inverse=True
    )
    codes = np.bincount(dyad_of_arc, np.where(tails < heads, OUT, IN)).astype(np.int64)
    lower, upper = np.divmod(keys, max(size, 1))

    triangles = np.zeros(64, dtype=np.int64)
    for first, second in _wedges(lower):
        wanted = upper[first] * size + upper[second]
        third = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        kinds = 16 * codes[first] + 4 * codes[second] + codes[third]
        triangles += np.bincount(kinds[keys[third] == wanted], minlength=64)

    if network.directed:
        mutual_ends = np.concatenate([lower[codes == MUTUAL], upper[codes == MUTUAL]])
        degrees = (np.bincount(ends, minlength=size) for ends in (tails, heads, mutual_ends))
        counts = (wedge_census(*degrees) + triangles @ TRIANGLE_CENSUS.reshape(64, -1)).tolist()
    else:
        counts = [int(triangles.sum())]
    return dict(zip(motifs_of(network.directed), counts, strict=True))


def _wedges(lower: NDArray[np.int64]) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """All index pairs i < j with lower[i] == lower[j], in pieces of bounded size."""
    indices = np.arange(len(lower))
    partners = np.searchsorted(lower, lower, side="right") - indices - 1
    cuts = np.flatnonzero(np.diff(np.cumsum(partners) // WEDGES_AT_ONCE)) + 1
    for piece in np.split(indices, cuts):
        repeats = partners[piece]
        first = np.repeat(piece, repeats)
        within = np.arange(len(first)) - np.repeat(np.cumsum(repeats) - repeats, repeats)
        yield first, first + 1 + within
