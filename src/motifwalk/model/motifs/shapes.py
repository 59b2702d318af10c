"""Every motif as arcs among its places a, b, c and d."""

from motifwalk.model.motifs.ids import PREFIX, arcs_of_id
from motifwalk.model.motifs.names import TRIANGLE, size_of
from motifwalk.model.motifs.triads import ARCS

PLACES = "abcd"


def arcs_of(motif: str) -> list[str]:
    """Such as "ab" for the arc a→b. An undirected edge is two arcs."""
    if size_of(motif) == 4:
        return [PLACES[i] + PLACES[j] for i, j in arcs_of_id(int(motif.removeprefix(PREFIX)))]
    return ARCS["300" if motif == TRIANGLE else motif].split()


def dyads_of(motif: str) -> list[list[int]]:
    """The dyad code of each two places."""
    arcs, places = arcs_of(motif), PLACES[: size_of(motif)]
    return [[(u + v in arcs) + 2 * (v + u in arcs) for v in places] for u in places]
