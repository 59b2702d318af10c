"""The moves of the grouped and the bipartite null.

Of uniform swaps only about 2/G keep the edges between G groups. A group swap draws two stubs of one
group and trades their mates, so all of its proposals do.

An excursion swaps arcs and reverses cycles freely, until each two groups have their edges back. It
is a Metropolis walk with the weight 2^−max(Σ |excess|, 4). That weight is the same at both ends,
and the chance of giving up depends on the length alone, so each way home is as likely as its
reverse.
"""

from collections.abc import Callable

from motifwalk.kernel.biases.bias import cycle_field_change, field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import corners_of, dyad, in_range, is_directed, swap
from motifwalk.kernel.moves.cycle_reversal import draw_cycle, reverse_cycle
from motifwalk.kernel.moves.move import Chain, Move, passes, tally, try_swap
from motifwalk.kernel.moves.proposals import draw_uniform
from motifwalk.kernel.nulls.groups import Groups
from motifwalk.kernel.random import below, fraction, next_word
from motifwalk.kernel.statistics.statistic import Statistic
from motifwalk.kernel.tallies import ACCEPTED, JUDGED

GIVING_UP = 1 / 8  # the chance that an excursion ends after a change that does not bring it home
MOST_DRAWS = 512
MOST_CHANGES = 62
REVERSING = 1 / 4  # of an excursion's draws in a directed graph

# The scratch has rows of three: first what undoes each change, as a cycle or as two stubs and -1.
# From LEDGER on it has the number of rows that follow, which are two groups and their excess.
LEDGER = 3 * MOST_CHANGES
MOST_ENTRIES = 6 * (MOST_CHANGES + 1)


class GroupChain(Chain):
    """Only for annotations."""

    null_model: Groups


@inlined
def _swap_step(chain: GroupChain, kind: int, count: int) -> int:
    graph, pools = chain.graph, chain.null_model
    stub, rest = below(next_word(chain.stream), graph.stub_count)
    other = pools.by_pool[pools.pool_first[stub] + below(rest, pools.pool_size[stub])[0]]
    out_stub, in_stub = stub, int(graph.mate[other])
    if is_directed(graph) and stub >= in_range(graph, int(graph.owner[stub]))[0]:
        out_stub, in_stub = in_stub, out_stub
    return try_swap(chain, kind, count, (out_stub, in_stub), (1.0, 1.0), next_word(chain.stream))


@inlined
def _book(chain: GroupChain, tail: int, head: int, amount: int) -> int:
    """Add to the excess between two nodes' groups, and return the change in Σ |excess|."""
    ledger, p, q = (
        chain.proposal.scratch,
        chain.null_model.group[tail],
        chain.null_model.group[head],
    )
    if not is_directed(chain.graph) and p > q:
        p, q = q, p
    row, end = LEDGER + 1, LEDGER + 1 + 3 * ledger[LEDGER]
    while row < end and (ledger[row] != p or ledger[row + 1] != q):
        row += 3
    before = int(ledger[row + 2]) if row < end else 0
    ledger[row], ledger[row + 1], ledger[row + 2] = p, q, before + amount
    ledger[LEDGER] += row == end
    if before + amount == 0:
        ledger[LEDGER] -= 1
        for column in range(3):
            ledger[row + column] = ledger[end - 3 + column]
    return abs(before + amount) - abs(before)


@inlined
def _book_change(
    chain: GroupChain,
    tails: tuple[int, int, int],
    heads: tuple[int, int, int],
    arcs: int,
    sign: int,
) -> int:
    """Each of the first `arcs` tails gives up its head, and takes that of the next."""
    growth = 0
    for turn in range(2 * arcs):
        arc, is_new = turn >> 1, turn & 1
        growth += _book(chain, tails[arc], heads[(arc + is_new) % arcs], sign * (2 * is_new - 1))
    return growth


@inlined
def _excursion_step(chain: GroupChain, kind: int, count: int) -> int:
    graph, stream, trail = chain.graph, chain.stream, chain.proposal.scratch
    trail[LEDGER], changes, change, astray, pull = 0, 0, 0, 0, 0.0
    for _ in range(MOST_DRAWS):
        out_stub, in_stub = draw_uniform(graph, stream)
        u, v, x, y = corners = corners_of(graph, out_stub, in_stub)
        uv, yx = dyad(graph, u, v), dyad(graph, y, x)
        tails, heads, arcs = (u, y, 0), (x, v, 0), 2
        is_valid = not ((uv | yx) & 1) | (u == v) | (x == y)
        if is_directed(graph) and fraction(next_word(stream)) < REVERSING:
            tails = draw_cycle(graph, stream)
            heads, arcs, is_valid = (tails[1], tails[2], tails[0]), 3, tails[0] >= 0
        if is_valid:
            further = astray + _book_change(chain, tails, heads, arcs, 1)
            if fraction(next_word(stream)) * (1 << max(further - max(astray, 4), 0)) < 1:
                row = 3 * changes
                if is_directed(graph) and arcs == 3:
                    change += chain.statistic.cycle_change(graph, tails)
                    pull += cycle_field_change(chain.bias, tails)
                    trail[row], trail[row + 1], trail[row + 2] = tails[0], tails[2], tails[1]
                    reverse_cycle(graph, tails)
                else:
                    change += chain.statistic.swap_change(
                        graph, out_stub, in_stub, corners, uv, yx
                    )[0]
                    pull += field_change(chain.bias, corners)
                    trail[row], trail[row + 1], trail[row + 2] = out_stub, graph.mate[out_stub], -1
                    swap(graph, out_stub, in_stub)
                changes, astray = changes + 1, further
                if changes == MOST_CHANGES or fraction(next_word(stream)) < GIVING_UP:
                    break
            else:
                _book_change(chain, tails, heads, arcs, -1)
        if astray == 0:
            break
    tally(chain, kind, JUDGED, 3 * changes)
    if astray == 0 and passes(log_ratio_of(chain.bias, count, change, pull), 1.0, 1.0, stream):
        tally(chain, kind, ACCEPTED, int(changes > 0))
        return change
    for row in range(3 * changes - 3, -1, -3):
        if is_directed(graph) and trail[row + 2] >= 0:
            reverse_cycle(graph, (int(trail[row]), int(trail[row + 1]), int(trail[row + 2])))
        else:
            swap(graph, int(trail[row]), int(trail[row + 1]))
    return 0


def _if_needed(name: str) -> Callable[[Ensemble, Statistic], bool]:
    return lambda ensemble, _: name in ensemble.null_model.connecting


def _excursion_parts(ensemble: Ensemble) -> int:
    """Excursions come home mostly in small graphs."""
    return max(1, min(512 // ensemble.network.edge_count, 16))


GROUP_MOVES = [
    Move("group swap", _swap_step, _if_needed("group swap"), least_parts=lambda _: 6),
    Move(
        "group excursion",
        _excursion_step,
        _if_needed("group excursion"),
        least_parts=_excursion_parts,
        competes=False,
        scratch=lambda _: LEDGER + 1 + 3 * MOST_ENTRIES,
    ),
]
