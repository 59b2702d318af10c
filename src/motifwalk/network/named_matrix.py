"""A matrix whose rows and columns have names. They are matched by name, not by place."""

import re
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.adjacency import (
    Entries,
    from_entries,
    from_incidence,
    two_sided,
    without_gaps,
)
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

Names = Sequence[Hashable]

_MARGIN = re.compile(r"(grand |row |column )?(totals?|sums?|all)", re.IGNORECASE)
_SETTLE = (
    "give --format matrix if they are nodes of one kind, or --format incidence if they are two "
    "sides (for a DataFrame, bipartite=False or True)"
)


def _spelling(name: Hashable) -> str:
    """What is left of a name after R has made a heading of it, as X1st.site of "1st site"."""
    return re.sub(r"^x(?=\d)", "", re.sub(r"[\W_]", "", str(name).casefold()))


def _same_nodes(rows: Names, columns: Names) -> list[int] | None:
    """The row for each column, if both have the same names."""
    keys: tuple[Callable[[Hashable], Hashable], ...] = (lambda name: name, str, _spelling)
    for key in keys:
        place = {key(name): row for row, name in enumerate(rows)}
        if len(place) == len(rows) == len(columns) and place.keys() == set(map(key, columns)):
            return [place[key(name)] for name in columns]
    return None


def _key(rows: Names, columns: Names) -> Callable[[Hashable], str]:
    """What to match names by: their spelling, if that still tells each axis's names apart."""
    apart = all(len(set(map(_spelling, names))) == len(names) for names in (rows, columns))
    # Single letters in two cases are a way to name two sides.
    return _spelling if apart and all(len(_spelling(name)) > 2 for name in rows) else str


def _are_two_sides(rows: Names, columns: Names, options: Options, may_be_cut: bool) -> bool:
    """For rows and columns whose names differ."""
    shared = set(map(key := _key(rows, columns), rows)) & set(map(key, columns))
    if options.format == "incidence" or options.bipartite is not None:
        return options.format == "incidence" or bool(options.bipartite)
    if not shared and len(rows) != len(columns):
        return True
    # Numbers may well count both sides, a name or two may be "other", and a file may be cut short.
    words = not all(re.fullmatch(r"[A-Za-z]?\d+|[A-Za-z]", name) for name in shared)
    many = len(shared) > 2 and 5 * len(shared) >= min(len(rows), len(columns))
    cut = may_be_cut and list(rows) == list(columns[: len(rows)])
    if options.format == "matrix" or (words and many and not cut):
        return False
    how = f"share only {len(shared)} names" if shared else "have different names"
    raise InputError(f"this may be an adjacency matrix, but its rows and columns {how}; {_SETTLE}")


def _check_names(rows: Names, columns: Names, entries: Entries) -> None:
    pairs, values = entries
    for axis, names in enumerate((rows, columns)):
        if len(set(names)) < len(names) or "" in names:
            raise InputError("the matrix's names must all be different, and none empty")
        if names and _MARGIN.fullmatch(str(names[-1])):
            last = pairs[:, axis] == len(names) - 1
            if last.any() and np.isclose(np.nansum(values[last]), np.nansum(values[~last])):
                raise InputError(f"{names[-1]!r} holds sums, and is no node; remove it")


def from_named(
    entries: Entries, rows: Names, columns: Names, options: Options, *, may_be_cut: bool
) -> RawNetwork:
    """The `InputError` of a doubt still lacks its place."""
    _check_names(rows, columns, entries)
    pairs, values = entries

    def moved(heads: list[int]) -> Entries:
        return np.column_stack([pairs[:, 0], np.array(heads, np.int64)[pairs[:, 1]]]), values

    heads, nodes, notices = _same_nodes(rows, columns), list(rows), []
    if heads is None:
        incidence = _are_two_sides(rows, columns, options, may_be_cut)
    else:
        incidence = two_sided(options, moved(heads)[0], (len(rows), len(columns)))
    if incidence:
        raw = from_incidence(rows, columns, *without_gaps(entries, rows, columns, square=False))
        raw.chosen = options.format != "incidence" and not options.bipartite
        return raw
    if heads is None:
        key = _key(rows, columns)
        place = {key(name): row for row, name in enumerate(rows)}
        if len(rows) == len(columns) and place.keys().isdisjoint(map(key, columns)):
            notices.append("the columns' names were dropped, and the rows' names used in order")
            heads = list(range(len(rows)))
        else:
            nodes += [name for name in columns if key(name) not in place]
            heads = [place.setdefault(key(name), len(place)) for name in columns]
            notices.append(
                f"rows and columns were matched by name: {len(rows) + len(columns) - len(nodes)} "
                f"of the {len(nodes)} nodes have both; for two sides, give --format incidence"
            )
    entries = without_gaps(moved(heads), nodes, nodes, square=True)
    raw = from_entries(nodes, *entries, options.directed)
    raw.notices = notices
    return raw
