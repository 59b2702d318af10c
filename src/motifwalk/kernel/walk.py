"""The one step loop. Every ensemble differs only in its table of log-weights and in f."""

from motifwalk.kernel import moves, steps
from motifwalk.kernel.changes import Observable, keeps_mutual
from motifwalk.kernel.compiler import entry_point, unchecked
from motifwalk.kernel.graph import Graph, is_directed
from motifwalk.kernel.handover import hand_over
from motifwalk.kernel.moves import Proposal
from motifwalk.kernel.random import Stream
from motifwalk.kernel.weights import (
    ACCEPTED,
    CHANGED,
    COUNT,
    JUDGED,
    MOVE_COLUMNS,
    SQUARED_CHANGE,
    Walk,
    entry_of,
    follow,
    penalise,
)


@entry_point
def walk(
    graph_arrays: Graph,
    observable_arrays: Observable,
    proposal_arrays: Proposal,
    walk_arrays: Walk,
    stream: Stream,
    clock: int,
    stop: int,
    countdown: int,
) -> tuple[int, int]:
    """Step until the clock reaches `stop`, or `countdown` steps have ended on a watched count.

    A move that is rejected or impossible is a step like any other. Returns the clock and what
    is left of the countdown.
    """
    graph, state = unchecked(graph_arrays), unchecked(walk_arrays)
    observable, proposal = unchecked(observable_arrays), unchecked(proposal_arrays)
    count = int(state.track[COUNT])
    entry = entry_of(state, count)
    watched = state.watched_low <= count <= state.watched_high
    while clock < stop and countdown > 0:
        kind = int(proposal.menu[(clock >> moves.RUN_SHIFT) & (moves.MENU_SIZE - 1)])
        if not keeps_mutual(observable) and kind <= moves.FOCUSED:
            change = steps.plain_swap(graph, observable, proposal, state, kind, count, stream)
        elif is_directed(graph) and kind == moves.CYCLE:
            change = steps.cycle_reversal(graph, observable, state, count, stream)
        elif is_directed(graph) and kind == moves.HANDOVER:
            change = 0
            if keeps_mutual(observable) or not observable.is_open:
                stands, stubs = hand_over(graph, observable, proposal, stream)
                state.moves[kind * MOVE_COLUMNS + JUDGED] += stubs // 3
                state.moves[kind * MOVE_COLUMNS + ACCEPTED] += stands
        elif kind == moves.BIRTH:
            change = steps.birth_or_death(graph, observable, proposal, state, count, stream)
        elif keeps_mutual(observable) and kind == moves.EXCURSION:
            change = steps.excursion(graph, observable, proposal, state, count, stream)
        elif keeps_mutual(observable):
            change = steps.link_swap(graph, observable, proposal, state, kind, count, stream)
        else:
            change = steps.guided_swap(graph, observable, proposal, state, kind, count, stream)
        if change:
            count += change
            entry = entry_of(state, count)
            watched = state.watched_low <= count <= state.watched_high
            state.moves[kind * MOVE_COLUMNS + CHANGED] += 1
            state.moves[kind * MOVE_COLUMNS + SQUARED_CHANGE] += change * change
            state.jumps[entry] += change * change
            follow(state, count, entry)
        state.histogram[entry] += 1
        if state.fill_factor > 0:
            penalise(state, entry)
        countdown -= watched
        clock += 1
    state.track[COUNT] = count
    return clock, countdown
