"""GML. networkx and igraph refuse a whole file for one attribute that is not plain ASCII."""

import re
from array import array
from collections.abc import Iterator
from html.entities import name2codepoint
from typing import Any

from motifwalk.errors import InputError
from motifwalk.network.formats.source.markup import GraphBuilder
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

# Comments, and keys such as Creator and Version, may stand before the graph.
_SIGNATURE = re.compile(
    r'(?:\s*+(?:#.*+|(?!graph\b)\w++\s++(?:"[^"]*+"|\S++))){0,99}?\s*graph\s*\[', re.IGNORECASE
)
# GML has no escapes, and "C:\" is a whole string. Some programs write \" all the same.
_STRINGS = (r'"[^"]*+"', r'"(?:[^"\\]|\\.)*+"')
_ITEM = r'(?:\s++|#.*+)*+(?:(\])|([^\s\[\]"#]++)\s*+(\[|{}|[^\s\[\]"]++)|(\S)|\Z)'
_INTEGER = re.compile(r"[-+]?[0-9]{1,999}")
_REAL = re.compile(r"[-+]?(([0-9]*\.[0-9]+|[0-9]+\.?)([Ee][-+]?[0-9]+)?|INF|NAN)")
_REFERENCE = re.compile(r"&(?:([0-9A-Za-z]+)|#([0-9]{1,7})|#x([0-9A-Fa-f]{1,6}));")

Items = list[tuple[str, Any]]


def _character(reference: re.Match[str]) -> str:
    name, decimal, hexadecimal = reference.groups()
    code = name2codepoint.get(name) if name else int(decimal or hexadecimal, 10 if decimal else 16)
    return reference[0] if code is None or code > 0x10FFFF else chr(code)


def _value(word: str) -> Any:
    if word[0] == '"':
        text = word[1:-1].replace('\\"', '"')
        text = " ".join(line.strip() for line in text.split("\n")) if "\n" in text else text
        return _REFERENCE.sub(_character, text)
    if _INTEGER.fullmatch(word):
        return int(word)
    return float(word) if _REAL.fullmatch(word) else word


def _first(items: Items, key: str) -> Any:
    """An attribute may repeat a key such as `source`, or spell it in another case."""
    for name, value in items:
        if name == key:
            return value
    return next((value for name, value in items if name.lower() == key), None)


def _graph_items(source: Source, string: str) -> Iterator[tuple[str, Any, int]]:
    """The keys, values and lines of the graph's own items, one at a time."""
    text = source.text
    position = counted = next(_SIGNATURE.finditer(text)).end()
    line = first_line = source.line_at(position)
    lists: list[tuple[str, Items]] = []
    for match in re.compile(_ITEM.format(string)).finditer(text, position):
        closing, key, word, stray = match.groups()
        if not lists and match.lastindex:
            start = match.start(2 if key else match.lastindex)
            line, counted = line + text.count("\n", counted, start), start
        if stray or (key and _REAL.fullmatch(key) and key[-1].isdigit()):
            where = match.start(2 if key else 4)
            found = shown(text[where : where + 41].partition("\n")[0])
            cause = f"not valid GML (expected a key and its value, found {found})"
            raise source.error(source.line_at(where), cause)
        if word == "[":
            lists.append((key, []))
            continue
        if closing and not lists:
            if _SIGNATURE.match(text, match.end()):
                raise source.error(line, "a second network follows; save each in its own file")
            if re.compile(r"\b(edge|node)\s*\[", re.IGNORECASE).search(text, match.end()):
                raise source.error(line, "not valid GML (this bracket ends the graph too soon)")
            return
        if not closing and not key:
            break
        key, value = lists.pop() if closing else (key, _value(word))
        if not lists:
            yield key.lower(), value, line
        elif closing and key == "edge" and _first(value, "target") is not None:
            raise source.error(line, "not valid GML (a bracket is not closed, or edges are nested)")
        else:
            lists[-1][1].append((key, dict(value) if closing else value))
    raise source.error(line if lists else first_line, "not valid GML (a bracket is not closed)")


def _read(source: Source, string: str) -> RawNetwork:
    graph, directed = GraphBuilder(source, "GML"), False
    for key, value, line in _graph_items(source, string):
        if key == "directed":
            if (word := str(value).lower()) not in ("0", "1", "false", "true"):
                raise source.error(line, "not valid GML ('directed' must be 0 or 1)")
            directed = word in ("1", "true")
        elif key in ("node", "edge") and isinstance(value, list):
            wanted = ("id",) if key == "node" else ("source", "target")
            ids = [_first(value, name) for name in wanted]
            for name, id in zip(wanted, ids, strict=True):
                if id is None or isinstance(id, dict) or id == "?":
                    raise source.error(line, f"not valid GML (the {key} has no {name})")
            if key == "node":
                graph.add_node(str(ids[0]), {k: v for k, v in value if k != "id"}, line)
                continue
            graph.add_edge(str(ids[0]), str(ids[1]), False, line)
            attributes = dict(value)
            graph.weights += attributes.get("weight", attributes.get("value", 1)) != 1
    graph.directions = array("b", [directed]) * len(graph.directions)  # the key may come last
    return graph.finish()


def recognises(source: Source, options: Options) -> bool:
    return bool(_SIGNATURE.match(source.text))


def read(source: Source, options: Options) -> RawNetwork:
    try:
        return _read(source, _STRINGS[0])
    except InputError:
        if '\\"' not in source.text:
            raise
    return _read(source, _STRINGS[1])
