"""pandas' DataFrames: a matrix with names, or a row for each edge. pandas is never imported."""

from functools import cache
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network import adjacency
from motifwalk.network.formats.table.columns import choose_columns, described
from motifwalk.network.formats.table.direction import (
    apply_directions,
    direction_column,
    direction_in,
)
from motifwalk.network.formats.table.evidence import Evidence, Pair
from motifwalk.network.formats.table.headings import is_property, paired_columns
from motifwalk.network.limits import check_size
from motifwalk.network.named_matrix import from_named
from motifwalk.network.options import Options, two_columns
from motifwalk.network.raw import RawNetwork
from motifwalk.network.sides import columns_as_sides

_SPREAD_ROWS = 20_000


def _entries(frame: Any) -> Any:
    """The values as numbers, or None if any column is of another kind."""
    if not all(getattr(kind, "kind", "O") in "biuf" for kind in frame.infer_objects().dtypes):
        return None
    return frame.to_numpy(dtype=float, na_value=np.nan)


def _with_names_as_index(frame: Any) -> Any:
    """read_csv leaves the names of a matrix's rows in its first column."""
    first, rest = frame.iloc[:, 0], frame.columns[1:]
    if not first.is_unique or len(rest) < 2:
        return frame
    same = set(map(str, first)) == set(map(str, rest))
    unheaded = frame.columns[0] in ("", "Unnamed: 0") and first.dtype.kind not in "iuf"
    return frame.iloc[:, 1:].set_axis(first.tolist()) if same or unheaded else frame


def _as_matrix(frame: Any, options: Options) -> RawNetwork | None:
    frame = _with_names_as_index(frame)
    rows, columns, values = frame.index.tolist(), frame.columns.tolist(), _entries(frame)
    if values is None:
        return None
    names = list(map(str, columns))
    numbered = frame.index.dtype.kind in "iu" and frame.columns.name is None
    same = set(map(str, rows)) == set(names)
    if not same and any(ends.familiar for ends in paired_columns(names)):
        return None
    known = np.nan_to_num(values)
    binary, square = np.isin(known, (0, 1)).all(), len(rows) == len(columns)
    typical = binary or (square and (not known.diagonal().any() or (known == known.T).all()))
    if numbered and same and len(columns) < 4 and not typical:
        raise InputError(
            "this may be a matrix or a list of edges; pass .to_numpy() for a matrix, "
            "or give Network.from_graph the columns"
        )
    sparse = len(columns) > 3 and (known == 0).mean() > 0.4 and not any(map(is_property, names))
    if not same and numbered and not (typical and len(columns) > 2) and not sparse:
        return None
    if not same and not numbered and len(columns) < 4 and not binary and (known == 0).mean() < 0.3:
        return None  # the index holds the edges' own names
    if numbered and square and not options.bipartite and rows == list(range(len(rows))):
        rows = rows if same else columns
    entries = adjacency.entries_of(values, "the matrix")
    return adjacency.by_symmetry(
        lambda given: from_named(entries, rows, columns, given, may_be_cut=False), options
    )


def _evidence(frame: Any) -> Evidence:
    spread = frame.iloc[:: max(len(frame) // _SPREAD_ROWS, 1)]
    columns = [spread.iloc[:, column] for column in range(spread.shape[1])]
    texts = [
        [
            "" if gap else str(value).removesuffix(".0")
            for value, gap in zip(each, each.isna(), strict=True)
        ]
        for each in columns
    ]
    return Evidence(list(zip(*texts, strict=True)))


def _columns(frame: Any, names: list[str], options: Options) -> tuple[Pair, list[str]]:
    own = frame.columns.tolist()
    if options.columns is not None:
        given = two_columns(options.columns)
        # A frame's own labels come first, and may be numbers.
        if all(own.count(each) == 1 for each in given):
            return (own.index(given[0]), own.index(given[1])), []
    return choose_columns(names, len(own), cache(lambda: _evidence(frame)), options)


def edges_of(frame: Any, options: Options) -> RawNetwork:
    if frame.shape[1] < 2:
        raise InputError("a table of edges needs two columns")
    check_size("the table", edges=len(frame))
    names = [name if isinstance(name, str) else f"({name})" for name in frame.columns]
    pair, notices = _columns(frame, names, options)
    ends = frame.iloc[:, list(pair)]
    if (gaps := ends.isna().any(axis=1).to_numpy()).any():
        raise InputError(
            f"{gaps.sum()} rows, the first with the index {frame.index[gaps].tolist()[0]!r}, have "
            "NaN or None as an end, and that is no node; drop them with dropna()"
        )
    index: dict[Any, int] = {}
    rows = zip(ends.iloc[:, 0].tolist(), ends.iloc[:, 1].tolist(), strict=True)
    try:
        places = [index.setdefault(label, len(index)) for row in rows for label in row]
    except TypeError as error:
        raise InputError(f"the ends of an edge must be node labels ({error})") from None
    raw = RawNetwork(list(index), np.reshape(places, (-1, 2)), None, format="a DataFrame of edges")
    raw.columns, raw.dropped["further columns"] = described(pair, names), len(names) - 2
    raw.notices += notices
    if len(set(map(str, index))) < len(index):
        raw.notices.append(
            "some labels are numbers in one place and text in another, and two nodes"
        )
    if options.bipartite:
        raw.nodes, raw.pairs, raw.sides = columns_as_sides(raw.nodes, np.asarray(raw.pairs, int))
    raw.chosen = options.columns is None and (pair != (0, 1) or len(names) > 2)
    if (column := direction_column(names)) is not None:
        apply_directions(raw, [direction_in(str(cell)) for cell in frame.iloc[:, column]])
    if options.directed is None and raw.directed is None and not options.bipartite:
        # A frame has no word for its direction, and `count` or `sample` take none.
        twins = [ends for ends in paired_columns(names) if set(ends.columns) == set(pair)]
        raw.directed = bool(np.size(raw.two_way)) or any(ends.directed for ends in twins)
        raw.why_directed = (
            f"as its headings {'' if raw.directed else 'do not '}give a direction "
            f"(else use Network.from_graph(frame, directed={not raw.directed}))"
        )
        raw.chosen = True
    return raw


def from_frame(frame: Any, options: Options) -> RawNetwork:
    # groupby(["source", "target"]) leaves the ends in the index.
    levels = [str(name) for name in frame.index.names if name not in (None, *frame.columns)]
    if frame.index.nlevels > 1 and len(levels) == frame.index.nlevels:
        frame = frame.reset_index()
    elif frame.index.nlevels > 1:
        raise InputError("the index has several levels; make columns of them with reset_index()")
    could_be_matrix = options.columns is None and min(frame.shape) > 0
    return (could_be_matrix and _as_matrix(frame, options)) or edges_of(frame, options)
