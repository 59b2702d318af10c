"""Gephi's column `Type`, which says of each edge whether it is directed."""

from collections.abc import Sequence

import numpy as np

from motifwalk.network.raw import RawNetwork

_DIRECTIONS, _UNKNOWN = {"directed": 1, "undirected": 0}, -1


def direction_column(names: Sequence[str]) -> int | None:
    lowered = [name.lower() for name in names]
    return lowered.index("type") if "type" in lowered else None


def direction_in(cell: str) -> int:
    return _DIRECTIONS.get(cell.lower(), _UNKNOWN)


def apply_directions(raw: RawNetwork, directions: Sequence[int]) -> None:
    """`directions` has an item for each of the pairs, or none."""
    found = set(directions)
    if found == {0, 1}:
        pairs, directed = np.asarray(raw.pairs), np.array(directions, dtype=bool)
        raw.pairs, raw.two_way, raw.directed = pairs[directed], pairs[~directed], None
    elif found in ({0}, {1}):
        raw.directed, raw.why_directed = bool(directions[0]), "as its column 'Type' says"
