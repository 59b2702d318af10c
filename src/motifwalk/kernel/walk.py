"""The one step loop, and the transition kernel that is compiled from it."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.kernel.biases.bias import Bias
from motifwalk.kernel.compiler import entry_point, switch, unchecked
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Graph, is_directed, out_range
from motifwalk.kernel.moves import MOVES, look_ahead
from motifwalk.kernel.moves.move import Chain, Move, tally
from motifwalk.kernel.moves.proposals import MENU_SIZE, NO_KIND, RUN_SHIFT, Proposal, new_proposal
from motifwalk.kernel.nulls.null_model import NullModel, keeps_mutual
from motifwalk.kernel.random import Stream
from motifwalk.kernel.statistics import statistic_of
from motifwalk.kernel.statistics.statistic import Statistic
from motifwalk.kernel.tallies import (
    CHANGED,
    COUNT,
    MOVE_COLUMNS,
    NEVER,
    SQUARED_CHANGE,
    Counts,
    entry_of,
    follow,
    quiet_range,
)
from motifwalk.support.arrays import Floats, Integers

Parts = Mapping[str, int]  # of the menu, by the name of the move
_KEPT_BYTES = 8 << 20  # of the proposals that recur

_take_step: Callable[[Chain, int, int], int]  # each compiled copy of `_walk` has its own


def _walk(
    arrays: Chain, count_arrays: Counts, clock: int, stop: int, countdown: int
) -> tuple[int, int]:
    chain = Chain(
        unchecked(arrays.graph),
        unchecked(arrays.null_model),
        unchecked(arrays.statistic),
        unchecked(arrays.bias),
        unchecked(arrays.proposal),
        unchecked(arrays).tallies,
        unchecked(arrays).stream,
    )
    counts = unchecked(count_arrays)
    chain.bias.begin(chain.graph)
    count = int(counts.track[COUNT])
    entry = entry_of(count, counts.first_count, counts.last_entry)
    watched = counts.watched_low <= count <= counts.watched_high
    quiet_low, quiet_size = count, 0
    while clock < stop and countdown > 0:
        kind = int(chain.proposal.menu[(clock >> RUN_SHIFT) & (MENU_SIZE - 1)])
        change = _take_step(chain, kind, count)  # noqa: F821
        chain.statistic.settle(chain.graph)
        if change:
            count += change
            entry = entry_of(count, counts.first_count, counts.last_entry)
            tally(chain, kind, CHANGED, 1)
            tally(chain, kind, SQUARED_CHANGE, change * change)
            counts.arrivals[entry] += 1
            counts.jumps[entry] += change * change
            if np.uint64(count - quiet_low) >= np.uint64(quiet_size):
                watched = counts.watched_low <= count <= counts.watched_high
                follow(counts, count, entry)
                quiet_low, quiet_size = quiet_range(counts, count)
        counts.histogram[entry] += 1
        chain.bias.advance(chain.graph, count)
        countdown -= watched
        clock += 1
    counts.track[COUNT] = count
    if clock >= stop:
        chain.proposal.early[0] = NO_KIND
    return clock, countdown


def _add_involvement(
    arrays: Graph, null_model: NullModel, tables: Statistic, involvement: Floats
) -> None:
    graph, statistic = unchecked(arrays), unchecked(tables)
    for u in range(graph.node_count):
        first, out_degree = out_range(graph, u)
        for stub in range(first, first + out_degree):
            if is_directed(graph) or u < graph.neighbour[stub]:
                amount = statistic.involvement(graph, stub, keeps_mutual(null_model))
                involvement[0, u] += amount
                involvement[1, graph.neighbour[stub]] += amount


def _branches(by_kind: tuple[Any, ...]) -> dict[Any, list[int]]:
    return {one: [n for n, each in enumerate(by_kind) if each is one] for one in by_kind if one}


@cache
def _compiled_walk(
    classes: tuple[type, ...], steps: tuple[Any, ...], foresights: tuple[Any, ...]
) -> Callable[..., Any]:
    """Without `foresights` it does not look ahead."""
    branches, ahead = _branches(steps), _branches(foresights)
    take_step = switch(branches, {move.step for move in MOVES if move.competes})
    if ahead:
        take_step = look_ahead.looking_ahead(take_step, switch(ahead, ()))
    return entry_point(_walk, [*classes, *branches, *ahead], _take_step=take_step)


@cache
def _compiled_involvement(classes: tuple[type, ...]) -> Callable[..., None]:
    return entry_point(_add_involvement, classes)


@lru_cache(1024)
def _spread(*parts: int) -> np.ndarray[Any, np.dtype[np.uint8]]:
    places = [((n + 0.5) / part, kind) for kind, part in enumerate(parts) for n in range(part)]
    kinds = [kind for _, kind in sorted(places)]
    return np.array((kinds * (MENU_SIZE // len(kinds) + 1))[:MENU_SIZE], dtype=np.uint8)


class Kernel:
    """The moves for one ensemble and one statistic. A move's kind is its place in `moves`."""

    def __init__(self, ensemble: Ensemble, name: str) -> None:
        self.ensemble, self.name, self.statistic = ensemble, name, statistic_of(name, ensemble)
        self._use([move for move in MOVES if move.serves(ensemble, self.statistic)])

    def _use(self, moves: list[Move]) -> None:
        self.moves = moves
        self.possible = [
            move for move in moves if move.is_possible(self.ensemble) and move.helps(self.statistic)
        ]
        self._steps = tuple(move.step for move in self.moves)
        # By whether it sweeps, the moves that a walk compiles only if its menu has them.
        self._spared = {
            False: {kind for kind, move in enumerate(moves) if move.for_sweeps},
            True: {kind for kind, move in enumerate(moves) if not move.in_sweeps},
        }
        self._usual_steps = {
            sweeps: tuple(None if kind in spared else step for kind, step in enumerate(self._steps))
            for sweeps, spared in self._spared.items()
        }
        self._foresights = tuple(move.foresee for move in self.moves if self.ensemble.is_large)
        self._scratch = max(move.scratch(self.ensemble) for move in self.moves)
        self._recurring: dict[tuple[Any, ...], Proposal] = {}
        self._kinds = {move.name: kind for kind, move in enumerate(self.moves)}

    def count(self, graph: Graph) -> int:
        return self.statistic.full_count(self.ensemble, graph)

    @property
    def observed_count(self) -> int:
        return self.count(self.ensemble.graph(self.ensemble.observed))

    def involvement(self, graph: Graph) -> Floats:
        """How much of the count hangs on each node's outgoing (row 0) and incoming (row 1) arcs."""
        involvement = np.zeros((2, graph.node_count))
        records = graph, self.ensemble.null_model, self.statistic
        _compiled_involvement(tuple(map(type, records)))(*records, involvement)
        # An undirected edge is taken once, but stands for both of its arcs.
        return involvement if self.ensemble.directed else involvement + involvement[::-1]

    def new_tallies(self) -> Integers:
        return np.zeros((len(self.moves), MOVE_COLUMNS), dtype=np.int64)

    def tallies_by_name(
        self, earlier: Mapping[str, Integers]
    ) -> tuple[Integers, dict[str, Integers]]:
        """Tallies for `walk` that go on from these, and a view of each move's row."""
        tallies = self.new_tallies()
        rows = dict(zip(self._kinds, tallies, strict=True))
        for name, row in rows.items():
            row[:] = earlier.get(name, 0)
        return tallies, rows

    def alone(self, parts: Parts) -> list[Move]:
        """The moves of a mixture that stay out of the menu, and run in a spell of their own."""
        return [move for move in self.moves if move.prepare and parts.get(move.name)]

    def _menu(self, parts: Parts) -> np.ndarray[Any, np.dtype[np.uint8]]:
        """The kinds spread evenly. They also fill the room of the moves that run alone."""
        if unknown := {name for name in parts if parts[name]} - set(self._kinds):
            raise InputError(f"this run needs moves that this version lacks: {sorted(unknown)}")
        if sum(parts.values()) != MENU_SIZE:
            raise ValueError(f"the parts of a mixture must add up to {MENU_SIZE}")
        listed = [0 if move.prepare else parts.get(move.name, 0) for move in self.moves]
        return _spread(*listed).copy()

    def shares(self, parts: Parts) -> dict[str, float]:
        """The share of all steps that each move gets."""
        alone = {move.name: parts[move.name] / MENU_SIZE for move in self.alone(parts)}
        entries = np.bincount(self._menu(parts), minlength=len(self.moves))
        shares = entries * (1 - sum(alone.values())) / MENU_SIZE
        return dict(zip(self._kinds, shares.tolist(), strict=True)) | alone

    def proposal(self, parts: Parts, focus: Floats | None = None) -> Proposal:
        """The tables for a mixture. By default the focus is even."""
        ensemble = self.ensemble
        return new_proposal(
            ensemble,
            self._menu(parts),
            [move.variant for move in self.moves],
            np.ones((2, ensemble.network.node_count)) if focus is None else focus,
            self._scratch,
        )

    def recurring_proposal(self, parts: Parts, class_focus: Floats) -> Proposal:
        """For a focus by degree class. On a small network its tables outweigh a short piece."""
        key, kept = (*parts.items(), class_focus.tobytes()), self._recurring
        if key in kept:
            return kept[key]
        proposal = kept[key] = self.proposal(parts, class_focus[:, self.ensemble.class_of])
        size = 2 * proposal.alias_keep.nbytes + proposal.scratch.nbytes + proposal.sums.nbytes
        if len(kept) * size > _KEPT_BYTES:
            kept.clear()
        return proposal

    def only(self, move: Move, graph: Graph, proposal: Proposal) -> Proposal:
        """The proposal for a spell of this one move, which must start from the graph as it is."""
        if move.prepare:
            move.prepare(self.ensemble, graph, proposal.scratch)
        return proposal._replace(menu=np.full(MENU_SIZE, self._kinds[move.name], dtype=np.uint8))

    def only_connecting(self, proposal: Proposal) -> Proposal:
        """The proposal with plain rewiring in place of each move that the null model can spare."""
        main, *others = self.ensemble.null_model.connecting
        needed = np.isin(proposal.menu, [self._kinds.get(name, -1) for name in others])
        return proposal._replace(menu=np.where(needed, proposal.menu, np.uint8(self._kinds[main])))

    def spells(
        self, graph: Graph, proposal: Proposal, parts: Parts, clock: int, steps: int
    ) -> Iterator[tuple[Proposal, int]]:
        """The spells of a round of so many steps, each with the clock at its end."""
        lengths = [(move, steps * parts[move.name] // MENU_SIZE) for move in self.alone(parts)]
        clock += steps - sum(length for _, length in lengths)
        yield proposal, clock
        for move, length in lengths:
            clock += length
            yield self.only(move, graph, proposal), clock

    def walk(
        self,
        graph: Graph,
        bias: Bias,
        proposal: Proposal,
        counts: Counts,
        stream: Stream,
        clock: int,
        stop: int,
        countdown: int = NEVER,
        tallies: Integers | None = None,
    ) -> tuple[int, int]:
        """Step until the clock reaches `stop`, or `countdown` steps have ended on a watched count.

        A move that is rejected or impossible is a step like any other. Returns the clock and what
        is left of the countdown. If that ends first, `proposal` holds a draw from this stream, with
        which the next call goes on as if there had been no pause.
        """
        records = graph, self.ensemble.null_model, self.statistic, bias
        tallies = self.new_tallies() if tallies is None else tallies
        self.statistic.begin(self.ensemble, graph, int(counts.track[COUNT]))
        streams = look_ahead.streams_from(stream) if self._foresights else stream
        chain = Chain(*records, proposal, tallies.reshape(-1), streams)
        is_usual = self._spared[bias.sweeps].isdisjoint(proposal.menu.tobytes())
        steps = self._usual_steps[bias.sweeps] if is_usual else self._steps
        walk = _compiled_walk(tuple(map(type, records)), steps, self._foresights)
        clock, countdown = walk(chain, counts, clock, stop, countdown)
        if self._foresights:
            stream[:] = look_ahead.walkers_stream(streams)
        return clock, countdown
