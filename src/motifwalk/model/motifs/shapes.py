"""Every motif as arcs among its places a, b, c and d."""

from itertools import combinations, permutations

from motifwalk.model.motifs.ids import PREFIX, arcs_of_id
from motifwalk.model.motifs.names import BIFAN, TRIANGLE, size_of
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


def around_a_square(motif: str) -> str:
    """The four places clockwise, with as few links across as can be. The bi-fan has its usual X."""
    links = set(map(frozenset, arcs_of(motif)))

    def across(order: tuple[str, ...]) -> int:
        return sum(frozenset(order[start::2]) in links for start in (0, 1))

    return "abdc" if motif == BIFAN else "".join(min(permutations(PLACES), key=across))


def fits_two_sides(motif: str, directed: bool) -> bool:
    """Among four nodes the only odd cycle is a triangle. Arcs all lead from one side."""
    dyads = dyads_of(motif)
    if directed:
        return all(set(row) <= {0, 1} or set(row) <= {0, 2} for row in dyads)
    trios = combinations(range(len(dyads)), 3)
    return not any(dyads[a][b] and dyads[a][c] and dyads[b][c] for a, b, c in trios)
