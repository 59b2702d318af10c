"""The moves. A new one is a file here and a line in MOVES.

Each is reversible by itself, so any schedule of them is exact. A seed's numbers depend on their
order here.
"""

from motifwalk.kernel.moves.birth_or_death import BIRTH_OR_DEATH
from motifwalk.kernel.moves.cycle_reversal import CYCLE_REVERSAL
from motifwalk.kernel.moves.double_swap import DOUBLE_SWAPS
from motifwalk.kernel.moves.excursion import EXCURSION
from motifwalk.kernel.moves.group_moves import GROUP_MOVES
from motifwalk.kernel.moves.guided_swap import GUIDED_SWAPS
from motifwalk.kernel.moves.handover import HANDOVER
from motifwalk.kernel.moves.hub_jump import HUB_JUMP
from motifwalk.kernel.moves.link_swap import GUIDED_LINK_SWAPS, PLAIN_LINK_SWAPS
from motifwalk.kernel.moves.move import Move
from motifwalk.kernel.moves.path_reversal import PATH_REVERSAL
from motifwalk.kernel.moves.plain_swap import PLAIN_SWAPS
from motifwalk.kernel.moves.role_exchange import FIELD_ROLE_EXCHANGE, ROLE_EXCHANGE

MOVES: list[Move] = [
    *PLAIN_SWAPS,
    *PLAIN_LINK_SWAPS,
    CYCLE_REVERSAL,
    EXCURSION,
    HANDOVER,
    *GUIDED_SWAPS,
    *GUIDED_LINK_SWAPS,
    ROLE_EXCHANGE,
    BIRTH_OR_DEATH,
    *GROUP_MOVES,
    FIELD_ROLE_EXCHANGE,
    PATH_REVERSAL,
    *DOUBLE_SWAPS,
    HUB_JUMP,
]
