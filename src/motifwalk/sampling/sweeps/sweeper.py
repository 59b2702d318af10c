"""A walker that takes replicas along routes, one after the other."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from motifwalk.analysis.brackets import window_reach
from motifwalk.analysis.stitch import Blocks
from motifwalk.kernel.biases.moving_window import (
    ANCHOR_STRENGTH,
    CENTRE,
    STATE_SIZE,
    STIFFNESS,
    STRENGTH,
    WORK,
    MovingWindow,
)
from motifwalk.kernel.graph.stubs import rebuild
from motifwalk.kernel.moves.proposals import MENU_SIZE, Proposal
from motifwalk.kernel.random import Stream
from motifwalk.kernel.tallies import COUNT, MOVE_COLUMNS, NEVER, Counts, new_counts, new_track
from motifwalk.kernel.walk import Kernel
from motifwalk.sampling import mixtures
from motifwalk.sampling.sweeps.mixtures import LEADING_PARTS
from motifwalk.sampling.sweeps.routes import BACK, NULL, OUT, Grid, Leg, Route
from motifwalk.support.arrays import Floats, Integers, Matchings

# What a stroke does: forget the start in the null, or take a leg in one of these ways.
SETTLE, CARRY = 2, 3  # besides OUT and BACK; CARRY goes out, but only to reach a later leg
ROUTE, REPLICA, LEG, WAY = range(4)
LEAST_SPELLS = 32  # of a piece


@dataclass
class Pass:
    """One replica's way along one leg, out and back."""

    route: int
    replica: int
    leg: int
    work: Floats  # [direction, cell]
    counts: Integers  # [direction, piece], at its end
    visits: Blocks  # a row for each direction, or in an older checkpoint one for both
    moves: dict[str, Integers]  # [piece, column]
    involvement: Floats  # [piece, side, degree class]


@dataclass
class SweeperState:
    strokes: Integers  # [stroke, (route, replica, leg, way)]
    steps: int  # in a round
    stream: Stream
    matching: Matchings
    bias: Floats = field(default_factory=lambda: np.zeros(STATE_SIZE))
    clock: int = 0
    stroke: int = 0
    piece: int = 0  # of the stroke, in the order in which it takes them
    done: int = 0  # steps of the piece
    ends: dict[str, Matchings] = field(default_factory=dict)  # of this replica's legs, by number
    passes: list[Pass] = field(default_factory=list)
    ahead: int = 0  # steps past the last round's end, since that cuts no spell short


def settling_steps(edges: int) -> int:
    return max(20_000, 10 * edges)


def strokes_of(
    number: int, route: Route, replica: int, legs: list[int], way: int
) -> list[tuple[int, ...]]:
    """For one replica to take these legs: out and back if `way` is OUT, or only out if CARRY."""
    strokes = [(NULL, SETTLE)]
    for leg in sorted({earlier for last in legs for earlier in route.legs_to(last)}):
        strokes += [(leg, OUT), (leg, BACK)] if leg in legs and way == OUT else [(leg, CARRY)]
    return [(number, replica, *stroke) for stroke in strokes]


def steps_of(strokes: list[tuple[int, ...]], route: Route, edges: int) -> int:
    return sum(
        settling_steps(edges) if way == SETTLE else int(route.legs[leg].moves.steps.sum())
        for _, _, leg, way in strokes
    )


class Sweeper:
    """With `streams`, each stroke has the one for its route, replica, leg and direction.

    A replica's path then hangs on no other stroke of its walker. So several walkers can each follow
    it out as far as one leg, and take only that leg back.
    """

    def __init__(
        self,
        kernel: Kernel,
        grid: Grid,
        routes: list[Route],
        typical: Matchings,
        state: SweeperState,
        streams: Callable[[int, int, int, int], Stream] | None = None,
    ) -> None:
        self.kernel, self.ensemble, self.grid, self.routes = kernel, kernel.ensemble, grid, routes
        self.typical, self.state, self.streams = typical, state, streams
        self.graph = self.ensemble.graph(state.matching)
        state.matching = self.graph.mate
        self.track = new_track(kernel.count(self.graph))
        self.tables: tuple[MovingWindow, Proposal, dict[str, int]] | None = None
        self.blocks: tuple[Route, MovingWindow] | None = None

    def drop_tables(self) -> None:
        self.tables = self.blocks = None

    @property
    def is_done(self) -> bool:
        return self.state.stroke == len(self.state.strokes)

    def play_round(self) -> None:
        left = self.state.steps - self.state.ahead
        while left > 0 and not self.is_done:
            left -= self._go_on()
        self.state.ahead = max(-left, 0)

    def _leg(self, route: Route, number: int) -> Leg:
        if number != NULL:
            return route.legs[number]
        # Settling is a leg that stays at the origin, with the moves that leave from there.
        first = self.routes[0].legs[0].moves
        steps = np.array([settling_steps(self.ensemble.network.edge_count)])
        moves = replace(first, steps=steps)
        return Leg(NULL, np.full(2, self.grid.mean), np.zeros((2, 3)), np.arange(2), moves)

    def _begin_stroke(self, leg: Leg, route: int, replica: int, number: int, way: int) -> None:
        state = self.state
        if self.streams:
            state.stream, state.clock = self.streams(route, replica, number - NULL, way == BACK), 0
        if way == SETTLE:
            state.ends = {str(NULL): self.typical}
        if way != BACK:
            self.graph.mate[:] = state.ends[str(leg.parent)]
            rebuild(self.graph)
            self.track[:] = new_track(self.kernel.count(self.graph))
        if way == OUT:
            pieces = len(leg.moves.steps)
            moves = {
                move.name: np.zeros((pieces, MOVE_COLUMNS), dtype=np.int64)
                for move in self.kernel.moves
            }
            visits = (
                Blocks(0, np.zeros((1, 1), dtype=np.int64))
                if leg.has_field
                else self._no_visits(leg)
            )
            involvement = np.zeros((pieces, *self.ensemble.class_stubs.shape))
            state.passes.append(
                Pass(
                    route,
                    replica,
                    number,
                    np.zeros((2, leg.cells.sum())),
                    np.zeros((2, pieces), dtype=np.int64),
                    visits,
                    moves,
                    involvement,
                )
            )

    def _no_visits(self, leg: Leg) -> Blocks:
        """The first and the last entry hold all counts beyond them."""
        margin = window_reach(self.grid.stiffness)
        first = max(int(leg.centres.min() - margin), -1)
        last = max(int(leg.centres.max() + margin), first + 2)
        return Blocks(first, np.zeros((2, last - first + 1), dtype=np.int64))

    def _tables_for(
        self, route: Route, leg: Leg, piece: int, way: int
    ) -> tuple[MovingWindow, Proposal, dict[str, int]]:
        ensemble, steps, order = (
            self.ensemble,
            int(leg.moves.steps[piece]),
            -1 if way == BACK else 1,
        )
        centres, strengths = (
            knots[piece : piece + 2][::order] for knots in (leg.centres, leg.strengths)
        )
        if self.state.done == 0:
            self.state.bias[:] = 0
            self.state.bias[[CENTRE, STRENGTH, ANCHOR_STRENGTH]] = centres[0], *strengths[0, :2]
            self.state.bias[STIFFNESS] = self.grid.stiffness * math.exp(-strengths[0, 2])
        if self.blocks is None or self.blocks[0] is not route:
            self.blocks = route, route.bias(ensemble.network.node_count, self.state.bias)
        # Counting the arcs in the blocks then costs about one read for each step.
        period = max(min(int(ensemble.degrees[0][route.members].sum()), steps // 256), 1)
        strength_step, anchor_step = (
            (strengths[1] - strengths[0])[:2] / (steps // period)
        ).tolist()
        bias = self.blocks[1]._replace(
            centre_step=float(centres[1] - centres[0]) / steps,
            stiffness_growth=math.expm1((strengths[0, 2] - strengths[1, 2]) / steps),
            strength_step=strength_step,
            anchor_step=anchor_step,
            period=period,
        )
        parts = leg.moves.parts_of(piece)
        return bias, self.kernel.recurring_proposal(parts, leg.moves.focus[piece]), parts

    def walk_to(
        self,
        stop: int,
        bias: MovingWindow,
        proposal: Proposal,
        counts: Counts,
        tallies: Integers,
        countdown: int = NEVER,
    ) -> int:
        state = self.state
        state.clock, countdown = self.kernel.walk(
            self.graph, bias, proposal, counts, state.stream, state.clock, stop, countdown, tallies
        )
        return countdown

    def _begin_piece(self, leg: Leg) -> None:
        """Its tables are set up, and no step of it has been taken."""

    def _steps_at_once(self, steps: int, parts: dict[str, int]) -> int:
        """The bias runs ahead of what a spell's moves cannot change, so spells are short."""
        usual = mixtures.steps_per_round(self.ensemble)
        if not self.kernel.alone(parts):
            return usual
        return min(usual, max(steps // LEAST_SPELLS, 2 * self.ensemble.network.edge_count, 4096))

    def _is_led(self, bias: MovingWindow, parts: dict[str, int], steps: int) -> bool:
        """Where one move alone carries the count, the window waits while the others run."""
        alone = [parts[move.name] for move in self.kernel.alone(parts)]
        only_slides = bias.centre_step and not (
            bias.strength_step or bias.anchor_step or bias.stiffness_growth
        )
        return bool(only_slides and steps >= MENU_SIZE and len(alone) == 1) and (
            alone[0] >= LEADING_PARTS
        )

    def _counts(self, record: Pass | None) -> Counts:
        if record is None:
            return new_counts(self.track)
        return new_counts(self.track, record.visits.first_entry, record.visits.visits.shape[1])

    def _go_on(self) -> int:
        """Take some steps within one piece, and return how many."""
        state, kernel = self.state, self.kernel
        stroke = state.strokes[state.stroke].tolist()
        route, way = self.routes[stroke[ROUTE]], stroke[WAY]
        leg = self._leg(route, stroke[LEG])
        pieces = len(leg.moves.steps)
        piece = pieces - 1 - state.piece if way == BACK else state.piece
        if state.piece == state.done == 0:
            self._begin_stroke(leg, *stroke)
        first_clock = state.clock
        bias, mixture, parts = self.tables = self.tables or self._tables_for(route, leg, piece, way)
        if state.done == 0:
            self._begin_piece(leg)

        record = state.passes[-1] if way in (OUT, BACK) else None
        # The path hangs on where the walk stops, so a replica that is carried stops at cells too.
        steps, cells = int(leg.moves.steps[piece]), int(leg.cells[piece])
        cells = cells if record or self.streams else 1
        tallies, first_cell = kernel.new_tallies(), int(leg.cells[:piece].sum())
        taken = min(steps - state.done, self._steps_at_once(steps, parts))
        is_led, done = self._is_led(bias, parts, taken), state.done
        for proposal, stop in kernel.spells(self.graph, mixture, parts, state.clock, taken):
            start, length, counts = state.clock, stop - state.clock, self._counts(record)
            # How many of the piece's steps the window goes through in this spell.
            span = length if not is_led else 0 if proposal is mixture else taken
            paced = bias._replace(centre_step=bias.centre_step * span / max(length, 1))
            while state.clock < stop:
                cell = (done + (state.clock - start) * span // length) * cells // steps
                ahead = -(-(cell + 1) * steps // cells) - done
                end = min(stop, start - (-ahead * length // span)) if span else stop
                self.walk_to(end, paced, proposal, counts, tallies)
                if record:
                    place = first_cell + (cells - 1 - cell if way == BACK else cell)
                    record.work[way, place] += state.bias[WORK]
                state.bias[WORK] = 0
            done += span
            if record and length:  # each centre must count as long as if the pace were even
                rows = record.visits.visits
                rows[way % len(rows)] += (counts.histogram * span + length // 2) // length
        state.done += taken
        if record:
            for move, row in zip(kernel.moves, tallies, strict=True):
                if move.name in record.moves:  # a checkpoint may be older than the move
                    record.moves[move.name][piece] += row
        if state.done >= steps:
            self._end_piece(stroke, leg, piece, record)
        return state.clock - first_clock

    def _end_piece(self, stroke: list[int], leg: Leg, piece: int, record: Pass | None) -> None:
        state, kernel, way = self.state, self.kernel, stroke[WAY]
        steps, pieces = int(leg.moves.steps[piece]), len(leg.moves.steps)
        if record:
            record.counts[way, piece] = self.track[COUNT]
        # That costs about a step for each edge, so after short pieces two replicas take turns.
        has_turn = record and (record.replica + piece) % 2 == 0
        is_long = steps >= 8 * self.ensemble.network.edge_count or pieces == 1
        if record and way == OUT and record.replica < 2 and (has_turn or is_long):
            record.involvement[piece] += mixtures.involvement_by_class(
                self.ensemble, kernel.involvement(self.graph)
            )
        self.tables, state.done, state.piece = None, 0, (state.piece + 1) % pieces
        if state.piece == 0:
            state.stroke += 1
            if way != BACK:
                state.ends[str(stroke[LEG])] = self.graph.mate.copy()
