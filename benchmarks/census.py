"""The 4-node census against igraph's: `python -m benchmarks.census NETWORK...`.

Times are of the processor, with the network in memory and the kernel loaded.
"""

import argparse
import multiprocessing
import time
from pathlib import Path

import motifwalk as mw
from motifwalk.kernel.census.four_nodes import four_node_census
from motifwalk.model.motifs.ids import least_id
from motifwalk.model.motifs.names import motifs_of


def timed(function):
    """The result, and the least time of as many calls as fit in a fifth of a second."""
    times = []
    while sum(times) < 0.2:
        start = time.process_time()
        result = function()
        times.append(time.process_time() - start)
    return result, min(times)


def igraph_census(network):
    graph = network.to_igraph()
    counts, seconds = timed(lambda: graph.motifs_randesu(4))
    census = {}
    for number, count in enumerate(counts):
        arcs = type(graph).Isoclass(4, number, network.directed).as_directed().get_edgelist()
        if name := least_id(sum(1 << 4 * i + j for i, j in arcs)):
            census[f"4:{name}"] = count
    return census, seconds


def row(path, directed, limit):
    network = mw.read_network(path, directed)
    shape = network.node_count, network.pairs, network.directed
    four_node_census(*shape)
    counts, seconds = timed(lambda: four_node_census(*shape))
    start = f"| {path.stem} | {network.edge_count:,} | {counts.sum():,} | {1000 * seconds:.2f} |"
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            theirs, their_seconds = pool.apply_async(igraph_census, [network]).get(limit)
        except multiprocessing.TimeoutError:
            return f"{start} stopped | | |"
    equal = theirs == dict(zip(motifs_of(network.directed, 4), counts.tolist(), strict=True))
    verdict = "yes" if equal else "NO"
    return f"{start} {1000 * their_seconds:,.1f} | {their_seconds / seconds:,.0f} | {verdict} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="+", type=Path)
    parser.add_argument("--limit", type=float, default=600, help="seconds to wait for igraph")
    parser.add_argument("--directed", action=argparse.BooleanOptionalAction)
    arguments = parser.parse_args()
    print("| Network | Edges | Subgraphs | motifwalk, ms | igraph, ms | Ratio | Equal |")
    print("|---|---|---|---|---|---|---|")
    for each in arguments.networks:
        print(row(each, arguments.directed, arguments.limit), flush=True)
