"""What a table's values say about which two columns are its edges.

The two ends of an edge share many labels, and yet are seldom equal in one row. A time, an id or a
weight shares few values with the nodes, or else equals one as often as chance has it.
"""

import math
import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from motifwalk.network.formats.table.labels import ARROWS, MISSING, is_number

_WIDEST = 24
_FEWEST_ROWS = 4
_WIDEST_GAP = 3  # between the numbers of two sides, since a node may have no edge
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}\b|\d\d?/\d\d?/\d\d\b|\d\d?:\d\d(:|$)")
_FRACTION = re.compile(r"[-+]?\d*[.,]\d*[1-9]\d*([eE][-+]?\d+)?")


@dataclass
class Overlap:
    shared: int  # labels in both columns
    share: float  # of the labels in either
    loops: int  # rows with one label in both
    chance: float  # the loops expected of independent columns

    @property
    def avoids_loops(self) -> bool:
        return 4 * self.loops <= self.chance


class Evidence:
    def __init__(self, rows: Sequence[Sequence[str]]) -> None:
        """The rows should be spread over the whole table."""
        self.rows, self.size = rows, len(rows)
        self.width = max(map(len, rows), default=0)
        self._counts: dict[int, Counter[str]] = {}

    def column(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def counts(self, column: int) -> Counter[str]:
        if column not in self._counts:
            cells = self.column(column)
            self._counts[column] = Counter(cell for cell in cells if cell and cell not in MISSING)
        return self._counts[column]

    def complete(self, column: int) -> bool:
        return self.counts(column).total() == self.size

    def numeric(self, column: int) -> bool:
        return all(map(is_number, self.counts(column)))

    def _mostly(self, column: int, pattern: re.Pattern[str], whole: bool) -> bool:
        values, match = self.counts(column), pattern.fullmatch if whole else pattern.match
        return 2 * sum(bool(match(value)) for value in values) > len(values)

    def could_be_labels(self, column: int) -> bool:
        return (
            2 * self.counts(column).total() > self.size
            and not self._mostly(column, _FRACTION, whole=True)
            and not self._mostly(column, _DATE, whole=False)
        )

    def overlap(self, one: int, other: int) -> Overlap:
        first, second = self.counts(one), self.counts(other)
        shared = first.keys() & second.keys()
        rows = zip(self.column(one), self.column(other), strict=True) if shared else ()
        return Overlap(
            len(shared),
            len(shared) / max(len(first) + len(second) - len(shared), 1),
            sum(tail == head and tail in shared for tail, head in rows),
            sum(first[label] * second[label] for label in shared) / max(self.size, 1),
        )

    def shape(self, columns: tuple[int, int]) -> list[int]:
        """The edges with their labels numbered, which is the same for ids as for names."""
        index: dict[str, int] = {}
        rows = zip(*map(self.column, columns), strict=True)
        return [index.setdefault(label, len(index)) for row in rows for label in row]

    def is_simple(self, pair: tuple[int, int]) -> bool:
        """Whether the two columns, as edges, would have no loop and no repeat."""
        rows = zip(*map(self.column, pair), strict=True)
        return len({(tail, head) for tail, head in rows if tail != head}) == self.size

    def _chance_repeats(self, pair: tuple[int, int]) -> float:
        """How many pairs of rows would be alike, if the two columns were independent."""
        one, other = (sum(math.comb(n, 2) for n in self.counts(each).values()) for each in pair)
        return one * other / math.comb(self.size, 2)

    def _numbers(self, column: int) -> list[int]:
        """The values in rising order, if they are all whole numbers."""
        values = self.counts(column)
        whole = all(value.isdecimal() and len(value) < 30 for value in values)
        return sorted(map(int, values)) if whole else []

    def _numbers_two_sides(self, pair: tuple[int, int], later: int) -> bool:
        """Whether one end's numbers go on where the other's stop, and `later` is no end.

        The two sides of a network share no label, so any weight shares more with one of them.
        """
        tails, heads = map(self._numbers, pair)
        low, high = sorted((tails, heads))
        recur = all(1 < len(side) < self.size for side in (low, high))
        if not recur or self.size < 2 * _FEWEST_ROWS:
            return False
        filled = 4 * (len(low) + len(high)) > 3 * (high[-1] - low[0])
        values = self._numbers(later)
        beyond = sum(not heads[0] <= value <= heads[-1] for value in values)
        if not (0 < high[0] - low[-1] <= _WIDEST_GAP and filled and beyond > 1):
            return False
        if min(len(low), len(high)) >= 2 * _FEWEST_ROWS:
            return True
        # A few small weights in front may end by chance where the tails start. But they would
        # come twice with some tail, unless they rank its edges and so come once with each.
        ranks = len(low) * len(high) == self.size
        telling = self._chance_repeats(pair) > 2 and not ranks
        telling |= sum(value > high[-1] for value in values) > 2  # too large for the nodes
        return self.is_simple(pair) and (telling or not self.is_simple((pair[1], later)))

    def _steps(self, column: int) -> list[int]:
        """The differences from row to row, in a column of whole numbers."""
        cells = self.column(column)
        if not all(cell.isdecimal() and len(cell) < 30 for cell in cells):
            return []
        return [int(later) - int(earlier) for earlier, later in pairwise(cells)]

    def counts_rows(self, column: int) -> bool:
        steps = set(self._steps(column))
        return len(steps) == 1 and min(steps) > 0

    def _is_clock(self, column: int) -> bool:
        """Whether it rises in ticks of several units, or in seconds since 1970."""
        steps = self._steps(column)
        if not steps or min(steps) < 0 or len(self.counts(column)) < 2 * _FEWEST_ROWS:
            return False
        return math.gcd(*steps) > 1 or bool(re.fullmatch(r"1\d{9}(\d{3})?", self.rows[0][column]))

    def _rival(self, pair: tuple[int, int], others: list[int]) -> tuple[int, int] | None:
        """Two other columns that look more like the ends of an edge than the pair does."""
        own, rivals = self.overlap(*pair), []
        scattered = any(len(self.counts(column)) > 0.8 * self.size for column in pair)
        others = [column for column in others if not self.counts_rows(column)]
        for rival in combinations(sorted([*filter(self.could_be_labels, pair), *others]), 2):
            if set(rival) == set(pair):
                continue
            if rival[0] == pair[1] and not own.shared and self._numbers_two_sides(pair, rival[1]):
                continue
            found, touches = self.overlap(*rival), bool(set(rival) & set(pair))
            plenty = found.shared > 7 and found.share > 0.5 and 2 * found.loops < self.size
            # Few rows avoid loops by chance, so the pair must then have nothing to show.
            avoids = found.avoids_loops and found.shared > 1
            if found.chance < 3:
                avoids &= not (own.shared and own.avoids_loops)
            if pair[0] in rival and found.chance < 7:  # seldom does a weight stand between the ends
                avoids &= plenty and own.share < 0.1
            # Two weights share their values too, but nodes come back in row after row.
            if not touches and (own.share > 0.1 or not (scattered or found.chance > 6)):
                continue
            if (
                (plenty and own.share < 0.02 and pair[0] not in rival and (touches or scattered))
                or (avoids and found.share > 1.3 * own.share)
                or (avoids and not own.avoids_loops and found.share > own.share)
            ):
                rivals.append((found.avoids_loops, found.share, rival))
        return max(rivals, key=lambda each: each[:2])[2] if rivals else None

    def doubt(
        self, pair: tuple[int, int], two_sided: bool, ignored: Container[int] = ()
    ) -> str | None:
        """Why the pair may not be the edge, if the table has columns after it."""
        later = range(max(pair) + 1, min(self.width, _WIDEST))
        others = [
            column for column in later if column not in ignored and self.could_be_labels(column)
        ]
        if not others or self.size < 2:
            return None
        (first, second), third = pair, others[0]
        if self.counts(second).keys() & ARROWS:
            return "arrows would be read as nodes"
        apart = not self.overlap(*pair).shared
        if len(others) > 1 and all(map(self._is_clock, pair)):
            return "the first two columns look like times"
        for column in pair if apart else ():
            if not self.could_be_labels(column) or self._is_clock(column):
                return f"the {_ordinal(column)} column looks like a time or a weight"
        words = not self.numeric(second) and not self.numeric(third)
        if apart and words and self.overlap(first, third).shared:
            return f"the {_ordinal(second)} column looks like the kind of each edge"
        if self.size < _FEWEST_ROWS:
            linked = apart and words and self.overlap(second, third).shared
            return f"the {_ordinal(first)} column shares no label with the next" if linked else None
        varied = len(self.counts(third)) > 1
        from_start = self.rows[0][first] in ("0", "1") and self.overlap(second, third).shared
        if self.counts_rows(first) and varied and (apart or from_start):
            return f"the {_ordinal(first)} column looks like row numbers"
        if not two_sided and (rival := self._rival(pair, others)):
            return f"the columns {rival[0] + 1},{rival[1] + 1} look more like the ends of an edge"
        if apart and varied and self.size >= 2 * _FEWEST_ROWS:
            if len(self.counts(first)) == self.size:
                return f"no value of the {_ordinal(first)} column occurs twice, as if it were an id"
            if words and self.numeric(first) and len(self.counts(third)) > 3:
                return f"the {_ordinal(first)} column has numbers, and the next two have names"
            if len(self.counts(second)) < 4 < len(self.counts(third)) and words:
                return f"the {_ordinal(second)} column looks like the kind of each edge"
        return None


def _ordinal(column: int) -> str:
    return ("first", "second", "third")[column]
