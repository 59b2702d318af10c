"""Routes: paths of the window's centre and the field's strength, and the work along them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from motifwalk.analysis.brackets import Bounds
from motifwalk.analysis.stitch import Blocks
from motifwalk.kernel.biases.moving_window import MovingWindow
from motifwalk.sampling.sweeps.blocks import is_ranked
from motifwalk.sampling.windows.plan import Moves
from motifwalk.support.arrays import Flags, Floats, Integers, Matchings

NULL = -1  # the parent of a leg that starts from a network of the null
OUT, BACK = 0, 1
HIGHEST_F = 50.0


@dataclass
class Grid:
    """The window's centres at which the work is noted. They are half its width apart."""

    mean: float  # the centre at the origin
    width: float  # the window's standard deviation
    origin: int
    size: int

    @property
    def centres(self) -> Floats:
        return self.mean + (np.arange(self.size) - self.origin) * self.width / 2

    @property
    def stiffness(self) -> float:
        return float(self.width**-2)

    def node_at(self, centre: float) -> int:
        return int(
            np.clip(self.origin + round(2 * (centre - self.mean) / self.width), 0, self.size - 1)
        )


@dataclass
class Passes:
    """What the replicas measured on one leg."""

    steps: Integers  # of each piece
    work: Floats  # [replica, direction, cell], with the cells in the order of the way out
    visits: Blocks  # a row for each replica
    counts: Floats  # the mean at the end of each piece, on the way out
    imbalance: Blocks | None = None  # one row: all visits on the way back, less those out


@dataclass
class Leg:
    """Straight pieces between knots, which a replica takes out and a copy of it takes back.

    Without a field the knots are `nodes` of the grid, and each step of the grid is a cell. With
    one, each piece is a cell, and `nodes` has only the last.
    """

    parent: int  # the leg at whose end it starts
    centres: Floats
    strengths: Floats  # [knot, (in the blocks, at their anchors, ln of the window's slackening)]
    nodes: Integers
    moves: Moves  # by piece
    replicas: int = 2
    is_due: bool = True  # to be measured before the next check
    passes: Passes | None = None

    @property
    def has_field(self) -> bool:
        return bool(self.strengths.any())

    @property
    def cells(self) -> Integers:
        """How many each piece has."""
        return (
            np.ones(len(self.moves.steps), dtype=np.int64)
            if self.has_field
            else np.abs(np.diff(self.nodes))
        )

    @property
    def path(self) -> Integers:
        """The nodes at the ends of its last cells."""
        if self.has_field:
            return self.nodes
        sign = np.sign(self.nodes[-1] - self.nodes[0])
        return np.arange(self.nodes[0] + sign, self.nodes[-1] + sign, sign)

    def work_by_piece(self) -> Floats:
        """[replica, direction, piece]"""
        assert self.passes is not None
        return np.add.reduceat(self.passes.work, np.cumsum(self.cells) - self.cells, axis=2)

    def by_piece(self) -> tuple[Floats, Floats]:
        """The mean work that is lost on each piece out and back, and the variance of that."""
        work = self.work_by_piece()
        return -work.mean(axis=0).sum(axis=0), work.var(axis=0, ddof=1).sum(axis=0)


@dataclass
class Route:
    """A tree of legs. Route 0 goes straight along the count, and the others through a field."""

    station: int  # the node at which the field is gone; the origin for route 0
    candidate: int  # which of the station's choices of blocks it is
    members: Matchings  # the nodes in the blocks
    blocks: Matchings  # of each member, from 1
    legs: list[Leg]

    @classmethod
    def straight(cls, origin: int, legs: list[Leg]) -> Self:
        nobody = np.zeros(0, dtype=np.int32)
        return cls(origin, -1, nobody, nobody, legs)

    def bias(self, node_count: int, state: Floats) -> MovingWindow:
        block_of, rank_of = np.zeros((2, node_count), dtype=np.int32)
        block_of[self.members] = self.blocks
        rank_of[self.members] = np.arange(len(self.members)) * is_ranked(self.candidate)
        return MovingWindow.on(block_of, rank_of, state)

    def legs_to(self, last: int) -> list[int]:
        return [] if last == NULL else [*self.legs_to(self.legs[last].parent), last]

    def leg_at(self, node: int) -> int | None:
        return next((n for n, leg in enumerate(self.legs) if node in leg.path), None)

    def visiting(self, node: int) -> list[int]:
        """Nodes on the legs that visit this one's counts: at the station, on the branches."""
        nodes = (node - 1, node + 1) if node == self.station else (node,)
        return [each for each in nodes if self.leg_at(each) is not None]

    def steps_to(self, last: int) -> int:
        return sum(int(self.legs[number].moves.steps.sum()) for number in self.legs_to(last))

    def way_to(self, node: int) -> list[Leg]:
        """The legs from the null to this node, or none if the route does not come there."""
        last = self.leg_at(node)
        return [] if last is None else [self.legs[number] for number in self.legs_to(last)]

    def measured_steps(self, node: int) -> int:
        """What the last passes on the way to this node took, whatever is planned now."""
        return sum(int(leg.passes.steps.sum()) for leg in self.way_to(node) if leg.passes)

    def steps_to_node(self, node: int) -> int:
        return sum(int(leg.moves.steps.sum()) for leg in self.way_to(node))


def bounds_of(routes: list[Route], grid: Grid, stations: Integers) -> Bounds:
    # The work out, what is lost out and back, the midpoint's variance, one replica's two ways',
    # and that of the mean work out.
    sums = np.full((5, len(routes), grid.size), np.nan)
    sums[:, 0, grid.origin] = 0
    reach: Flags = np.zeros((len(routes), grid.size), dtype=bool)
    for number, route in enumerate(routes):
        for first, last in pairwise(stations.tolist()):
            reach[number, first : last + 1] |= route.station in (first, last)
        for leg in route.legs:
            if leg.passes is None:
                continue
            start = np.zeros(5) if leg.has_field else sums[:, number, leg.nodes[0]]
            work, replicas = leg.passes.work.mean(axis=0), len(leg.passes.work)
            ways = np.repeat(leg.work_by_piece().var(axis=0, ddof=1) / leg.cells, leg.cells, axis=1)
            both = ways.sum(axis=0)
            by_cell = (
                work[OUT],
                -work.sum(axis=0),
                both / (4 * replicas),
                both,
                ways[OUT] / replicas,
            )
            totals = start[:, None] + np.cumsum(by_cell, axis=1)
            sums[:, number, leg.path] = totals[:, -len(leg.path) :]
    # A few replicas can close a bracket by luck, and the narrowest is the one that gets chosen. So
    # it is at least as wide as Gaussian work of this variance would make it. Luck can hide no more
    # than a few standard deviations, however far from Gaussian the work of a stalled replica is.
    out, lost, variance, scatter, out_variance = sums
    more = np.clip(scatter / 2 - lost, 0, 3 * np.sqrt(scatter) + np.maximum(-lost, 0))
    share = np.divide(out_variance, 4 * variance, out=np.full(out.shape, 0.5), where=variance > 0)
    # No window holds much more of the ensemble than the one at the origin does.
    upper = np.minimum(out + lost + more * (1 - share), np.maximum(out, HIGHEST_F))
    return Bounds(out - more * share, upper, variance, reach | np.isfinite(out), out_variance)
