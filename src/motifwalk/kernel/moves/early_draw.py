"""Each step makes the next step's draw, and judges the one that the last step made.

The processor often mispredicts whether a proposal is accepted. It then throws away all work that
follows that branch, and the next step would start with a chain of reads that wait for each other.
A draw before the branch is kept.

An early draw hangs on fresh words alone and is used at most once, so it is as good as any other.
One that is left when a walk reaches its stop is dropped, since no checkpoint holds it. So a seed's
path hangs on those stops, which must never come from a clock or a rank.
"""

from collections.abc import Callable

import numpy as np

from motifwalk.kernel.compiler import inlined, rarely
from motifwalk.kernel.moves.move import Chain

Drawn = tuple[int, int, np.uint64]
Draw = Callable[[Chain, int], Drawn]


@inlined
def next_draw(chain: Chain) -> Drawn:
    early = chain.proposal.early
    return int(early[1]), int(early[2]), np.uint64(early[3])


def drawing_early(draw: Draw) -> Draw:
    """For a `draw(chain, kind)` that reads nothing which a step changes."""

    def draw_early(chain: Chain, kind: int) -> Drawn:
        early = chain.proposal.early
        while True:
            is_missing, kept = early[0] != kind, next_draw(chain)
            first, second, word = draw(chain, kind)
            early[1], early[2], early[3] = first, second, np.int64(word)
            if not rarely(is_missing):
                return kept
            if not chain.proposal.draws_early:
                return first, second, word
            early[0] = kind

    return inlined(draw_early)
