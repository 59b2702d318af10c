"""Two nodes exchange their parts in the motifs.

Far above the null the count sits in dense cores, and much of the entropy is in which nodes form
them. Swaps replace a member only by dismantling it. Here u and v exchange all their arcs that lie
in motifs, which are tied, and keep those to neighbours that they share. If u gives d more than it
gets, it takes d of v's free arcs too, chosen uniformly. The move stands only if just the exchanged
arcs are then tied, so that the same move leads back. With f_u and f_v free arcs before it, the
Hastings ratio is C(f_v, d) / C(f_u + d, d).

Outgoing and incoming arcs are exchanged apart, and so are mutual pairs under their null.

Under a field, a node that has left its block would take long to be drawn with one that has its
place. So the field's variant first draws u and a node w of the same block. If the two are not
linked, v is one of w's neighbours, and otherwise it is any node, by its degree. The move stands
only if w ends up linked to just the other of u and v, so that each case undoes the other.
"""

from dataclasses import replace

from motifwalk.kernel.biases.bias import link_field_change
from motifwalk.kernel.compiler import inlined, population
from motifwalk.kernel.graph.stubs import (
    DEGREE,
    FIRST_STUB,
    corners_of,
    dyad,
    in_range,
    is_directed,
    node_field,
    out_range,
    swap_links,
)
from motifwalk.kernel.moves.guided_swap import FIELD
from motifwalk.kernel.moves.move import Move, TriadChain, passes, tally
from motifwalk.kernel.moves.proposals import RECIPROCAL_TABLE, TAIL_TABLE, can_draw, draw_node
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
_AFFORDABLE_STUBS = 32


@inlined
def _is_tied(chain: TriadChain, stub: int) -> bool:
    graph = chain.graph
    node, other = int(graph.owner[stub]), int(graph.neighbour[stub])
    code = dyad(graph, node, other)
    tail, head = (other, node) if code == 2 else (node, other)
    return chain.statistic.link_guide(graph, tail, head, int(code == 3))[0] != 0


@inlined
def _list_side(chain: TriadChain, node: int, partner: int, sort: int, row: int, first: int) -> int:
    """List the node's stubs of this sort whose arcs the partner could take. Returns the end."""
    graph, scratch = chain.graph, chain.proposal.scratch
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
            if _is_tied(chain, stub):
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
def _draw_by_field(chain: TriadChain) -> tuple[int, int, int, float]:
    """u and v, the node w, and the chance of drawing v backwards over that forwards."""
    graph, stream = chain.graph, chain.stream
    u, w = chain.bias.draw_pair(stream)
    degree, word = node_field(graph, w, DEGREE), next_word(stream)
    if u == w or degree == 0:
        return u, u, w, 1.0
    leaving = dyad(graph, u, w)
    if leaving:
        v = int(graph.owner[below(word, graph.stub_count)[0]])
    else:
        v = int(graph.neighbour[node_field(graph, w, FIRST_STUB) + below(word, degree)[0]])
    joining = dyad(graph, v, w)
    if v == w or leaving * joining:
        return u, u, w, 1.0
    # A mutual neighbour holds two of w's stubs.
    as_neighbour = population(leaving | joining) / degree
    by_degree = node_field(graph, v, DEGREE) / graph.stub_count
    ratio = as_neighbour / by_degree
    return u, v, w, ratio if leaving else 1 / ratio


@inlined
def _step(chain: TriadChain, kind: int, count: int) -> int:
    graph, scratch, stream = chain.graph, chain.proposal.scratch, chain.stream
    is_guided = chain.proposal.variants[kind] == FIELD
    if is_guided:
        u, v, w, hastings = _draw_by_field(chain)
    else:
        table = TAIL_TABLE + (below(next_word(stream), 3)[0] if is_directed(graph) else 0)
        u = draw_node(graph, chain.proposal, table, next_word(stream))
        v = draw_node(graph, chain.proposal, table, next_word(stream))
        w, hastings = 0, 1.0
    # The null model must let the two trade neighbours, whichever those are.
    if u == v or not chain.null_model.allows_swap((u, v, u, v)):
        return 0
    # Nodes of unlike degrees can seldom exchange, and hubs take long, so few of those are tried.
    degrees = node_field(graph, u, DEGREE), node_field(graph, v, DEGREE)
    likeness = min(degrees) / max(degrees)
    chance = likeness * likeness * likeness * _AFFORDABLE_STUBS
    chance /= max(degrees[0] + degrees[1], _AFFORDABLE_STUBS)
    if fraction(next_word(stream)) >= chance:
        return 0
    losing = u if is_guided and dyad(graph, u, w) else v
    sorts, end = 1 + is_directed(graph) + keeps_mutual(chain.null_model), _LISTS
    for side in range(2 * sorts):
        end = _list_side(
            chain, v if side & 1 else u, u if side & 1 else v, side >> 1, 4 * side, end
        )
    tally(chain, kind, JUDGED, (end - _LISTS) // 3)

    ratio, swaps = 1.0, 0
    for sort in range(sorts):
        giver = 8 * sort + 4 * (scratch[8 * sort + _TIED] < scratch[8 * sort + 4 + _TIED])
        taker = giver ^ 4
        surplus = scratch[giver + _TIED] - scratch[taker + _TIED]
        if surplus > scratch[taker + _FREE]:
            return 0
        for drawn in range(surplus):
            ratio *= (scratch[taker + _FREE] - drawn) / (scratch[giver + _FREE] + surplus - drawn)
        scratch[giver + _MOVED], scratch[taker + _MOVED] = 0, surplus
        swaps += scratch[giver + _TIED]
    # The ratio and the weights are tested one after the other, which keeps detailed balance.
    if swaps == 0 or fraction(next_word(stream)) >= ratio:
        return 0

    for row in range(0, 8 * sorts, 4):
        free = scratch[row + _FIRST] + scratch[row + _TIED]
        for place in range(free, free + scratch[row + _MOVED]):
            pick = place + below(next_word(stream), free + scratch[row + _FREE] - place)[0]
            scratch[place], scratch[pick] = scratch[pick], scratch[place]
    trail, change, pull = end, 0, 0.0
    for sort in range(sorts):
        mutual = int(sort == _PAIRS)
        for place in range(scratch[8 * sort + _TIED] + scratch[8 * sort + _MOVED]):
            own = int(scratch[scratch[8 * sort + _FIRST] + place])
            far = int(graph.mate[scratch[scratch[8 * sort + 4 + _FIRST] + place]])
            out_stub, in_stub = (far, own) if sort == _IN else (own, far)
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
            pull += link_field_change(chain.bias, corners, mutual)
            scratch[trail], scratch[trail + 1], scratch[trail + 2] = (
                out_stub,
                graph.mate[out_stub],
                mutual,
            )
            trail += 3
            swap_links(graph, out_stub, in_stub, mutual)
    tally(chain, kind, JUDGED, 3 * swaps)

    stands = passes(chain.bias.log_ratio(count, change) + pull, hastings, 1.0, stream)
    stands = stands and not (is_guided and dyad(graph, losing, w))
    # A stub stays with its node, so the first of each list now hold what the other had tied.
    for row in range(0, 8 * sorts, 4):
        for place in range(scratch[row + _TIED] + scratch[row + _FREE] if stands else 0):
            if _is_tied(chain, scratch[scratch[row + _FIRST] + place]) != (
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


ROLE_EXCHANGE = Move(
    "role exchange",
    _step,
    lambda _, statistic: isinstance(statistic, Triad),
    lambda ensemble: not ensemble.directed or can_draw(ensemble, RECIPROCAL_TABLE),
    least_parts=lambda _: 0,
    competes=False,
    for_sweeps=True,
    scratch=lambda ensemble: _LISTS + 5 * ensemble.largest_degree,
)
FIELD_ROLE_EXCHANGE = replace(ROLE_EXCHANGE, name="role exchange by the field", variant=FIELD)
