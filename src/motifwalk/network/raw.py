"""A network as it was given, and the one way from there to a simple graph."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from motifwalk.errors import InputError
from motifwalk.network.graph import Graph, faults
from motifwalk.network.limits import check_size
from motifwalk.network.options import GIVE_DIRECTION


@dataclass
class RawNetwork:
    nodes: Sequence[Hashable]
    pairs: ArrayLike  # positions in `nodes`, with any self-loops and repeats
    directed: bool | None  # what the input says
    # Edges that have no direction, and so are mutual pairs if the network is read as directed.
    two_way: ArrayLike = ()
    dropped: dict[str, int] = field(default_factory=dict)


def check_direction(directed: object) -> None:
    if directed is not None and not isinstance(directed, bool | np.bool_):
        raise InputError(f"directed must be True, False or None, not {directed!r}")


def simplified(raw: RawNetwork, directed: bool | None, name: str) -> tuple[Graph, list[str]]:
    """The network, and the notices that say what was changed to make it."""
    pairs, two_way = (
        np.asarray(ends, dtype=np.int32).reshape(-1, 2) for ends in (raw.pairs, raw.two_way)
    )
    check_size(name, len(raw.nodes), len(pairs) + len(two_way))
    if directed is None and raw.directed is None:
        doubt = (
            "has both directed and undirected edges"
            if len(pairs) and len(two_way)
            else "does not say whether it is directed"
        )
        raise InputError(f"{name}: the file {doubt}; {GIVE_DIRECTION}")
    directed = bool(raw.directed if directed is None else directed)
    returned = two_way[(two_way[:, 0] != two_way[:, 1]) & directed, ::-1]
    notices = [f"read {len(returned)} undirected edges as mutual pairs"] if len(returned) else []
    if raw.directed and not directed:
        notices.append("it is directed, and was read as undirected")
    network = Graph(raw.nodes, np.concatenate([pairs, two_way, returned]), directed)
    loops, repeats = faults(network)
    dropped = {"self-loops": loops.sum(), "repeated edges": repeats.sum(), **raw.dropped}
    if what := ", ".join(f"{amount} {kind}" for kind, amount in dropped.items() if amount):
        notices.append(f"dropped {what}")
    return (
        Graph(network.nodes, network.pairs[~(loops | repeats)], directed),
        [f"{name}: {notice}" for notice in notices],
    )
