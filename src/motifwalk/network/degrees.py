"""A graph with given degrees, or the reason why there is none."""

import heapq
from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.limits import check_size
from motifwalk.support.arrays import Integers


def _checked(given: Any, name: str) -> Integers:
    if isinstance(given, str | bytes | dict | set) or not isinstance(given, Iterable):
        raise InputError(f"the {name}s must be a list of whole numbers, not {given!r:.60}")
    degrees = list(given)
    for node, degree in enumerate(degrees):
        if isinstance(degree, bool) or not isinstance(degree, Integral) or int(degree) < 0:
            raise InputError(f"the {name} of node {node} is {degree!r:.60}, not a whole number ≥ 0")
        if int(degree) >= len(degrees):
            raise _impossible(
                f"node {node} has the {name} {degree}, but only {len(degrees) - 1} other nodes"
            )
    return np.array(degrees, dtype=np.int64)


def _impossible(reason: str) -> InputError:
    return InputError(f"no simple graph has these degrees: {reason}")


def _overfull(out_degree: Integers, in_degree: Integers, directed: bool) -> InputError:
    """The first k for which the k largest nodes have more arcs to give than all nodes can take:

        Σ_{i ≤ k} out_i ≤ Σ_{i ≤ k} min(in_i, k − 1) + Σ_{i > k} min(in_i, k)

    These are the inequalities of Fulkerson and Chen, or of Erdős and Gallai if undirected.
    """
    order = np.lexsort((-in_degree, -out_degree))
    given, taking = np.cumsum(out_degree[order]), in_degree[order]
    for k in range(1, len(order) + 1):
        if given[k - 1] > (room := np.minimum(taking, k).sum() - (taking[:k] >= k).sum()):
            break
    name = "out-degree" if directed else "degree"
    largest = f"the {k} largest {name}s add up to" if k > 1 else f"the largest {name} is"
    return _impossible(f"{largest} {given[k - 1]}, but the other ends have room for only {room}")


def _laid_off(out_degree: Integers, in_degree: Integers, directed: bool) -> list[tuple[int, int]]:
    """Each node in turn gives its edges to the nodes with the most room.

    That fails only if no graph exists (Havel 1955 and Hakimi 1962; Kleitman and Wang 1973).
    """
    room = in_degree.tolist()
    to_give = out_degree.tolist() if directed else room
    heap = sorted((-room[v], -to_give[v], v) for v in range(len(room)) if room[v])
    pairs = []
    for u in np.argsort(-out_degree, kind="stable").tolist():
        heads, wanted = list[int](), to_give[u]
        to_give[u] = 0
        while len(heads) < wanted:
            if not heap:
                raise _overfull(out_degree, in_degree, directed)
            *key, v = heapq.heappop(heap)
            if key == [-room[v], -to_give[v]]:  # or else the entry is out of date
                heads.append(v)
        pairs += [(u, v) for v in heads]
        for v in heads:
            room[v] -= 1
        for v in [*heads, *[u] * (wanted > 0)]:
            if room[v]:
                heapq.heappush(heap, (-room[v], -to_give[v], v))
    return pairs


def realisation(degrees: Any, in_degrees: Any = None) -> tuple[int, list[tuple[int, int]], bool]:
    """The number of nodes, the edges, and whether they are directed."""
    if in_degrees is None and isinstance(degrees, tuple) and len(degrees) == 2:
        degrees, in_degrees = degrees if isinstance(degrees[0], Iterable) else (degrees, None)
    directed = in_degrees is not None
    out_degree = _checked(degrees, "out-degree" if directed else "degree")
    in_degree = _checked(in_degrees, "in-degree") if directed else out_degree
    size, total = len(out_degree), int(out_degree.sum())
    if size != len(in_degree):
        raise InputError(f"there are {size} out-degrees but {len(in_degree)} in-degrees")
    if total != in_degree.sum():
        raise _impossible(f"the out-degrees add up to {total}, the in-degrees to {in_degree.sum()}")
    if not directed and total % 2:
        raise _impossible(f"they add up to {total}, an odd number, but each edge has two ends")
    check_size("the degrees", nodes=size, edges=total if directed else total // 2)
    return size, _laid_off(out_degree, in_degree, directed), directed
