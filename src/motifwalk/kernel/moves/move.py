"""What a move is: a proposal, its Hastings ratio, and when it applies."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.biases.bias import Bias, field_change, log_ratio_of
from motifwalk.kernel.compiler import inlined, rarely
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Corners, Graph, corners_of, dyad, swap
from motifwalk.kernel.moves.proposals import Proposal
from motifwalk.kernel.nulls.null_model import NullModel
from motifwalk.kernel.random import Stream, fraction, next_word
from motifwalk.kernel.statistics.statistic import Statistic
from motifwalk.kernel.statistics.triads import Triad
from motifwalk.kernel.tallies import ACCEPTED, JUDGED, MOVE_COLUMNS

COST_OF_GUIDING = 0.8  # on top of a uniform draw, in such draws
_LOG_ERROR, _LOG_PER_BIT = 0.0625, math.log(2) / 2**52
_LEAST_BITS = (63 << 52) + int(_LOG_ERROR / _LOG_PER_BIT)


class Chain(NamedTuple):
    """All that a step can use."""

    graph: Graph
    null_model: NullModel
    statistic: Statistic
    bias: Bias
    proposal: Proposal
    tallies: NDArray[np.int64]  # [kind, column]
    stream: Stream


class TriadChain(Chain):
    """For annotating the moves that serve only the 3-node motifs."""

    statistic: Triad


@inlined
def foresee_nothing(chain: Chain, kind: int, depth: int) -> int:
    return 0


@dataclass(frozen=True)
class Move:
    """`step(chain, kind, count)` draws, judges, applies if accepted, and returns the change.

    Moves may share a `step`, which then reads its `variant` from `chain.proposal.variants[kind]`.
    """

    name: str  # under which it is stored
    step: Callable[[Any, int, int], int]
    # Whether it is compiled in. That may hang on the direction, and on the classes of the null
    # model and of the statistic, but on nothing that differs between networks.
    serves: Callable[[Ensemble, Statistic], bool]
    is_possible: Callable[[Ensemble], bool] = lambda _: True  # with these degrees
    helps: Callable[[Statistic], bool] = lambda _: True  # or else no mixture has it
    variant: int = 0
    least_parts: Callable[[Ensemble], int] = lambda _: 1  # of the menu
    competes: bool = True  # for more parts, by how far it moves the count
    keeps_count: bool = False  # then it has its parts only while it is accepted often enough
    is_on_trial: bool = False  # then it loses its parts for good if it moves the count too little
    in_sweeps: bool = True  # or else their mixtures leave it out
    for_sweeps: bool = False  # then other walks compile it only if their menu has it
    extra_cost: float = 0.0  # of each step, in uniform draws
    cost_of_judging: Callable[[Ensemble], float] = lambda _: 1.0
    scratch: Callable[[Ensemble], int] = lambda _: 0  # how much of `proposal.scratch` it needs
    # If given, the move runs alone at the end of a round, after this has filled the scratch.
    prepare: Callable[[Ensemble, Graph, NDArray[np.int32]], object] | None = None
    # `foresee(chain, kind, depth)` makes the step's draws, and names what it will read: at depth 0
    # what it reads first, and so on for as long as it returns true. See `look_ahead`.
    foresee: Callable[[Any, int, int], int] = foresee_nothing


@inlined
def tally(chain: Chain, kind: int, column: int, amount: int) -> None:
    chain.tallies[kind * MOVE_COLUMNS + column] += amount


@inlined
def word_passes(log_ratio: float, numerator: float, denominator: float, word: np.uint64) -> bool:
    """True for a share min(1, exp(log_ratio) × numerator / denominator) of words; never for NaN.

    A float's bits, read as an integer, are its logarithm less at most 0.06. That settles nearly
    every case without the exponential.
    """
    threshold = denominator * float(np.int64(word >> np.uint64(1)) | 1)  # in 2^−63
    bits = np.float64(threshold).view(np.int64) - np.float64(numerator).view(np.int64)
    too_low = (bits - _LEAST_BITS) * _LOG_PER_BIT
    if not log_ratio > too_low:
        return False
    if rarely(log_ratio < too_low + 2 * _LOG_ERROR):
        return threshold < numerator * math.exp(log_ratio) * 2.0**63
    return True


@inlined
def passes(log_ratio: float, numerator: float, denominator: float, stream: Stream) -> bool:
    return word_passes(log_ratio, numerator, denominator, next_word(stream))


@inlined
def passes_field(bias: Bias, pull: float, stream: Stream) -> bool:
    """A second test, on the field alone. Without a field it costs nothing, and draws nothing."""
    log_ratio = bias.field_ratio(0.0, pull)
    return log_ratio >= 0 or fraction(next_word(stream)) < math.exp(log_ratio)


@inlined
def check_swap(chain: Chain, corners: Corners) -> tuple[bool, int, int]:
    """Whether the swap stays in the ensemble, and the dyad codes of the pairs that it joins."""
    u, v, x, y = corners
    uv, yx = dyad(chain.graph, u, v), dyad(chain.graph, y, x)
    # If u = y or v = x, the arc u→v exists already.
    is_simple = not ((uv | yx) & 1) | (u == v) | (x == y)
    return is_simple and chain.null_model.allows_swap(corners), uv, yx


@inlined
def try_swap(
    chain: Chain,
    kind: int,
    count: int,
    stubs: tuple[int, int],
    chances: tuple[float, float],
    word: np.uint64,
) -> int:
    """Make a swap with probability min(1, w′/w × back/forth) (Hastings 1970), if it is valid.

    The `chances` are those of drawing it backwards and forwards, and the random `word` decides.
    """
    graph, (out_stub, in_stub), (back, forth) = chain.graph, stubs, chances
    corners = corners_of(graph, out_stub, in_stub)
    is_valid, uv, yx = check_swap(chain, corners)
    if not is_valid:
        return 0
    tally(chain, kind, JUDGED, 1)
    change, _ = chain.statistic.swap_change(graph, out_stub, in_stub, corners, uv, yx)
    log_ratio = log_ratio_of(chain.bias, count, change, field_change(chain.bias, corners))
    if not word_passes(log_ratio, back, forth, word):
        return 0
    tally(chain, kind, ACCEPTED, 1)
    swap(graph, out_stub, in_stub)
    return change
