"""UCINET's DL files: matrices, edge lists and node lists, of one mode or two.

igraph is no dependency of ours, and knows only three of the layouts.
"""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from motifwalk.network.adjacency import from_entries, from_incidence
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.grid import entry
from motifwalk.network.limits import check_size
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_GAP = r'[\s,;|"]*+'
_SIGNATURE = re.compile(
    rf"(?:\s*+[#%].*+\n)*+{_GAP}dl[\s,;|]{_GAP}(n[rcm]?|format)\b{_GAP}(=|\d|full|edge|node)",
    re.IGNORECASE,
)
_LABELLED = rf"(?:(?P<of>row|col|column|matrix|level){_GAP})?labels?"
_PHRASE = re.compile(
    rf"{_GAP}(?:(?P<size>n[rcm]?){_GAP}={_GAP}(?P<number>[0-9]{{1,18}})\b"
    rf"|(?P<spaced>n[rcm]?)\s++(?P<count>[0-9]{{1,18}})\b"
    rf"|format{_GAP}=?{_GAP}(?P<layout>(?:full|upper|lower|edge|node)[ ]?\w+|\w+)"
    rf"|diagonal{_GAP}=?{_GAP}(?P<diagonal>present|absent)"
    rf"|{_LABELLED}{_GAP}(?:=?{_GAP}(?P<embedded>embedded)(?:{_GAP}:)?|(?P<listed>:))"
    rf'|(?P<data>data){_GAP}:"?)',
    re.IGNORECASE,
)
_WORD = re.compile(r'"([^"\n]*)"|([^\s,;|"]+)')
_NEXT_PHRASE = re.compile(
    rf'"?(?<![^\s,;|"])(?:data{_GAP}:|{_LABELLED}{_GAP}(?::|embedded)|(?:format|diagonal){_GAP}=)',
    re.IGNORECASE,
)
_LAYOUTS = {
    "fullmatrix": "full", "fm": "full", "upperhalf": "upper", "uh": "upper", "lowerhalf": "lower",
    "lh": "lower", "edgelist": "edges", "edgelist1": "edges", "el1": "edges", "edgelist2": "edges",
    "el2": "edges", "nodelist": "nodes", "nodelist1": "nodes", "nl1": "nodes", "nodelist2": "nodes",
    "nl2": "nodes", "nodelist1b": "counted",
}  # fmt: skip

Line = tuple[int, list[str]]


@dataclass
class _Axis:
    """The rows or the columns. In a network of one mode they are the same object."""

    size: int = 0
    labels: dict[str, int] = field(default_factory=dict)
    folded: dict[str, int] = field(default_factory=dict)  # UCINET itself ignores case

    def add(self, label: str) -> int:
        self.folded.setdefault(label.casefold(), len(self.labels))
        return self.labels.setdefault(label, len(self.labels))

    def names(self) -> list[str]:
        """Nodes that have no label get their number."""
        rest = (str(node + 1) for node in range(len(self.labels), self.size))
        return [*self.labels, *(f"({name})" if name in self.labels else name for name in rest)]


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in _WORD.findall(text) if quoted or plain]


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.line = source, 1
        self.sizes: dict[str, int] = {}
        self.layout, self.diagonal, self.two_mode = "full", True, False
        self.embedded = [False, False]
        self.ends, self.values = array("i"), array("d")
        listed = self.read_header()
        rows, columns = (self.sizes.get(key, self.sizes.get("n")) for key in ("nr", "nc"))
        if rows is None or columns is None:
            raise self.error("the numbers of nodes are missing: N, or NR and NC")
        unlike = "row" in listed and "col" in listed and set(listed["row"]) != set(listed["col"])
        self.two_mode |= rows != columns or unlike
        check_size(source.place(self.line), rows + columns * self.two_mode)
        self.axes = (axis := _Axis(rows), _Axis(columns) if self.two_mode else axis)
        self.column_order = list(range(columns))
        self.apply_labels(listed)

    def error(self, cause: str) -> Exception:
        return self.source.error(self.line, cause)

    def read_header(self) -> dict[str, list[str]]:
        text, listed = self.source.text, {}
        position = next(_SIGNATURE.finditer(text)).start(1)
        while not (phrase := _PHRASE.match(text, position)) or not phrase["data"]:
            rest = text[position : position + 999]
            self.line = self.source.line_at(position + len(rest) - len(rest.lstrip()))
            if not phrase:
                found = shown(rest.strip().partition("\n")[0])
                raise self.error(f"expected a keyword of UCINET's DL or 'data:', found {found}")
            position, of = phrase.end(), (phrase["of"] or "").lower()[:3]
            if key := phrase["size"] or phrase["spaced"]:
                self.sizes[key.lower()] = int(phrase["number"] or phrase["count"])
            elif phrase["layout"]:
                if (layout := phrase["layout"].lower().replace(" ", "")) not in _LAYOUTS:
                    raise self.error(f"the DL format {shown(layout)} is not read; use edgelist1")
                self.layout, self.two_mode = _LAYOUTS[layout], layout.endswith("2")
            elif phrase["diagonal"]:
                self.diagonal = phrase["diagonal"].lower() == "present"
            elif phrase["embedded"]:
                self.embedded[0] |= of in ("", "row")
                self.embedded[1] |= of in ("", "col")
            else:
                following = _NEXT_PHRASE.search(text, position)
                end = following.start() if following else len(text)
                listed[of], position = self.labels_in(text[position:end].removeprefix('"'), of), end
        self.start = phrase.end()
        return listed

    def labels_in(self, text: str, of: str) -> list[str]:
        """Labels with spaces should be in quotes, but may be told apart by commas or lines."""
        size = self.sizes.get({"row": "nr", "col": "nc"}.get(of, "n"), self.sizes.get("n"))
        parts = [part.strip() for part in re.split(r"[,;\t\n]", text) if part.strip()]
        return parts if len(parts) == size and '"' not in text and "|" not in text else _words(text)

    def apply_labels(self, listed: dict[str, list[str]]) -> None:
        given = [listed.get(key, listed.get("")) for key in ("row", "col")]
        for axis, labels in zip(self.axes, given, strict=True):
            if labels and not len(set(labels)) == len(labels) == axis.size:
                raise self.error(f"expected {axis.size} different labels, found {len(set(labels))}")
            places = [axis.add(label) for label in labels or ()]
        self.column_order = places or self.column_order

    def lines(self) -> Iterator[list[str]]:
        first = self.source.line_at(self.start)
        rest = self.source.text[self.start : self.source.text.index("\n", self.start)]
        for number, line in chain([(first, rest)], islice(self.source.lines(), first, None)):
            self.line = number
            if (words := _words(line)) and words != ["!"]:  # that ends one of several matrices
                yield words

    def node(self, word: str, side: int) -> int:
        axis = self.axes[side]
        if not self.embedded[side]:
            if word.isdecimal() and len(word) < 19 and 0 < int(word) <= axis.size:
                return int(word) - 1
            raise self.error(f"{shown(word)} is not one of the nodes 1 to {axis.size}")
        known = axis.labels.get(word, axis.folded.get(word.casefold()))
        if known is not None and (word in axis.labels or len(axis.labels) == axis.size):
            return known
        if len(axis.labels) == axis.size:
            raise self.error(f"{shown(word)} is one label more than the {axis.size} declared")
        return axis.add(word)

    def add(self, tail: int, head: int, word: str) -> None:
        value = entry(word)
        if value is None or (np.isnan(value) and (tail != head or self.two_mode)):
            raise self.error(f"the entry {shown(word)} is not a number")
        if value and not np.isnan(value):
            self.ends.extend((tail, head))
            self.values.append(value)

    def read_lists(self) -> None:
        if self.layout == "edges":
            self.source.check_edge_lines(spare=self.sizes.get("nm", 1), start=self.start)
        rows = 0
        for rows, words in enumerate(self.lines(), start=1):
            if self.layout == "edges":
                if len(words) not in (2, 3):
                    raise self.error(f"expected two nodes and a value, found {len(words)} words")
                self.add(self.node(words[0], 0), self.node(words[1], 1), [*words, "1"][2])
                continue
            if self.layout == "counted" and (
                words[0] != str(len(words) - 1) or rows > self.axes[0].size
            ):
                raise self.error("expected the number of a node's neighbours, and then those")
            tail = rows - 1 if self.layout == "counted" else self.node(words[0], 0)
            for word in words[1:]:
                self.add(tail, self.node(word, 1), "1")
            check_size(self.source.place(self.line), edges=len(self.values))

    def read_matrix(self, words: Iterator[str]) -> None:
        """Its entries may run on over any lines."""

        def take(count: int) -> list[str]:
            if len(taken := list(islice(words, count))) < count:
                raise self.error("the matrix ends before it has the size that is declared")
            return taken

        width, order = self.axes[1].size, self.column_order
        if self.embedded[1]:
            order = [self.node(word, 1) for word in take(width)]
        tails = set()
        for row in range(self.axes[0].size):
            tail = self.node(take(1)[0], 0) if self.embedded[0] else row
            tails.add(tail)
            span = {"upper": range(row, width), "lower": range(row + 1)}.get(
                self.layout, range(width)
            )
            columns = span if self.diagonal else [column for column in span if column != row]
            for column, word in zip(columns, take(len(columns)), strict=True):
                if word != "0":
                    self.add(tail, order[column], word)
            check_size(self.source.place(self.line), edges=len(self.values))
        if len(tails) < self.axes[0].size or len(set(order)) < width:
            raise self.error("the matrix's names must all be different")

    def read_matrices(self) -> None:
        if self.two_mode and (self.layout != "full" or not self.diagonal):
            raise self.error("a matrix of two modes has neither halves nor a diagonal")
        words = chain.from_iterable(self.lines())
        for _ in range(min(self.sizes.get("nm", 1), len(self.source.text))):
            self.read_matrix(words)
        if (more := next(words, None)) is not None:
            raise self.error(f"{shown(more)} comes after the last entry of the matrix")


def recognises(source: Source, options: Options) -> bool:
    return bool(_SIGNATURE.match(source.text))


def read(source: Source, options: Options) -> RawNetwork:
    reader = _Reader(source)
    is_matrix = reader.layout in ("full", "upper", "lower")
    reader.read_matrices() if is_matrix else reader.read_lists()
    if (relations := reader.sizes.get("nm", 1)) > 1:
        source.note(f"merged {relations} relations")
    pairs, values = np.reshape(reader.ends, (-1, 2)).astype(int), np.array(reader.values)
    rows, columns = reader.axes
    if reader.two_mode or (options.format == "incidence" and is_matrix):
        raw = from_incidence(rows.names(), columns.names(), pairs, values)
    else:
        raw = from_entries(rows.names(), pairs, values, options.directed)
        if reader.layout in ("upper", "lower"):
            raw.pairs, raw.two_way, raw.directed = (), raw.pairs, False
            raw.why_directed = "as it is half a matrix"
        elif not is_matrix:
            raw.directed, raw.columns = None, "from the first node of a line"
    raw.format = "UCINET DL"
    return raw
