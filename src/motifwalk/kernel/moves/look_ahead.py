"""Steps on a graph that is too large for the processor's cache.

There a step mostly waits for memory, several times in a row, since each address comes from the
last read. So before a run of steps, their moves name what they will read, and all of that is
prefetched side by side. That needs each step's random words in advance, however many the earlier
steps use up. So every step has a stream of its own, whose state is the walker's next three words.
What is named changes only the speed.
"""

from collections.abc import Callable

import numpy as np

from motifwalk.kernel.compiler import inlined
from motifwalk.kernel.graph.stubs import fetch_list, fetch_node
from motifwalk.kernel.graph.vectors import prefetch
from motifwalk.kernel.moves.move import Chain
from motifwalk.kernel.moves.proposals import RUN_SHIFT, draw_node
from motifwalk.kernel.random import STREAM_SIZE, Stream, below, word_from

Step = Callable[[Chain, int, int], int]

_RUN = 1 << RUN_SHIFT
# `chain.stream` holds the step's stream, the walker's, and a copy of that which runs ahead. Then
# come the kind of the steps that were prefetched for, and how many of them are left.
_WALKERS, _AHEAD, _KIND = (n * STREAM_SIZE for n in (1, 2, 3))
_LEFT = _KIND + 1
# The rest are lists, each after its length. In one pass a step may name two things of each sort.
_DRAWS = _LEFT + 1
_STUBS = _DRAWS + 1 + 4 * _RUN
_NODES = _STUBS + 1 + 2 * _RUN
_SIZE = _NODES + 1 + 8 * _RUN


def streams_from(stream: Stream) -> Stream:
    streams = np.zeros(_SIZE, dtype=np.uint64)
    walkers_stream(streams)[:] = stream
    return streams


def walkers_stream(streams: Stream) -> Stream:
    return streams[_WALKERS:_AHEAD]


@inlined
def _entry(chain: Chain, place: int) -> int:
    return int(np.int64(chain.stream[place]))


@inlined
def _append(chain: Chain, first: int, value: np.uint64) -> None:
    length = _entry(chain, first) + 1
    chain.stream[first], chain.stream[first + length] = length, value


@inlined
def will_read_node(chain: Chain, node: int) -> None:
    """And its neighbours."""
    fetch_node(chain.graph, node)
    _append(chain, _NODES, np.uint64(node))


@inlined
def will_read_stub(chain: Chain, stub: int) -> None:
    """And the nodes at both ends of its arc."""
    prefetch(chain.graph.owner, stub)
    prefetch(chain.graph.neighbour, stub)
    prefetch(chain.graph.mate, stub)
    _append(chain, _STUBS, np.uint64(stub))


@inlined
def will_draw_node(chain: Chain, table: int, word: np.uint64) -> None:
    entry = table * chain.graph.node_count + below(word, chain.graph.node_count)[0]
    prefetch(chain.proposal.alias_keep, entry)
    prefetch(chain.proposal.alias_other, entry)
    _append(chain, _DRAWS, np.uint64(table))
    _append(chain, _DRAWS, word)


@inlined
def _follow(chain: Chain) -> None:
    """Each loop reads only what an earlier one has asked for."""
    graph, streams = chain.graph, chain.stream
    for place in range(_DRAWS + 1, _DRAWS + 1 + _entry(chain, _DRAWS), 2):
        node = draw_node(graph, chain.proposal, _entry(chain, place), streams[place + 1])
        will_read_node(chain, node)
    for place in range(_STUBS + 1, _STUBS + 1 + _entry(chain, _STUBS)):
        will_read_node(chain, int(graph.owner[_entry(chain, place)]))
        will_read_node(chain, int(graph.neighbour[_entry(chain, place)]))
    for place in range(_NODES + 1, _NODES + 1 + _entry(chain, _NODES)):
        fetch_list(graph, _entry(chain, place))
    streams[_DRAWS] = streams[_STUBS] = streams[_NODES] = 0


@inlined
def _seed_step(streams: Stream, source: int) -> None:
    for place in range(STREAM_SIZE - 1):
        streams[place] = word_from(streams, source)
    streams[STREAM_SIZE - 1] = 0


def looking_ahead(take_step: Step, foresee: Step) -> Step:
    def step(chain: Chain, kind: int, count: int) -> int:
        streams = chain.stream
        if streams[_LEFT] == 0 or _entry(chain, _KIND) != kind:
            streams[_KIND], streams[_LEFT] = kind, _RUN
            depth, goes_on = 0, 1
            while goes_on:
                for place in range(STREAM_SIZE):
                    streams[_AHEAD + place] = streams[_WALKERS + place]
                for _ in range(_RUN):
                    _seed_step(streams, _AHEAD)
                    goes_on = foresee(chain, kind, depth)
                _follow(chain)
                depth += 1
        streams[_LEFT] -= np.uint64(1)
        _seed_step(streams, _WALKERS)
        return take_step(chain, kind, count)

    return inlined(step)
