"""A walker: one configuration at a time in one window, under the plan in force."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from motifwalk.analysis.stitch import Blocks
from motifwalk.kernel import tables
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph import rebuild
from motifwalk.kernel.measure import add_involvement
from motifwalk.kernel.moves import BIRTH, MENU_SIZE, Proposal
from motifwalk.kernel.random import Stream
from motifwalk.kernel.walk import walk
from motifwalk.kernel.weights import (
    COUNT,
    CROSSINGS,
    LAST_END,
    MILESTONE,
    NEVER,
    RENEWED,
    TRACK_SIZE,
    Walk,
)
from motifwalk.model.motifs.names import motifs_of
from motifwalk.sampling.windows import wang_landau
from motifwalk.sampling.windows.estimate import knot_positions
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.tuning import Tallies, no_tallies
from motifwalk.sampling.windows.wang_landau import WangLandauState
from motifwalk.support.arrays import Floats, Integers, Matchings

MOST_BLOCKS = 128
ROUNDS_PER_INVOLVEMENT = 4


def rounds_per_block(rounds: int) -> int:
    """Blocks are merged in pairs as a run grows, so that there are from 64 to 128 of them."""
    return 1 << (max(rounds - 1, 0) // MOST_BLOCKS).bit_length()


@dataclass
class WalkerState:
    """All that a walker is, as plain values."""

    matching: Matchings
    track: Integers
    stream: Stream
    clock: int
    rounds: int  # under this plan
    tallies: Tallies
    wang_landau: WangLandauState | None
    totals: list[Blocks]  # the histogram so far at the end of each block


def new_state(ensemble: Ensemble, motif: str, matching: Matchings, stream: Stream) -> WalkerState:
    track = np.zeros(TRACK_SIZE, dtype=np.int64)
    census = ensemble.census(ensemble.graph(matching))
    track[[COUNT, MILESTONE]] = census[motifs_of(ensemble.directed).index(motif)]
    return WalkerState(matching, track, stream, 0, 0, no_tallies(ensemble, 0), None, [])


def begun(state: WalkerState, ensemble: Ensemble, plan: Plan, window: int) -> WalkerState:
    """The same configuration and stream, with nothing tallied yet under this plan."""
    learnt = None if plan.frozen else wang_landau.new_state(plan, window)
    state.track[[LAST_END, CROSSINGS]] = 0
    return replace(
        state,
        rounds=0,
        tallies=no_tallies(ensemble, plan.estimate.size),
        wang_landau=learnt,
        totals=[],
    )


class Walker:
    def __init__(
        self, ensemble: Ensemble, motif: str, bulk: tuple[int, int], window: int, state: WalkerState
    ) -> None:
        self.ensemble, self.bulk, self.window, self.state = ensemble, bulk, window, state
        self.observable = tables.observable(motif, ensemble.keeps_mutual)
        self.graph = ensemble.graph(state.matching)
        state.matching = self.graph.mate

    @property
    def count(self) -> int:
        return int(self.state.track[COUNT])

    def begin(self, plan: Plan, keep_wang_landau: bool = False) -> None:
        """Start afresh under a new plan, or afresh but for what Wang-Landau has learnt."""
        learnt = self.state.wang_landau
        self.state = begun(self.state, self.ensemble, plan, self.window)
        if keep_wang_landau:
            self.state.wang_landau = learnt
        self.follow(plan)

    @cached_property
    def proposal(self) -> Proposal:
        moves = self.plan.moves
        focus = moves.focus[self.window][:, self.ensemble.class_of]
        return tables.proposal(self.ensemble, moves.parts[self.window], focus)

    def drop_proposal(self) -> None:
        """Free the largest of the tables, until the next step builds it again."""
        vars(self).pop("proposal", None)

    def follow(self, plan: Plan) -> None:
        """Build the kernel's tables for the plan."""
        state, moves, estimate = self.state, plan.moves, plan.estimate
        self.plan = plan
        self.drop_proposal()
        self.steps = int(moves.steps[self.window])
        self.birth_parts = int(moves.parts[self.window, BIRTH])
        self.tables = Walk(
            log_weight=plan.log_weight_of(self.window),
            penalty=state.wang_landau.penalty if state.wang_landau else np.zeros(0),
            knot_position=knot_positions(estimate.size),
            histogram=state.tallies.visits,
            jumps=state.tallies.jumps,
            travel=state.tallies.travel,
            moves=state.tallies.moves.reshape(-1),
            track=state.track,
            first_count=estimate.first_count,
            last_entry=estimate.size - 1,
            fill_factor=state.wang_landau.fill_factor if state.wang_landau else 0.0,
            low_end=estimate.ends[0],
            high_end=estimate.ends[1],
            stride=plan.stride,
            watched_low=0,
            watched_high=-1,
        )

    def log_weight(self, count: int) -> float:
        return self.log_weight_in(self.window, self.tables.penalty, count)

    def log_weight_in(self, window: int, penalty: Floats, count: int) -> float:
        """In any window of the plan, under a Wang-Landau penalty that is empty if it is frozen."""
        entry = self.plan.estimate.entry(count)
        log_weight = self.plan.log_weight_at(window, entry)
        if len(penalty):
            knot, past = divmod(float(self.tables.knot_position[entry]), 1)
            low, high = penalty[int(knot) : int(knot) + 2].tolist()
            log_weight -= low + past * (high - low)
        return log_weight

    def step_until(
        self, stop: int, countdown: int = NEVER, proposal: Proposal | None = None
    ) -> int:
        state = self.state
        state.clock, countdown = walk(
            self.graph,
            self.observable,
            proposal or self.proposal,
            self.tables,
            state.stream,
            state.clock,
            stop,
            countdown,
        )
        return countdown

    def involvement(self) -> Floats:
        """How many motifs hang on each node's outgoing and incoming arcs."""
        involvement = np.zeros((2, self.graph.node_count))
        add_involvement(self.graph, self.observable, involvement)
        return involvement

    def run_to(self, stop: int, proposal: Proposal) -> None:
        self.step_until(stop, NEVER, proposal)

    def take_steps(self) -> None:
        stop, births = self.state.clock + self.steps, self.steps * self.birth_parts // MENU_SIZE
        self.run_to(stop - births, self.proposal)
        if births:
            self.ensemble.census(self.graph, self.proposal.triangles)
            self.run_to(stop, tables.only_births(self.proposal))

    def play_round(self) -> None:
        state = self.state
        self.take_steps()
        state.rounds += 1
        if self.bulk[0] <= self.count <= self.bulk[1]:
            state.track[RENEWED] = 1
        if state.rounds % ROUNDS_PER_INVOLVEMENT == 0:
            for total, side in zip(state.tallies.involvement, self.involvement(), strict=True):
                total += np.bincount(self.ensemble.class_of, side)
        if state.wang_landau:
            first_sweep = wang_landau.first_sweep_steps(self.ensemble.network.edge_count)
            wang_landau.advance(state.wang_landau, self.steps, first_sweep)
            self.tables = self.tables._replace(fill_factor=state.wang_landau.fill_factor)
        elif state.rounds % rounds_per_block(state.rounds) == 0:
            if len(state.totals) == MOST_BLOCKS:
                del state.totals[::2]
            seen = np.flatnonzero(state.tallies.visits)
            state.totals.append(
                Blocks(int(seen[0]), state.tallies.visits[None, seen[0] : seen[-1] + 1].copy())
            )

    def blocks(self) -> Blocks:
        """The histogram of each whole block of the plan's rounds."""
        if not self.state.totals:
            return Blocks(0, np.zeros((0, 1), dtype=np.int64))
        last = self.state.totals[-1]
        totals = [total.over(last.first_entry, last.visits.shape[1]) for total in self.state.totals]
        return Blocks(
            last.first_entry,
            np.asarray(np.diff(np.concatenate(totals), axis=0, prepend=0), dtype=np.int64),
        )

    def take(self, matching: Matchings, track: Integers) -> None:
        """Go on with another configuration."""
        self.state.matching[:], self.state.track[:] = matching, track
        rebuild(self.graph)
