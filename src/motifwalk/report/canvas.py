"""What all figures share: colours, layout, motif drawings, the warning and the files."""

import io
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from fontTools import subset
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path as Outline
from matplotlib.ticker import FuncFormatter, MaxNLocator, SymmetricalLogLocator
from matplotlib.transforms import Transform, offset_copy

from motifwalk.report import drawings
from motifwalk.report.wording import plain
from motifwalk.support.arrays import Floats
from motifwalk.support.files import write_atomically

# Okabe and Ito's colours. Series also differ in their markers or dashes.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9",
)  # fmt: skip
BLACK, GREY = "#000000", "#777777"
WARNING = "NOT CONVERGED"
DOTS_PER_INCH = 150
_LAYOUT_TABLES = ["GSUB", "GPOS", "GDEF", "MATH"]
_FORMATS: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "png": {"pil_kwargs": {"compress_level": 3}},  # a third less time, for 8% more bytes
}
TOP = 0.55  # inches above the axes, which leave room for the warning

# A user's own matplotlibrc, which might ask for LaTeX, is set aside for these.
STYLE: list[str | dict[str, Any]] = [
    "default",
    {
        "font.size": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "legend.frameon": False,
        "lines.markersize": 4,
        "lines.linewidth": 1.3,
        "pdf.fonttype": 42,
    },
]


def panels(
    rows: int,
    columns: int,
    size: tuple[float, float],
    gaps: tuple[float, float] = (0.75, 0.6),
    left: float = 0.85,
    right: float = 0.25,
    bottom: float = 0.55,
    count: int | None = None,
) -> tuple[Figure, list[Axes]]:
    """A grid laid out in inches. Automatic layout would draw everything twice more."""
    width = left + columns * (size[0] + gaps[0]) - gaps[0] + right
    height = TOP + rows * (size[1] + gaps[1]) - gaps[1] + bottom
    figure, axes = Figure(figsize=(width, height), dpi=DOTS_PER_INCH), []
    for row, column in list(np.ndindex(rows, columns))[:count]:
        x, y = left + column * (size[0] + gaps[0]), bottom + (rows - 1 - row) * (size[1] + gaps[1])
        axes.append(figure.add_axes((x / width, y / height, size[0] / width, size[1] / height)))
    return figure, axes


@cache
def _marker(motif: str) -> Outline:
    closed = [np.vstack([polygon, polygon[:1]]) for polygon in drawings.polygons(motif)]
    return Outline.make_compound_path(*(Outline(points, closed=True) for points in closed))


def _moved(axes: Axes, transform: Transform, x: float, y: float) -> Transform:
    return offset_copy(transform, axes.get_figure(root=True), x, y, units="points")


def _draw_motif(axes: Axes, motif: str, place: tuple[float, float], transform: Transform) -> None:
    if not drawings.polygons(motif):
        return
    axes.add_artist(
        Line2D([place[0]], [place[1]], marker=_marker(motif), ms=19, mew=0, c=BLACK, clip_on=False)
    ).set_transform(transform)


def _tick_label(motif: str) -> str:
    """At most two short lines."""
    parts = drawings.label(motif).split(" · ")
    if len(parts) == 1 and len(motif) > 8:
        parts = [motif[:8], motif[8:15] + "…" * (len(motif) > 15)]
    return "\n".join(parts)


def motif_axis(axes: Axes, motifs: Sequence[str], vertical: bool = False) -> None:
    """Put the motifs at 0, 1, 2, ... with their drawings, numbers and codes."""
    axis, limits = axes.yaxis if vertical else axes.xaxis, (-0.5, len(motifs) - 0.5)
    labels = list(map(_tick_label, motifs))
    axis.set_ticks(range(len(motifs)), labels, fontsize=8)
    axis.set_tick_params(length=0, pad=27)
    if vertical:
        axes.set_ylim(limits[::-1])
        transform = _moved(axes, axes.get_yaxis_transform(), -14, 0)
    else:
        axes.set_xlim(limits)
        transform = _moved(axes, axes.get_xaxis_transform(), 0, -14)
    for place, motif in enumerate(motifs):
        _draw_motif(axes, motif, (0, place) if vertical else (place, 0), transform)


def motif_panels(motifs: Sequence[str], x: str, y: str) -> tuple[Figure, list[Axes]]:
    """A panel for each motif, headed by its drawing."""
    if len(motifs) == 1:
        figure, axes = panels(1, 1, (4.6, 3.0), right=1.9)
    else:
        # The legend takes the place of one more panel, or else the margin.
        rows, columns = -(-len(motifs) // 5), min(len(motifs) + 1, 5)
        right = 0.25 if len(motifs) % 5 else 1.9
        figure, axes = panels(
            rows, columns, (1.55, 1.3), (0.6, 0.8), right=right, count=len(motifs)
        )
    for number, (panel, motif) in enumerate(zip(axes, motifs, strict=True)):
        _draw_motif(panel, motif, (0, 1), _moved(panel, panel.transAxes, 10, 12))
        panel.text(0, 1, drawings.label(motif), transform=_moved(panel, panel.transAxes, 25, 7))
        if len(motifs) > 1:
            panel.tick_params(labelsize=8)
            panel.locator_params(nbins=3)
        if number % 5 == 0:
            panel.set_ylabel(y)
        if number >= len(motifs) - 5:
            panel.set_xlabel(x)
    return figure, axes


def whole_ticks(axes: Axes, many: bool, vertical: bool = False) -> None:
    locator = MaxNLocator(7 if many else 3, integer=True, min_n_ticks=1)
    (axes.yaxis if vertical else axes.xaxis).set_major_locator(locator)


def shared_legend(figure: Figure, axes: list[Axes]) -> None:
    """Beside the last panel, with each label once."""
    entries: dict[str, Artist] = {}
    for panel in axes:
        handles, labels = panel.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    box = axes[-1].get_position()
    if not entries:
        return
    figure.legend(
        entries.values(), list(entries), loc="upper left", bbox_to_anchor=(box.x1 + 0.01, box.y1)
    )


def cloud(axes: Axes, points: Floats, colour: str, size: float, label: str) -> None:
    """Many points, as an image even in a PDF, which keeps that small."""
    axes.plot(*points.T, "o", c=colour, ms=size, mew=0, alpha=0.6, rasterized=True, label=label)


def remark(axes: Axes, text: str) -> None:
    """In a panel that has nothing to show."""
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=GREY)
    axes.set(xticks=[], yticks=[])


def signed_log(axes: Axes) -> None:
    """Linear from −1 to 1 and logarithmic beyond, since z-scores run from below 1 to hundreds."""
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    axes.yaxis.set_major_locator(SymmetricalLogLocator(base=10, linthresh=1))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: plain(value)))
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.autoscale(axis="y")


def warn(figure: Figure, unconverged: Sequence[str]) -> None:
    """Say across the top what has not converged, so that no copy of the figure loses it."""
    if unconverged:
        text = f"{WARNING}, and may be biased: {', '.join(unconverged)}"
        text = textwrap.shorten(text, int(12 * figure.get_figwidth()), placeholder=" …")
        box = {"facecolor": "#A63A00", "edgecolor": "none", "pad": 2}
        place = 1 - 0.04 / figure.get_figheight()
        figure.text(0.5, place, text, ha="center", va="top", color="white", weight="bold", bbox=box)


@contextmanager
def _without_layout_tables() -> Iterator[None]:
    """A PDF places each glyph itself. Cutting down the font's rules for that takes longer."""
    dropped = getattr(subset.Options, "_drop_tables_default", [])
    dropped += _LAYOUT_TABLES
    try:
        yield
    finally:
        del dropped[-len(_LAYOUT_TABLES) :]


def save(figure: Figure, stem: Path) -> bytes:
    """Write the figure as PDF and as PNG, and return the PNG."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if not axis.get_label_text():
                axis.set_label_coords(0, 0)  # or else every tick is measured to place it
    for kind, options in _FORMATS.items():
        image = io.BytesIO()
        with _without_layout_tables():
            figure.savefig(image, format=kind, **options)
        write_atomically(stem.with_suffix(f".{kind}"), image.getbuffer(), durable=False)
    return image.getvalue()
