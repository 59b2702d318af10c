"""The plain Metropolis sampler: uniform swaps, accepted with min(1, exp(β(s′ − s)))."""

import numpy as np

from motifwalk.analysis.stitch import Blocks, pooled
from motifwalk.analysis.sweep import Sweep, sweep_of
from motifwalk.kernel import moves as kinds
from motifwalk.kernel import tables
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import walk
from motifwalk.kernel.weights import COUNT, MOVE_COLUMNS, NEVER, Walk
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.streams import stream_for
from motifwalk.sampling.windows.tuning import first_moves
from motifwalk.sampling.windows.walker import new_state
from motifwalk.support.arrays import Floats, Integers

BLOCKS = 64
FIRST_REACH = 64
METROPOLIS = 32  # the identity of its random stream, clear of those in `streams`


def plain_parts(ensemble: Ensemble) -> Integers:
    """Uniform swaps, and the moves without which some directed graphs are cut off."""
    parts, connecting = np.zeros(kinds.KINDS, dtype=np.int64), [kinds.CYCLE, kinds.EXCURSION]
    parts[connecting] = first_moves(ensemble, 1).parts[0, connecting]
    parts[kinds.UNIFORM] = kinds.MENU_SIZE - parts.sum()
    return parts


class Chain:
    def __init__(self, ensemble: Ensemble, settings: Settings) -> None:
        self.ensemble = ensemble
        self.observable = tables.observable(settings.motif, ensemble.keeps_mutual)
        stream = stream_for(settings, METROPOLIS)
        self.state = new_state(ensemble, settings.motif, ensemble.observed, stream)
        self.graph = ensemble.graph(ensemble.observed)
        even = np.ones((2, ensemble.network.node_count))
        self.proposal = tables.proposal(ensemble, plain_parts(ensemble), even)
        # Each arc that a move changes lies in at most two degrees' worth of connected triads.
        arcs = 4 * kinds.LONGEST_TRAIL if ensemble.keeps_mutual else 6
        self.longest_jump, self.reach = 2 * arcs * ensemble.largest_degree, FIRST_REACH

    def run(self, beta: float, steps: int) -> Blocks:
        """Walk, and return the histogram.

        The table of weights is flat beyond its ends. If the walk comes within a jump of them, the
        same random numbers are played again with a longer table.
        """
        state = self.state
        while True:
            half = self.reach + self.longest_jump
            matching, stream, track = (
                self.graph.mate.copy(),
                state.stream.copy(),
                state.track.copy(),
            )
            unused, histogram = np.zeros(2 * half + 1), np.zeros(2 * half + 1, dtype=np.int64)
            weights = Walk(
                log_weight=beta * np.arange(-half, half + 1.0),
                penalty=unused,
                knot_position=unused,
                histogram=histogram,
                jumps=unused,
                travel=unused,
                moves=np.zeros(kinds.KINDS * MOVE_COLUMNS, dtype=np.int64),
                track=track,
                first_count=int(track[COUNT]) - half,
                last_entry=2 * half,
                fill_factor=0.0,
                low_end=-1,
                high_end=NEVER,
                stride=NEVER,
                watched_low=0,
                watched_high=-1,
            )
            start, stop = state.clock, state.clock + steps
            walk(self.graph, self.observable, self.proposal, weights, stream, start, stop, NEVER)
            low, high = np.flatnonzero(histogram)[[0, -1]].tolist()
            if max(half - low, high - half) <= self.reach:
                state.stream, state.track, state.clock = stream, track, stop
                return Blocks(weights.first_count + low, histogram[None, low : high + 1].copy())
            self.graph, self.reach = self.ensemble.graph(matching), 4 * self.reach

    def stay(self, beta: float, steps: int) -> Blocks:
        """Settle for this many steps, and then measure for as many."""
        spells = [self.run(beta, -(-steps // BLOCKS)) for _ in range(2 * BLOCKS)][BLOCKS:]
        whole = pooled(spells)
        size = whole.stop - whole.first_entry
        return Blocks(
            whole.first_entry, np.concatenate([s.over(whole.first_entry, size) for s in spells])
        )


def sweep(ensemble: Ensemble, settings: Settings, betas: Floats, steps: int) -> Sweep:
    """One chain through these β in turn, from the observed network."""
    chain = Chain(ensemble, settings)
    return sweep_of(settings.motif, betas, [chain.stay(float(beta), steps) for beta in betas])
