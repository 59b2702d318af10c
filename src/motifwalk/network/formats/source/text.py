"""A file as text, whatever its encoding and line ends."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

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
_PIECE = 1 << 16


@dataclass
class Source:
    name: str
    suffix: str
    text: str  # every line ends in \n alone
    notices: list[str] = field(default_factory=list)

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def note(self, text: str, line: int | None = None) -> None:
        """Keep a notice until the file has been read, so that an error comes alone."""
        self.notices.append(f"{self.place(line) if line else self.name}: {text}")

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


def _decode(data: bytes, given: str | None, source: Source) -> str:
    known = _marked_encoding(data) or given or _evident_encoding(data)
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


def open_source(name: str, encoding: str | None) -> Source:
    data, suffix = unpack(name)
    source = Source(name, suffix, "")
    text = _decode(data, encoding, source).replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined have a mark at the start of each part, and DOS ends with a Ctrl-Z.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    source.text = text if text.endswith("\n") else text + "\n"
    if control := _CONTROL.search(text):
        raise source.error(
            source.line_at(control.start()),
            f"this is not UTF-8 text (it has the control character {control[0]!r}); "
            "save the network as plain text, or give --encoding",
        )
    return source
