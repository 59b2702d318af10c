"""A statistic from outside the package: the cycles of four nodes, chords or not."""

import networkx as nx

from motifwalk.kernel.compiler import NoTables
from motifwalk.kernel.graph.stubs import UNLINKED, dyad, in_range, out_range
from motifwalk.kernel.statistics import STATISTICS
from motifwalk.kernel.statistics.statistic import Statistic


class FourCycles(Statistic, NoTables):
    @classmethod
    def names(cls, directed):
        return ("four-cycles",)

    @classmethod
    def of(cls, name, ensemble):
        return cls()

    def full_count(self, ensemble, graph):
        cycles = nx.simple_cycles(ensemble.to_network(graph.mate).to_networkx(), length_bound=4)
        return sum(len(cycle) == 4 for cycle in cycles)

    def gain(self, graph, u, v):
        """The paths v→a→b→u."""
        (after, out_degree), (before, in_degree), paths = out_range(graph, v), in_range(graph, u), 0
        for stub in range(after, after + out_degree):
            for other in range(before, before + in_degree):
                a, b = int(graph.neighbour[stub]), int(graph.neighbour[other])
                if a != UNLINKED and b != UNLINKED and a != u and b != v:
                    paths += dyad(graph, a, b) & 1
        return paths


STATISTICS.append(FourCycles)
