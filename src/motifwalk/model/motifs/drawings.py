"""The motifs drawn in text."""

from motifwalk.model.motifs.names import TRIANGLE, size_of
from motifwalk.model.motifs.shapes import arcs_of, around_a_square

_CORNERS = (0, 0), (0, 8), (4, 8), (4, 0)  # row and column
_LINES = {(0, 1): "-", (3, 2): "-", (0, 3): "|", (1, 2): "|", (0, 2): "\\", (1, 3): "/"}


def _on_a_square(places: str, arcs: list[str], directed: bool) -> list[str]:
    cells = dict(zip(_CORNERS, places, strict=True))
    for (first, last), line in _LINES.items():
        pair = places[first] + places[last]
        if pair in arcs or pair[::-1] in arcs:
            (row, column), (last_row, last_column) = _CORNERS[first], _CORNERS[last]
            steps, heads = (8, "<>") if line == "-" else (4, "^v")
            marks = [line] * (steps - 1)
            for end, arc in ((0, pair[::-1]), (-1, pair)):
                marks[end] = heads[end] if directed and arc in arcs else line
            down, across = (last_row - row) // steps, (last_column - column) // steps
            for step, mark in enumerate(marks, start=1):
                cell = row + step * down, column + step * across
                cells[cell] = "X" if cell in cells else mark
    return ["".join(cells.get((row, column), " ") for column in range(9)) for row in range(5)]


def drawing(motif: str, directed: bool = True) -> list[str]:
    """Lines of equal length. ^, v, < and > are the heads of arcs."""
    arcs = arcs_of(motif)
    if size_of(motif) == 4:
        return _on_a_square(around_a_square(motif), arcs, directed)

    def end(arc: str, head: str, line: str) -> str:
        if arc in arcs and motif != TRIANGLE:
            return head
        return line if arc in arcs or arc[::-1] in arcs else " "

    right = "\\"
    middle = "-----" if "bc" in arcs or "cb" in arcs else "     "
    left_line = "/" if "ab" in arcs or "ba" in arcs else " "
    right_line = right if "ac" in arcs or "ca" in arcs else " "
    return [
        "    a    ",
        f"   {end('ba', '^', '/')} {end('ca', '^', right)}   ",
        f"  {left_line}   {right_line}  ",
        f" {end('ab', 'v', '/')}     {end('ac', 'v', right)} ",
        f"b{end('cb', '<', '-')}{middle}{end('bc', '>', '-')}c",
    ]
