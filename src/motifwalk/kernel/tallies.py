"""What a walk tallies as it goes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import behind_branch, inlined, rarely

# The entries of `Counts.track`, which travels with a configuration.
COUNT = 0
LAST_END = 1  # -1 after the low end of the range, 1 after the high end, 0 before either
CROSSINGS = 2  # journeys from one end to the other
MILESTONE = 3  # the count when it last got `stride` away from the milestone before
RENEWED = 4  # whether it has been back in the null's bulk, and so has forgotten its start
TRACK_SIZE = 5

# The columns of the moves' tallies, which have a row for each kind of move.
JUDGED, ACCEPTED, CHANGED, SQUARED_CHANGE = range(4)
MOVE_COLUMNS = 4

NEVER = 1 << 62


class Counts(NamedTuple):
    """What a walk tallies by count. Entry i belongs to the count `first_count` + i.

    Counts beyond the tables share the first or the last entry.
    """

    histogram: NDArray[np.int64]
    arrivals: NDArray[np.float64]  # steps that came from another count
    jumps: NDArray[np.float64]  # squared changes of the count
    travel: NDArray[np.float64]  # squared distances between milestones
    longest: NDArray[np.int64]  # of those distances, as its one entry
    track: NDArray[np.int64]
    first_count: int
    last_entry: int
    low_end: int = -1
    high_end: int = NEVER
    stride: int = NEVER
    watched_low: int = 0
    watched_high: int = -1


def new_track(count: int) -> NDArray[np.int64]:
    track = np.zeros(TRACK_SIZE, dtype=np.int64)
    track[[COUNT, MILESTONE]] = count
    return track


def new_counts(track: NDArray[np.int64], first_count: int = 0, size: int = 1) -> Counts:
    """For a walk of which only the histogram is wanted, or nothing."""
    histogram, unused = np.zeros(size, dtype=np.int64), np.zeros(size)
    longest = np.zeros(1, dtype=np.int64)
    return Counts(histogram, unused, unused, unused, longest, track, first_count, size - 1)


@inlined
def entry_of(count: int, first_count: int, last_entry: int) -> int:
    entry = count - first_count
    if rarely(np.uint64(entry) > np.uint64(last_entry)):
        # With a branch, the usual entry's weight can be read without waiting for the comparison.
        return int(behind_branch(last_entry * (entry > 0)))
    return entry


@inlined
def follow(counts: Counts, count: int, entry: int) -> None:
    """Note the ends and the milestones that a configuration passes."""
    end = int(count >= counts.high_end) - int(count <= counts.low_end)
    if end != 0 and end != counts.track[LAST_END]:
        counts.track[CROSSINGS] += counts.track[LAST_END] != 0
        counts.track[LAST_END] = end
    distance = count - counts.track[MILESTONE]
    if abs(distance) >= counts.stride:
        counts.travel[entry] += distance * distance
        counts.longest[0] = max(counts.longest[0], abs(distance))
        counts.track[MILESTONE] = count


@inlined
def quiet_range(counts: Counts, count: int) -> tuple[int, int]:
    """The first count and the number of counts around this one at which there is nothing to note.

    They pass no end and no milestone, and are all watched or all not.
    """
    milestone = int(counts.track[MILESTONE])
    low, stop = milestone - counts.stride + 1, milestone + counts.stride
    ends = counts.low_end + 1, counts.high_end
    for border in (ends[0], ends[1], counts.watched_low, counts.watched_high + 1):
        low, stop = (max(low, border), stop) if border <= count else (low, min(stop, border))
    return low, stop - low
