"""Whether a table has the shape of a matrix, and where its names stand."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from motifwalk.network.formats.source.text import Source
from motifwalk.network.formats.table.evidence import Evidence
from motifwalk.network.formats.table.header import comment_cells, filled
from motifwalk.network.formats.table.headings import is_property, paired_columns
from motifwalk.network.formats.table.labels import MISSING, is_number
from motifwalk.network.formats.table.rows import Row
from motifwalk.network.options import GIVE_FORMAT, GIVE_INCIDENCE, Options

_WIDEST_EDGE_LIST = 3  # that is usual: two labels and a weight
_WIDE = 8
_WORDS = {"": 0.0, "false": 0.0, "true": 1.0} | {
    word.lower(): math.nan for word in (*MISSING, "-nan", "--", "—", "–", ".")
}


@dataclass
class Grid:
    body: list[Row]  # without the names
    row_names: list[str] | None
    column_names: list[str] | None

    @property
    def has_one_set_of_names(self) -> bool:
        names = self.row_names or []
        return len(names) > 1 and sorted(names) == sorted(self.column_names or [])


def entry(cell: str) -> float | None:
    """NaN for a missing value, and None for what is no entry of a matrix."""
    return float(cell.replace(",", ".")) if is_number(cell) else _WORDS.get(cell.lower())


def is_gap(cell: str) -> bool:
    return math.isnan(entry(cell) or 0)


def all_values(cells: Iterable[str]) -> bool:
    return all(entry(cell) is not None for cell in set(cells))


def _share_of_zeros(cells: Sequence[str]) -> float:
    zeros = {cell for cell in set(cells) if entry(cell) == 0}
    return sum(cell in zeros for cell in cells) / max(len(cells), 1)


def _starts_with_names(table: list[Row]) -> bool:
    """For as many rows as columns. A corner is empty or NA, but so is a diagonal."""
    first = table[0][1]
    if not all_values(first):
        return True
    hollow = all(not cells[n] or is_gap(cells[n]) for n, (_, cells) in enumerate(table))
    if is_gap(first[0]):
        return not hollow
    return not first[0] and not (hollow and len(set(first)) < len(first))


def square(table: list[Row], header: bool | None) -> Grid | None:
    """The table as a square with any names beside and above it, if it has that shape."""
    first, width = table[0][1], len(table[-1][1])
    if any(len(cells) != width for _, cells in table[1:]) or len(first) not in (width - 1, width):
        return None
    named_columns = header
    if header is None:
        named_columns = (
            len(table) == width + 1
            or len(first) == width - 1
            or (not first[0] and len(set(first)) == len(first) > _WIDEST_EDGE_LIST)
            or (len(table) == width and _starts_with_names(table))
        )
    body = table[1:] if named_columns else table
    size = len(body)
    if not size or width - size not in (0, 1) or len(first) not in (size, width):
        return None
    grid = Grid(
        [(number, cells[-size:]) for number, cells in body],
        [cells[0] for _, cells in body] if width > size else None,
        first[-size:] if named_columns else None,
    )
    # A rectangle that is one row or column short of a square has no such names.
    for names in (grid.row_names, grid.column_names) if width > _WIDEST_EDGE_LIST else ():
        if names and len(set(names)) < size and all_values(names):
            return None
    beside = [cells[0] for _, cells in body]
    unheaded = named_columns and (not first[0] or not any(map(is_number, beside)))
    return None if width == size > 2 and unheaded and len(set(beside)) == size else grid


def is_adjacency(source: Source, grid: Grid, line: int, options: Options) -> bool:
    """Whether a square table is a matrix and not an edge list. Raises if it could be either."""
    cells = [row for _, row in grid.body]
    names, size = grid.row_names, len(cells)
    if size < 2 or grid.has_one_set_of_names:
        return size > 1
    words = set().union(*cells)
    if not all_values(words):
        return False
    gaps = set(filter(is_gap, words))
    binary = {entry(word) for word in words - gaps} <= {0, 1}
    hollow = all(row[n] in gaps or not entry(row[n]) for n, row in enumerate(cells))
    symmetric = cells == [list(column) for column in zip(*cells, strict=True)]
    typical = binary or (size > 2 and (hollow or symmetric))
    narrow = size + bool(names) <= _WIDEST_EDGE_LIST
    if not typical and (narrow or gaps):
        return False
    if names and grid.column_names and (typical or not all_values(names)):
        return True  # the names will tell which kind of matrix
    if not narrow and (typical or options.bipartite) and not names:
        return True
    raise source.error(
        line, f"this may be an adjacency matrix or an edge list; {GIVE_FORMAT}; {GIVE_INCIDENCE}"
    )


def has_edge_headings(source: Source, table: list[Row], mark: str, named: bool) -> bool:
    """Whether two headings, in the first row or a comment, stand above what could be labels.

    A `named` rectangle may have columns such as u and v, so only familiar headings count there.
    """
    body = [cells for _, cells in table[1:]]
    width = max(map(len, body), default=0)
    comments = [cells for _, cells in comment_cells(source, table, mark) if len(cells) == width]
    for headings in (table[0][1], *comments):
        for ends in paired_columns(headings):
            below = [cells[n] for cells in body for n in ends.columns if n < len(cells)]
            if (
                (ends.familiar or not named)
                and len(set(below)) > 2
                and _share_of_zeros(below) < 0.25
            ):
                return True
    return False


def is_named_rectangle(table: list[Row], header: bool | None) -> bool:
    """Whether names stand above and beside numbers, of which many are 0."""
    first, body = table[0][1], [cells for _, cells in table[1:]]
    if len(body) < 2 or (header is not None and not header):
        return False
    width, beside = len(body[0]), [cells[0] for cells in body]
    entries = [cell for cells in body for cell in cells[1:]]
    if width < 3 or len(first) not in (width - 1, width) or not all_values(entries):
        return False
    cornered = len(first) < width or not first[0]
    above = first[1 - width :]
    if len(set(beside)) < len(beside) or len(set(above)) < len(above):
        return False
    if (all_values(above) and not cornered) or 2 * sum(map(is_property, above)) >= len(above):
        return False
    zeros = _share_of_zeros(entries)
    if all_values(beside):  # pandas numbers the rows of an edge list too
        return width > _WIDEST_EDGE_LIST and zeros > 0.4
    return zeros > 0.1 or cornered


def _starts_with_edges(body: list[list[str]]) -> bool:
    """Whether the first two columns are plainly edges, however many zeros follow them."""
    evidence = Evidence(body)
    ends, later = evidence.overlap(0, 1), range(2, evidence.width)
    flags = all(evidence.counts(column).keys() <= {"-1", "0", "1"} for column in later)
    return (
        ends.shared > 3
        and (flags or ends.chance > 3)
        and len(evidence.counts(0)) < evidence.size  # a matrix's rows have a name each
        and evidence.is_simple((0, 1))
        and all(evidence.overlap(1, column).share < ends.share for column in later)
    )


def looks_like_a_matrix(table: list[Row]) -> bool:
    """Whether the first two columns would be no edge list."""
    body = [cells for _, cells in table[1:]]
    entries = [cell for cells in body for cell in cells[1:]]
    width = max(map(len, body), default=0)
    values = {cell: entry(cell) for cell in set(entries)}
    zeros = sum(values[cell] == 0 for cell in entries)
    numeric = {cell for cell in values if cell and values[cell] is not None and not is_gap(cell)}
    numbers = sum(cell in numeric for cell in entries)
    wide = width >= _WIDE and numbers > 0.9 * filled(entries) and not entries.count("")
    sparse = width > _WIDEST_EDGE_LIST and 3 * zeros > len(entries) + entries.count("") * 3
    if sparse and width < _WIDE and _starts_with_edges(body):
        return False
    binary = len(body) > 2 and width > _WIDEST_EDGE_LIST and values.keys() <= {"0", "1"}
    # Names that the first two columns share are those of edges, whatever follows them.
    tails, heads = ({cells[n] for cells in body if len(cells) > n} for n in (0, 1))
    return (wide or sparse or binary) and all_values(tails & heads)


def rectangle(source: Source, table: list[Row], header: bool | None) -> Grid:
    first, width = table[0][1], len(table[-1][1])
    cornered = len(first) == width - 1 or (not first[0] and len(set(first)) == len(first))
    if header is None:
        header = cornered or not all_values(first[1:])
    body = table[1:] if header else table
    for number, cells in table:
        if len(cells) != width and not (header and cells is first and len(cells) == width - 1):
            raise source.error(number, f"this row has {len(cells)} cells, and others {width}")
    beside = [cells[0] for _, cells in body]
    distinct = len(set(beside)) == len(beside) > 3
    named = (header and (cornered or distinct)) or not all_values(beside)
    if not body or width == named:
        raise source.error(table[0][0], "the matrix has names, but no entries")
    return Grid(
        [(number, cells[named:]) for number, cells in body],
        beside if named else None,
        first[named - width :] if header else None,
    )
