"""Where the edges of a table begin, and what its columns are headed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.columns import column_number, positions
from motifwalk.network.formats.table.evidence import Evidence, Pair
from motifwalk.network.formats.table.headings import is_noun, paired_columns, usual_columns
from motifwalk.network.formats.table.labels import MISSING, is_number
from motifwalk.network.formats.table.rows import TITLE_ROWS, Row, cells_of, comments_above
from motifwalk.network.options import GIVE_COLUMNS, GIVE_HEADER, Options, two_columns


@dataclass
class Header:
    rows: int = 0  # above the first edge, with any title
    names: list[str] = field(default_factory=list)
    named: bool = False  # whether the headings say which columns are the edge
    line: int = 0


def filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _ends(cells: list[str], columns: Pair) -> list[str]:
    return [cells[column] for column in columns if column < len(cells)]


def _numbered(cells: list[str], columns: Pair = (0, 1)) -> bool:
    return len(cells) > max(columns) and all(map(is_number, _ends(cells, columns)))


def _text_above_numbers(top: list[Row], columns: Pair) -> int:
    """How many rows of text stand above edges whose labels are all numbers."""
    numbered = [_numbered(cells, columns) for _, cells in top]
    above = numbered.index(True) if any(numbered[:TITLE_ROWS]) else 0
    text = [cell for _, cells in top[:above] for cell in _ends(cells, columns) if cell]
    plain = len(set(text)) == len(text) and not any(map(is_number, text))
    return above if plain and all(numbered[above:]) else 0


def _heads_numbers(cells: list[str], body: list[list[str]]) -> bool:
    """Whether the row is all new text, and some column below it is all numbers."""
    if len(body) < 3 or any(len(row) != len(cells) for row in body):
        return False
    if any(is_number(cell) or cell in MISSING or not cell for cell in cells):
        return False
    numbers = any(all(map(is_number, column)) for column in zip(*body, strict=True))
    return numbers and set(cells).isdisjoint(cell for row in body for cell in row)


def _like_labels(headings: list[str], labels: set[str]) -> bool:
    """Whether the labels run on from these, as node3 does from node1 and node2."""
    stems = {re.sub(r"\d+", "0", heading) for heading in headings}
    return len(stems) == 1 and any(re.sub(r"\d+", "0", label) in stems for label in labels)


def _is_or_is_not(source: Source, row: Row, why: str) -> Exception:
    return source.error(
        row[0], f"{shown(' '.join(row[1]))} may be a header or an edge ({why}); {GIVE_HEADER}"
    )


def _regrouped(cells: list[str], width: int) -> list[str]:
    """Between spaces, "Target Gene Source Gene" is four cells and two headings."""
    words = [cell for cell in cells if not is_noun(cell)]
    return words if len(cells) > width >= len(words) > 1 else cells


def _with_row_names(source: Source, cells: list[str], body: list[list[str]], mark: str) -> bool:
    """R's write.table numbers the rows, often in quotes, and gives that column no heading."""
    if not body or not all(len(row) == len(cells) + 1 and row[0].isdigit() for row in body):
        return False
    if len({row[0] for row in body}) < len(body):
        return False
    if f'\n"{body[0][0]}"{mark}' in source.text:
        return True
    evidence = Evidence(body)
    return body[0][0] == "1" and evidence.counts_rows(0) and not evidence.numeric(1)


def _header_in(source: Source, top: list[Row], above: int, cells: list[str], mark: str) -> Header:
    if above:
        source.note(f"skipped the title {shown(' '.join(top[0][1]).strip())}", top[0][0])
    shifted = _with_row_names(source, cells, [row for _, row in top[above + 1 :]], mark)
    return Header(above + 1, [""] * shifted + cells, named=True, line=top[above][0])


def _named_header(source: Source, top: list[Row], mark: str, options: Options) -> Header | None:
    for above, (number, written) in enumerate(top[:TITLE_ROWS]):
        if not paired_columns(written):
            continue
        title, body = ([row for _, row in part] for part in (top[:above], top[above + 1 :]))
        width = max(map(len, body), default=len(written))
        cells = _regrouped(written, width) if mark == " " else written
        if not (candidates := paired_columns(cells)):
            continue
        usual = usual_columns(cells)
        columns = usual or candidates[0].columns
        headings = _ends(cells, columns)
        numbers = bool(body) and all(_numbered(row, columns) for row in body)
        labels = {cell for row in body if row != written for cell in row if cell}
        if any(filled(row) > 1 and (_numbered(row) or row[0] in labels) for row in title):
            return None  # those rows are edges
        # Between spaces a title has several cells, but not as many as every row below.
        titled = all(filled(row) < 2 or (mark == " " and len(row) != width) for row in title)
        familiar = bool(usual) or candidates[0].familiar
        sure = numbers or _heads_numbers(cells, body)
        sure |= titled and familiar and (mark != " " or len(body) > 3)
        sure &= labels.isdisjoint(headings) and not _like_labels(headings, labels)
        if not usual and not (sure and (titled or numbers)) and not (options.header and titled):
            continue
        if usual and not options.header and not sure:
            raise _is_or_is_not(source, top[above], "these are usual names of columns")
        spilt = mark == " " and len(cells) > width and max(columns) > 1
        if spilt and options.columns is None:
            raise source.error(number, f"there are more headings than columns; {GIVE_COLUMNS}")
        return _header_in(source, top, above, [] if spilt else cells, mark)
    return None


def comment_cells(source: Source, top: list[Row], mark: str) -> list[Row]:
    """The ways to take each comment above the rows for headings, the likeliest first."""
    found, width = [], max(len(cells) for _, cells in top)
    for number, comment in comments_above(source, top[0][0])[::-1]:
        text = re.sub(r"(?i)^[#%]+ *((columns?|fields|format|header) *: *)?", "", comment)
        text = re.sub(r"\s(<?-+>?|[←→])(?=\s)", "", text)
        ways = [cells_of(text, each) or [] for each in dict.fromkeys([mark, *"\t,;| "])]
        for cells in sorted(ways, key=lambda way: len(way) != width):
            while len(cells) > width and not cells[-1]:
                cells.pop()
            if 1 < len(cells := _regrouped(cells, width)) <= width:
                found.append((number, cells))
    return found


def _commented_header(source: Source, top: list[Row], mark: str) -> Header | None:
    """Headings behind a '#'. Prose may have the same words, so the values must bear them out."""
    body = [cells for _, cells in top]
    evidence = Evidence(body)
    for number, cells in comment_cells(source, top, mark) if top else ():
        candidates, labels = paired_columns(cells), {cell for row in body for cell in row}
        if not candidates or not labels.isdisjoint(cells):
            continue
        best = candidates[0]
        prose = best.looseness > 2 and not best.familiar
        if prose or _like_labels(_ends(cells, best.columns), labels):
            continue
        first_two = evidence.overlap(0, 1).share
        borne_out = len(cells) == evidence.width and (
            first_two < 0.1
            or any(evidence.overlap(*e.columns).share > first_two for e in candidates)
        )
        if borne_out or any(sorted(ends.columns) == [0, 1] for ends in candidates):
            return Header(0, cells, named=True, line=number)
    return None


def _given_header(source: Source, top: list[Row], mark: str, options: Options) -> Header | None:
    """The row or the comment with the headings that the user named."""
    given = two_columns(options.columns) if options.columns is not None else ()
    if not (wanted := [each for each in given if column_number(each) is None]):
        return None
    rows = top[:TITLE_ROWS] if options.header is None or options.header else []
    for above, (_, cells) in enumerate(rows):
        if all(positions(each, cells) for each in wanted):
            return _header_in(source, top, above, cells, mark)
    title = next((n for n, (_, cells) in enumerate(top[:TITLE_ROWS]) if filled(cells) > 1), 0)
    for number, cells in comment_cells(source, top[title:], mark):
        if all(positions(each, cells) for each in wanted):
            return Header(title, cells, named=True, line=number)
    # The caller will refuse, and list the likeliest headings.
    commented = _commented_header(source, top, mark)
    number, cells = next((row for row in rows if filled(row[1]) > 1), (top[0][0], []))
    return commented or Header(0, cells, line=number)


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


def _unnamed_header(source: Source, top: list[Row], mark: str, options: Options) -> Header:
    first = next((n for n, (_, cells) in enumerate(top[:TITLE_ROWS]) if filled(cells) > 1), 0)
    number, cells = top[first]
    body = [row for _, row in top[first + 1 :]]
    if len(cells) > 2 and not cells[0] and body and all(row[0].isdigit() for row in body):
        source.note("read as a header above numbered rows", number)
        return Header(first + 1, cells, named=True, line=number)
    given = two_columns(options.columns) if options.columns is not None else (1, 2)
    tail, head = (max(column_number(each) or 0, 0) for each in given)
    rows = _text_above_numbers(top, (tail, head))
    if not rows and (options.header or _heads_numbers(cells, body)):
        rows = first + 1
    if not rows:
        return Header(_title_rows(source, top, first) if mark != " " else 0)
    number, cells = top[rows - 1]
    if not options.header or rows > 1:
        source.note(f"skipped {shown(' '.join(cells))} as a header, with all above it", number)
    width = max((len(row) for _, row in top[rows:]), default=0)
    shifted = _with_row_names(source, cells, [row for _, row in top[rows:]], mark)
    # Words between spaces head the columns only if there is one for each.
    names = cells if mark != " " or len(cells) + shifted == width else []
    return Header(rows, [""] * shifted + names, line=number)


def find_header(source: Source, top: list[Row], mark: str, options: Options) -> Header:
    """Judge by the first rows. `check_first_edge` has the last word, once all are read."""
    header = _given_header(source, top, mark, options)
    if not header and (options.header is None or options.header):
        header = _named_header(source, top, mark, options)
        header = header or _unnamed_header(source, top, mark, options)
    if header and (header.named or options.columns is not None) and header.line:
        return header
    rows = header.rows if header else 0
    commented = _commented_header(source, top[rows:], mark)
    # Text that was skipped may be a title, with the real headings in a comment below it.
    if commented and (not header or commented.line > header.line):
        return replace(commented, rows=rows)
    return header or Header()


def stands_apart(pairs: NDArray[np.int32]) -> bool:
    """Whether no later edge has a label of the first."""
    return not np.isin(pairs[1:], pairs[0]).any()


def check_first_edge(
    source: Source,
    first: Row,
    columns: Pair,
    mark: str,
    index: Mapping[str, int],
    pairs: NDArray[np.int32],
) -> None:
    """Refuse a first row that was read as an edge, if it could as well be a header."""
    if len(pairs) < 2:
        return
    number, cells = first
    ends = _ends(cells, columns)
    recurs = [bool((pairs[1:] == index[cell]).any()) for cell in ends]
    fresh = {cell for cell, again in zip(ends, recurs, strict=True) if not again}
    others_numbered = all(is_number(label) for label in index if label not in fresh)
    if not _numbered(ends) and others_numbered:
        raise _is_or_is_not(source, first, "all other labels are numbers")
    if not any(recurs) and not (_numbered(ends) and others_numbered):
        raise _is_or_is_not(source, first, "neither label occurs again")
    if others_numbered and columns == (0, 1) and cells[0].isdecimal() and len(cells[0]) < 12:
        edges = cells[2] if len(cells) == 3 and cells[0] == cells[1] else cells[1]
        nodes = len(index) - len(fresh)
        if edges == str(len(pairs) - 1) and nodes <= int(cells[0]):
            raise _is_or_is_not(source, first, "it fits the numbers of nodes and edges")
    if mark == "," and ends == ["0", "1"] and not all(recurs):
        source.note("read 0,1 as an edge; if pandas wrote it as headings, give --header", number)
