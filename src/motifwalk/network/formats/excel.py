"""Excel workbooks, through openpyxl. The sheet is then read like any table."""

import io
import re
import warnings
from array import array
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.formats import text_table
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.source.unpacking import zip_members
from motifwalk.network.formats.table.headings import paired_columns
from motifwalk.network.formats.table.rows import COMMENT_MARKS, TITLE_ROWS, Row, quoted_line
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_EDGE_SHEETS = ("edges", "edge list", "edgelist", "links", "arcs", "network")
_LAST_ROW = 1 << 20
_DATE = re.compile(r"\d{4}-\d\d-\d\d 00:00:00")


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip().replace("\r", "")


def _rows(sheet: Any, source: Source) -> Iterator[Row]:
    """The rows that have anything in them."""
    sheet.reset_dimensions()  # some programs declare a wrong size, and openpyxl would stop there
    size = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells = [_text(value) for value in values]
        # A shared string, or a far-off cell, is much larger than its bytes in the file.
        size += len(cells) + sum(map(len, cells))
        if size > limits.MAX_BYTES or number > _LAST_ROW:
            raise limits.too_many_bytes(source.name)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _network_sheet(workbook: Any, source: Source) -> Any:
    tops = {each: list(islice(_rows(each, source), TITLE_ROWS)) for each in workbook.worksheets}
    filled = [sheet for sheet, top in tops.items() if top]
    tables = [sheet for sheet in filled if any(len(cells) > 1 for _, cells in tops[sheet])]
    named = [sheet for sheet in tables if sheet.title.strip().lower() in _EDGE_SHEETS]
    headed = [
        sheet
        for sheet in tables
        if any(ends.familiar for _, cells in tops[sheet][:3] for ends in paired_columns(cells))
    ]
    for found in (filled, tables, named, headed):
        if len(found) == 1:
            if len(filled) > 1:
                source.note(f"read the sheet {shown(found[0].title)}, and left the others")
            return found[0]
    if not filled:
        raise InputError(f"{source.name}: there are no edges in the file")
    titles = ", ".join(shown(sheet.title) for sheet in filled[:6])
    raise InputError(
        f"{source.name}: several sheets could hold the network ({titles}); "
        "name the right one 'edges', or save it as CSV"
    )


def _sheet_rows(source: Source) -> list[Row]:
    import openpyxl

    try:
        with (
            warnings.catch_warnings(action="ignore"),  # they concern styles and extensions
            closing(
                openpyxl.load_workbook(
                    io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
                )
            ) as workbook,
        ):
            return list(_rows(_network_sheet(workbook, source), source))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part raises
        raise source.damaged("Excel workbook", error, "save the sheet as CSV") from None


def recognises(source: Source, options: Options) -> bool:
    return "xl/workbook.xml" in zip_members(source.data)


def read(source: Source, options: Options) -> RawNetwork:
    rows = _sheet_rows(source)
    # A table may stand anywhere on its sheet, below a title in the first column.
    wide = [cells for _, cells in rows if sum(map(bool, cells)) > 1]
    margin = min((next(n for n, cell in enumerate(cells) if cell) for cells in wide), default=0)
    margin *= options.columns is None or not str(options.columns).strip("([ ")[:1].isdecimal()
    width = max(len(cells) for _, cells in rows) - margin
    if width * len(rows) > limits.MAX_BYTES:
        raise limits.too_many_bytes(source.name)
    lines, numbers = [], array("i")
    for number, cells in rows:
        cells = cells[margin:] if any(cells[margin:]) else [cell for cell in cells if cell]
        if len(cells) == 1 and cells[0][0] in COMMENT_MARKS:
            lines.append(cells[0].replace("\n", " ") + "\n")
        else:
            lines.append(quoted_line(cells + [""] * (width - len(cells))) + "\n")
        numbers.extend([number] * lines[-1].count("\n"))
    if width == 1 and not options.format:  # a text file that was opened without being divided
        text = "".join("".join(cells).replace("\n", " ") + "\n" for _, cells in rows)
        raw = text_table.read_rows(source.rewritten(text, [n for n, _ in rows], "row"), options)
    else:
        raw = text_table.read_cells(source.rewritten("".join(lines), numbers, "row"), options)
    if dates := [label for label in map(str, raw.nodes) if _DATE.fullmatch(label)]:
        source.note(f"the label {shown(dates[0])} is a date; did Excel make it of a name?")
    raw.format += " in an Excel workbook"
    return raw
