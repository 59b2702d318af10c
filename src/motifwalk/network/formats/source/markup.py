"""What GraphML, GEXF and GML share."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from motifwalk.errors import InputError
from motifwalk.network.formats.source.text import Source
from motifwalk.network.libraries import from_networkx
from motifwalk.network.raw import RawNetwork


@contextmanager
def parsing(source: Source, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # they concern attributes
            yield
    except Exception as error:  # networkx lets through whatever a malformed value raises
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        position = re.search(r" at \((\d+), \d+\)$", cause)
        place = source.place(int(position[1])) if position else source.name
        cause = cause[: position.start()] if position else cause
        raise InputError(f"{place}: not valid {kind} ({cause})") from None


def labelled(source: Source, graph: Any) -> RawNetwork:
    """Where the ids are mere numbers, as igraph and Gephi write them, the names are the labels."""
    raw = from_networkx(graph)
    ids = raw.nodes = [str(node) for node in graph]
    if len(set(ids)) < len(ids):
        raise InputError(f"{source.name}: every node needs an id of its own")
    if all(re.fullmatch(r"n?\d+", label) for label in ids):
        for key in ("name", "label"):
            names = [name for _, name in graph.nodes(data=key)]
            if len({str(name) for name in names if name is not None}) == len(ids):
                raw.nodes = [str(name) for name in names]
                return raw
        if any(data.get("name") or data.get("label") for _, data in graph.nodes(data=True)):
            source.note("the nodes' names are missing or shared in part, so their ids are used")
    return raw
