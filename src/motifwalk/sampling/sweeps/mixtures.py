"""The moves of a sweep. Those that serve the cores get fixed shares, and the rest are tuned."""

import numpy as np

from motifwalk.kernel.moves.guided_swap import FIELD_SWAP
from motifwalk.kernel.moves.proposals import MENU_SIZE
from motifwalk.kernel.moves.role_exchange import ROLE_EXCHANGE
from motifwalk.kernel.tallies import ACCEPTED, CHANGED, JUDGED
from motifwalk.kernel.walk import Kernel, Parts
from motifwalk.sampling import mixtures

FIELD_PARTS = 16
FIRST_ROLE_PARTS, MOST_ROLE_PARTS = 4, 24
ROLE_COST = 0.7  # of all role exchanges, for each step of any kind, in judged swaps


def _beside(kernel: Kernel, parts: Parts, has_field: bool, role_parts: int) -> dict[str, int]:
    """The parts, shrunk to make room. No move loses its last one."""
    wanted = {FIELD_SWAP.name: FIELD_PARTS * bool(has_field), ROLE_EXCHANGE.name: role_parts}
    extra = {name: part for name, part in wanted.items() if name in parts}
    others = np.array([part for name, part in parts.items() if name not in extra])
    floors = np.minimum(others, 1)
    room = MENU_SIZE - sum(extra.values()) - floors.sum()
    bounds = np.round(np.cumsum(others - floors) / (others - floors).sum() * room)
    shrunk = iter((floors + np.diff(bounds, prepend=0)).astype(int).tolist())
    return {name: extra[name] if name in extra else next(shrunk) for name in parts}


def first_parts(kernel: Kernel, has_field: bool, has_cores: bool = True) -> dict[str, int]:
    """A mixture that starts without role exchange stays without it."""
    return _beside(kernel, mixtures.even_parts(kernel), has_field, FIRST_ROLE_PARTS * has_cores)


def tuned_parts(
    kernel: Kernel, parts: Parts, tallies: mixtures.MoveTallies, steps: int, has_field: bool
) -> dict[str, int]:
    idle = mixtures.idle_moves(kernel, [tallies])
    tuned, role_parts = mixtures.tuned_parts(kernel, parts, tallies, steps, idle)[0], 0
    if used := parts.get(ROLE_EXCHANGE.name):
        role, changes = tallies[ROLE_EXCHANGE.name], sum(row[CHANGED] for row in tallies.values())
        is_useful = role[ACCEPTED] >= mixtures.LEAST_REARRANGEMENTS * changes
        affordable = used * ROLE_COST * steps / max(role[JUDGED], 1)
        role_parts = int(np.clip(affordable, 1, MOST_ROLE_PARTS)) if is_useful else 1
    return _beside(kernel, tuned, has_field, role_parts)
