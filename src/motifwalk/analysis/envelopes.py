"""The concave envelope of a curve."""

from motifwalk.support.arrays import Floats, Integers


def concave_corners(places: Floats | Integers, heights: Floats) -> list[int]:
    """The positions of the envelope's corners. The places must rise."""
    along, up, corners = places.tolist(), heights.tolist(), list[int]()

    def slope(left: int, right: int) -> float:
        return float((up[right] - up[left]) / (along[right] - along[left]))

    for position in range(len(along)):
        while len(corners) > 1 and slope(*corners[-2:]) <= slope(corners[-1], position):
            corners.pop()
        corners.append(position)
    return corners
