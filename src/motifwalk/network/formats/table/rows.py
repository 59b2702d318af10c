"""Lines of text as rows of cells, and which separator divides them."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice

from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.headings import usual_columns
from motifwalk.network.formats.table.labels import is_number
from motifwalk.network.options import SEPARATORS

Row = tuple[int, list[str]]  # a line's number and its cells

COMMENT_MARKS = "%#"
TITLE_ROWS = 20  # a header is looked for this far down
_SAMPLE_ROWS, _SAMPLE_LENGTH, _LONGEST_CELL_LINES = 1000, 200_000, 200
_SPREAD_ROWS = 20_000
_NEEDS_QUOTES = re.compile(r'[,"#%\n]|^\s|\s$')
_QUOTED = r'"((?:[^"]|"")*+)"'
_WORD = re.compile(rf'\s*+(?:{_QUOTED}(?!\S)|([^\s"]\S*))')
_CELL = {
    mark: re.compile(rf'[^\S{mark}]*+(?:{_QUOTED}[^\S{mark}]*+|(?!")([^{mark}]*+))({mark}|\Z)')
    for mark in "\t,;|"
}
# Among cells, "Room #3" is a label. Only a mark that stands alone starts a comment.
_TRAILING_COMMENT = " # "
_MARKDOWN_RULE = re.compile(r"[\s|:+]*+--[-\s|:+]*+")


def _words(line: str) -> list[str] | None:
    """The cells between white space, up to any comment. None if a quote is out of place."""
    cells: list[str] = []
    position, end = 0, len(line.rstrip())
    while position < end:
        match = _WORD.match(line, position)
        if not match:
            return None
        quoted, plain = match.groups()
        if plain and plain[0] in COMMENT_MARKS:
            break
        if plain and plain[0] == "{" and len(cells) > 1:  # the attributes that networkx writes
            return [*cells, line[match.start(2) : end]]
        cells.append(plain or quoted.replace('""', '"'))
        position = match.end()
    return cells


def cells_of(line: str, mark: str) -> list[str] | None:
    """None if a quote is out of place."""
    if mark == " ":
        return _words(line)
    if mark == "|" and _MARKDOWN_RULE.fullmatch(line):
        return []
    if mark == "|" and line.startswith("|") and line.rstrip().endswith("|"):
        line = line.rstrip()[1:-1]
    if '"' not in line:
        return [cell.strip() for cell in line.partition(_TRAILING_COMMENT)[0].split(mark)]
    cells, position = [], 0
    while match := _CELL[mark].match(line, position):
        quoted, plain, more = match.groups()
        cells.append(plain.strip() if quoted is None else quoted.replace('""', '"'))
        if not more:
            return cells
        position = match.end()
    return None


def rows(source: Source, mark: str) -> Iterator[Row]:
    """The rows that are neither empty nor comments."""
    lines = source.lines()
    for number, line in lines:
        if mark == " " and '"' not in line and "#" not in line and "%" not in line:
            if plain := line.split():  # most lines, so worth a short way
                yield number, plain
            continue
        if line.lstrip()[:1] in COMMENT_MARKS:
            continue
        cells = cells_of(line, mark)
        if cells is None and mark != " ":  # a spreadsheet's cell may hold line breaks
            whole = line
            for _, more in islice(lines, _LONGEST_CELL_LINES):
                whole += "\n" + more
                if '"' in more and (cells := cells_of(whole, mark)) is not None:
                    break
        if cells is None:
            raise source.error(number, f"a quote is not closed at a cell's end in {shown(line)}")
        if any(cells):
            yield number, cells


def spread_rows(source: Source, mark: str, first_line: int) -> list[list[str]]:
    """Rows from all over the table, because its first ones may all be one node's."""
    stride = max(source.text.count("\n") // _SPREAD_ROWS, 1)
    if stride == 1:
        return [cells for number, cells in rows(source, mark) if number >= first_line]
    lines = (line for _, line in islice(source.lines(), first_line - 1, None, stride))
    found = (cells_of(line, mark) for line in lines if line.lstrip()[:1] not in COMMENT_MARKS)
    return [cells for cells in found if cells and any(cells)]


def comments_above(source: Source, first_line: int) -> list[tuple[int, str]]:
    """The last comments before that line."""
    lines = ((number, line.strip()) for number, line in islice(source.lines(), first_line - 1))
    comments = ((number, line) for number, line in lines if line and line[0] in COMMENT_MARKS)
    return [(number, line) for number, line in deque(comments, TITLE_ROWS) if len(line) < 10_000]


def quoted_line(cells: Iterable[str]) -> str:
    """A line that `rows` divides at its commas into just these cells."""
    return ",".join(
        '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
        for cell in cells
    )


def _sample(source: Source) -> list[tuple[int, str]]:
    """The first lines with data. Quoted text is masked, since nothing in it separates."""
    sample: list[tuple[int, str]] = []
    length = 0
    for number, line in source.lines():
        if line.strip(" \t,;").lstrip()[:1] and line.lstrip()[0] not in COMMENT_MARKS:
            masked = re.sub(
                _QUOTED, lambda match: re.sub(r'[\s,;|#%"]', "_", match[1]) or "_", line
            )
            sample.append((number, masked.replace('"', "_")))
            length += len(line)
            if len(sample) == _SAMPLE_ROWS or (length > _SAMPLE_LENGTH and len(sample) > 4):
                break
    return sample


def _tabs_are_white_space(by_tab: list[list[str]]) -> bool:
    """Whether tabs align the columns or alternate with spaces, rather than bound cells."""
    tabbed = [cells for cells in by_tab if len(cells) > 1]
    if any(" " in cell for cells in tabbed for cell in cells):
        return False
    labels = {cell for cells in tabbed for cell in cells}
    spaced = [cells[0].split()[:2] for cells in by_tab if len(cells) == 1]
    return not any(all(cells[:2]) for cells in tabbed) or any(
        len(pair) == 2 and (all(map(is_number, pair)) or labels.issuperset(pair)) for pair in spaced
    )


def _in_labels(mark: str, table: list[list[str]]) -> bool:
    return any(mark in cell for cells in table if len(cells) > 1 for cell in cells[:2])


def _only_after_the_labels(mark: str, by_space: list[list[str]]) -> bool:
    """Whether the mark is in weights such as 0,5, in attributes, or behind numbered nodes."""
    body = by_space[1:] or by_space
    if _in_labels(mark, body):
        return False
    return all(re.fullmatch(r"\d+ \d+", " ".join(cells[:2])) for cells in body) or all(
        mark not in cell or is_number(cell) or cell[0] == "{" for cells in body for cell in cells
    )


def _tab_or_space(by_tab: list[list[str]]) -> str | None:
    """In "Route 66<tab>5" the tab may stand before the second node or before a weight."""
    if len(by_tab[0]) > 3 and (not by_tab[0][0] or any(" " in cell for cell in by_tab[0][2:])):
        return "\t"  # the names above a matrix
    body = [cells for cells in by_tab[1:] or by_tab if len(cells) > 1]
    firsts = [[cell.split() for cell in cells[:2]] for cells in body]
    if all(len(one) > 1 and is_number(" ".join(other)) for one, other in firsts) or all(
        len(one) == 1 and len(other) > 1 and is_number(other[1]) for one, other in firsts
    ):
        numbered = all(word.isdigit() for one, other in firsts for word in (one + other)[:2])
        return " " if numbered else None
    return "\t"


def _common_separator(source: Source, sample: list[tuple[int, str]]) -> str:
    split = {mark: [cells_of(line, mark) or [] for _, line in sample] for mark in "\t;, "}
    # A title or a broken line must not decide, so a mark need only divide most lines.
    fitting = [
        mark
        for mark, table in split.items()
        if 2 * sum(len(cells) > 1 for cells in table) > len(table)
    ]
    named = {".csv": ",;", ".tsv": "\t"}.get(source.suffix, "")
    if len(sample) == 1:  # a comma in a single line may as well be part of a label
        fitting = [mark for mark in fitting if mark.isspace() or mark in named]
    marks = [mark for mark in fitting if mark != " "]
    if not marks or (marks == ["\t"] and _tabs_are_white_space(split["\t"])):
        return " "
    for mark in marks:
        if any(usual_columns(cells) for cells in split[mark][:TITLE_ROWS]):
            return mark
    # A mark that only comes after another one's first two cells belongs to further columns.
    marks = [
        mark
        for mark in marks
        if all(_in_labels(mark, split[other]) for other in marks if other != mark)
    ] or marks
    first, alone = marks[0], len(marks) == 1
    if alone and not (" " in fitting and _in_labels(" ", split[first])):
        return first
    if first == "\t":
        if chosen := _tab_or_space(split["\t"]):
            return chosen
    elif " " in fitting and all(_only_after_the_labels(mark, split[" "]) for mark in marks):
        return " "
    elif alone and first in named:
        return first
    names = [name for name, mark in SEPARATORS.items() if mark in fitting]
    raise _which_separator(source, sample[0][0], names)


def _linked(table: list[list[str]]) -> bool:
    """Whether some label stands in both of the first two columns, in different rows."""
    edges = [cells for cells in table if len(cells) > 1 and cells[0] != cells[1]]
    return not {cells[0] for cells in edges}.isdisjoint(cells[1] for cells in edges)


def find_separator(source: Source) -> str:
    """The mark between the cells, or an error where two marks give different networks."""
    sample = _sample(source)
    by_bar = [cells_of(line, "|") or [] for _, line in sample if "|" in line]
    if 2 * len(by_bar) <= len(sample):
        return _common_separator(source, sample)
    # Bars are common inside labels, such as sp|P04637|P53_HUMAN, and in further columns.
    split = {mark: [cells_of(line, mark) or [] for _, line in sample] for mark in "\t;, "}
    others = {
        mark: table
        for mark, table in split.items()
        if 2 * sum(len(cells) > 1 for cells in table) > len(table)
        and 2 * sum("|" in cells[:2] for cells in table) < len(table)
    }
    linked = [mark for mark, table in others.items() if _linked(table)]
    headed = any(usual_columns(cells) for cells in by_bar[:TITLE_ROWS])
    if not others or headed or (_linked(by_bar) and not linked):
        return "|"
    spaced = all(" | " in line for _, line in sample[1:] or sample)
    if (_linked(by_bar) and all(_in_labels("|", others[mark]) for mark in linked)) or (
        not linked and (spaced or set(others) == {" "}) and _cut(others.get(" ", []), by_bar)
    ):
        names = [name for name, mark in SEPARATORS.items() if mark in others or mark == "|"]
        raise _which_separator(source, sample[0][0], names)
    return _common_separator(source, sample)


def _cut(by_space: list[list[str]], by_bar: list[list[str]]) -> bool:
    """Whether the spaces may be those inside labels that a bar divides."""
    one_bar = bool(by_space) and all(len(cells) == 2 for cells in by_bar)
    return one_bar or len(set(map(len, by_space))) > 1 or any(len(cells) > 2 for cells in by_space)


def _which_separator(source: Source, line: int, names: list[str]) -> Exception:
    return source.error(
        line,
        f"the labels could be separated by a {' or a '.join(names)}; "
        f"give --separator {' or --separator '.join(names)}",
    )
