"""The two sides of a bipartite network, from a node attribute or from the edges."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifwalk.network.graph import Attributes

Sides = NDArray[np.int8]

# A directed graph's `bipartite` or `type` does not make it bipartite, so ours carries this too.
OWN_KEY = "motifwalk_side"
_KEYS = (OWN_KEY, "bipartite", "is_bipartite", "type")  # networkx's, graph-tool's and igraph's
_SIDE_OF = {"0": 0, "0.0": 0, "false": 0, "1": 1, "1.0": 1, "true": 1}


def two_classes(attributes: Attributes, key: str) -> tuple[Sides, bool] | None:
    """The sides if every node has one of two values, and whether those are 0 and 1."""
    if not attributes or any(each.get(key) is None for each in attributes):
        return None
    values = [str(each[key]).strip().lower() for each in attributes]
    binary = set(values) <= _SIDE_OF.keys()
    side_of = _SIDE_OF if binary else {value: n for n, value in enumerate(sorted(set(values)))}
    if len({side_of[value] for value in set(values)}) != 2:
        return None
    return np.array([side_of[value] for value in values], dtype=np.int8), binary


def edges_within(sides: Sides, pairs: NDArray[Any]) -> int:
    """How many edges, self-loops aside, stay on one side."""
    return int(((sides[pairs[:, 0]] == sides[pairs[:, 1]]) & (pairs[:, 0] != pairs[:, 1])).sum())


def sides_by_attribute(
    attributes: Attributes, pairs: NDArray[Any], insisted: bool
) -> tuple[Sides | None, str]:
    """The sides that an attribute declares, or else a notice if one nearly does."""
    notice = ""
    for key in _KEYS:
        found = two_classes(attributes, key)
        within = edges_within(found[0], pairs) if found else 0
        # `type` has many other uses, so only igraph's own values declare sides.
        if found and not within and (found[1] or insisted or key != "type"):
            return found[0], ""
        if found and not within:
            notice = (
                "every edge joins two values of the attribute 'type'; if those are two sides, "
                "give --bipartite (in Python, bipartite=True)"
            )
        elif key == "bipartite" and any(key in each for each in attributes):
            why = f"{within} edges stay on one side" if found else "not every node is on one of two"
            notice = f"the sides in the attribute 'bipartite' were ignored: {why}"
    return None, notice


def two_colouring(size: int, pairs: NDArray[Any]) -> Sides | None:
    """Tails against heads, or else the colouring of a connected graph. No other is unique."""
    sides = np.zeros(size, dtype=np.int8)
    sides[pairs[:, 1]] = 1
    if not sides[pairs[:, 0]].any():
        return sides
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    matrix = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(size, size)).tocsr()
    distance = shortest_path(matrix, directed=False, unweighted=True, indices=pairs[0, 0])
    if np.isinf(distance[pairs]).any():
        return None
    sides = (np.nan_to_num(distance, posinf=0) % 2).astype(np.int8)
    return None if edges_within(sides, pairs) else sides


def columns_as_sides(
    labels: Sequence[Hashable], pairs: NDArray[Any]
) -> tuple[list[Hashable], NDArray[np.int32], Sides]:
    """A node for each label among the tails, then one for each among the heads."""
    tails, new_tails = np.unique(pairs[:, 0], return_inverse=True)
    heads, new_heads = np.unique(pairs[:, 1], return_inverse=True)
    return (
        [labels[node] for node in (*tails.tolist(), *heads.tolist())],
        np.column_stack([new_tails, new_heads + len(tails)]).astype(np.int32),
        first_and_second(len(tails), len(heads)),
    )


def first_and_second(first: int, second: int) -> Sides:
    """The sides of nodes that are listed one side after the other."""
    return np.repeat(np.array([0, 1], dtype=np.int8), [first, second])


def tell_apart(labels: Sequence[Hashable], sides: Sides | None) -> bool:
    """Whether no two nodes of one side share a label."""
    keys = labels if sides is None else zip(labels, sides.tolist(), strict=True)
    return len(set(keys)) == len(labels)
