"""An archive with edges.csv and nodes.csv, as Netzschleuder serves and Gephi exports them."""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.formats import text_table
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.table.rows import Row
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork
from motifwalk.network.sides import tell_apart


def _node_rows(source: Source) -> Iterator[Row]:
    """By the csv module, because an attribute may have ' # ' or any number of lines in it."""
    first_line = source.text.lstrip().partition("\n")[0]
    mark = max(",;\t|", key=first_line.count)
    reader = csv.reader(io.StringIO(source.text), delimiter=mark, skipinitialspace=True)
    usual_limit = csv.field_size_limit(limits.MAX_BYTES)
    try:
        yield from ((reader.line_num, cells) for cells in reader if any(cells))
    except csv.Error as error:
        raise source.error(reader.line_num, str(error)) from None
    finally:
        csv.field_size_limit(usual_limit)


def _nodes(source: Source) -> dict[str, dict[str, str]]:
    """The attributes of each node, by the id that the edges use."""
    (_, headings), *rows = list(_node_rows(source)) or [(1, [""])]
    keys = [heading.strip("# ") for heading in headings]
    lowered = [key.lower() for key in keys]
    if not (ids := [lowered.index(key) for key in ("index", "id") if key in lowered]):
        raise source.error(1, "expected a column 'index' or 'id'; unpack it and name the edges")
    nodes: dict[str, dict[str, str]] = {}
    for number, cells in rows:
        if (id := "".join(cells[ids[0] : ids[0] + 1]).strip()) in nodes or not id:
            raise source.error(number, "every node needs an id of its own")
        nodes[id] = {
            key: cell for key, cell in zip(keys, cells, strict=False) if key != keys[ids[0]]
        }
    return nodes


def _labels(nodes: dict[str, dict[str, str]], source: Source) -> list[str]:
    """Where the ids are mere numbers, the names are the labels, as in GraphML."""
    keys = {key.lower(): key for key in next(iter(nodes.values()))}
    named = [keys[key] for key in ("name", "label") if key in keys]
    for key in named if all(id.isdecimal() for id in nodes) else ():
        names = [each.get(key, "").strip() for each in nodes.values()]
        if all(names) and tell_apart(names, None):
            return names
        if key == named[-1]:
            source.note("the nodes' names are missing or shared in part, so their ids are used")
    return list(nodes)


def recognises(source: Source, options: Options) -> bool:
    return source.node_table is not None


def read(source: Source, options: Options) -> RawNetwork:
    table = Source(f"{source.name} (nodes)", ".csv", source.node_table or b"", source.encoding)
    nodes = _nodes(table)
    # The ids are those of one table, so two columns of them are not yet two sides.
    raw = text_table.read_rows(source, replace(options, bipartite=None))
    place = {id: node for node, id in enumerate(nodes)}
    if unknown := [id for id in map(str, raw.nodes) if id not in place]:
        raise InputError(
            f"{source.name}: an edge ends at {shown(unknown[0])}, which the table of nodes lacks"
        )
    if raw.nodes:
        places = np.array([place[str(id)] for id in raw.nodes])
        raw.pairs, raw.two_way = (places[np.asarray(e, int)] for e in (raw.pairs, raw.two_way))
        raw.nodes, raw.attributes, raw.sides = _labels(nodes, source), list(nodes.values()), None
    raw.format += " with a table of nodes"
    return raw
