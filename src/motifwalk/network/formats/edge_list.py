"""Edge lists: a row for each edge, with a label for each end."""

import re
from array import array
from collections import Counter
from collections.abc import Mapping
from itertools import chain, islice

import numpy as np

from motifwalk.network import limits
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.comments import Declared
from motifwalk.network.formats.table.header import (
    Header,
    check_first_edge,
    filled,
    find_header,
    stands_apart,
)
from motifwalk.network.formats.table.headings import edge_columns
from motifwalk.network.formats.table.labels import doubts, is_number
from motifwalk.network.formats.table.rows import Row, rows
from motifwalk.network.options import GIVE_EDGES, SEPARATORS, Options
from motifwalk.network.raw import RawNetwork

_FIRST_ROWS = 1000
_KINDS = {"directed": True, "undirected": False}
_ARROWS = ("->", "<-", "--", "-->", "<->", "→")


def _not_an_edge(source: Source, row: Row, mark: str) -> Exception:
    number, cells = row
    found = [cell for cell in cells if cell]
    between = next(name for name, other in SEPARATORS.items() if other == mark)
    hint = "a label is empty" if len(found) > 1 else f"found only {shown(found[0])}"
    for name, other in SEPARATORS.items():
        if len(found) == 1 and other != mark and other in found[0]:
            hint += f"; if it is a title or a note start it with '#', or give --separator {name}"
            break
    between = "white space" if mark == " " else f"a {between}"
    return source.error(number, f"expected two node labels separated by {between}, {hint}")


def _check_columns(source: Source, body: list[Row]) -> None:
    """Refuse tables whose first two columns are probably not the edges."""
    if len(body) < 4 or min(filled(cells) for _, cells in body) < 3:
        return
    firsts, seconds, thirds = ([cells[column] for _, cells in body] for column in range(3))
    counting = any(firsts == [str(n) for n in range(start, start + len(body))] for start in (0, 1))
    if counting and len(set(thirds)) > 1 and set(seconds) & set(thirds):
        doubt = "the first column looks like row numbers"
    elif (
        not any(map(is_number, seconds + thirds))
        and set(firsts).isdisjoint(seconds)
        and set(firsts) & set(thirds)
    ):
        doubt = "the second column looks like the kind of each edge"
    else:
        return
    raise source.error(
        body[0][0], f"{doubt}; head the edge's columns 'source' and 'target', or {GIVE_EDGES}"
    )


def _check_uneven_rows(
    source: Source, widths: Mapping[int, Row], header: Header, tails_differ: bool
) -> None:
    """A label with a separator in it, or a list of neighbours, makes some rows longer."""
    if header.named:
        if (most := max(widths)) <= len(header.names) or len(widths) == 1:
            return
        number, cells = widths[most]
        if not any(cells[len(header.names) :]):
            return
    else:
        longer = [row for width, row in widths.items() if width > min(widths)]
        if len(widths) < 3 or not tails_differ:
            longer = [row for row in longer if not (is_number(row[1][2]) or row[1][2][:1] in "{")]
        if not longer:
            return
        number, cells = longer[0]
    raise source.error(
        number,
        f"{shown(' '.join(cells))} has more cells than other rows; put quotes around labels "
        f"that hold a separator and write one edge a line, or {GIVE_EDGES}",
    )


def _check_repeated_header(source: Source, mark: str, header: Header, labels: set[str]) -> None:
    """Files that were joined have the later ones' headers among their edges."""
    own = [name for name in header.names if name in labels and not is_number(name)]
    if len(own) < 2 and not {"source", "from", "Source", "From", "FromNodeId"} & labels:
        return
    for number, cells in islice(rows(source, mark), header.rows, None):
        ends = [cells[column].lower() for column in header.columns]
        if cells == header.names or (ends[0].startswith(("source", "from")) and edge_columns(ends)):
            raise source.error(
                number,
                f"{shown(' '.join(cells))} looks like a header among the edges; start the line "
                "with '#', or give --format edges if it is an edge",
            )


def _note_commented_edges(source: Source, mark: str, labels: set[str]) -> None:
    """A label such as #tag turns its line into a comment."""
    if "#" not in source.text and "%" not in source.text:
        return
    if mark != " " and (cut := re.search(r'^[^#%"\n]+ # [^"\n]*$', source.text, re.MULTILINE)):
        source.note("' # ' starts a comment, unless in quotes", source.line_at(cut.start()))
    found = [
        match.start()
        for match in re.finditer(r"^[#%][^\s#%].*", source.text, re.MULTILINE)
        if len(cells := match[0].split(mark.strip(" ") or None)) > 1
        and (cells[1].strip() in labels or cells[1][:1] in ("#", "%"))
    ]
    if found:
        source.note(
            f"skipped {len(found)} comments that look like edges; "
            "put quotes around labels that start with '#' or '%'",
            source.line_at(found[0]),
        )


def _apply_declared_size(
    source: Source, declared: Declared, index: dict[str, int], edges: int
) -> None:
    # SNAP lists some undirected networks in both directions.
    if declared.edges is not None and edges not in (declared.edges, 2 * declared.edges):
        source.note(
            f"it declares {declared.edges} edges but has {edges}; is it whole?", declared.size_line
        )
    elif declared.numbered_nodes > len(index):
        numbers = dict.fromkeys(map(str, range(1, declared.numbered_nodes + 1)))
        if index.keys() <= numbers.keys():
            for label in numbers:
                index.setdefault(label, len(index))


def _direction_column(header: Header) -> int | None:
    """Gephi says in a column whether each edge is directed."""
    names = [name.lower() for name in header.names]
    return names.index("type") if header.named and "type" in names else None


def read_edge_list(source: Source, mark: str, options: Options, declared: Declared) -> RawNetwork:
    remaining = rows(source, mark)
    top = list(islice(remaining, _FIRST_ROWS))
    header = find_header(source, top, mark, options.header) if top else Header()
    body = top[header.rows :]
    if not body:
        return RawNetwork([], [], None)
    if not header.named and not options.format:
        _check_columns(source, body)

    index: dict[str, int] = {}
    ends, kinds = array("i"), array("b")
    widths: dict[int, Row] = {}  # of each width, a row: one with text in its third cell if any has
    further: Counter[bool] = Counter()  # by whether the row's third cell is zero
    (tail, head), kind_column = header.columns, _direction_column(header)
    most_ends = 2 * limits.MAX_EDGES
    for row in chain(body, remaining):
        cells = row[1]
        try:
            one, other = cells[tail], cells[head]
        except IndexError:
            one = other = ""
        if not one or not other:
            raise _not_an_edge(source, row, mark)
        ends.append(index.setdefault(one, len(index)))
        ends.append(index.setdefault(other, len(index)))
        if len(ends) > most_ends:
            raise source.error(row[0], f"the edges are beyond the limit of {limits.MAX_EDGES:,}")
        width = len(cells)
        if width > 2 and cells[2] != "{}" and cells.count("") < width - 2:
            further[cells[2] in ("0", "0.0") and head == 1] += 1
        if width not in widths or (width > 2 and cells[2][:1].isalpha()):
            widths[width] = row
        if kind_column is not None:
            kinds.append(_KINDS.get("".join(cells[kind_column : kind_column + 1]).lower(), -1))

    pairs, labels = np.frombuffer(ends, dtype=np.int32).reshape(-1, 2), set(index)
    if not header.names and options.header is None:
        check_first_edge(source, body[0], mark, index, pairs)
    elif options.header and not header.named and stands_apart(body[0], index, pairs):
        source.note(f"read {shown(' '.join(body[0][1]))} as the first edge", body[0][0])
    if not options.format:
        _check_uneven_rows(source, widths, header, len(np.unique(pairs[:, 0])) == len(pairs))
        if options.header is not False:
            _check_repeated_header(source, mark, header, labels)
        if arrows := [arrow for arrow in _ARROWS if arrow in labels]:
            raise source.error(
                source.line_at(source.text.find(arrows[0])),
                f"{arrows[0]!r} would be read as a node; remove the arrows, or {GIVE_EDGES}",
            )
    _note_commented_edges(source, mark, labels)
    for doubt in doubts(index):
        source.note(doubt)
    if further[True]:
        source.note(f"kept {further[True]} edges that have 0 in the third column")
    _apply_declared_size(source, declared, index, len(pairs))

    raw = RawNetwork(list(index), pairs, declared.directed)
    raw.dropped["lines' further columns"] = further.total()
    if set(kinds) == {True, False}:
        directed = np.array(kinds, dtype=bool)
        raw.pairs, raw.two_way, raw.directed = pairs[directed], pairs[~directed], None
    elif kinds and -1 not in kinds:
        raw.directed = bool(kinds[0])
    return raw
