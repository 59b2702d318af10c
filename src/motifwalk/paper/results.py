"""Everything that the paper's figures and numbers are made from."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from motifwalk.analysis.density import Density, Estimate
from motifwalk.analysis.sweep import Sweep
from motifwalk.analysis.transitions import Transition, transitions_of
from motifwalk.paper.regular import most_triangles
from motifwalk.paper.scaling import Learning, Line, Trips, line_through, trip_cost
from motifwalk.report.results import Results
from motifwalk.support.arrays import Floats


@dataclass
class Regular:
    """The density of triangles among regular graphs."""

    degree: int
    nodes: int
    density: Density

    @property
    def name(self) -> str:
        return f"k = {self.degree}, N = {self.nodes}"

    @property
    def top(self) -> int:
        return most_triangles(self.degree, self.nodes)

    @property
    def converged(self) -> bool:
        return self.density.converged and self.density.counts[[0, -1]].tolist() == [0, self.top]

    @cached_property
    def transition(self) -> Transition:
        """The one with the widest jump, or one that is NaN throughout."""
        none = Transition(math.nan, math.nan, math.nan, math.nan, (0, 0), 0, False, [])
        return max(transitions_of(self.density), key=lambda t: np.ptp(t.peaks), default=none)


@dataclass
class Series:
    """Measurements against the number of nodes."""

    nodes: Floats
    values: Floats
    errors: Floats

    def line(self) -> Line:
        return line_through(self.nodes, self.values, self.errors)

    def power_law(self) -> Line:
        return line_through(np.log(self.nodes), np.log(self.values), self.errors / self.values)


def _series(points: dict[int, Estimate]) -> Series:
    rows = [(nodes, point.value, point.error) for nodes, point in sorted(points.items())]
    return Series(*np.array(rows, dtype=float).T)


@dataclass
class Paper:
    large: Regular
    large_sweep: Sweep
    sizes: list[Regular]
    trips: dict[str, dict[int, Trips]]  # by the kind of swap and the number of nodes
    learning: dict[str, Learning]  # by schedule
    learning_nodes: int
    email: Results
    email_sweep: Sweep
    physicians: Results
    blocks: list[list[int]]  # of motif numbers, as the paper finds them

    @property
    def barriers(self) -> Series:
        return _series(
            {
                r.nodes: Estimate(r.transition.barrier, r.transition.barrier_error)
                for r in self.sizes
            }
        )

    def costs(self, swaps: str) -> Series:
        return _series({nodes: trip_cost(trips) for nodes, trips in self.trips[swaps].items()})
