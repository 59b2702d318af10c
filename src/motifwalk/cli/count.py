"""The `count` command."""

import json
from argparse import Namespace

from motifwalk.cli.messages import DONE
from motifwalk.cli.reading import named_network
from motifwalk.pipeline import stages


def run(arguments: Namespace) -> int:
    network = named_network(vars(arguments))
    counts = stages.census(network)
    if arguments.json:
        facts = {
            "nodes": network.node_count,
            "edges": network.edge_count,
            "directed": network.directed,
            "bipartite": network.bipartite,
        }
        print(json.dumps({**facts, "counts": counts}))
        return DONE
    kind = "directed" if network.directed else "undirected"
    kind += ", bipartite" * network.bipartite
    print(f"{kind}, {network.node_count} nodes, {network.edge_count} edges")
    for number, (motif, copies) in enumerate(counts.items(), start=1):
        print(
            f"{number:>2}  {motif:<4}  {copies:>10}" if network.directed else f"{motif}  {copies}"
        )
    return DONE
