"""Adjacency matrices. The entry in row i and column j is an edge from i to j."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from motifwalk.network.adjacency import from_entries
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.header import filled
from motifwalk.network.formats.table.headings import edge_columns
from motifwalk.network.formats.table.labels import is_number
from motifwalk.network.formats.table.rows import TITLE_ROWS, Row, rows
from motifwalk.network.limits import check_size
from motifwalk.network.options import GIVE_EDGES, GIVE_FORMAT, GIVE_HEADER, Options
from motifwalk.network.raw import RawNetwork

_WIDEST_EDGE_LIST = 3  # that is usual: two labels and a weight
_WIDE = 8
_TRUTH = {"": 0.0, "false": 0.0, "true": 1.0}


@dataclass
class _Table:
    body: list[Row]  # without the names
    row_names: list[str] | None
    column_names: list[str] | None


def _value(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if is_number(cell) else _TRUTH.get(cell.lower())


def _all_values(cells: Sequence[str]) -> bool:
    return all(_value(cell) is not None for cell in set(cells))


def _square(table: list[Row], header: bool | None) -> _Table | None:
    """The table as a square with any names beside and above it, if it has that shape."""
    first, width = table[0][1], len(table[-1][1])
    if any(len(cells) != width for _, cells in table[1:]):
        return None
    named_columns = header
    if header is None:
        named_columns = (
            len(table) == width + 1
            or len(first) == width - 1
            or (len(table) == width and (not first[0] or not _all_values(first)))
        )
    body = table[1:] if named_columns else table
    size = len(body)
    if not size or width - size not in (0, 1) or len(first) not in (size, width):
        return None
    return _Table(
        [(number, cells[-size:]) for number, cells in body],
        [cells[0] for _, cells in body] if width > size else None,
        first[-size:] if named_columns else None,
    )


def _is_matrix(source: Source, table: _Table, line: int) -> bool:
    """Whether a square table is a matrix and not an edge list. Raises if it could be either."""
    cells = [row for _, row in table.body]
    names, size = table.row_names, len(cells)
    if size < 2 or edge_columns(table.column_names or []):
        return False
    if names and sorted(names) == sorted(table.column_names or []):
        return True
    values = {_value(cell) for cell in set().union(*cells)}
    if None in values:
        return False
    hollow = all(not _value(row[position]) for position, row in enumerate(cells))
    symmetric = cells == [list(column) for column in zip(*cells, strict=True)]
    typical = values <= {0, 1} or (size > 2 and (hollow or symmetric))
    if size + bool(names) <= _WIDEST_EDGE_LIST and not typical:
        return False
    if size + bool(names) > _WIDEST_EDGE_LIST and typical and not names:
        return True
    doubt = (
        "this may be an adjacency matrix, but its rows and columns have different names"
        if names and table.column_names
        else "this may be an adjacency matrix or an edge list"
    )
    raise source.error(line, f"{doubt}; {GIVE_FORMAT}")


def _refuse_misshapen(source: Source, table: list[Row], insisted: bool) -> None:
    """Raise for what is meant as a matrix but is none. Its first columns are no edge list."""
    body = [cells for _, cells in table[1:]]
    entries = [cell for cells in body for cell in cells[1:]]
    width = max(map(len, body), default=0)
    if not insisted:
        zeros = sum(not _value(cell) for cell in entries if _value(cell) is not None)
        numbers = sum(_value(cell) is not None for cell in entries if cell)
        wide = width >= _WIDE and numbers > 0.9 * filled(entries) and not entries.count("")
        sparse = width > _WIDEST_EDGE_LIST and 3 * zeros > len(entries) + entries.count("") * 3
        binary = len(body) > 2 and width > _WIDEST_EDGE_LIST and set(entries) <= {"0", "1"}
        if not (wide or sparse or binary):
            return
    odd = next((row for row in table[1:] if len(row[1]) != len(table[1][1])), table[0])
    raise source.error(
        odd[0],
        "this is not a square matrix of numbers with rows of one length"
        + ("" if insisted else f", though it looks like a matrix; {GIVE_EDGES}"),
    )


def _from_table(source: Source, table: _Table, line: int, directed: bool | None) -> RawNetwork:
    size = len(table.body)
    nodes = table.row_names or table.column_names or [str(n) for n in range(1, size + 1)]
    position = {label: number for number, label in enumerate(nodes)}
    if len(position) < size or "" in position:
        raise source.error(line, "the matrix's names must all be different, and none empty")
    columns = np.arange(size)
    if table.column_names and sorted(table.column_names) == sorted(nodes):
        columns = np.array([position[label] for label in table.column_names])
    elif table.column_names:
        source.note("the columns' names were dropped, and the rows' names used in order", line)
    pairs, values, edges = [], [], 0
    for tail, (number, cells) in enumerate(table.body):
        known = {cell: _value(cell) for cell in dict.fromkeys(cells)}
        if bad := [cell for cell, value in known.items() if value is None]:
            raise source.error(number, f"the matrix's entry {shown(bad[0])} is not a number")
        row = np.array([known[cell] for cell in cells])
        heads = np.flatnonzero(row)
        check_size(source.place(number), edges=(edges := edges + len(heads)))
        pairs.append(np.column_stack([np.full(len(heads), tail), columns[heads]]))
        values.append(row[heads])
    return from_entries(nodes, np.concatenate(pairs), np.concatenate(values), directed)


def read_matrix(
    source: Source, mark: str, options: Options, directed: bool | None
) -> RawNetwork | None:
    """The file's matrix, or None if it is an edge list."""
    remaining, insisted = rows(source, mark), options.format == "matrix"
    table = list(islice(remaining, TITLE_ROWS))
    if not table or (not insisted and any(edge_columns(cells) for _, cells in table)):
        return None
    # One row more than a matrix of this width can have is enough to rule it out.
    table += islice(remaining, max(len(cells) for _, cells in table) + 2)
    while all(len(cells) > 1 and not cells[-1] for _, cells in table):
        table = [(number, cells[:-1]) for number, cells in table]
    title = 0
    while title < len(table) - 1 and _is_title(table[title][1], len(table[-1][1])):
        title += 1
    line = table[title][0]
    square = _square(table[title:], options.header)
    if square is None or not (insisted or _is_matrix(source, square, line)):
        _refuse_misshapen(source, table[title:], insisted)
        return None
    first = square.body[0][1]
    counting = [str(n) for n in range(1, len(first))]
    if options.header is None and len(first) > 2 and first[1:] == counting:
        raise source.error(line, f"the first row may be node numbers or weights; {GIVE_HEADER}")
    if title:
        source.note(f"skipped the title {shown(' '.join(table[0][1]).strip())}", table[0][0])
    return _from_table(source, square, line, directed)


def _is_title(cells: list[str], width: int) -> bool:
    return not _all_values(cells) and (filled(cells) == 1 or len(cells) not in (width - 1, width))
