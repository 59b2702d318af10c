"""The bare kernel under a bias that stands still, for tests of single moves."""

import numpy as np

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.moves.proposals import MENU_SIZE
from motifwalk.kernel.random import new_stream
from motifwalk.kernel.tallies import new_counts, new_track
from motifwalk.kernel.walk import Kernel


def possible_moves(network, motif, null="degrees"):
    """Also those that would not help with this motif."""
    ensemble = Ensemble(network, null)
    return [move.name for move in Kernel(ensemble, motif).moves if move.is_possible(ensemble)]


class KernelWalk:
    def __init__(
        self, network, motif, layout, moves, bias, seed, longest_list=3, null="degrees", large=False
    ):
        self.ensemble = Ensemble(network, null, layout, longest_list, most_rows=2)
        self.ensemble.is_large |= large
        self.kernel, self.bias = Kernel(self.ensemble, motif), bias
        self.graph = self.ensemble.graph(self.ensemble.observed)
        self.stream, self.clock = new_stream(seed), 0
        self.tallies = self.kernel.new_tallies()
        alone = self.kernel.alone(dict.fromkeys(moves, 1))
        mixed = [name for name in moves if name not in [move.name for move in alone]]
        self.spells = [None] * bool(mixed) + alone
        menu = np.resize(mixed or ["uniform swap"], MENU_SIZE).tolist()
        focus = np.random.default_rng(seed).uniform(0.1, 3, (2, network.node_count))
        self.proposal = self.kernel.proposal(
            {name: menu.count(name) for name in menu}, focus if network.directed else focus[[0, 0]]
        )
        self.counts = new_counts(new_track(self.kernel.count(self.graph)))

    def step(self, steps):
        for move in self.spells:
            proposal = self.kernel.only(move, self.graph, self.proposal) if move else self.proposal
            self.clock, _ = self.kernel.walk(
                self.graph, self.bias, proposal, self.counts, self.stream, self.clock,
                self.clock + steps // len(self.spells), tallies=self.tallies,
            )  # fmt: skip
