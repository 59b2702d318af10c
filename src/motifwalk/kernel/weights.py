"""A walk's weights and tallies, and what is done with them at each step."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import inlined

# The entries of `Walk.track`, which travels with a configuration.
COUNT = 0
LAST_END = 1  # -1 after the low end of the range, 1 after the high end, 0 before either
CROSSINGS = 2  # journeys from one end to the other
MILESTONE = 3  # the count when it last got `stride` away from the milestone before
RENEWED = 4  # whether it has been back in the null's bulk, and so has forgotten its start
TRACK_SIZE = 5

# The columns of `Walk.moves`, which has a row for each kind of move.
JUDGED, ACCEPTED, CHANGED, SQUARED_CHANGE = range(4)
MOVE_COLUMNS = 4

NEVER = 1 << 62


class Walk(NamedTuple):
    """Weights, tallies and limits. Entry i of a table belongs to the count `first_count` + i.

    Counts beyond the table share its first or last entry, so a wall is an entry of −inf.
    The log-weight is `log_weight` less the Wang-Landau `penalty`, which is linear between knots:
    an entry at `knot_position` 2.5 lies halfway from knot 2 to knot 3.
    """

    log_weight: NDArray[np.float64]
    penalty: NDArray[np.float64]
    knot_position: NDArray[np.float64]
    histogram: NDArray[np.int64]
    jumps: NDArray[np.float64]  # squared changes of the count
    travel: NDArray[np.float64]  # squared distances between milestones
    moves: NDArray[np.int64]
    track: NDArray[np.int64]
    first_count: int
    last_entry: int
    fill_factor: float
    low_end: int
    high_end: int
    stride: int
    watched_low: int
    watched_high: int


@inlined
def _penalty_at(state: Walk, entry: int) -> float:
    knot = int(state.knot_position[entry])
    past = state.knot_position[entry] - knot
    return float(state.penalty[knot] + past * (state.penalty[knot + 1] - state.penalty[knot]))


@inlined
def penalise(state: Walk, entry: int) -> None:
    knot = int(state.knot_position[entry])
    past = state.knot_position[entry] - knot
    state.penalty[knot] += state.fill_factor * (1 - past)
    state.penalty[knot + 1] += state.fill_factor * past


@inlined
def follow(state: Walk, count: int, entry: int) -> None:
    """Note the ends and the milestones that a configuration passes."""
    end = int(count >= state.high_end) - int(count <= state.low_end)
    if end != 0 and end != state.track[LAST_END]:
        state.track[CROSSINGS] += state.track[LAST_END] != 0
        state.track[LAST_END] = end
    distance = count - state.track[MILESTONE]
    if abs(distance) >= state.stride:
        state.travel[entry] += float(distance) ** 2
        state.track[MILESTONE] = count


@inlined
def entry_of(state: Walk, count: int) -> int:
    return min(max(count - state.first_count, 0), state.last_entry)


@inlined
def log_ratio_of(state: Walk, count: int, change: int) -> float:
    """ln of the weight of count + change over the weight of count."""
    entry, new_entry = entry_of(state, count), entry_of(state, count + change)
    log_ratio = float(state.log_weight[new_entry] - state.log_weight[entry])
    if state.fill_factor > 0:
        log_ratio += _penalty_at(state, entry) - _penalty_at(state, new_entry)
    return log_ratio
