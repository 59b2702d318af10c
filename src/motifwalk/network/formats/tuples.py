"""Edges as Python prints them: a tuple or a list for each, alone on a line or inside one list."""

import ast
import re
import warnings
from array import array
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from motifwalk.errors import InputError
from motifwalk.network.formats import text_table
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.headings import usual_columns
from motifwalk.network.formats.table.rows import Row, quoted_line
from motifwalk.network.options import GIVE_EDGES, Options
from motifwalk.network.raw import RawNetwork

_START = re.compile(r"(?:\s*+[#%].*+\n)*+\s*+(?:\w++\s*+=\s*+)?(?:\w*View\()?(?=[(\[{])")
_STRING = r"""'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+\""""
_PLAIN = r"""[^()\[\]{}'"#\n]*+"""
_PIECE = re.compile(
    rf"(?P<flat>[(\[{{]{_PLAIN}[)\]}}])|{_STRING}|#.*+|[^()\[\]{{}}'\"#,;\s]++|[^\S\n]++|.", re.S
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_NUMPY_SCALAR = re.compile(r"np\.\w+\((.*)\)")


def _cell(text: str) -> str:
    text = text.strip()
    if text.startswith("np.") and (scalar := _NUMPY_SCALAR.fullmatch(text)):
        text = scalar[1]
    if text[:1] not in ("'", '"') or not re.fullmatch(_STRING, text):
        return text
    try:
        with warnings.catch_warnings(action="ignore"):  # of unknown escapes
            return str(ast.literal_eval(text)) if "\\" in text else text[1:-1]
    except (SyntaxError, ValueError):
        return text[1:-1]


def _cells(pieces: list[str]) -> list[str]:
    """The items of one tuple, whose inner brackets and strings are whole pieces."""
    mark = next((mark for mark in ",;|" if mark in pieces), None)
    if mark is None:
        return [_cell(piece) for piece in pieces if piece.strip()]
    cells = [""]
    for piece in pieces:
        if piece == mark:
            cells.append("")
        else:
            cells[-1] += piece
    return [_cell(cell) for cell in (cells if cells[-1].strip() else cells[:-1])]


def _flat_cells(inside: str) -> list[str]:
    mark = next((mark for mark in ",;|" if mark in inside), None)
    return [cell.strip() for cell in inside.strip().removesuffix(",").split(mark)]


def _tuples(source: Source, start: int, wrapped: bool) -> Iterator[Row]:
    """The line and the cells of each tuple. `wrapped` is whether one list holds them all."""
    line = first_line = source.line_at(start)
    awaited: list[str] = []
    pieces: list[str] = []
    for match in _PIECE.finditer(source.text, start):
        piece, depth = match[0], len(awaited) - wrapped
        line += piece == "\n"
        if piece[0] == "#" or (depth < 1 and (piece.isspace() or piece in ",;")):
            continue
        if piece in _CLOSING:
            awaited.append(_CLOSING[piece])
            if depth == 0:
                pieces, first_line = [], line
        elif awaited and piece == awaited[-1]:
            awaited.pop()
            if depth == 1:
                yield first_line, _cells(pieces)
                continue
        elif depth == 0 and match["flat"] and piece[-1] == _CLOSING[piece[0]]:
            yield line, _flat_cells(piece[1:-1])
        elif depth < 0 and piece == ")":  # of EdgeView(...)
            continue
        elif depth < 1 or piece in (*_CLOSING.values(), "'", '"'):
            raise source.error(line, f"expected a tuple such as (1, 2), found {shown(piece)}")
        if depth == 1:
            pieces.append(piece)
        elif depth > 1:
            pieces[-1] += piece
    if awaited:
        raise source.error(first_line, "a bracket is not closed")


def _layout(source: Source) -> tuple[int, bool] | None:
    """Where the tuples start, and whether one list holds them."""
    if not (start := _START.match(source.text)):
        return None
    top = source.text[start.end() : start.end() + 4096]
    if re.match(r'\{\s*["\']|\[\s*\{\s*"', top):
        return None  # a dictionary
    # In ((0, 0), (0, 1)) on each line, the inner tuples are labels.
    each_line = len(re.findall(r"^\s*[(\[]{2}", top, re.MULTILINE)) > 1 and top[:2] != "[("
    wrapped = bool(re.match(r"[(\[{]\s*(#.*\s*)*[(\[]", top)) and not each_line
    try:
        first = list(islice(_tuples(source, start.end(), wrapped), 3))
    except InputError:
        # A fault further down is ours to report, but "(a) b" was never a tuple.
        whole = re.match(r"[(\[{][^\n]*[,;][^\n]*[)\]}],?\n", top)
        return (
            (start.end(), wrapped)
            if whole and top.count(whole[0][0], 0, whole.end()) == 1
            else None
        )
    # Two to a line, as in "(0, 0) (0, 1)", are the labels of a grid's nodes.
    several = len({line for line, _ in first}) == 2 and len(first) == 3 and not wrapped
    paired = len(first) == 2 and first[0][0] == first[1][0] and not wrapped
    if not first or len(first[0][1]) < 2 or several or paired:
        return None
    return start.end(), wrapped


def recognises(source: Source, options: Options) -> bool:
    return not options.separator and _layout(source) is not None


def read(source: Source, options: Options) -> RawNetwork:
    source.check_edge_lines(spare=2)
    lines: list[str] = []
    numbers, headed = array("i"), False
    for number, cells in _tuples(source, *(_layout(source) or (0, False))):
        if len(cells) < 2:
            found = shown(" ".join(cells))
            raise source.error(number, f"expected two node labels, found {found}; {GIVE_EDGES}")
        headed = headed or (not lines and usual_columns(cells) is not None)
        lines.append(quoted_line(cells) + "\n")
        numbers.extend([number] * lines[-1].count("\n"))
    if options.header is None and not headed and options.columns is None:
        options = replace(options, header=False)
    raw = text_table.read_cells(source.rewritten("".join(lines), numbers), options)
    raw.format += " written as tuples"
    return raw
