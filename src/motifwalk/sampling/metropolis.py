"""The plain Metropolis sampler: uniform swaps, accepted with min(1, exp(β(s′ − s)))."""

import numpy as np

from motifwalk.analysis.stitch import Blocks, pooled
from motifwalk.analysis.sweep import Sweep, sweep_of
from motifwalk.kernel.biases.linear import Linear
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.tallies import COUNT, new_counts, new_track
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.mixtures import plain_parts
from motifwalk.sampling.runtime.streams import METROPOLIS, stream_for
from motifwalk.sampling.windows.mobility import cannot_vary
from motifwalk.support.arrays import Floats

BLOCKS = 64
FIRST_REACH = 64


class Metropolis:
    def __init__(self, ensemble: Ensemble, settings: Settings) -> None:
        self.ensemble, self.kernel = ensemble, Kernel(ensemble, settings.motif)
        self.graph, self.stream = (
            ensemble.graph(ensemble.observed),
            stream_for(settings, METROPOLIS),
        )
        self.count, self.clock, self.reach = self.kernel.count(self.graph), 0, FIRST_REACH
        self.proposal = self.kernel.proposal(plain_parts(self.kernel))

    def run(self, beta: float, steps: int) -> Blocks:
        """Walk, and return the histogram.

        If the walk leaves the histogram's range, the same random numbers are played again with a
        longer one.
        """
        while True:
            matching, stream = self.graph.mate.copy(), self.stream.copy()
            counts = new_counts(new_track(self.count), self.count - self.reach, 2 * self.reach + 1)
            stop = self.clock + steps
            self.kernel.walk(
                self.graph, Linear(beta), self.proposal, counts, stream, self.clock, stop
            )
            if not counts.histogram[[0, -1]].any():
                self.stream, self.count, self.clock = stream, int(counts.track[COUNT]), stop
                low, high = np.flatnonzero(counts.histogram)[[0, -1]].tolist()
                return Blocks(
                    counts.first_count + low, counts.histogram[None, low : high + 1].copy()
                )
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
    chain = Metropolis(ensemble, settings)
    stays = [chain.stay(float(beta), steps) for beta in betas]
    return sweep_of(settings.motif, betas, stays, cannot_vary(ensemble, settings.motif))
