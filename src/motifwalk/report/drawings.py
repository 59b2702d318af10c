"""Each motif as a small drawing: filled polygons between −1 and 1, for figures and for the page."""

from functools import cache
from itertools import combinations

import numpy as np

from motifwalk.model.motifs.names import TRIADS, TRIANGLE, common_name, motifs_of, size_of
from motifwalk.model.motifs.shapes import arcs_of, around_a_square
from motifwalk.support.arrays import Floats

# Points are complex numbers, so that an arc is one shape, turned and moved.
_NODES = {"a": 0.72j, "b": -0.83 - 0.72j, "c": 0.83 - 0.72j}
_CORNERS = -0.8 + 0.8j, 0.8 + 0.8j, 0.8 - 0.8j, -0.8 - 0.8j
_RADIUS, _SHAFT, _HEAD_LENGTH, _HEAD_WIDTH = 0.17, 0.04, 0.45, 0.2


def label(motif: str) -> str:
    """A triad has its number before its MAN code, and a 4-node motif any name after its id."""
    if size_of(motif) == 4 and (name := common_name(motif, True) or common_name(motif, False)):
        return f"{motif} · {name}"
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
    if motif not in motifs_of(True, size_of(motif)) and motif != TRIANGLE:
        return []
    arcs, nodes = arcs_of(motif), _NODES
    if size_of(motif) == 4:
        nodes = dict(zip(around_a_square(motif), _CORNERS, strict=True))
    has_heads = motif not in motifs_of(False, size_of(motif))
    circle = _RADIUS * np.exp(2j * np.pi * np.arange(16) / 16)
    shapes = [centre + circle for centre in nodes.values()]
    for u, v in combinations(nodes, 2):
        if u + v in arcs or v + u in arcs:
            ends = (u, v), (v, u)
            halves = (_half_link(nodes[x], nodes[y], has_heads and x + y in arcs) for x, y in ends)
            shapes.append(np.concatenate(list(halves)))
    return [np.column_stack([shape.real, shape.imag]) for shape in shapes]


def svg_path(motif: str) -> str:
    """The `d` of an SVG path, whose y runs downwards."""
    return "".join(
        "M" + "L".join(f"{x:.2f} {-y:.2f}" for x, y in polygon) + "Z" for polygon in polygons(motif)
    )
