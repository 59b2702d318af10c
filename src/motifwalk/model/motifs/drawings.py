"""The motifs drawn in text, with a at the top, b at the left and c at the right."""

from motifwalk.model.motifs.names import TRIANGLE
from motifwalk.model.motifs.triads import ARCS

_EDGES = "ab ba ac ca bc cb"


def drawing(motif: str) -> list[str]:
    """Lines of equal length. ^, v, < and > are the heads of arcs."""
    arcs = (_EDGES if motif == TRIANGLE else ARCS[motif]).split()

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
