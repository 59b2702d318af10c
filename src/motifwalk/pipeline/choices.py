"""What a user's words mean for this network: which motifs, and at which counts."""

import math
import warnings
from collections.abc import Mapping, Sequence
from numbers import Real

import numpy as np

from motifwalk.errors import InputError, InputNotice
from motifwalk.model.held import Hold, asked_counts, statistic_for
from motifwalk.model.motifs.names import TRIANGLE, default_motifs, motifs_of, resolve_motif, size_of
from motifwalk.model.motifs.shapes import fits_two_sides
from motifwalk.model.settings import whole_number
from motifwalk.network.value import Network
from motifwalk.pipeline import stages


def chosen_motif(network: Network, motif: str | int | None) -> str:
    if motif is None:
        if not network.bipartite:
            raise InputError("name a motif with --motif (in Python, motif=...)")
        return default_motifs(network.directed, True)[0]
    name = resolve_motif(motif, network.directed)
    is_motif = name in motifs_of(network.directed, size_of(name))
    if network.bipartite and is_motif and not fits_two_sides(name, network.directed):
        raise InputError(
            f"a bipartite network cannot have the motif {motif}: use "
            f"{'bifan' if network.directed else 'square'}, or give --no-bipartite to drop the sides"
        )
    return name


def profiled_motifs(network: Network, size: int | None, chosen: Sequence[str] = ()) -> list[str]:
    """All of one size. By default those of 3 nodes, and the chosen or default ones of 4."""
    if size is not None:
        return list(motifs_of(network.directed, size))
    chosen = chosen or default_motifs(network.directed, network.bipartite)
    return [*motifs_of(network.directed), *(motif for motif in chosen if size_of(motif) == 4)]


def triangles_at(network: Network, clustering: object) -> int:
    """The count nearest to C = 3 × triangles / wedges."""
    if (
        isinstance(clustering, bool)
        or not isinstance(clustering, Real)
        or not 0 <= float(clustering) <= 1
    ):
        raise InputError(f"clustering must be a number from 0 to 1, not {clustering!r}")
    degree = np.bincount(network.pairs.ravel())
    if not (wedges := int(degree @ (degree - 1)) // 2):
        raise InputError("no node has two neighbours, so these degrees have no clustering")
    return min(math.floor(float(clustering) * wedges / 3 + 0.5), wedges // 3)


def target_of(
    network: Network,
    motif: str | int | None = None,
    at: int | None = None,
    clustering: float | None = None,
    hold: Hold | None = None,
) -> tuple[str, int] | None:
    """The statistic to follow and its value in the samples, or None for the plain null."""
    if clustering is not None:
        if at is not None:
            raise InputError("give a count or a clustering, not both")
        if network.directed or chosen_motif(network, motif or TRIANGLE) != TRIANGLE:
            raise InputError("clustering stands for a count of triangles, in an undirected network")
        motif, at = TRIANGLE, triangles_at(network, clustering)
    if at is not None and motif is None and not network.bipartite:
        raise InputError("--at is the count of a motif, so it needs --motif (in Python, motif=...)")
    own: Mapping[str, int | None] = {}
    if motif is not None or at is not None:
        own = {chosen_motif(network, motif): None if at is None else whole_number("at", at, 0)}
    asked = own if hold is None else asked_counts(hold, network.directed, own)
    held = {m: stages.count_of(network, m) if n is None else n for m, n in asked.items()}
    return statistic_for(held) if held else None


def _is_two_colourable(network: Network) -> bool:
    """Then no node of the double cover is joined to its own copy."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size, (tails, heads) = network.node_count, network.pairs.T
    ends = np.append(tails, heads), size + np.append(heads, tails)
    cover = coo_array((np.ones(len(ends[0])), ends), shape=(2 * size, 2 * size))
    component = connected_components(cover, directed=False)[1]
    return bool((component[:size] != component[size:]).all())


def note_undeclared_sides(network: Network, depth: int = 1) -> None:
    """The user's code is `depth` calls above the caller."""
    tails, heads = network.pairs.T
    # Swaps keep the sides of arcs that all go one way.
    if network.bipartite or (network.directed and not np.isin(heads, tails).any()):
        return
    closed = list(stages.census(network).values())[6 * network.directed :]
    if network.edge_count and not any(closed) and _is_two_colourable(network):
        warnings.warn(
            "the nodes can be split into two sides with no edge within one, but random networks "
            "will mix them; if they are two kinds of node, give --bipartite (in Python, "
            "bipartite=True)",
            InputNotice,
            stacklevel=2 + depth,
        )
