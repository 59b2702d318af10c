"""The bare kernel under fixed weights, for tests of single moves."""

import numpy as np

import motifwalk as mw
from motifwalk.kernel import moves, tables
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.random import new_stream
from motifwalk.kernel.walk import walk
from motifwalk.kernel.weights import COUNT, MOVE_COLUMNS, NEVER, TRACK_SIZE, Walk


class KernelWalk:
    def __init__(
        self, network, motif, layout, kinds, log_weight, seed, longest_list=3, null="degrees"
    ):
        self.ensemble = Ensemble(network, null, layout, longest_list)
        self.graph = self.ensemble.graph(self.ensemble.observed)
        self.observable = tables.observable(motif, self.ensemble.keeps_mutual)
        self.stream, self.clock = new_stream(seed), 0
        focus = np.random.default_rng(seed).uniform(0.1, 3, (2, network.node_count))
        self.births = moves.BIRTH in kinds
        others = [kind for kind in kinds if kind != moves.BIRTH]
        parts = np.bincount(np.resize(others or [0], moves.MENU_SIZE), minlength=moves.KINDS)
        self.mixes = bool(others)
        self.proposal = tables.proposal(
            self.ensemble,
            parts,
            focus if network.directed else focus[[0, 0]],
        )
        self.birth_proposal = tables.only_births(self.proposal)
        size = len(log_weight)
        self.state = Walk(
            log_weight=log_weight,
            penalty=np.zeros(size + 1),
            knot_position=np.arange(size, dtype=float),
            histogram=np.zeros(size, dtype=np.int64),
            jumps=np.zeros(size),
            travel=np.zeros(size),
            moves=np.zeros(moves.KINDS * MOVE_COLUMNS, dtype=np.int64),
            track=np.zeros(TRACK_SIZE, dtype=np.int64),
            first_count=0,
            last_entry=size - 1,
            fill_factor=0.0,
            low_end=0,
            high_end=size,
            stride=1,
            watched_low=0,
            watched_high=-1,
        )
        self.state.track[COUNT] = mw.count(network)[motif]

    def step(self, steps):
        if self.mixes:
            self._walk(self.proposal, steps // (1 + self.births))
        if self.births:
            self.ensemble.census(self.graph, self.proposal.triangles)
            self._walk(self.birth_proposal, steps // (1 + self.mixes))

    def _walk(self, proposal, steps):
        self.clock, _ = walk(
            self.graph,
            self.observable,
            proposal,
            self.state,
            self.stream,
            self.clock,
            self.clock + steps,
            NEVER,
        )
