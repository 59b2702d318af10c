"""Where the edges of a table begin, and which columns hold them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.headings import edge_columns
from motifwalk.network.formats.table.labels import is_number
from motifwalk.network.formats.table.rows import TITLE_ROWS, Row
from motifwalk.network.options import GIVE_HEADER


@dataclass
class Header:
    rows: int = 0  # above the first edge, with any title
    names: list[str] = field(default_factory=list)
    columns: tuple[int, int] = (0, 1)
    named: bool = False  # whether the headings say which columns are the edge


def filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _numbered(cells: list[str]) -> bool:
    return len(cells) > 1 and is_number(cells[0]) and is_number(cells[1])


def _text_above_numbers(top: list[Row]) -> int:
    """How many rows of text stand above edges whose labels are all numbers."""
    above = next((n for n, (_, cells) in enumerate(top[:TITLE_ROWS]) if _numbered(cells)), 0)
    text = [cell for _, cells in top[:above] for cell in cells[:2] if cell]
    plain = len(set(text)) == len(text) and not any(map(is_number, text))
    return above if plain and all(_numbered(cells) for _, cells in top[above:]) else 0


def _is_or_is_not(source: Source, row: Row, why: str) -> Exception:
    return source.error(
        row[0], f"{shown(' '.join(row[1]))} may be a header or an edge ({why}); {GIVE_HEADER}"
    )


def _named_header(source: Source, top: list[Row], mark: str, given: bool | None) -> Header | None:
    for above, (_, cells) in enumerate(top[:TITLE_ROWS]):
        columns, body = edge_columns(cells), top[above + 1 :]
        if not columns:
            continue
        title = [title_cells for _, title_cells in top[:above]]
        numbers = bool(body) and all(
            len(row) > max(columns) and all(is_number(row[column]) for column in columns)
            for _, row in body
        )
        labels = {cell for _, row in body if row != cells for cell in row if cell}
        if any(filled(row) > 1 and (_numbered(row) or row[0] in labels) for row in title):
            return None  # those rows are edges
        sure = numbers or (mark != " " and all(filled(row) < 2 for row in title))
        if not given and not (sure and labels.isdisjoint(cells[column] for column in columns)):
            raise _is_or_is_not(source, top[above], "these are usual names of columns")
        # R's write.table numbers the rows, in quotes, and gives that column no heading.
        if (
            all(len(row) == len(cells) + 1 and row[0].isdigit() for _, row in body)
            and body
            and f'\n"{body[0][1][0]}"{mark}' in source.text
            and len({row[0] for _, row in body}) == len(body)
        ):
            return Header(above + 1, ["", *cells], (columns[0] + 1, columns[1] + 1), named=True)
        return Header(above + 1, cells, columns, named=True)
    return None


def _title_rows(source: Source, top: list[Row], single: int) -> int:
    """The rows of a single cell at the top are a title, unless one may be part of an edge."""
    titles = ["".join(cells) for _, cells in top[:single]]
    labels = {cell for _, cells in top[single:] for cell in cells}
    if not titles or not all(
        (" " in title or title == "sep=") and labels.isdisjoint([title, *title.split()])
        for title in titles
    ):
        return 0
    source.note(f"skipped the title {shown(titles[0])}", top[0][0])
    return single


def find_header(source: Source, top: list[Row], mark: str, given: bool | None) -> Header:
    """Judge by the first rows. `check_first_edge` has the last word, once all are read."""
    if given is not None and not given:
        return Header()
    if header := _named_header(source, top, mark, given):
        if header.rows > 1:
            source.note(f"skipped the title {shown(' '.join(top[0][1]).strip())}", top[0][0])
        return header
    first = next((n for n, (_, cells) in enumerate(top[:TITLE_ROWS]) if filled(cells) > 1), 0)
    number, cells = top[first]
    body = [row for _, row in top[first + 1 :]]
    # pandas and R leave the heading of their row numbers empty.
    if len(cells) > 2 and not cells[0] and body and all(row[0].isdigit() for row in body):
        source.note("read as a header, with the edges in the second and third columns", number)
        return Header(first + 1, cells, (1, 2), named=True)
    rows = _text_above_numbers(top) or (first + 1 if given else 0)
    if not rows:
        return Header(_title_rows(source, top, first) if mark != " " else 0)
    number, cells = top[rows - 1]
    if not given or rows > 1:
        source.note(f"skipped {shown(' '.join(cells))} as a header, with all above it", number)
    return Header(rows, cells)


def stands_apart(first: Row, index: Mapping[str, int], pairs: NDArray[np.int32]) -> bool:
    """Whether no later edge has a label of the first."""
    return not np.isin(pairs[1:], [index[cell] for cell in first[1][:2]]).any()


def check_first_edge(
    source: Source, first: Row, mark: str, index: Mapping[str, int], pairs: NDArray[np.int32]
) -> None:
    """Refuse a first row that was read as an edge, if it could as well be a header."""
    if len(pairs) < 2:
        return
    number, cells = first
    recurs = [bool((pairs[1:] == index[cell]).any()) for cell in cells[:2]]
    fresh = {cell for cell, again in zip(cells[:2], recurs, strict=True) if not again}
    others_numbered = all(is_number(label) for label in index if label not in fresh)
    if not _numbered(cells) and others_numbered:
        raise _is_or_is_not(source, first, "all other labels are numbers")
    if not any(recurs) and not (_numbered(cells) and others_numbered):
        raise _is_or_is_not(source, first, "neither label occurs again")
    if others_numbered and cells[0].isdecimal() and len(cells[0]) < 12:
        edges = cells[2] if len(cells) == 3 and cells[0] == cells[1] else cells[1]
        nodes = len(index) - len(fresh)
        if edges == str(len(pairs) - 1) and nodes <= int(cells[0]):
            raise _is_or_is_not(source, first, "it fits the numbers of nodes and edges")
    if mark == "," and cells[:2] == ["0", "1"] and not all(recurs):
        source.note("read 0,1 as an edge; if pandas wrote it as headings, give --header", number)
