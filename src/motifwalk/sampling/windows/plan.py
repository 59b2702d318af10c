"""A plan: the windows, their weights and their moves, which all stay fixed while it is in force."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.series import log_sum
from motifwalk.sampling.windows.estimate import DensityEstimate, baited, knot_positions, knots
from motifwalk.support.arrays import Floats, Integers

# The standard deviation of each of a few soft windows, in distances between neighbouring windows.
# A narrow one has moves that suit it better, but if round trips take only a few rounds then most of
# their time would go to waiting for exchanges.
SOFTNESS, BY_ROUNDS_PER_TRIP = (1.2, 0.7), (32, 128)
# Hard windows overlap by at least this many counts, and soft ones by this many typical jumps.
LEAST_OVERLAP = 16
JUMPS_PER_WIDTH = 1.5
# In a Gaussian window of width σ, an arc that carries Δ motifs comes and goes exp(Δ²/8σ²) times
# more seldom. If it is frozen, a walk agrees with itself on a wrong answer.
WIDTHS_PER_LONGEST_JUMP = 5.0


@dataclass
class Moves:
    """What each window proposes. The first axis is the window."""

    parts: dict[str, Integers]  # of the menu, by the name of the move
    focus: Floats  # [side, degree class]
    steps: Integers  # in a round

    def of(self, windows: Integers) -> "Moves":
        parts = {name: parts[windows] for name, parts in self.parts.items()}
        return Moves(parts, self.focus[windows], self.steps[windows])

    def copy(self) -> "Moves":
        return self.of(np.arange(len(self.steps)))

    def parts_of(self, window: int) -> dict[str, int]:
        return {name: int(parts[window]) for name, parts in self.parts.items()}

    def assign(self, windows: slice, parts: Mapping[str, int]) -> None:
        """A move that the mixture does not name gets no part, as in one stored before that move."""
        for name, row in self.parts.items():
            row[windows] = parts.get(name, 0)


@dataclass
class Plan:
    """Wang-Landau runs in hard windows between `edges`. Frozen weights have soft windows instead.

    A soft window multiplies the common weight by a Gaussian in `position`, which runs from 0 to 1
    as the cumulative `target`. A jump across a gap in the counts thus never meets a wall.
    """

    estimate: DensityEstimate
    moves: Moves
    fill_factor: float  # at the start; 0 for frozen weights
    log_weight: Floats
    target: Floats  # the share of all steps that each entry should get
    edges: Integers  # [window, (first entry, last entry)]
    position: Floats
    width: float
    longest_jump: int = 0  # of the count in the null, for which the windows leave room
    needed: tuple[int, int] | None = None  # the counts that Wang-Landau waits for, if not all

    @property
    def frozen(self) -> bool:
        return self.fill_factor == 0

    @property
    def windows(self) -> int:
        return len(self.edges)

    @property
    def stride(self) -> int:
        """The distance over which diffusion is measured: far enough to show slow rearrangements."""
        low, high = self.estimate.ends
        return max(1, (high - low) // 12)

    def log_weight_of(self, window: int) -> Floats:
        if self.frozen:
            return self.log_weight + _log_window(self.position, self.width, window, self.windows)
        first, last = self.edges[window]
        log_weight = np.full(self.estimate.size, -np.inf)
        log_weight[first : last + 1] = self.log_weight[first : last + 1]
        return log_weight

    def log_weight_at(self, window: int, entry: int) -> float:
        """One entry of `log_weight_of`."""
        if self.frozen:
            shape = _log_window(self.position[entry], self.width, window, self.windows)
            return float(self.log_weight[entry] + shape)
        first, last = self.edges[window]
        return float(self.log_weight[entry]) if first <= entry <= last else -math.inf

    def log_weights(self) -> Floats:
        return np.array([self.log_weight_of(window) for window in range(self.windows)])


def _log_window(position: Floats, width: float, window: int, windows: int) -> Floats:
    return -0.5 * ((position - (window + 0.5) / windows) / width) ** 2


def hard_edges(estimate: DensityEstimate, windows: int, longest_jump: int = 0) -> Integers:
    """Equally wide windows, which overlap by half, or so far that each jump lies within one."""
    low, high = (estimate.entry(end) for end in estimate.ends)
    marks = np.linspace(low, high, windows + 2).round().astype(np.int64)
    edges = np.column_stack([marks[:-2], marks[2:]])
    padding = (max(LEAST_OVERLAP, longest_jump) - np.diff(marks).min() + 1).clip(0) // 2
    edges = (edges + padding * np.array([-1, 1])).clip(0, estimate.size - 1)
    edges[edges[:, 0] <= low, 0] = 0
    edges[edges[:, 1] >= high, 1] = estimate.size - 1
    return np.asarray(edges)


def wang_landau_plan(
    estimate: DensityEstimate,
    moves: Moves,
    fill_factor: float,
    counts: Integers,
    longest_jump: int = 0,
) -> Plan:
    """A plan whose windows are widened to hold `counts[window, walker]`, where the walkers are."""
    edges = hard_edges(estimate, len(counts), longest_jump)
    entries = (counts - estimate.first_count).clip(0, estimate.size - 1)
    edges[:, 0] = np.minimum(edges[:, 0], entries.min(axis=1))
    edges[:, 1] = np.maximum(edges[:, 1], entries.max(axis=1))
    # A knot outside its window could never get its share of visits, and would drag its neighbour.
    positions = knot_positions(estimate.size)
    edges[:, 0] = knots(estimate.size)[np.floor(positions[edges[:, 0]]).astype(int)]
    edges[:, 1] = knots(estimate.size)[np.ceil(positions[edges[:, 1]]).astype(int)]
    per_count = np.gradient(positions)
    log_weight = np.log(per_count) - estimate.ln_rho
    target = per_count / per_count[estimate.known].sum()
    return Plan(
        estimate, moves, fill_factor, log_weight, target, edges, np.zeros(0), 0.0, longest_jump
    )


def frozen_plan(
    estimate: DensityEstimate,
    moves: Moves,
    target: Floats,
    jump: float,
    trip: float = math.inf,
    longest_jump: int = 0,
) -> Plan:
    """A plan in which the windows together visit each count in proportion to `target`.

    `trip` is the fewest steps that a round trip can take.
    """
    windows = len(moves.steps)
    target = target / target[estimate.known].sum()
    mass = target * estimate.known
    position = np.cumsum(mass) - mass / 2
    # A configuration needs about windows² / acceptance rounds for a trip, so many overlap more.
    softness = float(np.interp(trip / moves.steps.mean(), BY_ROUNDS_PER_TRIP, SOFTNESS))
    softness /= min(windows, 2 * math.sqrt(windows))
    counts_wide = max(JUMPS_PER_WIDTH * jump, longest_jump / WIDTHS_PER_LONGEST_JUMP)
    width = max(softness, counts_wide * float(mass @ mass), float(mass.max()))
    shapes = np.array([_log_window(position, width, window, windows) for window in range(windows)])
    # Sinkhorn's iteration: scale the counts and the windows in turn until both get their shares.
    shares, scale = np.exp(shapes), np.ones(estimate.size)
    for _ in range(30):
        scale = 1 / ((moves.steps / (shares @ (mass * scale))) @ shares)
    occupancy = (
        np.log(mass * scale, where=estimate.known, out=np.full(estimate.size, -np.inf)) + shapes
    )
    cumulative = np.cumsum(np.exp(occupancy - log_sum(occupancy)[:, None]), axis=1)
    edges = np.column_stack([(cumulative < level).sum(axis=1) for level in (0.01, 0.99)])
    log_weight = np.log(target * scale) - baited(estimate)
    return Plan(estimate, moves, 0.0, log_weight, target, edges, position, width, longest_jump)
