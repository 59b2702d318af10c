"""Two guided swaps in one step, which toggle both arcs between a pair of nodes.

That makes or breaks a mutual pair, or turns a single arc round. In a core of a motif such as 210
the graph halfway has lost all of the pair's motifs and won back only half of its entropy, so one
swap at a time must climb a barrier. The reverse step toggles the arcs in the opposite order.
Neither swap touches a shared neighbour. So the Hastings ratio is the product of theirs, and the
first test of the reverse step sees the same gain with the other sign.
"""

import math
from dataclasses import replace

from motifwalk.kernel.biases.bias import field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import corners_of, dyad, in_range, out_range, swap
from motifwalk.kernel.moves.guided_swap import (
    ANY_SORT,
    GUIDED_SWAPS,
    PAIR,
    WEDGE,
    delay,
    draw_breaking,
    draw_making,
    draw_pair,
)
from motifwalk.kernel.moves.move import (
    COST_OF_GUIDING,
    TriadChain,
    check_swap,
    passes,
    tally,
    word_passes,
)
from motifwalk.kernel.moves.plain_swap import moves_single_arcs
from motifwalk.kernel.statistics.statistic import Statistic
from motifwalk.kernel.statistics.triad_tables import ALL_NODES, MUTUAL_LINKS
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.tallies import ACCEPTED, JUDGED


@inlined
def _guide(chain: TriadChain, u: int, v: int, mutual: int) -> tuple[int, float]:
    """The triangles' part in the link's gain, and ln of the Hastings ratio of making u→v."""
    graph, ln = chain.graph, chain.proposal.logarithms
    gain, tied_out, tied_in = chain.statistic.link_guide(graph, u, v, mutual)
    ln_free = ln[out_range(graph, u)[1] - tied_out] + ln[in_range(graph, v)[1] - tied_in]
    return gain, float(ln_free - chain.proposal.ln_arcs)


@inlined
def _step(chain: TriadChain, kind: int, count: int) -> int:
    graph, bias, stream = chain.graph, chain.bias, chain.stream
    one, other, word = draw_pair(chain, kind)
    if one == other:
        return 0
    code = dyad(graph, one, other)
    tail, head = (other, one) if code & 2 else (one, other)
    is_single = int(code == 1 or code == 2)
    first_sign, second_sign = -1 if code else 1, -1 if code == 3 else 1
    first_gain, first_hastings = _guide(chain, tail, head, 1 - is_single)
    second_gain, second_hastings = _guide(chain, head, tail, 0)
    gain = first_sign * first_gain + is_single * second_gain
    hastings = first_sign * first_hastings + second_sign * second_hastings
    pull = first_sign * bias.field(tail, head) + second_sign * bias.field(head, tail)
    first_ratio = log_ratio_of(bias, count, gain, pull)
    if not word_passes(first_ratio + hastings, 1.0, 1.0, word):
        return 0

    change, whole_pull, out_stub, in_stub, undoing = 0, 0.0, 0, 0, (-1, -1)
    for turn in range(2):
        if turn:
            undoing = out_stub, int(graph.mate[out_stub])
            swap(graph, out_stub, in_stub)
            tail, head = head, tail
        if (second_sign if turn else first_sign) < 0:
            out_stub, in_stub = draw_breaking(graph, tail, head, stream)
        else:
            out_stub, in_stub = draw_making(graph, tail, head, ANY_SORT, stream)
        if out_stub < 0:
            break
        corners = corners_of(graph, out_stub, in_stub)
        is_valid, uv, yx = check_swap(chain, corners)
        if not is_valid:
            out_stub = -1
            break
        tally(chain, kind, JUDGED, 1)
        change += chain.statistic.swap_change(graph, out_stub, in_stub, corners, uv, yx)[0]
        whole_pull += field_change(bias, corners)
    log_ratio = log_ratio_of(bias, count, change, whole_pull) if out_stub >= 0 else -math.inf
    if log_ratio > -math.inf:
        back_ratio = bias.log_ratio(count + change, -gain) + bias.field_ratio(whole_pull, -pull)
        log_ratio += delay(first_ratio, back_ratio, hastings)
    stands = passes(log_ratio + hastings, 1.0, 1.0, stream)
    tally(chain, kind, ACCEPTED, int(stands))
    out_stub, in_stub = (out_stub, in_stub) if stands else undoing
    if out_stub >= 0:
        swap(graph, out_stub, in_stub)
    return change * stands


def _serves(ensemble: Ensemble, statistic: Statistic) -> bool:
    is_triad = ensemble.directed and isinstance(statistic, Triad)
    return is_triad and moves_single_arcs(ensemble, statistic)


def _helps(statistic: Statistic) -> bool:
    """Other motifs meet no such barrier, and their walks would only lose steps."""
    assert isinstance(statistic, Triad)
    return not statistic.is_open and bool(statistic.shared_gain[MUTUAL_LINKS:ALL_NODES].any())


DOUBLE_SWAPS = [
    replace(
        move,
        name=move.name.replace("guided", "double"),
        step=_step,
        serves=_serves,
        helps=_helps,
        extra_cost=1.5 * COST_OF_GUIDING,
    )
    for move in GUIDED_SWAPS
    if move.variant in (PAIR, WEDGE, WEDGE + 3)
]
