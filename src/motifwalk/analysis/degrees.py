"""What the degrees alone prove: which counts cannot vary, and that a graph is not the only one.

A series that never changed looks the same whether its quantity cannot vary or the walk is frozen.
These proofs tell the two apart without asking the walk.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from motifwalk.model.motifs.names import TRIADS, TRIANGLE
from motifwalk.model.motifs.triads import ARCS, TRIAD_OF, TRIANGLE_CENSUS
from motifwalk.support.arrays import Flags, Integers

OPEN_TRIADS = 6  # they come first in a census
MOST_RELABELLINGS = 2**40


@dataclass
class Degrees:
    """What a null keeps of each node. An undirected edge counts as an arc each way."""

    directed: bool
    out_degree: Integers
    in_degree: Integers
    mutual: Integers | None = None  # the mutual pairs, if the null keeps them


def _is_threshold(out_degree: Integers, in_degree: Integers) -> bool:
    """Whether just one labelled digraph has these degrees.

    That is so if, with the nodes in falling order of (out, in), the Fulkerson-Chen inequalities
    are all equalities (Cloteaux, LaMar, Moseman and Shook 2014, "Threshold digraphs"):

        Σ_{i ≤ k} out_i = Σ_{i ≤ k} min(in_i, k − 1) + Σ_{i > k} min(in_i, k)   for every k.
    """
    order, size = np.lexsort((-in_degree, -out_degree)), len(out_degree)
    # Then node i gets its arcs from the first in_i other nodes, and these sum to the out-degrees.
    places, sources = np.arange(size), in_degree[order]
    skips_itself = sources > places
    ends = np.bincount(sources + skips_itself, minlength=size + 1)
    return bool((size - np.cumsum(ends)[:size] - skips_itself == out_degree[order]).all())


def has_one_graph(degrees: Degrees) -> bool:
    """Exact, unless mutual pairs are kept: then a few ensembles of one graph go unrecognised."""
    out_degree, in_degree, mutual = degrees.out_degree, degrees.in_degree, degrees.mutual
    return _is_threshold(out_degree, in_degree) or (
        mutual is not None
        and _is_threshold(mutual, mutual)
        and _is_threshold(out_degree - mutual, in_degree - mutual)
    )


def _has_room_for(degrees: Degrees, motif: str) -> bool:
    """Whether three nodes have enough arcs for the motif's three corners (Hall's condition)."""
    arcs, able = ARCS["300" if motif == TRIANGLE else motif].split(), []
    for corner in "abc":
        needs = [sum(arc[end] == corner for arc in arcs) for end in (0, 1)]
        has = [degrees.out_degree, degrees.in_degree]
        if degrees.mutual is not None:
            pairs = sum(arc[0] == corner and arc[::-1] in arcs for arc in arcs)
            needs = [*(need - pairs for need in needs), pairs]
            has = [*(each - degrees.mutual for each in has), degrees.mutual]
        able.append((needs <= np.array(has).T).all(axis=1))
    groups = ([0], [1], [2], [0, 1], [0, 2], [1, 2], [0, 1, 2])
    return all(np.array(able)[group].any(axis=0).sum() >= len(group) for group in groups)


def _identities(degrees: Degrees) -> Integers:
    """Rows a with a · census the same in every graph of the ensemble."""
    # Each kind of wedge is either an open triad or lies in a closed one.
    wedges = np.eye(OPEN_TRIADS, len(TRIADS), dtype=np.int64)
    for triad in range(OPEN_TRIADS, len(TRIADS)):
        wedges[:, triad] = -TRIANGLE_CENSUS[triad == TRIAD_OF][0, :OPEN_TRIADS]
    two_way = (degrees.out_degree > 0) & (degrees.in_degree > 0)
    if degrees.mutual is not None or two_way.sum() < 2:
        return wedges
    stars = (("021D", "111U", "201"), ("021U", "111D", "201"))  # Σ C(out, 2) and Σ C(in, 2)
    return np.array([wedges[list(map(TRIADS.index, star))].sum(axis=0) for star in stars])


def fixed_counts(degrees: Degrees, held: str | None = None) -> Flags:
    """The motifs whose count is proved to be the same in all graphs with one count of `held`.

    The proofs are that there is one graph, that no nodes can form the motif, and the linear
    identities between the counts. A count without a proof may be fixed all the same.
    """
    motifs = TRIADS if degrees.directed else (TRIANGLE,)
    if has_one_graph(degrees):
        return np.ones(len(motifs), dtype=bool)
    fixed = np.array([motif == held or not _has_room_for(degrees, motif) for motif in motifs])
    if not degrees.directed:
        return fixed
    known = np.vstack([np.eye(len(motifs))[fixed], _identities(degrees)])
    # A count follows from these if its unit vector lies in their span.
    return np.isclose(np.diag(np.linalg.pinv(known, 1e-9) @ known), 1)


def _most_choices(sizes: Integers, chosen: Integers) -> int:
    """The largest binomial coefficient C(size, chosen), up to `MOST_RELABELLINGS`."""
    fewer = np.minimum(chosen, sizes - chosen).clip(max=40)  # C(n, 40) > 2^40 for n ≥ 80
    choices = (math.comb(int(sizes[fewer == k].max()), k) for k in np.unique(fewer).tolist())
    return min(max(choices, default=1), MOST_RELABELLINGS)


def edge_relabellings(
    class_of: Integers, tails: NDArray[np.int32], heads: NDArray[np.int32]
) -> int:
    """At least this many graphs are as likely as the one with these arcs, at any count.

    Nodes of one degree class can trade labels. So a node with arcs to k of the n other nodes of a
    class could have them to any k of those. The result is 1 only if no trade changes the graph.
    """
    sizes, most = np.bincount(class_of), 1
    for near, far in ((tails, heads), (heads, tails)):
        keys, chosen = np.unique(
            near.astype(np.int64) * len(sizes) + class_of[far], return_counts=True
        )
        nodes, classes = np.divmod(keys, len(sizes))
        most = max(most, _most_choices(sizes[classes] - (class_of[nodes] == classes), chosen))
    return most


def node_relabellings(class_of: Integers, values: Integers) -> int:
    """Likewise for a value on each node: the k nodes of a class that share one could be any k."""
    sizes = np.bincount(class_of)
    keys, chosen = np.unique(values * len(sizes) + class_of, return_counts=True)
    return _most_choices(sizes[keys % len(sizes)], chosen)
