"""The moves of a sweep. Those that serve the cores get fixed shares, and the rest are tuned."""

import numpy as np

from motifwalk.kernel.moves.guided_swap import FIELD_SWAP
from motifwalk.kernel.moves.path_reversal import PATH_REVERSAL
from motifwalk.kernel.moves.proposals import MENU_SIZE
from motifwalk.kernel.moves.role_exchange import FIELD_ROLE_EXCHANGE, ROLE_EXCHANGE
from motifwalk.kernel.tallies import ACCEPTED, CHANGED, JUDGED, SQUARED_CHANGE
from motifwalk.kernel.walk import Kernel, Parts
from motifwalk.sampling import mixtures

FIELD_PARTS, REVERSAL_PARTS, SPARE_PARTS = 16, 4, 4
FIELD_ROLE_SHARE = 0.7  # of the role exchanges under a field
FIRST_ROLE_PARTS, MOST_ROLE_PARTS = 4, 24
CORE_JUMP = 2.5
# A core's arcs make long jumps that are soon undone, and would crowd out the moves for lone motifs.
BY_NUMBER, BY_NUMBER_ALONE = 0.7, 1.5
# From which the window waits for a move that runs alone. It has fewer until tuning has favoured it.
LEADING_PARTS = 12
# Of all role exchanges, for each step of any kind, in judged swaps. A field doubles it.
ROLE_COST = 0.35


def _beside(
    kernel: Kernel, parts: Parts, has_field: bool, role_parts: int, field_parts: int = FIELD_PARTS
) -> dict[str, int]:
    """The parts, shrunk to make room. No move loses its last one."""
    by_field = int(role_parts * FIELD_ROLE_SHARE) * bool(has_field)
    wanted = {
        FIELD_SWAP.name: field_parts * bool(has_field),
        ROLE_EXCHANGE.name: role_parts - by_field,
        FIELD_ROLE_EXCHANGE.name: by_field,
        PATH_REVERSAL.name: REVERSAL_PARTS * bool(role_parts),
    }
    extra = {name: part for name, part in wanted.items() if name in parts}
    others = np.array([part for name, part in parts.items() if name not in extra])
    floors = np.minimum(others, 1)
    room = MENU_SIZE - sum(extra.values()) - floors.sum()
    bounds = np.round(np.cumsum(others - floors) / (others - floors).sum() * room)
    shrunk = iter((floors + np.diff(bounds, prepend=0)).astype(int).tolist())
    return {name: extra[name] if name in extra else next(shrunk) for name in parts}


def _idle(kernel: Kernel) -> set[str]:
    return {move.name for move in kernel.possible if not move.in_sweeps}


def first_parts(kernel: Kernel, has_field: bool, has_cores: bool = True) -> dict[str, int]:
    """A mixture that starts without role exchange stays without it."""
    return _beside(
        kernel, mixtures.even_parts(kernel, _idle(kernel)), has_field, FIRST_ROLE_PARTS * has_cores
    )


def resting_parts(kernel: Kernel, parts: Parts) -> dict[str, int]:
    """The same mixture once its field is gone, and the blocks say nothing of the cores."""
    role_parts = min(parts.get(ROLE_EXCHANGE.name, 0), FIRST_ROLE_PARTS)
    return _beside(kernel, parts, False, role_parts)


def shifting_parts(kernel: Kernel, straight: Parts) -> dict[str, int] | None:
    """If lone motifs carry the straight route, they also carry the count past full blocks."""
    if any(straight[move.name] >= LEADING_PARTS for move in kernel.alone(straight)):
        return _beside(kernel, straight, True, FIRST_ROLE_PARTS)
    return None


def raising_parts(kernel: Kernel) -> dict[str, int]:
    """While a field rises no member can leave a core, and lone triangles do not matter."""
    parts = _beside(kernel, mixtures.even_parts(kernel, _idle(kernel)), True, 0)
    for move in kernel.alone(parts):
        parts[FIELD_SWAP.name] += parts[move.name]
        parts[move.name] = 0
    return parts


def dragging_parts(kernel: Kernel) -> dict[str, int]:
    """While one node is dragged into a core, the core's other arcs have to make room."""
    return _beside(kernel, mixtures.guided_parts(kernel, _idle(kernel)), True, 0)


def _field_leads(kernel: Kernel, parts: Parts, tallies: mixtures.MoveTallies) -> bool:
    shares = kernel.shares(parts)
    speeds = {name: row[SQUARED_CHANGE] / (shares[name] or 1) for name, row in tallies.items()}
    return max(speeds, key=speeds.__getitem__) == FIELD_SWAP.name


def tuned_parts(
    kernel: Kernel,
    parts: Parts,
    tallies: mixtures.MoveTallies,
    steps: int,
    has_field: bool,
    is_held: bool,
    most_field_parts: int,
) -> dict[str, int]:
    """`is_held` says that the field is at its strongest, so that few members come or go.

    The field's own swaps get their most parts if no move changes the count faster.
    """
    # A move that runs alone has too few spells to keep up with a core that changes.
    by_number = {
        move.name: BY_NUMBER_ALONE if move.prepare else BY_NUMBER
        for move in kernel.possible
        if is_held or not move.prepare
    }
    tuned, role_parts = (
        mixtures.tuned_parts(kernel, parts, tallies, steps, _idle(kernel), by_number)[0],
        0,
    )
    names = ROLE_EXCHANGE.name, FIELD_ROLE_EXCHANGE.name
    if used := sum(parts.get(name, 0) for name in names):
        role = np.sum([tallies[name] for name in names], axis=0)
        if has_field:
            # A field that holds every member leaves only lone motifs to exchange.
            is_useful = tallies[FIELD_ROLE_EXCHANGE.name][ACCEPTED] > 0
        else:
            changes = sum(row[CHANGED] for row in tallies.values())
            is_useful = role[ACCEPTED] >= mixtures.LEAST_REARRANGEMENTS * changes
            # Without a core, no move changes the count by much more than one.
            is_useful &= any(
                row[SQUARED_CHANGE] > CORE_JUMP**2 * row[CHANGED] for row in tallies.values()
            )
        affordable = used * ROLE_COST * (1 + has_field) * steps / max(role[JUDGED], 1)
        least = 1 + has_field  # one for each kind
        most = FIRST_ROLE_PARTS if is_held else MOST_ROLE_PARTS
        role_parts = int(np.clip(affordable, least, most)) if is_useful else least
    field_parts = FIELD_PARTS
    if has_field and most_field_parts > FIELD_PARTS and _field_leads(kernel, parts, tallies):
        # Every other move keeps a part, and there are some to spare for the best.
        room = (
            MENU_SIZE - role_parts - REVERSAL_PARTS - sum(map(bool, tuned.values())) - SPARE_PARTS
        )
        field_parts = max(min(most_field_parts, room), FIELD_PARTS)
    return _beside(kernel, tuned, has_field, role_parts, field_parts)
