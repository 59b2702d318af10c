"""A result as a notebook shows it: its verdict, its plot and its table."""

import base64
import io
from html import escape
from typing import Any, Protocol

from motifwalk.report.result_table import Table


class Shown(Protocol):
    def table(self) -> Table: ...

    def plot(self, axes: Any = None) -> Any: ...


def as_html(result: Shown) -> str:
    """The figure is not pyplot's, which the notebook would show a second time."""
    from matplotlib.figure import Figure

    figure, image = Figure(figsize=(6, 3.2), layout="constrained"), io.BytesIO()
    result.plot(figure.subplots())
    figure.savefig(image, format="png", dpi=150, facecolor="white")
    data, title = base64.b64encode(image.getvalue()).decode(), escape(repr(result)[1:-1])
    return (
        f'<p>{title}</p><img src="data:image/png;base64,{data}" width="600" alt="{title}">'
        f"{result.table()._repr_html_()}"
    )
