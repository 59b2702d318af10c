"""A way out of the mutual null and back.

Swaps of links and cycle reversals leave some dense ensembles in pieces. An excursion joins them:
it swaps arcs freely until every node has its mutual pairs back. It is a Metropolis walk with the
weight 2^−max(Σ |excess|, 2). That weight is the same at both ends, and the chance of giving up
depends on the length alone, so every way home is as likely as its reverse.
"""

from motifwalk.kernel.biases.bias import field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Corners, corners_of, dyad, swap
from motifwalk.kernel.moves.link_swap import MutualChain, moves_links
from motifwalk.kernel.moves.move import Move, passes, tally
from motifwalk.kernel.moves.proposals import draw_uniform
from motifwalk.kernel.nulls.mutual import Mutual
from motifwalk.kernel.random import fraction, next_word
from motifwalk.kernel.tallies import JUDGED

GIVING_UP = 1 / 8  # the chance that an excursion ends after a swap that does not bring it home
MOST_DRAWS = 512
MOST_SWAPS = 62


@inlined
def _note_excess(null_model: Mutual, corners: Corners, gains: Corners, sign: int) -> int:
    """Book a swap's change in its nodes' mutual pairs, and return the change in Σ |excess|."""
    growth = 0
    for corner in range(4):
        before = int(null_model.excess[corners[corner]])
        null_model.excess[corners[corner]] += sign * gains[corner]
        growth += abs(before + sign * gains[corner]) - abs(before)
    return growth


@inlined
def _step(chain: MutualChain, kind: int, count: int) -> int:
    graph, null_model, stream = chain.graph, chain.null_model, chain.stream
    trail = chain.proposal.scratch  # what undoes each swap
    swaps, change, astray, pull = 0, 0, 0, 0.0
    for _ in range(MOST_DRAWS):
        out_stub, in_stub = draw_uniform(graph, stream)
        u, v, x, y = corners = corners_of(graph, out_stub, in_stub)
        uv, yx = dyad(graph, u, v), dyad(graph, y, x)
        if not ((uv | yx) & 1) | (u == v) | (x == y) and null_model.allows_swap(corners):
            ux, yv = dyad(graph, u, x) >> 1, dyad(graph, y, v) >> 1
            gains = (uv >> 1) - ux, (uv >> 1) - yv, (yx >> 1) - ux, (yx >> 1) - yv
            further = astray + _note_excess(null_model, corners, gains, 1)
            if fraction(next_word(stream)) * (1 << max(further - max(astray, 2), 0)) < 1:
                change += chain.statistic.swap_change(graph, out_stub, in_stub, corners, uv, yx)[0]
                pull += field_change(chain.bias, corners)
                trail[2 * swaps], trail[2 * swaps + 1] = out_stub, graph.mate[out_stub]
                swap(graph, out_stub, in_stub)
                swaps, astray = swaps + 1, further
                if swaps == MOST_SWAPS or fraction(next_word(stream)) < GIVING_UP:
                    break
            else:
                _note_excess(null_model, corners, gains, -1)
        if astray == 0:
            break
    tally(chain, kind, JUDGED, 3 * swaps)
    if astray == 0 and passes(log_ratio_of(chain.bias, count, change, pull), 1.0, 1.0, stream):
        return change
    for place in range(swaps - 1, -1, -1):
        out_stub, in_stub = int(trail[2 * place]), int(trail[2 * place + 1])
        for node in corners_of(graph, out_stub, in_stub):
            null_model.excess[node] = 0
        swap(graph, out_stub, in_stub)
    return 0


def _parts(ensemble: Ensemble) -> int:
    """Excursions come home only in small graphs, which are also the ones that need them."""
    return max(1, min(1024 // ensemble.network.edge_count, 24))


EXCURSION = Move(
    "excursion",
    _step,
    moves_links,
    least_parts=_parts,
    competes=False,
    scratch=lambda _: 2 * MOST_SWAPS,
)
