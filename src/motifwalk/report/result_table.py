"""A table to look at in Python."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_ROWS = 60


class Table(dict[str, NDArray[Any]]):
    """Columns by name, as in the tab-separated files. `pandas.DataFrame(table)` takes it."""

    def __init__(self, columns: Mapping[str, Any], reasons: Sequence[str] = ()) -> None:
        super().__init__({name: np.array(values) for name, values in columns.items()})
        self._warning = f"NOT CONVERGED: {'; '.join(reasons)}" if reasons else ""

    def _cells(self) -> list[list[str]]:
        rows = [
            [f"{value:.6g}" if isinstance(value, float) else str(value) for value in row]
            for row in zip(*self.values(), strict=True)
        ]
        if len(rows) > _MOST_ROWS:
            rows[_MOST_ROWS // 2 : -_MOST_ROWS // 2] = [["..."] * len(self)]
        return [list(self), *rows]

    def __repr__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
        return "\n".join(filter(None, [self._warning, *lines]))

    def _repr_html_(self) -> str:
        rows = [
            "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
            for number, row in enumerate(self._cells())
            for tag in ["td" if number else "th"]
        ]
        warning = f"<p><strong>{escape(self._warning)}</strong></p>" if self._warning else ""
        return f"{warning}<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
