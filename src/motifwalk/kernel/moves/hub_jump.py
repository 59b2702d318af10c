"""A hub joins or leaves the core of hubs in one step.

Triangles gather in a dense core. A node with half of its edges into it has lost half of the entropy
but won only a quarter of the triangles, so one swap at a time must climb a barrier, and the size
of the core is the walk's slowest mode. This move draws all of a hub's edges to the other hubs
afresh: about as many as a peer of like degree has. Each edge that differs is then broken or made by
a swap with edges that lead to no hub, so all other edges among the hubs stay.

The reverse step makes the same swaps in the opposite order. The Hastings ratio is the product of
theirs, and of the chances of drawing the number and the set of edges backwards over forwards.
"""

import math

from motifwalk.kernel.biases.bias import field_change, log_ratio_of
from motifwalk.kernel.compiler import either, inlined, population
from motifwalk.kernel.ensemble import MOST_HUBS, Ensemble
from motifwalk.kernel.graph.stubs import (
    Graph,
    corners_of,
    dyad,
    is_matrix,
    out_range,
    row_of,
    row_words,
    stub_of_arc,
    swap,
)
from motifwalk.kernel.moves.move import Chain, Move, check_swap, passes, tally
from motifwalk.kernel.moves.proposals import Proposal
from motifwalk.kernel.nulls.degrees import Degrees
from motifwalk.kernel.random import below, fraction, next_word
from motifwalk.kernel.statistics.statistic import Statistic
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.tallies import ACCEPTED, JUDGED

_PEERS = 8  # on each side, in the order of degree
_LARGEST_LOG_ODDS = 16.0

# The scratch has a row with each hub's edges to the hubs that do not jump, a row each for whether
# it is linked to the one that does before and after, and the stubs that undo each swap.
_INNER, _BEFORE, _AFTER, _UNDOING = (row * MOST_HUBS for row in range(4))


@inlined
def _hub(graph: Graph, proposal: Proposal, rank: int) -> int:
    return int(proposal.by_degree[graph.node_count - 1 - rank])


@inlined
def _is_hub(proposal: Proposal, node: int) -> int:
    return int(proposal.hub_bits[node >> 6] >> (node & 63) & 1)


def _hubs_in_row(graph: Graph, proposal: Proposal, node: int) -> int:
    row, edges = row_of(graph, node), 0
    for word in range(row_words(graph)):
        edges += population(graph.bits[row + word] & proposal.hub_bits[word])
    return edges


def _hubs_in_list(graph: Graph, proposal: Proposal, node: int) -> int:
    (first, degree), edges = out_range(graph, node), 0
    for stub in range(first, first + degree):
        edges += _is_hub(proposal, int(graph.neighbour[stub]))
    return edges


_edges_to_hubs = either(is_matrix, _hubs_in_row, _hubs_in_list)


@inlined
def _peers_near(proposal: Proposal, rank: int, row: int, edges: int, reach: int) -> int:
    """How many of a hub's peers have about so many edges to hubs, if it has those of this row."""
    scratch, near = proposal.scratch, 0
    for peer in range(max(rank - _PEERS, 0), min(rank + _PEERS + 1, proposal.hubs)):
        distance = abs(scratch[_INNER + peer] + scratch[row + peer] - edges)
        near += (peer != rank) & (distance <= reach)
    return near


@inlined
def _chance_of_set(chain: Chain, rank: int, count: int, edges: int, row: int) -> float:
    """That a draw of so many hubs gives the set in this row. The row `_AFTER` is drawn first.

    A set's chance goes with the product of its hubs' odds (Chen, Dempster and Liu 1994). Those are
    their free stubs, times the weight of the triangles that an edge to them is expected to bring.
    """
    graph, proposal = chain.graph, chain.proposal
    scratch, sums, hubs, most = proposal.scratch, proposal.sums, proposal.hubs, 1
    for other in range(hubs):
        most = max(most, scratch[_INNER + other])
    pull = chain.bias.log_ratio(count, most) / most * edges
    pull = min(pull, _LARGEST_LOG_ODDS) if pull > 0 else 0.0
    # Entry k of line i sums the products over all sets of k among the first i hubs.
    width = edges + 1
    for size in range(width):
        sums[size] = size == 0
    for other in range(hubs):
        inner, line = scratch[_INNER + other], other * width
        free = (out_range(graph, _hub(graph, proposal, other))[1] - inner) * (other != rank)
        odds = free * math.exp(pull * (inner / most - 1))
        sums[line + width] = 1.0
        for entry in range(line + 1, line + width):
            sums[entry + width] = sums[entry] + odds * sums[entry - 1]
    if not 0 < sums[hubs * width + edges] < math.inf:
        return 0.0
    chance = 1.0
    for other in range(hubs - 1, -1, -1):
        left_out = sums[other * width + edges] / sums[(other + 1) * width + edges]
        if row == _AFTER:
            scratch[row + other] = fraction(next_word(chain.stream)) >= left_out
        chance *= 1 - left_out if scratch[row + other] else left_out
        edges -= scratch[row + other]
    return chance


@inlined
def _draw_outer_stub(chain: Chain, first: int, stubs: int) -> int:
    """A uniform choice among those of these stubs that lead to no hub. There must be one."""
    while True:
        stub = first + below(next_word(chain.stream), stubs)[0]
        if not _is_hub(chain.proposal, int(chain.graph.neighbour[stub])):
            return stub


@inlined
def _draw_outer_arc(chain: Chain) -> int:
    """A uniform choice among the arcs with no hub at either end.

    Hubs hold at most half of the stubs, so there is one for each arc between two of them.
    """
    while True:
        stub = _draw_outer_stub(chain, 0, chain.graph.stub_count)
        if not _is_hub(chain.proposal, int(chain.graph.owner[stub])):
            return stub


@inlined
def _swap_all(
    chain: Chain, node: int, free: int, outer_arcs: int
) -> tuple[bool, int, int, float, float]:
    """Break the node's edges in the order of the hubs, and make the new ones in the opposite order.

    Returns whether every swap was valid, how many were made, the changes in the count and in the
    field's sum, and ln of their Hastings ratio. `free` of its stubs lead to no hub.
    """
    graph, proposal = chain.graph, chain.proposal
    scratch, hubs, (first, degree) = proposal.scratch, proposal.hubs, out_range(graph, node)
    change, pull, hastings, swaps, is_valid = 0, 0.0, 0.0, 0, True
    for turn in range(2 * hubs):
        making = int(turn >= hubs)
        other, sign = 2 * hubs - 1 - turn if making else turn, 2 * making - 1
        if scratch[_AFTER + other] - scratch[_BEFORE + other] != sign:
            continue
        hub = _hub(graph, proposal, other)
        hub_first, hub_degree = out_range(graph, hub)
        if making:
            out_stub = _draw_outer_stub(chain, first, degree)
            in_stub = _draw_outer_stub(chain, hub_first, hub_degree)
        else:
            out_stub, in_stub = stub_of_arc(graph, node, hub), _draw_outer_arc(chain)
            # One swap that fails would undo them all, so the arc is turned round if that helps.
            if not check_swap(chain, corners_of(graph, out_stub, in_stub))[0]:
                in_stub = int(graph.mate[in_stub])
        u, v, x, y = corners = corners_of(graph, out_stub, in_stub)
        is_valid, uv, yx = check_swap(chain, corners)
        if not is_valid:
            break
        makings = (free + 1 - making) * (hub_degree - scratch[_INNER + other])
        ways = 1 + (dyad(graph, u, y) | dyad(graph, v, x))  # to draw the outer arc of the breaking
        hastings += sign * math.log(makings * ways / (outer_arcs + 2 * making))
        free, outer_arcs = free - sign, outer_arcs + 2 * sign
        change += chain.statistic.swap_change(graph, out_stub, in_stub, corners, uv, yx)[0]
        pull += field_change(chain.bias, corners)
        scratch[_UNDOING + 2 * swaps] = out_stub
        scratch[_UNDOING + 2 * swaps + 1] = graph.mate[out_stub]
        swap(graph, out_stub, in_stub)
        swaps += 1
    return is_valid, swaps, change, pull, hastings


@inlined
def _step(chain: Chain, kind: int, count: int) -> int:
    graph, proposal, stream = chain.graph, chain.proposal, chain.stream
    scratch, hubs = proposal.scratch, proposal.hubs
    rank, rest = below(next_word(stream), hubs)
    offset, rest = below(rest, 2 * _PEERS)
    peer = rank + offset - _PEERS + (offset >= _PEERS)
    if not 0 <= peer < hubs:
        return 0
    node = _hub(graph, proposal, rank)
    degree = out_range(graph, node)[1]
    if degree >= 2 * hubs:  # no jump would be long enough
        return 0
    before, reach = _edges_to_hubs(graph, proposal, node), 1 + degree // 16
    after = _edges_to_hubs(graph, proposal, _hub(graph, proposal, peer))
    after += below(rest, 2 * reach + 1)[0] - reach
    # Single swaps make shorter jumps well enough.
    if 2 * abs(after - before) < degree or not 0 <= after <= min(degree, hubs - 1):
        return 0
    tally(chain, kind, JUDGED, 1)

    outer_arcs = graph.stub_count
    for other in range(hubs):
        hub = _hub(graph, proposal, other)
        inner = _edges_to_hubs(graph, proposal, hub)
        scratch[_BEFORE + other] = dyad(graph, node, hub)
        scratch[_INNER + other] = inner - scratch[_BEFORE + other]
        outer_arcs += inner - 2 * out_range(graph, hub)[1]
    scratch[_INNER + rank] = 0
    forth = _chance_of_set(chain, rank, count, after, _AFTER)
    if not forth > 0:
        return 0
    forth *= _peers_near(proposal, rank, _BEFORE, after, reach)
    back = float(_peers_near(proposal, rank, _AFTER, before, reach))
    if not back:
        return 0

    is_valid, swaps, change, pull, hastings = _swap_all(chain, node, degree - before, outer_arcs)
    if is_valid:
        back *= _chance_of_set(chain, rank, count + change, before, _BEFORE)
        log_ratio = log_ratio_of(chain.bias, count, change, pull) + hastings
        if back > 0 and passes(log_ratio + math.log(back / forth), 1.0, 1.0, stream):
            tally(chain, kind, ACCEPTED, 1)
            return change
    for place in range(_UNDOING + 2 * swaps - 2, _UNDOING - 2, -2):
        swap(graph, int(scratch[place]), int(scratch[place + 1]))
    return 0


def _serves(ensemble: Ensemble, statistic: Statistic) -> bool:
    has_core = isinstance(statistic, Triad) and not ensemble.directed
    return has_core and isinstance(ensemble.null_model, Degrees)


def _is_possible(ensemble: Ensemble) -> bool:
    """Fewer than four hubs are no core, and one of them must be small enough to jump."""
    hubs = ensemble.hubs
    return hubs > 3 and bool(ensemble.degrees[0][ensemble.by_degree[0, -hubs]] < 2 * hubs)


HUB_JUMP = Move(
    "hub jump",
    _step,
    _serves,
    _is_possible,
    competes=False,
    is_on_trial=True,
    in_sweeps=False,  # their window is far narrower than a jump
    extra_cost=0.6,
    cost_of_judging=lambda ensemble: ensemble.hubs**2 / 8,
    scratch=lambda _: _UNDOING + 2 * MOST_HUBS,
)
