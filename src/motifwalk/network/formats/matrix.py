"""Adjacency and incidence matrices as text. Row i and column j is an edge from i to j."""

from itertools import chain, islice

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.adjacency import Entries, GapError, from_unnamed, numbers
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table import grid as shapes
from motifwalk.network.formats.table.grid import Grid, all_values, entry
from motifwalk.network.formats.table.header import filled
from motifwalk.network.formats.table.headings import usual_columns
from motifwalk.network.formats.table.rows import TITLE_ROWS, Row, rows
from motifwalk.network.limits import check_size
from motifwalk.network.named_matrix import from_named
from motifwalk.network.options import GIVE_EDGES, GIVE_HEADER, GIVE_INCIDENCE, Options
from motifwalk.network.raw import RawNetwork

_FIRST_ROWS = 200


def _entries(source: Source, grid: Grid) -> Entries:
    pairs, values, edges = [], [], 0
    for tail, (number, cells) in enumerate(grid.body):
        known = {cell: entry(cell) for cell in dict.fromkeys(cells)}
        if bad := [cell for cell, value in known.items() if value is None]:
            raise source.error(number, f"the matrix's entry {shown(bad[0])} is not a number")
        row = np.array([known[cell] for cell in cells])
        heads = np.flatnonzero(row)
        check_size(source.place(number), edges=(edges := edges + len(heads)))
        pairs.append(np.column_stack([np.full(len(heads), tail), heads]))
        values.append(row[heads])
    return np.concatenate(pairs), np.concatenate(values)


def _from_grid(source: Source, grid: Grid, line: int, options: Options) -> RawNetwork:
    first = grid.body[0][1]
    counted = first[1:] == numbers(len(first) - 1) or first == numbers(len(first))
    if options.header is None and len(first) > 2 and counted and not grid.column_names:
        raise source.error(line, f"the first row may be node numbers or weights; {GIVE_HEADER}")
    entries, tails, heads = _entries(source, grid), grid.row_names, grid.column_names
    if len(grid.body) == len(first) and options.format != "incidence" and not options.bipartite:
        tails, heads = tails or heads, heads or tails
    height, width = numbers(len(grid.body)), numbers(len(first))
    try:
        if tails is None and heads is None:
            return from_unnamed(entries, height, width, options)
        return from_named(entries, tails or height, heads or width, options, may_be_cut=True)
    except GapError as gap:
        number, cells = grid.body[gap.row]
        cell = next(filter(shapes.is_gap, cells))
        cause = f"the matrix's entry {shown(cell)} is not a number"
        raise source.error(number, f"{cause}, nor in a row and a column of one name") from None
    except InputError as error:
        raise source.error(line, str(error)) from None


def _is_title(cells: list[str], width: int) -> bool:
    return not all_values(cells) and (filled(cells) == 1 or len(cells) not in (width - 1, width))


def _trimmed(table: list[Row]) -> list[Row]:
    """Without the empty columns that a spreadsheet leaves on the right."""
    while all(len(cells) > 1 and not cells[-1] for _, cells in table):
        table = [(number, cells[:-1]) for number, cells in table]
    return table


def _misshapen(source: Source, table: list[Row], insisted: bool) -> InputError:
    odd = next((row for row in table[1:] if len(row[1]) != len(table[1][1])), None)
    words = [(n, cell) for n, cells in table[1:] for cell in cells[1:] if entry(cell) is None]
    cause = "this is not a square matrix of numbers"
    if words and not odd:
        odd = words[0][0], []
        cause += f": it has the entry {shown(words[0][1])}"
    elif odd:
        cause += f": this row has {len(odd[1])} cells, and others {len(table[1][1])}"
    elif not insisted:
        cause += ", though it looks like a matrix"
    ways = [GIVE_INCIDENCE] * (not odd) + [f"{GIVE_EDGES}, or else --columns"] * (not insisted)
    return source.error((odd or table[0])[0], "; ".join([cause, *ways]))


def read_matrix(source: Source, mark: str, options: Options) -> RawNetwork | None:
    """The file's matrix, or None if it is an edge list."""
    remaining, insisted = rows(source, mark), bool(options.format)
    top = list(islice(remaining, TITLE_ROWS))
    if not top:
        return None
    # One row more than a square of this width can have is enough to rule it out.
    top += islice(remaining, max(max(len(cells) for _, cells in top) + 2, _FIRST_ROWS))
    table, title = _trimmed(top), 0
    while title < len(table) - 1 and _is_title(table[title][1], len(table[-1][1])):
        title += 1
    table, line = table[title:], table[title][0]
    grid = None if options.format == "incidence" else shapes.square(table, options.header)
    named = shapes.is_named_rectangle(table, options.header)
    if not insisted and not (grid and grid.has_one_set_of_names):
        headed = any(usual_columns(cells) for _, cells in top[:TITLE_ROWS])
        if headed or shapes.has_edge_headings(source, table, mark, named):
            return None
    if grid is None or not (insisted or shapes.is_adjacency(source, grid, line, options)):
        if not (insisted or named or shapes.looks_like_a_matrix(table)):
            return None
        even = len({len(cells) for _, cells in table[1:]}) < 2
        if not even or not (named or options.format == "incidence" or options.bipartite):
            raise _misshapen(source, table, insisted)
        whole = _trimmed(list(chain(top, remaining)))[title:]
        grid = shapes.rectangle(source, whole, options.header)
    if title:
        source.note(f"skipped the title {shown(' '.join(top[0][1]).strip())}", top[0][0])
    return _from_grid(source, grid, line, options)
