"""Two nodes exchange their parts in the motifs.

Far above the null the count sits in dense cores, and much of the entropy is in which nodes form
them. Swaps replace a member only by dismantling it. Here u and v exchange all their arcs that lie
in motifs, which are tied, and keep those to neighbours that they share. If u gives d more than it
gets, it takes d of v's free arcs too, chosen uniformly. The move stands only if just the exchanged
arcs are then tied, so that the same move leads back. With f_u and f_v free arcs before it, the
Hastings ratio is C(f_v, d) / C(f_u + d, d).

Outgoing and incoming arcs are exchanged apart, and so are mutual pairs under their null.

An arc is tied if it lies in at least so many motifs. That number is drawn anew each time, up to the
root of the lesser degree, since a hub that moves nearly always closes some lone triangle by chance.
Only nodes of like degrees can exchange, so v is often drawn near u in an order of degree.

Under a field, a node that has left its block would take long to be drawn with one that has its
place. So the field's variant first draws u and a node w of the same block. If the two are not
linked, v is one of w's neighbours, and otherwise it may be any node. The move stands only if w ends
up linked to just the other of u and v, so that each case undoes the other.
"""

import math
from dataclasses import replace

from motifwalk.kernel.biases.bias import link_field_change
from motifwalk.kernel.compiler import inlined, population
from motifwalk.kernel.graph.stubs import (
    DEGREE,
    FIRST_STUB,
    OUT_DEGREE,
    Graph,
    corners_of,
    dyad,
    fetch_around,
    in_range,
    is_directed,
    node_field,
    out_range,
    swap_links,
)
from motifwalk.kernel.moves.guided_swap import FIELD
from motifwalk.kernel.moves.look_ahead import will_draw_node, will_read_node
from motifwalk.kernel.moves.move import Move, TriadChain, foresee_nothing, passes, tally
from motifwalk.kernel.moves.proposals import (
    RECIPROCAL_TABLE,
    TAIL_TABLE,
    can_draw,
    chance_as_end,
    chance_as_similar,
    draw_node,
    draw_similar,
)
from motifwalk.kernel.nulls.null_model import keeps_mutual
from motifwalk.kernel.random import below, fraction, next_word
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.tallies import ACCEPTED, JUDGED

_OUT, _IN, _PAIRS = range(3)
# The scratch has a row of four for each side, which is a sort of arc at u or at v: where its stubs
# are listed, how many are tied, how many are free, and how many of those go along. Then come the
# lists, tied stubs first, and then what undoes each swap.
_FIRST, _TIED, _FREE, _MOVED = range(4)
_LISTS = 4 * 6
_AFFORDABLE_STUBS = 32  # of both nodes. Hubs take long, so fewer of their tries go on.
_RETURNING = 32


@inlined
def _is_tied(chain: TriadChain, stub: int, least: int) -> bool:
    graph = chain.graph
    node, other = int(graph.owner[stub]), int(graph.neighbour[stub])
    code = dyad(graph, node, other)
    tail, head = (other, node) if code == 2 else (node, other)
    return abs(chain.statistic.link_guide(graph, tail, head, int(code == 3))[0]) >= least


@inlined
def _list_side(chain: TriadChain, node: int, partner: int, row: int, first: int, least: int) -> int:
    """List the node's stubs of the row's sort that the partner could take. Returns the end."""
    graph, scratch, sort = chain.graph, chain.proposal.scratch, row >> 3
    start, degree = in_range(graph, node) if sort == _IN else out_range(graph, node)
    tied, end = first, first
    for stub in range(start, start + degree):
        other = int(graph.neighbour[stub])
        taken = dyad(graph, partner, other)
        if keeps_mutual(chain.null_model):
            taken |= (dyad(graph, node, other) == 3) != (sort == _PAIRS)
        else:
            taken &= 1 + sort
        if other != partner and not taken:
            scratch[end] = stub
            if _is_tied(chain, stub, least):
                scratch[end], scratch[tied] = scratch[tied], stub
                tied += 1
            end += 1
    scratch[row + _FIRST], scratch[row + _TIED], scratch[row + _FREE] = (
        first,
        tied - first,
        end - tied,
    )
    return end


@inlined
def _likeness(graph: Graph, u: int, v: int) -> float:
    """Nodes of unlike degrees can seldom exchange, so only this share of their tries goes on."""
    u_out, v_out = node_field(graph, u, OUT_DEGREE), node_field(graph, v, OUT_DEGREE)
    u_in, v_in = node_field(graph, u, DEGREE) - u_out, node_field(graph, v, DEGREE) - v_out
    share = (min(u_out, v_out) + min(u_in, v_in)) / max(max(u_out, v_out) + max(u_in, v_in), 1)
    return share * share * share


@inlined
def _draw_by_field(
    chain: TriadChain, way: int, as_similar: int
) -> tuple[int, int, int, float, float]:
    """u, v and w, the share of such tries that go on, and their chance backwards over forwards."""
    graph, proposal, stream = chain.graph, chain.proposal, chain.stream
    u, w = chain.bias.draw_pair(stream)
    degree, word = node_field(graph, w, DEGREE), next_word(stream)
    if u == w or degree == 0:
        return u, u, w, 0.0, 1.0
    leaving = dyad(graph, u, w)
    if leaving and as_similar:
        v = draw_similar(graph, proposal, way, u, word)
    elif leaving:
        v = draw_node(graph, proposal, TAIL_TABLE + below(next_word(stream), 2)[0], word)
    else:
        v = int(graph.neighbour[node_field(graph, w, FIRST_STUB) + below(word, degree)[0]])
    joining = dyad(graph, v, w)
    if v == w or leaving * joining:
        return u, u, w, 0.0, 1.0
    # A strong field can pull u back into the role of a node that is quite unlike it.
    to_leave, strength = _likeness(graph, u, v), chain.bias.field(u, w) + chain.bias.field(w, u)
    to_return = min(to_leave * (1 + _RETURNING * strength * strength), 1.0)
    # A mutual neighbour holds two of w's stubs.
    returns = population(leaving | joining) / degree * to_return
    leaves = chance_as_end(graph, proposal, v) + chance_as_similar(graph, proposal, way, u, v)
    leaves *= to_leave / 2
    if leaving:
        return u, v, w, to_leave, returns / leaves
    return u, v, w, to_return, leaves / returns


@inlined
def _stubs_to_swap(chain: TriadChain, sort: int, place: int) -> tuple[int, int]:
    """Of the swap that exchanges the arcs at this place in the lists of u and v."""
    scratch = chain.proposal.scratch
    own = int(scratch[scratch[8 * sort + _FIRST] + place])
    far = int(chain.graph.mate[scratch[scratch[8 * sort + 4 + _FIRST] + place]])
    return (far, own) if sort == _IN else (own, far)


@inlined
def _draw_way(chain: TriadChain) -> tuple[int, int]:
    """The table and the order of degree to draw from, and whether v is drawn near u."""
    return divmod(below(next_word(chain.stream), 6 if is_directed(chain.graph) else 2)[0], 2)


@inlined
def _draw_by_weight(chain: TriadChain, way: int, as_similar: int) -> tuple[int, int]:
    graph, proposal, stream = chain.graph, chain.proposal, chain.stream
    u = draw_node(graph, proposal, TAIL_TABLE + way, next_word(stream))
    if as_similar:
        return u, draw_similar(graph, proposal, way, u, next_word(stream))
    return u, draw_node(graph, proposal, TAIL_TABLE + way, next_word(stream))


@inlined
def _step(chain: TriadChain, kind: int, count: int) -> int:
    graph, proposal, stream = chain.graph, chain.proposal, chain.stream
    scratch, is_guided = proposal.scratch, proposal.variants[kind] == FIELD
    way, as_similar = _draw_way(chain)
    if is_guided:
        u, v, w, share, hastings = _draw_by_field(chain, way, as_similar)
    else:
        (u, v), w, hastings = _draw_by_weight(chain, way, as_similar), 0, 1.0
        share = _likeness(graph, u, v)
    # The null model must let the two trade neighbours, whichever those are.
    if u == v or not chain.null_model.allows_swap((u, v, u, v)):
        return 0
    degrees = node_field(graph, u, DEGREE), node_field(graph, v, DEGREE)
    share *= _AFFORDABLE_STUBS / max(degrees[0] + degrees[1], _AFFORDABLE_STUBS)
    if fraction(next_word(stream)) >= share:
        return 0
    fetch_around(graph, u, v)
    losing = u if is_guided and dyad(graph, u, w) else v
    sorts, end = 1 + is_directed(graph) + keeps_mutual(chain.null_model), _LISTS
    least, ratio, swaps = 1 + below(next_word(stream), int(math.sqrt(min(degrees))))[0], 1.0, 0
    for sort in range(sorts):
        first = end
        for row in range(8 * sort, 8 * sort + 8, 4):
            end = _list_side(chain, v if row & 4 else u, u if row & 4 else v, row, end, least)
        tally(chain, kind, JUDGED, (end - first) // 3)
        giver = 8 * sort + 4 * (scratch[8 * sort + _TIED] < scratch[8 * sort + 4 + _TIED])
        taker = giver ^ 4
        surplus = scratch[giver + _TIED] - scratch[taker + _TIED]
        if surplus > scratch[taker + _FREE]:
            return 0
        free = scratch[taker + _FIRST] + scratch[taker + _TIED]
        for drawn in range(surplus):
            left, place = scratch[taker + _FREE] - drawn, free + drawn
            ratio *= left / (scratch[giver + _FREE] + surplus - drawn)
            pick = place + below(next_word(stream), left)[0]
            scratch[place], scratch[pick] = scratch[pick], scratch[place]
        scratch[giver + _MOVED], scratch[taker + _MOVED] = 0, surplus
        swaps += scratch[giver + _TIED]
    pull = 0.0
    for sort in range(sorts):
        for place in range(scratch[8 * sort + _TIED] + scratch[8 * sort + _MOVED]):
            out_stub, in_stub = _stubs_to_swap(chain, sort, place)
            corners = corners_of(graph, out_stub, in_stub)
            pull += link_field_change(chain.bias, corners, int(sort == _PAIRS))
    # What is known before any swap is tested first, which keeps detailed balance.
    if swaps == 0 or not passes(chain.bias.field_ratio(0.0, pull), ratio * hastings, 1.0, stream):
        return 0

    trail, change = end, 0
    for sort in range(sorts):
        mutual = int(sort == _PAIRS)
        for place in range(scratch[8 * sort + _TIED] + scratch[8 * sort + _MOVED]):
            out_stub, in_stub = _stubs_to_swap(chain, sort, place)
            a, b, c, d = corners = corners_of(graph, out_stub, in_stub)
            if keeps_mutual(chain.null_model):
                change += chain.statistic.link_swap_change(
                    graph, out_stub, in_stub, corners, mutual
                )
            else:
                made, remade = dyad(graph, a, b), dyad(graph, d, c)
                change += chain.statistic.swap_change(
                    graph, out_stub, in_stub, corners, made, remade
                )[0]
            scratch[trail], scratch[trail + 1], scratch[trail + 2] = (
                out_stub,
                graph.mate[out_stub],
                mutual,
            )
            trail += 3
            swap_links(graph, out_stub, in_stub, mutual)
    tally(chain, kind, JUDGED, 3 * swaps)

    stands = passes(chain.bias.log_ratio(count, change), 1.0, 1.0, stream)
    stands = stands and not (is_guided and dyad(graph, losing, w))
    # A stub stays with its node, so the first of each list now hold what the other had tied.
    for row in range(0, 8 * sorts, 4):
        for place in range(scratch[row + _TIED] + scratch[row + _FREE] if stands else 0):
            if _is_tied(chain, scratch[scratch[row + _FIRST] + place], least) != (
                place < scratch[(row ^ 4) + _TIED]
            ):
                stands = False
                break
    if stands:
        tally(chain, kind, ACCEPTED, 1)
        return change
    while trail > end:
        trail -= 3
        swap_links(graph, scratch[trail], scratch[trail + 1], scratch[trail + 2])
    return 0


@inlined
def _foresee(chain: TriadChain, kind: int, depth: int) -> int:
    way, as_similar = _draw_way(chain)
    if depth == 0:
        for _ in range(2 - as_similar):
            will_draw_node(chain, TAIL_TABLE + way, next_word(chain.stream))
    elif as_similar:
        will_read_node(chain, _draw_by_weight(chain, way, as_similar)[1])
    return depth == 0


ROLE_EXCHANGE = Move(
    "role exchange",
    _step,
    lambda _, statistic: isinstance(statistic, Triad),
    lambda ensemble: not ensemble.directed or can_draw(ensemble, RECIPROCAL_TABLE),
    least_parts=lambda _: 0,
    competes=False,
    for_sweeps=True,
    scratch=lambda ensemble: _LISTS + 5 * ensemble.largest_degree,
    foresee=_foresee,
)
FIELD_ROLE_EXCHANGE = replace(
    ROLE_EXCHANGE, name="role exchange by the field", variant=FIELD, foresee=foresee_nothing
)
