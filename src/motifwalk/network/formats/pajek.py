"""Pajek networks, of one mode or two, and projects that hold one network.

Neither library reads several sections rightly: networkx takes *Edges after *Arcs for more arcs,
and igraph makes the arcs undirected, even if *Edges is empty. Hence the sections are read here.
"""

import html
import re
from array import array

from motifwalk.network import limits
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.labels import is_number
from motifwalk.network.limits import check_size
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork
from motifwalk.network.sides import first_and_second, tell_apart

_SIGNATURE = re.compile(
    r"(\s*+[%#].*+\n)*+\s*\*(network|vertices|partition|vector|permutation|cluster)\s",
    re.IGNORECASE,
)
_VERTEX = re.compile(r'(\S+)\s*(?:"([^"]*)"|([^"\s]\S*)|$)')
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_VALUES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.line = source, 0
        self.size: int | None = None
        self.counted = False
        self.first_side = 0  # how many vertices the first of two modes has
        self.section, self.matrix_rows, self.weights = "", 0, 0
        self.labels: dict[int, str] = {}
        self.arcs, self.edges = array("i"), array("i")
        self.first = 1  # networkx keeps a node's "id", which may count from 0

    def error(self, cause: str) -> Exception:
        return self.source.error(self.line, cause)

    def node(self, word: str) -> int:
        number = int(word) - self.first if re.fullmatch(r"[0-9]{1,18}", word) else -1
        if not 0 <= number < (self.size or 0):
            raise self.error(f"{shown(word)} is not the number of one of {self.size} vertices")
        return number

    def end_section(self) -> None:
        rows = self.first_side or self.size
        if self.section == "*matrix" and self.matrix_rows != rows:
            raise self.error(f"the matrix has {self.matrix_rows} rows, not {rows}")

    def start_section(self, words: list[str]) -> None:
        self.end_section()
        section = words[0].lower()
        if section == "*vertices" and self.section in _VALUES and not self.counted:
            self.counted = True  # a partition or a vector says how many values it has
            return
        self.counted = False
        if section in ("*network", "*vertices") and self.size is not None:
            raise self.error("a second network starts here; save each in its own file")
        if section == "*vertices":
            if len(words) < 2 or not re.fullmatch(r"[0-9]{1,99}", words[1]):
                raise self.error("expected the number of vertices after *Vertices")
            self.size = int(words[1])
            check_size(self.source.place(self.line), self.size)
            if len(words) > 2 and re.fullmatch(r"[0-9]{1,99}", words[2]):
                self.first_side = int(words[2])
                if self.first_side >= self.size:
                    raise self.error("the first of two modes leaves no vertex for the second")
        elif section not in ("*network", *_VALUES) and (self.size is None or section not in _LINKS):
            raise self.error(f"did not expect the section {shown(words[0])} here")
        elif len(words) > 1 and re.fullmatch(r":(?!1$)\d+", words[1]):
            self.source.note(f"the relation {words[1]} was merged with the others", self.line)
        self.section, self.matrix_rows = section, 0

    def read_vertex(self, line: str) -> None:
        match = _VERTEX.match(line)
        if not match:
            raise self.error(f"a quote is not closed in {shown(line)}")
        if match[1] == "0" and not self.labels:
            self.first = 0
        if (node := self.node(match[1])) in self.labels:
            raise self.error(f"vertex {match[1]} is listed twice")
        label = match[2] or match[3] or match[1]
        self.labels[node] = re.sub(r"&#\d{1,7};", lambda code: html.unescape(code[0]), label)

    def read_links(self, words: list[str]) -> None:
        ends = self.edges if self.section.startswith("*edges") else self.arcs
        if self.section == "*matrix":
            width = (self.size or 0) - self.first_side
            if len(words) != width or not all(map(is_number, set(words))):
                raise self.error(f"expected a row of {width} numbers")
            for head, word in enumerate(words, self.first_side):
                if value := float(word.replace(",", ".")):
                    ends.extend((self.matrix_rows, head))
                    self.weights += value != 1
            self.matrix_rows += 1
        elif self.section.endswith("list"):
            tail = self.node(words[0])
            for word in words[1:]:
                ends.extend((tail, self.node(word)))
        elif len(words) < 2:
            raise self.error(f"expected two vertex numbers, found only {shown(words[0])}")
        else:
            ends.extend((self.node(words[0]), self.node(words[1])))
            self.weights += len(words) > 2 and is_number(words[2]) and words[2] not in ("1", "1.0")
        if len(ends) > 2 * limits.MAX_EDGES:
            check_size(self.source.place(self.line), edges=len(ends) // 2)


def _check_size(source: Source) -> None:
    if source.text.count("\n") > limits.MAX_EDGES:
        for section in re.finditer(r"\n\*(?i:arcs|edges)\b", source.text):
            end = source.text.find("\n*", section.end())
            source.check_edge_lines(1, section.end() - 1, end + 1 or None)


def recognises(source: Source, options: Options) -> bool:
    return bool(_SIGNATURE.match(source.text))


def read(source: Source, options: Options) -> RawNetwork:
    _check_size(source)
    reader, has_matrix = _Reader(source), False
    for reader.line, line in source.lines():
        line = line.strip()
        if line[:1] in "%#":
            continue
        if line[0] == "*":
            reader.start_section(line.split())
            has_matrix |= reader.section == "*matrix"
        elif reader.section == "*vertices":
            reader.read_vertex(line)
        elif reader.section in _LINKS:
            reader.read_links(line.split())
        elif reader.section not in _VALUES:
            raise reader.error(f"expected *Vertices, found {shown(line)}")
    reader.end_section()

    numbers = [str(node + reader.first) for node in range(reader.size or 0)]
    labels = [reader.labels.get(node, number) for node, number in enumerate(numbers)]
    first = reader.first_side
    sides = first_and_second(first, len(labels) - first) if first else None
    if not tell_apart(labels, sides):
        source.note("some vertices share a label, so all are labelled by their numbers")
        labels = numbers
    arcs = reader.arcs
    directed = None if arcs and reader.edges else bool(arcs)
    if has_matrix and set(zip(arcs[::2], arcs[1::2], strict=True)) == set(
        zip(arcs[1::2], arcs[::2], strict=True)
    ):
        directed = None  # Pajek writes an undirected network as a symmetric matrix
    if has_matrix and first:
        directed = None
    dropped = {"weights": reader.weights}
    return RawNetwork(labels, arcs, directed, reader.edges, dropped, sides, format="Pajek")
