"""The user's group for each node, from a mapping or from a file of two columns."""

import csv
import os
from collections.abc import Hashable, Mapping, Sequence

from motifwalk.errors import InputError
from motifwalk.network.formats.source.text import Source, open_source, shown
from motifwalk.network.graph import Graph, distinct_labels

MOST_NAMED = 10


def _named(labels: Sequence[Hashable]) -> str:
    rest = f" and {len(labels) - MOST_NAMED} more" * (len(labels) > MOST_NAMED)
    names = (shown(each) if isinstance(each, str) else repr(each) for each in labels[:MOST_NAMED])
    return ", ".join(names) + rest


def _cells(line: str, separator: str) -> list[str]:
    text = line.strip().replace("\t", " ") if separator == " " else line
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def _read(source: Source, labels: set[str]) -> dict[Hashable, Hashable]:
    """The network's labels tell the separator, and a heading or a comment from a node."""
    lines = [(number, line) for number, line in source.lines() if line.strip()]

    def fit(separator: str) -> tuple[int, int]:
        rows = [_cells(line, separator) for _, line in lines[:1000]]
        return sum(row[0] in labels for row in rows if row[1:]), sum(len(r) == 2 for r in rows)

    separator, groups, is_first = max("\t,; ", key=fit), dict[Hashable, Hashable](), True
    for number, line in lines:
        label, *rest = _cells(line, separator)
        if label not in labels and line.lstrip().startswith(("#", "%")):
            continue
        is_heading, is_first = is_first and label not in labels, False
        if len(rest) != 1 or not rest[0]:
            raise source.error(number, f"expected a node and its group, not {shown(line)}")
        # Headings are words, so a first label with a digit is a node that the network lacks.
        if is_heading and not any(map(str.isdigit, label)):
            continue
        if groups.setdefault(label, rest[0]) != rest[0]:
            raise source.error(number, f"the node {shown(label)} is in a second group")
    return groups


def numbered_groups(graph: Graph, given: object) -> list[int]:
    """Each node's group, numbered in the order in which the nodes meet them."""
    labels, name = distinct_labels(graph), "groups"
    if isinstance(given, str | os.PathLike) and "\0" not in (name := os.fsdecode(given)):
        labels = [str(label) for label in graph.nodes]
        if len(set(labels)) < len(labels):
            raise InputError(
                f"{name}: two nodes share a label, so a file cannot tell them apart; rename one "
                "side's nodes, or in Python give a mapping from (side, label)"
            )
        given = _read(open_source(name, None), set(map(str, labels)))
    if not isinstance(given, Mapping):
        raise InputError(f"groups must be a file or a mapping from the nodes, not {given!r:.60}")
    known, faults = set(labels), []
    # NaN, which stands for an empty cell, is unequal to itself.
    if lacking := [n for n in labels if (group := given.get(n)) is None or group != group]:
        faults.append(f"there is no group for {_named(lacking)}")
    if unknown := [label for label in given if label not in known]:
        faults.append(f"the network has no node {_named(unknown)}")
    if faults:
        raise InputError(f"{name}: {'; '.join(faults)}")
    numbers: dict[Hashable, int] = {}
    try:
        return [numbers.setdefault(given[label], len(numbers)) for label in labels]
    except TypeError as error:
        raise InputError(f"{name}: a group must be a name or a number ({error})") from None
