"""Blocks of nodes on whose arcs a field can grow a dense core.

A core needs many arcs at each member, so blocks are cut from the nodes in order of degree. Their
capacity is the number of triangles that they could hold. In a ranked block the field acts only on
arcs from a member to a later one, so that it grows a transitive tournament.
"""

import math
from functools import lru_cache

import numpy as np

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.nulls.mutual import mutual_degrees
from motifwalk.support.arrays import Floats, Integers, Matchings
from motifwalk.support.start_up import assignment_solver

CLIQUES, ALL_CLIQUES, FIRST_CLIQUE, ALL_BUT_ONE, ONE_BLOCK, HALVES, RANKED, NESTED = range(8)
FEWER_CLIQUES = 8
# The shape, the capacity over the change in the count, and the field as a multiple of the one that
# fills the blocks. One that repels lowers the closed motifs' counts, and raises the open ones'. A
# weak one only lowers the barrier to a core. Checkpoints store places in this list.
CANDIDATES = (
    (CLIQUES, 1.1, 1), (ONE_BLOCK, 1.8, 1), (ALL_CLIQUES, 1.0, 1), (CLIQUES, 1.8, 1),
    (FIRST_CLIQUE, 1.1, 1), (HALVES, 1.0, -1), (ONE_BLOCK, 5.0, 1), (ONE_BLOCK, 20.0, -1),
    (CLIQUES, 0.8, 1), (ALL_CLIQUES, 0.9, 1), (ALL_BUT_ONE, 1.1, 1), (ONE_BLOCK, 1.0, 1),
    (ONE_BLOCK, 3.0, 1), (ALL_CLIQUES, 1.3, 1), (CLIQUES, 3.0, 1), (CLIQUES, 0.55, 1),
    (CLIQUES, 1.4, 1), (ONE_BLOCK, 1.35, 1), (ONE_BLOCK, 12.0, 1), (ONE_BLOCK, 4.0, -1),
    (ALL_CLIQUES, 0.75, 1), (ONE_BLOCK, 40.0, 1), (RANKED, 1.0, 1), (RANKED, 1.35, 1),
    (RANKED, 0.75, 1), (RANKED, 1.8, 1), (RANKED, 3.0, 1), (RANKED, 6.0, 1), (CLIQUES, 1.0, 1),
    (CLIQUES, 0.9, 1), (CLIQUES, 1.25, 1), (ONE_BLOCK, 0.75, 1), (ONE_BLOCK, 0.55, 1),
    (NESTED, 1.05, 1), (NESTED, 1.0, 1), (NESTED, 1.1, 1), (NESTED, 1.2, 1), (NESTED, 0.93, 1),
    (NESTED, 1.4, 1), (NESTED, 0.85, 1), (NESTED, 1.8, 1), (NESTED, 1.025, 1), (NESTED, 1.075, 1),
    (RANKED, 0.87, 1), (RANKED, 1.15, 1), (RANKED, 0.6, 1), (CLIQUES, 0.7, 1),
    (RANKED, 1.0, 1 / 3), (CLIQUES, 1.1, 1 / 3), (RANKED, 1.0, 1 / 6), (CLIQUES, 1.1, 1 / 6),
    (FEWER_CLIQUES, 1.0, 1), (FEWER_CLIQUES, 0.9, 1), (FEWER_CLIQUES, 1.1, 1),
)  # fmt: skip
FIRST_IF_DIRECTED = (RANKED, 1.0, 1), (CLIQUES, 1.1, 1)
FIRST_IF_UNDIRECTED = (CLIQUES, 1.1, 1), (NESTED, 1.05, 1), (ALL_CLIQUES, 1.0, 1)
LARGEST_RANKED, LARGEST_NESTED = 512, 768
# Smaller cliques form by themselves, unless the count is so high that they leave few nodes free.
SMALLEST_FURTHER_CLIQUE = 6
LARGEST_GROWTH = 1.07  # of a block beyond its densest size
ANCHORED_FROM = 10  # blocks
ALL_MUTUAL = "300"


def is_anchored(candidate: int, blocks: Matchings) -> bool:
    """Anchors serve many small blocks. A large clique melts if its anchor alone holds it."""
    return CANDIDATES[candidate][0] == ALL_CLIQUES and int(blocks.max()) >= ANCHORED_FROM


def is_ranked(candidate: int) -> bool:
    return candidate >= 0 and CANDIDATES[candidate][0] == RANKED


def order_of_trial(directed: bool) -> list[int]:
    first, useless = (FIRST_IF_DIRECTED, NESTED) if directed else (FIRST_IF_UNDIRECTED, RANKED)
    order = dict.fromkeys([*first, *CANDIDATES])
    return [CANDIDATES.index(each) for each in order if each[0] != useless]


def weak_candidates(directed: bool) -> list[int]:
    shape = RANKED if directed else CLIQUES
    return [n for n, each in enumerate(CANDIDATES) if each[0] == shape and 0 < each[2] < 1]


def with_fewer_cliques(candidate: int) -> int | None:
    """The candidate to set against this one, if it is of cliques."""
    is_of_cliques = CANDIDATES[candidate][0] in (CLIQUES, ALL_CLIQUES)
    return CANDIDATES.index((FEWER_CLIQUES, 1.0, 1)) if is_of_cliques else None


def variants_of(candidate: int) -> tuple[list[int], list[int]]:
    """The smaller and the larger candidates of the same shape, the nearest first."""
    shape, _, field = CANDIDATES[candidate]
    alike = sorted(
        (n for n, each in enumerate(CANDIDATES) if (each[0], each[2]) == (shape, field)),
        key=CANDIDATES.__getitem__,
    )
    place = alike.index(candidate)
    return alike[:place][::-1], alike[place + 1 :]


def _capacity(degrees: Integers) -> float:
    """Of one block: a node lies in at most one triangle for each pair of its neighbours there."""
    inside = np.minimum(degrees, len(degrees) - 1)
    return float(inside @ (inside - 1)) / 6


def _size_for(degrees: Integers, capacity: float) -> int:
    """The fewest of the first nodes that have this capacity, or all."""
    low, high = min(3, len(degrees)), len(degrees)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if _capacity(degrees[:middle]) >= capacity else (middle + 1, high)
    return low


def _nested(degrees: Integers) -> tuple[Floats, Floats]:
    """The triangles and the edges among the first 1, 2, ... nodes, if each links to the next free.

    That joins the hubs to each other and to one set of lesser nodes, which cliques cannot do.
    """
    return _nested_of(tuple(degrees[:LARGEST_NESTED].tolist()))


@lru_cache(256)
def _nested_of(degrees: tuple[int, ...]) -> tuple[Floats, Floats]:
    left = np.array(degrees, dtype=np.int64)
    onward = np.zeros((len(left), len(left)))
    for node, row in enumerate(onward):
        later = node + 1 + np.flatnonzero(left[node + 1 :])[: left[node]]
        row[later] = 1
        left[later] -= 1
    return ((onward @ onward) * onward).sum(axis=0).cumsum(), onward.sum(axis=0).cumsum()


def _nested_size(degrees: Integers, capacity: float) -> int:
    triangles, _ = _nested(degrees)
    return 1 + int(np.searchsorted(triangles, min(capacity, triangles[-1])))


def _largest_clique(degrees: Integers) -> int:
    first = degrees[:4096]
    return int(np.append(first >= np.arange(len(first)), False).argmin())


def _densest_block(degrees: Integers) -> int:
    """The size with the most triangles for each edge.

    Every edge of a core is about equally unlikely. So a clique takes in nodes that lack a few of
    its edges, for as long as they bring more triangles for each edge than it has.
    """
    clique = _largest_clique(degrees)
    triangles, edges = _nested(degrees[: 2 * clique])
    return max(clique, 1 + int(np.argmax(triangles / np.maximum(edges, 1)))) if clique else 0


def _clique_sizes(degrees: Integers, capacity: float, shape: int) -> list[int]:
    """Cut off, again and again, the largest block that is dense enough and is still needed."""
    largest, smallest = (
        (_largest_clique, 3) if shape == ALL_CLIQUES else (_densest_block, SMALLEST_FURTHER_CLIQUE)
    )
    sizes: list[int] = []
    while capacity > 0:
        size = _size_for(degrees[: largest(degrees)], capacity)
        if sizes and size < smallest:
            break
        sizes.append(size)
        capacity, degrees = capacity - _capacity(degrees[:size]), degrees[size:]
    return sizes[: 1 if shape == FIRST_CLIQUE else None]


def _one_fewer(degrees: Integers, capacity: float, sizes: list[int]) -> list[int]:
    """Without the last block, and the first grown towards its share. A small core costs most."""
    if len(sizes) == 1:
        return sizes
    kept = np.split(degrees, np.cumsum(sizes))[1 : len(sizes) - 1]
    most = min(math.ceil(LARGEST_GROWTH * sizes[0]), sizes[0] + sizes[-1])
    first = _size_for(degrees[:most], capacity - sum(map(_capacity, kept)))
    return [first, *sizes[1:-1]]


def _ranked_members(out_degree: Integers, in_degree: Integers, capacity: float) -> Matchings:
    """The nodes, in order, whose stubs can form a transitive tournament in the most ways."""
    size = next(
        (n for n in range(3, LARGEST_RANKED) if math.comb(n, 3) >= capacity), LARGEST_RANKED
    )
    size = min(size, int(np.count_nonzero(out_degree + in_degree)))

    def ln_ways(degrees: Integers) -> Floats:
        """[node, arcs]: to give so many arcs a stub each. One that is lacking counts as a loss."""
        left = np.maximum(degrees[:, None] - np.arange(size - 1), math.exp(-4))
        return np.pad(np.log(left).cumsum(axis=1), ((0, 0), (1, 0)))

    # For a mix of outgoing and incoming arcs, only the best nodes by that mix can be wanted.
    logs = np.log(np.column_stack([out_degree, in_degree]) + 0.1)
    mixes = np.linspace([1, 0], [0, 1], 9)
    nodes = np.unique([np.argsort(-logs @ mix, kind="stable")[:size] for mix in mixes])
    ways = ln_ways(out_degree[nodes])[:, ::-1] + ln_ways(in_degree[nodes])
    members: Matchings = nodes[assignment_solver()(ways.T, maximize=True)[1]].astype(np.int32)
    return members


def has_one_way_arcs(ensemble: Ensemble, motif: str) -> bool:
    """Or else the motif's cores are those of an undirected graph."""
    return ensemble.directed and motif != ALL_MUTUAL


def _degrees_and_ranks(ensemble: Ensemble, motif: str) -> tuple[Integers, Floats]:
    """The most neighbours that each node can have in a core, and how well it suits one."""
    out_degree, in_degree = ensemble.degrees
    if motif == ALL_MUTUAL:
        is_kept = ensemble.null_model.keeps_mutual
        mutual = mutual_degrees(ensemble.network) if is_kept else np.minimum(out_degree, in_degree)
        spare = out_degree + in_degree
        return mutual, mutual + spare / (1 + spare.max())
    degrees = out_degree + in_degree * ensemble.directed
    # A node of a directed core needs arcs both ways.
    return degrees, out_degree * in_degree + degrees / (1 + degrees.max())


def blocks_for(
    ensemble: Ensemble, motif: str, candidate: int, change: float
) -> tuple[Matchings, Matchings]:
    """The members of a candidate's blocks, and the block of each."""
    (degrees, rank), (shape, scale, _) = _degrees_and_ranks(ensemble, motif), CANDIDATES[candidate]
    order = np.argsort(-rank, kind="stable")[: np.count_nonzero(degrees)].astype(np.int32)
    if shape == HALVES:
        return order, (1 + np.arange(len(order)) % 2).astype(np.int32)
    capacity = max(scale * change, 1)
    if shape == RANKED:
        members = _ranked_members(*ensemble.degrees, capacity)
        return members, np.ones(len(members), dtype=np.int32)
    if shape == ONE_BLOCK:
        sizes = [_size_for(degrees[order], capacity)]
    elif shape == NESTED:
        sizes = [_nested_size(degrees[order], capacity)]
    else:
        sizes = _clique_sizes(degrees[order], capacity, shape)
    if shape == FEWER_CLIQUES:
        sizes = _one_fewer(degrees[order], capacity, sizes)
    members, blocks = (
        order[: sum(sizes)],
        np.repeat(np.arange(1, len(sizes) + 1, dtype=np.int32), sizes),
    )
    kept = np.diff(blocks, append=0) == 0 if shape == ALL_BUT_ONE else slice(None)
    return members[kept], blocks[kept]
