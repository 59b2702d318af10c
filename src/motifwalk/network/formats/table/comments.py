"""What the comments at the top of an edge list declare: KONECT's and SNAP's conventions."""

import re
from dataclasses import dataclass

from motifwalk.network.formats.source.text import Source
from motifwalk.network.formats.table.rows import COMMENT_MARKS
from motifwalk.network.limits import check_size

_KIND = re.compile(r"%\s*(asym|sym|bip)\b|#\s*((?:un)?directed) graph", re.IGNORECASE)
_KONECT_SIZE = re.compile(
    r"%\s*(?P<edges>\d{1,99})\s+(?P<nodes>\d{1,99})\s+(?P<second>\d{1,99})\s*$"
)
_SNAP_SIZE = re.compile(r"#\s*Nodes:\s*(?P<nodes>\d{1,99})\s+Edges:\s*(?P<edges>\d{1,99})")


@dataclass
class Declared:
    directed: bool | None = None
    bipartite: bool = False
    konect: bool = False
    edges: int | None = None
    size_line: int = 0
    numbered_nodes: int = 0  # KONECT numbers its nodes from 1, isolated ones included
    second_side: int = 0  # the same for the other side of a bipartite network


def declared_in(source: Source) -> Declared:
    declared = Declared()
    for number, line in source.lines():
        line = line.strip()
        if line[:1] not in COMMENT_MARKS:
            break
        if match := _KIND.search(line):
            kind = (match[1] or match[2]).lower()
            declared.bipartite, declared.konect = kind == "bip", bool(match[1])
            declared.directed = kind in ("asym", "directed")
        konect = _KONECT_SIZE.match(line) if declared.directed is not None else None
        if konect and not declared.bipartite and konect["nodes"] != konect["second"]:
            konect = None
        if size := konect or _SNAP_SIZE.match(line):
            second = int(size["second"]) if konect and declared.bipartite else 0
            check_size(source.place(number), int(size["nodes"]) + second, int(size["edges"]))
            declared.edges, declared.size_line = int(size["edges"]), number
            declared.numbered_nodes = int(size["nodes"]) if konect else 0
            declared.second_side = second
    return declared
