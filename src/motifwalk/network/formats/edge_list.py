"""Edge lists: a row for each edge, with a label for each end."""

import re
from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.columns import choose_columns, described
from motifwalk.network.formats.table.comments import Declared
from motifwalk.network.formats.table.direction import (
    apply_directions,
    direction_column,
    direction_in,
)
from motifwalk.network.formats.table.evidence import Evidence, Pair
from motifwalk.network.formats.table.header import (
    Header,
    check_first_edge,
    find_header,
    stands_apart,
)
from motifwalk.network.formats.table.headings import usual_columns
from motifwalk.network.formats.table.labels import ARROWS, doubts, is_number
from motifwalk.network.formats.table.rows import Row, rows, spread_rows
from motifwalk.network.options import GIVE_EDGES, SEPARATORS, Options
from motifwalk.network.raw import RawNetwork
from motifwalk.network.sides import columns_as_sides, first_and_second

_FIRST_ROWS = 1000
_BRACKETS = {"(": ")", "[": "]", "{": "}"}


def _not_an_edge(source: Source, row: Row, mark: str, columns: Pair) -> Exception:
    number, cells = row
    found = [cell for cell in cells if cell]
    if 1 < len(cells) <= max(columns):
        return source.error(number, f"the row ends before column {max(columns) + 1}")
    between = next(name for name, other in SEPARATORS.items() if other == mark)
    hint = "a label is empty" if len(found) > 1 else f"found only {shown(found[0])}"
    for name, other in SEPARATORS.items():
        if len(found) == 1 and other != mark and other in found[0]:
            hint += f"; if it is a title or a note start it with '#', or give --separator {name}"
            break
    between = "white space" if mark == " " else f"a {between}"
    return source.error(number, f"expected two node labels separated by {between}, {hint}")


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


def _check_repeated_header(
    source: Source, mark: str, header: Header, columns: Pair, labels: set[str]
) -> None:
    """Files that were joined have the later ones' headers among their edges."""
    own = [name for name in header.names if name in labels and not is_number(name)]
    if len(own) < 2 and not {"source", "from", "Source", "From", "FromNodeId"} & labels:
        return
    for number, cells in islice(rows(source, mark), header.rows, None):
        ends = [cells[column].lower() for column in columns]
        if cells == header.names or (
            ends[0].startswith(("source", "from")) and usual_columns(ends)
        ):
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


def _check_labels(source: Source, labels: set[str], first: Row, columns: Pair) -> None:
    """Refuse the marks of other formats, which would pass for labels."""
    if arrows := [arrow for arrow in ARROWS if arrow in labels]:
        raise source.error(
            source.line_at(source.text.find(arrows[0])),
            f"{arrows[0]!r} would be read as a node; remove the arrows or give --columns, "
            f"or {GIVE_EDGES}",
        )
    for mark in ",;":
        if sum(label.endswith(mark) and label[:-1] in labels for label in labels) > len(labels) / 5:
            raise source.error(
                first[0], f"the {mark!r} at the lines' ends would be part of labels; remove it"
            )
    opened = sum(label[0] in _BRACKETS and _BRACKETS[label[0]] not in label for label in labels)
    if 4 * opened > len(labels):
        raise source.error(
            first[0],
            f"brackets would be part of labels such as {shown(first[1][min(columns)])}; write one "
            f"tuple a line and nothing else, or give --separator, or {GIVE_EDGES}",
        )


def _is_whole(source: Source, declared: Declared, edges: int) -> bool:
    # SNAP lists some undirected networks in both directions.
    if declared.edges is None or edges in (declared.edges, 2 * declared.edges):
        return True
    source.note(
        f"it declares {declared.edges} edges but has {edges}; is it whole?", declared.size_line
    )
    return False


def _with_isolated(labels: Sequence[Hashable], size: int) -> list[Hashable]:
    """KONECT declares how many nodes it numbers from 1, with those that have no edge."""
    if size <= len(labels):
        return list(labels)
    numbers, whole = dict.fromkeys(map(str, range(1, size + 1))), dict.fromkeys(labels)
    return list(whole | numbers if whole.keys() <= numbers.keys() else whole)


def _two_sided(source: Source, raw: RawNetwork, declared: Declared) -> None:
    nodes, pairs, sides = columns_as_sides(raw.nodes, np.asarray(raw.pairs))
    if (twice := len(nodes) - len(raw.nodes)) and not declared.bipartite:
        source.note(f"{twice} labels stand in both columns, and are a node on each side")
    tails = int((sides == 0).sum())
    first = _with_isolated(nodes[:tails], declared.numbered_nodes * declared.bipartite)
    second = _with_isolated(nodes[tails:], declared.second_side)
    pairs[:, 1] += len(first) - tails
    raw.nodes, raw.pairs = first + second, pairs
    raw.sides = first_and_second(len(first), len(second))


@dataclass
class _Edges:
    first: Row
    columns: Pair
    index: dict[str, int]
    pairs: NDArray[np.int32]
    directions: Sequence[int]
    widths: dict[int, Row]  # of each width, a row: one with text in its third cell if any has
    further: Counter[bool]  # the rows with more cells, by whether the third is zero


def _read_rows(
    source: Source, first: Row, rest: Iterable[Row], mark: str, columns: Pair, header: Header
) -> _Edges:
    index: dict[str, int] = {}
    ends, directions = array("i"), array("b")
    widths: dict[int, Row] = {}
    further: Counter[bool] = Counter()
    (tail, head), kind_column = columns, direction_column(header.names if header.named else [])
    most_ends, weight_third = 2 * limits.MAX_EDGES, max(columns) == 1
    for row in chain([first], rest):
        cells = row[1]
        try:
            one, other = cells[tail], cells[head]
        except IndexError:
            one = other = ""
        if not one or not other:
            raise _not_an_edge(source, row, mark, columns)
        ends.append(index.setdefault(one, len(index)))
        ends.append(index.setdefault(other, len(index)))
        if len(ends) > most_ends:
            raise source.error(row[0], f"the edges are beyond the limit of {limits.MAX_EDGES:,}")
        width = len(cells)
        if width > 2 and cells[2] != "{}" and cells.count("") < width - 2:
            further[weight_third and cells[2] in ("0", "0.0")] += 1
        if width not in widths or (width > 2 and cells[2][:1].isalpha()):
            widths[width] = row
        if kind_column is not None:
            directions.append(direction_in("".join(cells[kind_column : kind_column + 1])))
    limits.check_size(source.name, nodes=len(index))
    pairs = np.frombuffer(ends, dtype=np.int32).reshape(-1, 2)
    return _Edges(first, columns, index, pairs, directions, widths, further)


def _columns(source: Source, mark: str, options: Options, header: Header, body: list[Row]) -> Pair:
    width = max(len(cells) if any(cells[2:]) else 2 for _, cells in body)
    sample = cache(lambda: Evidence(spread_rows(source, mark, body[0][0])))
    try:
        columns, notices = choose_columns(header.names, width, sample, options)
    except InputError as error:
        raise source.error(header.line or body[0][0], str(error)) from None
    for notice in notices:
        source.note(notice)
    return columns


def _check(source: Source, mark: str, options: Options, header: Header, edges: _Edges) -> None:
    first, columns, pairs, labels = edges.first, edges.columns, edges.pairs, set(edges.index)
    # Headings in a comment leave the first row in doubt, and need not cover every column.
    above = header if header.rows else Header()
    if not above.line and options.header is None:
        check_first_edge(source, first, columns, mark, edges.index, pairs)
    elif options.header and not header.named and stands_apart(pairs):
        source.note(f"read {shown(' '.join(first[1]))} as the first edge", first[0])
    if not options.format:
        if above.named or (max(columns) == 1 and not header.named):
            tails_differ = len(np.unique(pairs[:, 0])) == len(pairs)
            _check_uneven_rows(source, edges.widths, above, tails_differ)
        elif mark == " " and len(edges.widths) > 1:
            _check_uneven_rows(source, edges.widths, above, tails_differ=False)
        if options.header is not False:
            _check_repeated_header(source, mark, header, columns, labels)
        _check_labels(source, labels, first, columns)
    _note_commented_edges(source, mark, labels)
    for doubt in doubts(edges.index):
        source.note(doubt)
    if edges.further[True]:
        source.note(f"kept {edges.further[True]} edges that have 0 in the third column")


def read_edge_list(source: Source, mark: str, options: Options, declared: Declared) -> RawNetwork:
    remaining = rows(source, mark)
    top = list(islice(remaining, _FIRST_ROWS))
    header = find_header(source, top, mark, options) if top else Header()
    body = top[header.rows :]
    if not body:
        return RawNetwork([], [], None)
    if not any("\n" in cell for _, cells in top for cell in cells):
        source.check_edge_lines(spare=header.rows)
    # KONECT's format puts the edge first.
    fixed = declared.konect and not header.names and options.columns is None
    columns = (0, 1) if fixed else _columns(source, mark, options, header, body)
    edges = _read_rows(source, body[0], chain(body[1:], remaining), mark, columns, header)
    _check(source, mark, options, header, edges)
    if not _is_whole(source, declared, len(edges.pairs)):
        declared = replace(declared, numbered_nodes=0, second_side=0)

    raw = RawNetwork(list(edges.index), edges.pairs, declared.directed, format="an edge list")
    raw.dropped["lines' further columns"] = edges.further.total()
    raw.columns, raw.from_table = described(columns, header.names), True
    raw.chosen = options.columns is None and (columns != (0, 1) or bool(edges.further))
    if options.bipartite or declared.bipartite:
        _two_sided(source, raw, declared)
    else:
        raw.nodes = _with_isolated(raw.nodes, declared.numbered_nodes)
    apply_directions(raw, edges.directions)
    return raw
