"""Each motif as a small drawing: filled polygons between −1 and 1, for figures and for the page."""

from functools import cache
from itertools import combinations

import numpy as np

from motifwalk.model.motifs.names import TRIADS, TRIANGLE
from motifwalk.model.motifs.triads import ARCS
from motifwalk.support.arrays import Floats

# Points are complex numbers, so that an arc is one shape, turned and moved.
_NODES = {"a": 0.72j, "b": -0.83 - 0.72j, "c": 0.83 - 0.72j}
_RADIUS, _SHAFT, _HEAD_LENGTH, _HEAD_WIDTH = 0.17, 0.04, 0.45, 0.2


def label(motif: str) -> str:
    """A triad has its number before its MAN code."""
    return f"{TRIADS.index(motif) + 1} · {motif}" if motif in TRIADS else motif


def _half_link(start: complex, end: complex, head: bool) -> list[complex]:
    """The outline of a link's half at `end`, anticlockwise."""
    tip = abs(end - start) / 2 - _RADIUS
    neck = tip - _HEAD_LENGTH
    side = [neck + _SHAFT * 1j, neck + _HEAD_WIDTH * 1j, tip] if head else [tip + _SHAFT * 1j]
    outline = [point.conjugate() for point in side] + side[::-1]
    return [(start + end) / 2 + point * (end - start) / abs(end - start) for point in outline]


@cache
def polygons(motif: str) -> list[Floats]:
    """None for a count that has no drawing."""
    if motif not in (TRIANGLE, *TRIADS):
        return []
    arcs = ARCS.get(motif, "").split()
    circle = _RADIUS * np.exp(2j * np.pi * np.arange(16) / 16)
    shapes = [centre + circle for centre in _NODES.values()]
    for u, v in combinations(_NODES, 2):
        if not arcs or u + v in arcs or v + u in arcs:
            halves = (_half_link(_NODES[x], _NODES[y], x + y in arcs) for x, y in ((u, v), (v, u)))
            shapes.append(np.concatenate(list(halves)))
    return [np.column_stack([shape.real, shape.imag]) for shape in shapes]


def svg_path(motif: str) -> str:
    """The `d` of an SVG path, whose y runs downwards."""
    return "".join(
        "M" + "L".join(f"{x:.2f} {-y:.2f}" for x, y in polygon) + "Z" for polygon in polygons(motif)
    )
