"""Edge lists: a line for each edge, with two labels separated by white space."""

import os
import re
import warnings
from array import array
from collections.abc import Iterable

import numpy as np

from motifwalk.errors import InputError, InputNotice
from motifwalk.network.value import Network, faults

_COMMENT_MARKS = "%#"
# The headers of KONECT and of SNAP.
_DECLARATION = re.compile(r"%\s*(asym|sym|bip)\b|#\s*((?:un)?directed) graph", re.IGNORECASE)
_HEADINGS = {("source", "target"), ("from", "to"), ("fromnodeid", "tonodeid"), ("node1", "node2")}


def _fields(raw: bytes, place: str) -> list[str]:
    try:
        fields = raw.decode("utf-8").lstrip("\ufeff").split()
    except UnicodeDecodeError:
        fields = ["\0"]
    if b"\0" in raw or fields == ["\0"]:
        raise InputError(f"{place}: this is not UTF-8 text; save the network as a plain edge list")
    return fields


def _lines(path: str) -> list[bytes]:
    try:
        with open(path, "rb") as file:
            return file.read().splitlines()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def read_network(path: str | os.PathLike[str], directed: bool | None = None) -> Network:
    """Read an edge list, in which `%` and `#` start comments. Labels stay text.

    With `directed=None` the file must say which it is, in a KONECT or SNAP header. Self-loops,
    repeated edges and further columns are dropped, with an `InputNotice` that counts them.
    """
    name = os.fspath(path)
    if directed is not None and not isinstance(directed, bool | np.bool_):
        raise InputError(f"directed must be True, False or None, not {directed!r}")
    index: dict[str, int] = {}
    ends, declared, longer = array("i"), None, 0
    for number, raw in enumerate(_lines(name), start=1):
        place = f"{name}, line {number}"
        if raw.lstrip(b"\xef\xbb\xbf \t")[:1] in (b"%", b"#"):
            if not ends and (match := _DECLARATION.search(raw.decode("latin-1"))):
                kind = (match[1] or match[2]).lower()
                if kind == "bip":
                    raise InputError(
                        f"{place}: this is a bipartite network, and swaps would not keep it so"
                    )
                declared = kind in ("asym", "directed")
            continue
        fields = _fields(raw, place)
        if not fields:
            continue
        if len(fields) < 2 or fields[1][0] in _COMMENT_MARKS:
            raise InputError(
                f"{place}: expected two node labels separated by white space, "
                f"found only {fields[0][:40]!r}"
            )
        if not ends and (fields[0].lower(), fields[1].lower()) in _HEADINGS:
            raise InputError(
                f"{place}: this looks like a header, not an edge; start the line with '#'"
            )
        longer += len(fields) > 2 and fields[2][0] not in _COMMENT_MARKS
        ends.extend(index.setdefault(label, len(index)) for label in fields[:2])

    if not ends:
        raise InputError(f"{name}: there are no edges in the file")
    if directed is None and declared is None:
        raise InputError(
            f"{name}: the file does not say whether it is directed; "
            "give --directed or --undirected (in Python, directed=True or False)"
        )
    network = Network(list(index), ends, bool(declared if directed is None else directed))
    loops, repeats = faults(network)
    dropped = {
        "self-loops": loops.sum(),
        "repeated edges": repeats.sum(),
        "lines' further columns": longer,
    }
    if any(dropped.values()):
        what = ", ".join(f"{amount} {kind}" for kind, amount in dropped.items() if amount)
        warnings.warn(f"{name}: dropped {what}", InputNotice, stacklevel=2)
    return Network(network.nodes, network.pairs[~(loops | repeats)], network.directed)


def edge_list_text(network: Network, comments: Iterable[str] = ()) -> str:
    """The network in the form that `read_network` reads."""
    header = [
        "% asym unweighted" if network.directed else "% sym unweighted",
        *(f"% {text}" for text in comments),
    ]
    return "\n".join([*header, *(f"{tail} {head}" for tail, head in network.edges), ""])
