"""Cytoscape's simple interaction format: a source, a relation, and one or more targets a line."""

import re
from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.formats import text_table
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.headings import paired_columns
from motifwalk.network.formats.table.labels import doubts
from motifwalk.network.formats.table.rows import Row, rows
from motifwalk.network.options import GIVE_EDGES, GIVE_HEADER, SEPARATORS, Options
from motifwalk.network.raw import RawNetwork
from motifwalk.network.sides import columns_as_sides

_FIRST_ROWS = 1000


def _top(source: Source, mark: str) -> list[list[str]]:
    try:
        top = islice(rows(source, mark), _FIRST_ROWS)
        return [[cell for cell in cells if cell] for _, cells in top]
    except InputError:
        return []


def _separator(source: Source) -> str:
    """A tab if the file has any, or else spaces, unless a spreadsheet has saved it anew."""
    usual = "\t" if "\t" in source.text else " "
    relations = {}
    for mark in (",", ";", "|", usual):
        top = _top(source, mark)
        found = [cells[1] for cells in top if len(cells) > 2]
        if found and all(len(cells) != 2 for cells in top):
            relations[mark] = -len(found), len(set(found))
    return min(relations, key=relations.__getitem__, default=usual)


def _check_size(source: Source, mark: str) -> None:
    """Count the edges without reading them, if there may be too many."""
    text = source.text
    edges = text.count(mark) - text.count("\n")
    if edges > limits.MAX_EDGES and not any(x in text for x in ('"', "#", 2 * mark, f"{mark}\n")):
        limits.check_size(source.name, edges=edges)


def _check_first_row(source: Source, row: Row, relations: Counter[str], recurs: bool) -> None:
    if not recurs and len(row[1]) > 2 and relations[row[1][1]] == 1 < relations.total():
        raise source.error(
            row[0], f"{shown(' '.join(row[1]))} may be a title or an edge; {GIVE_HEADER}"
        )


def _note_lone_nodes(
    source: Source, alone: list[tuple[int, str]], index: dict[str, int], ends: Sequence[int]
) -> None:
    """SIF declares a node by a line with just its name, and a stray word looks the same."""
    if not alone:
        return
    linked = np.zeros(len(index), dtype=bool)
    linked[np.asarray(ends)] = True
    if lone := [(number, label) for number, label in alone if not linked[index[label]]]:
        (number, label), count = lone[0], len({label for _, label in lone})
        source.note(
            f"kept {count} nodes that stand alone on a line and have no edge, such as "
            f"{shown(label)}; if a line is a note, start it with '#'",
            number,
        )


def recognises(source: Source, options: Options) -> bool:
    if options.format or options.columns is not None:
        return options.format == "sif"
    return source.suffix == ".sif"


def read(source: Source, options: Options) -> RawNetwork:
    mark = SEPARATORS[options.separator] if options.separator else _separator(source)
    top = _top(source, mark)
    # Pathway Commons heads its files, and has further columns that are no targets.
    headed = top and any(e.familiar and e.columns == (0, 2) for e in paired_columns(top[0]))
    if headed and top[0][1] not in {cells[1] for cells in top[1:] if len(cells) > 1}:
        name = next(name for name, other in SEPARATORS.items() if other == mark)
        return text_table.read_rows(
            source, replace(options, format=None, header=True, separator=name)
        )
    _check_size(source, mark)
    index: dict[str, int] = {}
    ends, relations = array("i"), Counter[str]()
    first, alone = None, []
    for number, written in islice(rows(source, mark), bool(options.header), None):
        cells = [cell for cell in written if cell]
        if len(cells) == 2 or cells[:3] != written[:3][: len(cells)]:
            raise source.error(
                number,
                f"expected a source, a relation and a target, found {shown(' '.join(cells))}; "
                + GIVE_EDGES,
            )
        first = first or (number, cells)
        tail = index.setdefault(cells[0], len(index))
        if len(cells) == 1:
            alone.append((number, cells[0]))
            continue
        relations[cells[1]] += 1
        for label in cells[2:]:
            ends.extend((tail, index.setdefault(label, len(index))))
        if len(ends) > 2 * limits.MAX_EDGES:
            limits.check_size(source.place(number), edges=len(ends) // 2)
    for number, label in alone:
        if not relations.keys().isdisjoint(re.split(r"[\s,;|]+", label)[1:2]):
            raise source.error(number, f"{shown(label)} is not divided as the other lines are")
    if first and len(relations.keys() & index.keys()) > 2:
        raise source.error(first[0], f"the second column has nodes, not relations; {GIVE_EDGES}")
    if first and options.header is None:
        titled = " " in first[1][0] and sum(" " in label for label in index) <= len(alone)
        if len(first[1]) == 1 and titled and 0 not in ends:
            raise source.error(
                first[0], f"{shown(first[1][0])} may be a title or a node; {GIVE_HEADER}"
            )
        own = 2 * max(len(first[1]) - 2, 0)
        _check_first_row(source, first, relations, not set(ends[:own]).isdisjoint(ends[own:]))
    for doubt in doubts(index):
        source.note(doubt)
    _note_lone_nodes(source, alone, index, ends)
    if len(relations) > 1:
        source.note(f"merged {len(relations)} relations, such as {shown(next(iter(relations)))}")
    raw = RawNetwork(list(index), ends, None, format="SIF", columns="from source to targets")
    if options.bipartite and ends and not alone:
        raw.nodes, raw.pairs, raw.sides = columns_as_sides(raw.nodes, np.reshape(ends, (-1, 2)))
    return raw
