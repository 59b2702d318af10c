"""A file as bytes and as text, whatever its encoding and line ends."""

import codecs
import re
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePosixPath

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.formats.source.unpacking import unpack

# UTF-32 comes first because its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,99}encoding\s*=\s*["'](?!utf)([\w-]+)""", re.I)
# A UTF-16 mark in mid-file, the letters of UTF-8, or the runs of another script.
_NOT_WESTERN = re.compile(
    rb"\xff\xfe|\xfe\xff|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}"
    rb"|[\x80-\xff]{4}|[\x80-\xff]\xa0"
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_NO_DATA = re.compile(r"\n[ \t,;]*+(?=[\n#%])")
_PIECE = 1 << 16


@dataclass
class Source:
    name: str
    suffix: str
    data: bytes
    encoding: str | None = None  # as the user gave it
    node_table: bytes | None = None  # that stood beside the edges in an archive
    notices: list[str] = field(default_factory=list)
    # For a text that was made from something else: what its lines were, and the number of each.
    unit: str = "line"
    numbers: Sequence[int] | None = None

    @cached_property
    def text(self) -> str:
        """The whole file, in which every line ends in a line feed alone."""
        text = _tidy(_decode(self))
        if control := _CONTROL.search(text):
            raise self.error(
                text.count("\n", 0, control.start()) + 1,
                f"this is not UTF-8 text (it has the control character {control[0]!r}); "
                "save the network as plain text, or give --encoding",
            )
        if text.count("\n") > limits.MAX_LINES:
            raise InputError(f"{self.name}: the lines are beyond the limit of {limits.MAX_LINES:,}")
        return text

    @cached_property
    def head(self) -> str:
        """The start of the text, near enough to know a format by."""
        try:
            return _tidy(self.data[:_PIECE].decode(_known_encoding(self) or "UTF-8", "replace"))
        except (LookupError, UnicodeError):
            return ""

    def pieces(self) -> Iterator[str]:
        """The text in pieces. UTF-8, which large files are in, is never held whole."""
        starts = range(0, len(self.data), 16 * _PIECE)

        def decoded() -> Iterator[str]:
            chunks = (self.data[start : start + starts.step] for start in starts)
            return codecs.iterdecode(chunks, "utf-8-sig")

        with suppress(UnicodeDecodeError):
            if (_known_encoding(self) or "UTF-8") == "UTF-8":
                deque(decoded(), maxlen=0)  # to know that all of it is valid
                return (piece.removesuffix("\x1a") for piece in decoded())
        text = _tidy(_decode(self))
        return (text[start : start + starts.step] for start in range(0, len(text), starts.step))

    def rewritten(self, text: str, numbers: Sequence[int] | None, unit: str = "line") -> "Source":
        """The same file as another text, whose messages still point into the file."""
        source = replace(self, suffix=".csv", data=b"", unit=unit, numbers=numbers)
        source.text = text
        return source

    def place(self, line: int) -> str:
        number = self.numbers[min(line, len(self.numbers)) - 1] if self.numbers else line
        return f"{self.name}, {self.unit} {number}"

    def damaged(self, kind: str, error: Exception, advice: str = "is it cut short?") -> InputError:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        return InputError(f"{self.name}: not a valid {kind} ({cause}); {advice}")

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def note(self, text: str, line: int | None = None) -> None:
        """Keep a notice until the file has been read, so that an error comes alone."""
        self.notices.append(f"{self.place(line) if line else self.name}: {text}")

    def check_edge_lines(self, spare: int = 0, start: int = 0, end: int | None = None) -> None:
        """Refuse at once a stretch that has an edge on each line but `spare`, and too many."""
        end = len(self.text) if end is None else end
        edges = self.text.count("\n", start, end) - spare
        if edges > limits.MAX_EDGES:
            edges -= bool(_NO_DATA.match("\n" + self.text[start : start + 999]))
            edges -= sum(1 for _ in _NO_DATA.finditer(self.text, start, end))
            limits.check_size(self.name, edges=edges)

    def lines(self) -> Iterator[tuple[int, str]]:
        """The numbered lines, split a piece at a time to spare memory."""
        start, number = 0, 1
        while start < len(self.text):
            end = self.text.find("\n", min(start + _PIECE, len(self.text) - 1))
            if end - start > limits.MAX_LINE_LENGTH:
                limit = limits.MAX_LINE_LENGTH >> 20
                raise self.error(self.line_at(end), f"the line is beyond the limit of {limit} MiB")
            piece = self.text[start:end].split("\n")
            yield from enumerate(piece, number)
            start, number = end + 1, number + len(piece)


def shown(text: str) -> str:
    """Users' text for a message: quoted, short, and on one line."""
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    return None


def _evident_encoding(data: bytes) -> str | None:
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + min(len(data), 4096) // 8:
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    declared = _XML_ENCODING.match(data)
    return declared[1].decode() if declared else None


def _known_encoding(source: Source) -> str | None:
    return _marked_encoding(source.data) or source.encoding or _evident_encoding(source.data)


def _decode(source: Source) -> str:
    data, known = source.data, _known_encoding(source)
    encoding = known or "UTF-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
    except (LookupError, UnicodeError):
        raise source.error(1, f"cannot read the encoding {encoding}; give --encoding") from None
    if not known and not _NOT_WESTERN.search(data):
        # A wrong guess of code page misspells labels, but keeps them apart: the edges are right.
        text = data.decode("cp1252", errors="replace")
        if "\ufffd" not in text:
            source.note("not UTF-8, so read as Windows-1252; give --encoding for another", line)
            return text
    raise source.error(
        line,
        f"this is not {encoding} text; save the network as UTF-8 text, "
        "or give --encoding (such as cp1251 or shift_jis)",
    )


def _tidy(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined have a mark at the start of each part, and DOS ends with a Ctrl-Z.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    return text if text.endswith("\n") else text + "\n"


def open_source(name: str, encoding: str | None) -> Source:
    contents = unpack(name)
    suffix = PurePosixPath(contents.name).suffix.lower()
    return Source(name, suffix, contents.data, encoding, contents.node_table)
