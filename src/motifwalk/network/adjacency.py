"""The entries of an adjacency matrix as edges. Row i and column j is an edge from i to j."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifwalk.network.raw import RawNetwork


def from_entries(
    nodes: Sequence[Hashable], pairs: NDArray[Any], values: NDArray[Any], directed: bool | None
) -> RawNetwork:
    """The entries that are not zero. Only a matrix that cannot be undirected says its kind."""
    pairs, values = pairs[values != 0].astype(np.int64), values[values != 0]
    tails, heads = pairs.T
    mirrored = np.isin(heads * len(nodes) + tails, tails * len(nodes) + heads)
    one_way = not mirrored.all() and (tails < heads).any() and (tails > heads).any()
    if directed is not None and not directed:
        # An undirected edge has two entries, and the second is no repeat.
        kept = ~mirrored | (tails <= heads)
        pairs, values = pairs[kept], values[kept]
    dropped = {"weights": int((values != 1).sum())}
    return RawNetwork(nodes, pairs, True if one_way else None, dropped=dropped)
