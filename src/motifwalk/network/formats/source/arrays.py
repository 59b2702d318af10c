"""What NumPy's and MATLAB's files share: named arrays, of which one is the network."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.formats.source.text import Source, shown

_USUAL_NAMES = ("a", "adj", "adjacency", "adj_matrix", "network", "cij", "edges", "edge_index")


def network_array(source: Source, arrays: Mapping[str, Any]) -> Any:
    """The only matrix, or else the only one with a usual name, or the only square one."""
    tables = [name for name, each in arrays.items() if each.ndim == 2 and min(each.shape) > 1]
    usual = [name for name in tables if name.rpartition(".")[2].lower() in _USUAL_NAMES]
    squares = [name for name in tables if len(set(arrays[name].shape)) == 1]
    # Of several squares any could be meant, as A and B, or a matrix and its distances.
    for found in (tables, usual if len(squares) < 2 else [], squares):
        if len(found) == 1:
            if len(tables) > 1:
                source.note(f"read the array {shown(found[0])}, and left the others")
            return arrays[found[0]]
    listing = ", ".join(
        f"{shown(name)} of shape {arrays[name].shape}" for name in (tables or list(arrays))[:6]
    )
    raise InputError(
        f"{source.name}: the file does not hold exactly one matrix ({listing or 'no arrays'}); "
        "save the adjacency matrix alone"
    )


def edge_rows(matrix: Any) -> Any:
    """The array with a row for each edge, or None if it is a matrix of entries."""
    if not isinstance(matrix, np.ndarray):
        return None
    rows = matrix.T if matrix.shape[0] == 2 and matrix.shape[1] > 3 else matrix
    if matrix.dtype.kind in "US":
        return rows
    if matrix.dtype.kind not in "iuf" or rows.shape[1] > 3 or len(rows) == rows.shape[1]:
        return None
    ends = rows[:, :2]
    return rows if (ends == np.round(ends)).all() and ends.max() > 1 else None
