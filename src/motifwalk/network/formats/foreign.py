"""Formats that are not read. They are refused by name, lest their lines pass for edges."""

import re

from motifwalk.errors import InputError
from motifwalk.network.formats.source.text import Source
from motifwalk.network.options import GIVE_EDGES, Options
from motifwalk.network.raw import RawNetwork

_EXPORT = "export an edge list or GraphML"
_BINARY_STARTS = {
    rb"\x80[\x02-\x05]": f"a pickle can run any code, and is never opened; {_EXPORT}",
    rb"\x89HDF\r\n": f"HDF5 is not read; {_EXPORT}",
    rb"\xd0\xcf\x11\xe0": "this is a spreadsheet of Excel 2003, or one with a password; "
    "save it as .xlsx without one, or the sheet as CSV",
    rb"\x28\xb5\x2f\xfd": "Zstandard is not read; unpack it first",
    rb"7z\xbc\xaf|Rar!\x1a": "this kind of archive is not read; unpack it first",
    rb"PAR1\x15|ARROW1\0": "Parquet and Feather are not read; save the table as CSV",
    rb"RD[XA][23]\n|X\n\0\0\0": "R's own files are not read; save the table with write.csv",
    rb"\xe2\x9b\xbe gt": f"graph-tool's own format is not read; {_EXPORT}",
}
_TEXT_STARTS = {
    "JSON": re.compile(r'\s*(\{\s*"|\[\s*[\[{"])'),
    "Graphviz": re.compile(r"\s*(strict\s+)?(di)?graph\b[^\n{]*\s?\{"),
    "DIMACS": re.compile(r"(c\b.*+\n)*+p [a-z]+ \d+ \d+"),
    "LEDA": re.compile(r"(#.*+\n)*+LEDA\.GRAPH"),
    "GDF": re.compile(r"\s*nodedef>"),
    "VNA": re.compile(r"\s*\*(node|tie) data", re.IGNORECASE),
}
_SUFFIXES = {".adjlist": "adjacency list", ".lgl": "LGL", ".tgf": "TGF"}
_OWN_SUFFIXES = {".graphml": "GraphML", ".gexf": "GEXF", ".gml": "GML", ".mtx": "Matrix Market"}
# Formats that are read, if they start as they should.
_LATE_PAJEK = re.compile(r'^"?\*(vertices|arcs|edges)\b', re.IGNORECASE | re.MULTILINE)
_LATE_UCINET = re.compile(r'^"?dl[\s,;"]+(n[rc]?|format)\W{0,3}=', re.IGNORECASE | re.MULTILINE)


def _cause(source: Source) -> str | None:
    causes = (why for start, why in _BINARY_STARTS.items() if re.match(start, source.data))
    return next(causes, None)


def recognises(source: Source, options: Options) -> bool:
    return _cause(source) is not None


def read(source: Source, options: Options) -> RawNetwork:
    raise InputError(f"{source.name}: {_cause(source)}")


def refuse_text(source: Source) -> None:
    text = source.text
    foreign = [name for name, start in _TEXT_STARTS.items() if start.match(text)]
    if kind := next(iter(foreign), _SUFFIXES.get(source.suffix)):
        raise InputError(
            f"{source.name}: the {kind} format is not read; {_EXPORT}, or {GIVE_EDGES}"
        )
    if source.suffix in _OWN_SUFFIXES and not text.isspace():
        raise source.error(
            1, f"this is not the start of a {_OWN_SUFFIXES[source.suffix]} file; {GIVE_EDGES}"
        )
    if "*" in text and (late := _LATE_PAJEK.search(text)):
        raise source.error(
            source.line_at(late.start()),
            "a Pajek file must start with *Network or *Vertices, and have spaces between its cells",
        )
    if late := _LATE_UCINET.search(text, 0, 10_000):
        raise source.error(source.line_at(late.start()), "a UCINET file must start with DL")
