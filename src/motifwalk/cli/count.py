"""The `count` command."""

import csv
import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from motifwalk.cli.messages import DONE, outliving_reader, show
from motifwalk.cli.reading import named_network
from motifwalk.errors import InputError
from motifwalk.model.motifs.names import common_name, resolve_motif, size_of
from motifwalk.model.motifs.shapes import PLACES
from motifwalk.network.value import Network
from motifwalk.pipeline import stages


def _print_table(heading: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    writer = csv.writer(sys.stdout, delimiter="\t", lineterminator="\n")
    with outliving_reader(sys.stdout):
        writer.writerow(heading)
        writer.writerows(rows)


def _print_json(network: Network, **counts: Any) -> None:
    facts = {
        "nodes": network.node_count,
        "edges": network.edge_count,
        "directed": network.directed,
        "bipartite": network.bipartite,
    }
    show(json.dumps(facts | counts))


def _instances(network: Network, arguments: Namespace) -> None:
    motif = resolve_motif(arguments.instances, network.directed)
    if arguments.json or arguments.per_node:
        raise InputError("--instances prints a table of its own, without --json or --per-node")
    if arguments.size not in (None, size_of(motif)):
        raise InputError(f"{arguments.instances} has {size_of(motif)} nodes, not {arguments.size}")
    heading, found = list(PLACES[: size_of(motif)]), stages.instances(network, motif)
    _print_table(heading, found)


def _per_node(network: Network, size: int, as_json: bool) -> None:
    counts = stages.census_per_node(network, size)
    names: dict[str, Any] = {"node": [str(label) for label in network.nodes]}
    if network.sides is not None:
        names["side"] = network.sides.tolist()
    if as_json:
        totals = {motif: int(column.sum()) // size for motif, column in counts.items()}
        columns = {motif: column.tolist() for motif, column in counts.items()}
        _print_json(network, counts=totals, per_node=names | columns)
    else:
        _print_table([*names, *counts], zip(*names.values(), *counts.values(), strict=True))


def _census(network: Network, size: int) -> None:
    kind = "directed" if network.directed else "undirected"
    kind += ", bipartite" * network.bipartite
    show(f"{kind}, {network.node_count} nodes, {network.edge_count} edges")
    for number, (motif, copies) in enumerate(stages.census(network, size).items(), start=1):
        if size == 4:
            show(f"{motif:<7}  {copies:>12}  {common_name(motif, network.directed)}".rstrip())
        elif network.directed:
            show(f"{number:>2}  {motif:<4}  {copies:>10}")
        else:
            show(f"{motif}  {copies}")


def run(arguments: Namespace) -> int:
    network, size = named_network(vars(arguments)), arguments.size or 3
    if arguments.instances is not None:
        _instances(network, arguments)
    elif arguments.per_node:
        _per_node(network, size, arguments.json)
    elif arguments.json:
        _print_json(network, counts=stages.census(network, size))
    else:
        _census(network, size)
    return DONE
