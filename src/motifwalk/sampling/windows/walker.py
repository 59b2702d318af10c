"""A walker: one configuration at a time in one window, under the plan in force."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from motifwalk.analysis.stitch import Blocks
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import rebuild
from motifwalk.kernel.moves.proposals import Proposal
from motifwalk.kernel.random import Stream
from motifwalk.kernel.tallies import COUNT, CROSSINGS, LAST_END, NEVER, RENEWED, Counts, new_track
from motifwalk.kernel.walk import Kernel
from motifwalk.sampling.mixtures import involvement_by_class
from motifwalk.sampling.windows import wang_landau
from motifwalk.sampling.windows.estimate import knot_positions
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.tallies import Tallies, no_tallies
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


def new_state(kernel: Kernel, matching: Matchings, stream: Stream) -> WalkerState:
    track = new_track(kernel.count(kernel.ensemble.graph(matching)))
    return WalkerState(matching, track, stream, 0, 0, no_tallies(kernel.ensemble, 0), None, [])


def begun(state: WalkerState, ensemble: Ensemble, plan: Plan, window: int) -> WalkerState:
    """The same configuration and stream, with nothing tallied yet under this plan."""
    fresh = None if plan.frozen else wang_landau.new_state(plan, window)
    state.track[[LAST_END, CROSSINGS]] = 0
    return replace(
        state,
        rounds=0,
        tallies=no_tallies(ensemble, plan.estimate.size),
        wang_landau=fresh,
        totals=[],
    )


class Walker:
    """Without the null's `bulk` it only walks, and keeps nothing for a density."""

    def __init__(
        self, kernel: Kernel, bulk: tuple[int, int] | None, window: int, state: WalkerState
    ) -> None:
        self.kernel, self.bulk, self.window, self.state = kernel, bulk, window, state
        self.ensemble = kernel.ensemble
        self.graph = self.ensemble.graph(state.matching)
        state.matching = self.graph.mate

    @property
    def count(self) -> int:
        return int(self.state.track[COUNT])

    def begin(self, plan: Plan, keep_wang_landau: bool = False) -> None:
        """Start afresh under a new plan, or afresh but for what Wang-Landau has learnt."""
        earlier = self.state.wang_landau
        self.state = begun(self.state, self.ensemble, plan, self.window)
        if keep_wang_landau:
            self.state.wang_landau = earlier
        self.follow(plan)

    @cached_property
    def proposal(self) -> Proposal:
        focus = self.plan.moves.focus[self.window][:, self.ensemble.class_of]
        return self.kernel.proposal(self.parts, focus)

    def drop_tables(self) -> None:
        """Free the largest of the tables, until the next step builds it again."""
        vars(self).pop("proposal", None)

    def follow(self, plan: Plan) -> None:
        """Build the kernel's tables for the plan."""
        state, tallies, estimate = self.state, self.state.tallies, plan.estimate
        self.plan = plan
        self.drop_tables()
        self.steps, self.parts = (
            int(plan.moves.steps[self.window]),
            plan.moves.parts_of(self.window),
        )
        self.move_tallies, tallies.moves = self.kernel.tallies_by_name(tallies.moves)
        self.bias = Table(
            log_weight=plan.log_weight_of(self.window),
            penalty=state.wang_landau.penalty if state.wang_landau else np.zeros(0),
            knot_position=knot_positions(estimate.size),
            first_count=estimate.first_count,
            last_entry=estimate.size - 1,
            fill_factor=state.wang_landau.fill_factor if state.wang_landau else 0.0,
        )
        self.counts = Counts(
            histogram=tallies.visits,
            arrivals=tallies.arrivals,
            jumps=tallies.jumps,
            travel=tallies.travel,
            longest=np.zeros(1, dtype=np.int64),
            track=state.track,
            first_count=estimate.first_count,
            last_entry=estimate.size - 1,
            low_end=estimate.ends[0],
            high_end=estimate.ends[1],
            stride=plan.stride,
        )

    def log_weight(self, count: int) -> float:
        return self.log_weight_in(self.window, self.bias.penalty, count)

    def log_weight_in(self, window: int, penalty: Floats, count: int) -> float:
        """In any window of the plan, under a Wang-Landau penalty that is empty if it is frozen."""
        entry = self.plan.estimate.entry(count)
        log_weight = self.plan.log_weight_at(window, entry)
        if len(penalty):
            knot, past = divmod(float(self.bias.knot_position[entry]), 1)
            low, high = penalty[int(knot) : int(knot) + 2].tolist()
            log_weight -= low + past * (high - low)
        return log_weight

    def step_until(
        self, stop: int, countdown: int = NEVER, proposal: Proposal | None = None
    ) -> int:
        state = self.state
        state.clock, countdown = self.kernel.walk(
            self.graph,
            self.bias,
            proposal or self.proposal,
            self.counts,
            state.stream,
            state.clock,
            stop,
            countdown,
            self.move_tallies,
        )
        return countdown

    def involvement(self) -> Floats:
        return self.kernel.involvement(self.graph)

    def run_to(self, stop: int, proposal: Proposal) -> None:
        self.step_until(stop, NEVER, proposal)

    def take_steps(self) -> None:
        mixture = self.graph, self.proposal, self.parts
        for proposal, stop in self.kernel.spells(*mixture, self.state.clock, self.steps):
            self.run_to(stop, proposal)

    def play_round(self) -> None:
        state = self.state
        self.take_steps()
        state.rounds += 1
        if self.bulk is None:
            return
        if self.bulk[0] <= self.count <= self.bulk[1]:
            state.track[RENEWED] = 1
        if state.rounds % ROUNDS_PER_INVOLVEMENT == 0:
            state.tallies.involvement += involvement_by_class(self.ensemble, self.involvement())
        if state.wang_landau:
            first_sweep = wang_landau.first_sweep_steps(self.ensemble.network.edge_count)
            needed = wang_landau.needed_knots(self.plan)
            wang_landau.advance(state.wang_landau, self.steps, first_sweep, needed)
            self.bias = self.bias._replace(fill_factor=state.wang_landau.fill_factor)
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
        totals, last = self.state.totals, self.state.totals[-1]
        visits = np.zeros((len(totals) + 1, last.visits.shape[1]), dtype=np.int64)
        for block, total in enumerate(totals):
            entries = slice(total.first_entry - last.first_entry, total.stop - last.first_entry)
            visits[block, entries] += total.visits[0]
            visits[block + 1, entries] = -total.visits[0]
        return Blocks(last.first_entry, visits[:-1])

    def take(self, matching: Matchings, track: Integers) -> None:
        """Go on with another configuration."""
        self.state.matching[:], self.state.track[:] = matching, track
        rebuild(self.graph)
