"""How values of earlier formats are read.

Format 2 stores a plan's parts and a walker's tallies under the name of each move. Format 1 had
arrays, with the moves in a fixed order.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOVES_OF_FORMAT_1 = (
    "uniform swap", "focused swap", "cycle reversal", "excursion", "handover", "guided pair",
    "guided reciprocal", "guided wedge out-out", "guided wedge in-out", "guided wedge out-in",
    "guided wedge in-in", "birth or death",
)  # fmt: skip
_AXIS_OF_MOVES = {"parts": 1, "moves": 0}


def by_move_name(name: str, array: NDArray[Any]) -> dict[str, NDArray[Any]]:
    rows = np.moveaxis(array, _AXIS_OF_MOVES[name], 0)
    return dict(zip(_MOVES_OF_FORMAT_1, map(np.array, rows), strict=True))
