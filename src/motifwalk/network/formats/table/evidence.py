"""What the values of a table's columns are like, and what two columns have in common."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from motifwalk.network.formats.table.labels import MISSING, is_number

Pair = tuple[int, int]  # of columns

_WHOLE = re.compile(r"-?\d{1,29}")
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
        self._numbers: dict[int, list[int]] = {}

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

    def shape(self, columns: Pair) -> list[int]:
        """The edges with their labels numbered, which is the same for ids as for names."""
        index: dict[str, int] = {}
        rows = zip(*map(self.column, columns), strict=True)
        return [index.setdefault(label, len(index)) for row in rows for label in row]

    def is_simple(self, pair: Pair) -> bool:
        """Whether the two columns, as edges, would have no loop and no repeat."""
        rows = zip(*map(self.column, pair), strict=True)
        return len({(tail, head) for tail, head in rows if tail != head}) == self.size

    def chance_repeats(self, pair: Pair) -> float:
        """How many pairs of rows would be alike, if the two columns were independent."""
        one, other = (sum(math.comb(n, 2) for n in self.counts(each).values()) for each in pair)
        return one * other / math.comb(self.size, 2)

    def numbers(self, column: int) -> list[int]:
        """The values in rising order, if they are all whole numbers."""
        if column not in self._numbers:
            values = self.counts(column)
            is_whole = all(map(_WHOLE.fullmatch, values))
            self._numbers[column] = sorted(map(int, values)) if is_whole else []
        return self._numbers[column]

    def _steps(self, column: int) -> list[int]:
        """The differences from row to row, in a column of whole numbers."""
        cells = self.column(column)
        if not all(map(_WHOLE.fullmatch, cells)):
            return []
        return [int(later) - int(earlier) for earlier, later in pairwise(cells)]

    def counts_rows(self, column: int) -> bool:
        steps = set(self._steps(column))
        return len(steps) == 1 and min(steps) > 0

    def never_falls(self, column: int) -> bool:
        return min(self._steps(column), default=-1) >= 0

    def differences(self, pair: Pair) -> list[int]:
        """The second column less the first in each row, if both hold whole numbers."""
        if not all(self.complete(column) and self.numbers(column) for column in pair):
            return []
        return [int(last) - int(first) for first, last in zip(*map(self.column, pair), strict=True)]
