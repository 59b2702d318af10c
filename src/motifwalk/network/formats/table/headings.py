"""The names that people and programs give to the two columns of an edge."""

import re

_ENDS = (
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
    ("src", "trg"), ("source", "destination"), ("source", "dest"), ("origin", "destination"),
    ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"), ("start", "end"),
    ("regulator", "target"), ("tf", "target"), ("pre", "post"),
)  # fmt: skip
_NUMBERED = ("node", "vertex", "id", "nodeid", "gene", "protein", "user", "actor")
_FILLER = re.compile(r"(node|vertex|name|label|id)+$|^(node|vertex)")


def _plain(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell[:40].lower())


def edge_columns(cells: list[str]) -> tuple[int, int] | None:
    """Where the tail and the head stand, if these cells are headings that say so."""
    plain = [_plain(cell) for cell in cells[:64]]
    trimmed = [_FILLER.sub("", name) for name in plain]
    numbered = [(stem + one, stem + other) for stem in _NUMBERED for one, other in ("12", "ab")]
    for names, pairs in ((plain, _ENDS), (trimmed, _ENDS), (plain, numbered)):
        for tail, head in pairs:
            if tail in names and head in names:
                columns = names.index(tail), names.index(head)
                # "start" and "end" behind two other columns are times, not nodes.
                if min(columns) < 2 or tail in ("source", "src"):
                    return columns
    return None
