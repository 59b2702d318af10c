"""XML read a piece at a time, so that only the network is held in memory."""

import re
from xml.parsers import expat

from motifwalk.network.formats.source.markup import GraphBuilder
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.raw import RawNetwork

_SIGNATURE = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|graphml[\s>]|gexf[\s>]|html[\s>])", re.I)
_ROOT = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->|<![^<>]*+>)*+<(?:\w+:)?([\w.-]+)", re.DOTALL)
# XML forbids these, yet programs copy them into attributes.
_FORBIDDEN = [chr(code) for code in (*range(1, 32), 0xFFFE, 0xFFFF) if chr(code) not in "\t\n\r"]


def root_tag(source: Source) -> str | None:
    """None unless the file is XML, and empty if its root is not in sight."""
    if not _SIGNATURE.match(source.head):
        return None
    root = _ROOT.match(source.head)
    return root[1].lower() if root else ""


class XmlReader:
    """A format gives `start` and `end` for the elements inside its root."""

    root = format = ""

    def __init__(self, source: Source) -> None:
        self.source, self.graph = source, GraphBuilder(source, self.format)
        self.open: list[str] = []
        self.skipped_lines = 0
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start_root
        self.parser.EndElementHandler = self.end
        self.parser.StartDoctypeDeclHandler = self._doctype

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def error(self, cause: str) -> Exception:
        return self.source.error(self.line, cause)

    def _doctype(self, _: str, __: str | None, ___: str | None, has_declarations: bool) -> None:
        if has_declarations:
            raise self.error("XML entities can expand without limit; remove the DOCTYPE")

    def _start_root(self, tag: str, _: dict[str, str]) -> None:
        if tag != self.root:
            raise self.error(f"this is {shown(tag)} markup, and neither GraphML nor GEXF")
        self.open.append(tag)
        self.parser.StartElementHandler = self.start

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def ends_of(self, edge: dict[str, str]) -> tuple[str, str]:
        try:
            return edge["source"], edge["target"]
        except KeyError as missing:
            raise self.error(f"the edge has no {missing.args[0]}") from None

    def out_of_place(self) -> Exception:
        return self.error(
            "some nodes or edges are nested or out of place; export the network as one flat graph"
        )

    def read(self) -> RawNetwork:
        begun = False
        try:
            for piece in self.source.pieces():
                if not begun:  # expat takes nothing before the declaration
                    rest = piece.lstrip()
                    self.skipped_lines += piece.count("\n", 0, len(piece) - len(rest))
                    piece, begun = rest, bool(rest)
                if any(letter in piece for letter in _FORBIDDEN):  # far quicker than a pattern
                    piece = piece.translate(dict.fromkeys(map(ord, _FORBIDDEN), "\ufffd"))
                self.parser.Parse(piece, False)
            self.parser.Parse("", True)
        except expat.ExpatError as error:
            raise self.error(f"broken XML ({expat.ErrorString(error.code)})") from None
        self.source.data = b""  # the arrays that come next need the room
        return self.graph.finish()
