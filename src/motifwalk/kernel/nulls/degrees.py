"""All simple graphs with the network's degrees.

Swaps connect them if undirected (Taylor 1981), and swaps with reversals of 3-cycles if directed
(Rao, Jana and Bandyopadhyay 1996).
"""

from typing import Self

from motifwalk.kernel.compiler import NoTables
from motifwalk.kernel.nulls.null_model import NullModel
from motifwalk.network.value import Network


class Degrees(NullModel, NoTables):
    name = "degrees"

    @classmethod
    def of(cls, network: Network) -> Self:
        return cls()
