"""A network as it was given, and the one way from there to a simple graph."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motifwalk.errors import InputError
from motifwalk.network.graph import Attributes, Graph, faults
from motifwalk.network.limits import check_size
from motifwalk.network.options import GIVE_DIRECTION, Options
from motifwalk.network.provenance import Provenance
from motifwalk.network.sides import OWN_KEY, Sides, sides_by_attribute, tell_apart, two_colouring


@dataclass
class RawNetwork:
    nodes: Sequence[Hashable]
    pairs: ArrayLike  # positions in `nodes`, with any self-loops and repeats
    directed: bool | None  # what the input says
    # Edges that have no direction, and so are mutual pairs if the network is read as directed.
    two_way: ArrayLike = ()
    dropped: dict[str, int] = field(default_factory=dict)
    sides: Sides | None = None
    attributes: Attributes = ()
    # The phrases of the provenance.
    format: str = ""
    columns: str = ""
    why_directed: str = "as it declares"
    # Whether the reader chose among readings, so that even a Python caller is told which.
    chosen: bool = False
    from_table: bool = False  # whether it had columns to choose from
    notices: list[str] = field(default_factory=list)


def _direction(raw: RawNetwork, options: Options, mixed: bool, name: str) -> tuple[bool, str]:
    if options.directed is not None:
        return bool(options.directed), "as given"
    if raw.directed is not None:
        return raw.directed, raw.why_directed
    if not mixed and (options.bipartite or (raw.sides is not None and options.bipartite is None)):
        return False, "as it has two sides"
    doubt = (
        "has both directed and undirected edges" if mixed else "does not say whether it is directed"
    )
    raise InputError(f"{name}: the file {doubt}; {GIVE_DIRECTION}")


def _sides(
    raw: RawNetwork, pairs: NDArray[np.int32], directed: bool, bipartite: bool | None
) -> tuple[Sides | None, str]:
    """The sides of a simple graph, and any notice."""
    if bipartite is not None and not bipartite:
        if raw.sides is not None and not tell_apart(raw.nodes, None):
            raise InputError("some labels name a node on each side; leave out --no-bipartite")
        return None, ""
    sides, notice = raw.sides, ""
    if sides is None:
        sides, notice = sides_by_attribute(raw.attributes, pairs, bool(bipartite))
        if sides is not None and directed and not (bipartite or OWN_KEY in raw.attributes[0]):
            # Swaps keep the sides of arcs that all go one way, without being told of them.
            both_ways = len(np.unique(sides[pairs[:, 0]])) > 1
            return None, "its sides were ignored, because arcs go both ways" * both_ways
    if sides is None and bipartite:
        sides, notice = two_colouring(len(raw.nodes), pairs), ""
        if sides is None:
            raise InputError(
                "its edges do not divide the nodes into two sides in just one way; give each "
                "node the attribute 'bipartite', 0 or 1, or leave out --bipartite"
            )
    if sides is not None and directed and sides[pairs[:, 0]].any():
        if not sides[pairs[:, 0]].all():
            raise InputError(
                "arcs go both ways between the two sides; give --undirected to keep the sides, "
                "or --no-bipartite to keep the directions"
            )
        sides = 1 - sides
    return sides, notice


def simplified(raw: RawNetwork, options: Options, name: str) -> tuple[Graph, list[str]]:
    """The graph, and the notices that say what was changed to make it."""
    pairs, two_way = (
        np.asarray(ends, dtype=np.int32).reshape(-1, 2) for ends in (raw.pairs, raw.two_way)
    )
    check_size(name, len(raw.nodes), len(pairs) + len(two_way))
    directed, why = _direction(raw, options, bool(len(pairs) and len(two_way)), name)
    returned = two_way[(two_way[:, 0] != two_way[:, 1]) & directed, ::-1]
    notices = list(raw.notices)
    if len(returned):
        notices.append(f"read {len(returned)} undirected edges as mutual pairs")
    if raw.directed and not directed:
        notices.append("it is directed, and was read as undirected")
    whole = Graph(raw.nodes, np.concatenate([pairs, two_way, returned]), directed)
    loops, repeats = faults(whole)
    amounts = {"self-loops": loops.sum(), "repeated edges": repeats.sum(), **raw.dropped}
    if dropped := ", ".join(f"{amount} {kind}" for kind, amount in amounts.items() if amount):
        notices.append(f"dropped {dropped}")
    pairs = whole.pairs[~(loops | repeats)]
    try:
        sides, notice = _sides(raw, pairs, directed, options.bipartite)
        direction = f"{'directed' if directed else 'undirected'}, {why}"
        if sides is not None:
            direction += f"; bipartite, with {(sides == 0).sum()} and {sides.sum()} nodes"
        graph = Graph(
            whole.nodes,
            pairs,
            directed,
            sides=sides,
            attributes=raw.attributes if any(raw.attributes) else (),
            provenance=Provenance(raw.format, raw.columns, direction, dropped),
        )
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return graph, [f"{name}: {each}" for each in (*notices, notice) if each]
