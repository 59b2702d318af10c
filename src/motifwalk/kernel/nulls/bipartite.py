"""The bipartite graphs with the network's sides and degrees: two groups without inner edges.

Swaps connect them (Ryser, Canadian Journal of Mathematics 9, 371, 1957). A directed one needs no
model of its own, since one side has no incoming arcs and the other no outgoing ones.
"""

from motifwalk.kernel.nulls.groups import Groups
from motifwalk.network.value import Network


class Bipartite(Groups):
    connecting = ("group swap",)

    @classmethod
    def suits(cls, network: Network) -> bool:
        return network.bipartite and not network.directed and network.groups is None
