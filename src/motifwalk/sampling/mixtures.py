"""Which moves to propose, and how often."""

from collections.abc import Collection, Mapping
from itertools import compress

import numpy as np

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.moves.guided_swap import GUIDED_SWAPS
from motifwalk.kernel.moves.link_swap import GUIDED_LINK_SWAPS
from motifwalk.kernel.moves.plain_swap import FOCUSED_SWAP
from motifwalk.kernel.moves.proposals import MENU_SIZE
from motifwalk.kernel.tallies import ACCEPTED, CHANGED, JUDGED, SQUARED_CHANGE
from motifwalk.kernel.walk import Kernel, Parts
from motifwalk.support.arrays import Floats, Integers

# Costs are in uniform draws. Counted work, unlike time, is reproducible.
COST_OF_ACCEPTING = 1.0
# A move on trial passes a barrier, so its jumps are worth many of those that are soon undone.
# It fails if, over so many verdicts, its merit is below this share of the best.
TRIAL_VERDICTS, LEAST_MERIT = 1000, 0.05
LEAST_REARRANGEMENTS = 0.001  # for each change of the count
EVEN_FOCUS = 0.15  # the share of the focus that is spread evenly over all stubs
# A focused swap that is accepted less often is in a dense core, which needs the guided swaps.
# Under the mutual null the open triads converge sooner with it even there.
LEAST_ACCEPTANCE = 0.25

MoveTallies = Mapping[str, Integers]


def steps_per_round(ensemble: Ensemble) -> int:
    """Enough steps that an exchange, which rebuilds a graph, costs a few per cent."""
    edges = ensemble.network.edge_count
    return max(4096, min(80 * edges, 100_000), 2 * edges)


def shortest_round(ensemble: Ensemble) -> int:
    """For a walk so fast that the fewest rounds which a check needs would be too many."""
    usual = steps_per_round(ensemble)
    return min(usual, max(4096, usual // 5, 8 * ensemble.network.edge_count))


def _parts(kernel: Kernel, merit: Floats, idle: Collection[str] = ()) -> dict[str, int]:
    """Parts in proportion to merit, above floors that keep the chain connected and measured."""
    moves = kernel.possible
    parts = np.array(
        [move.least_parts(kernel.ensemble) * (move.name not in idle) for move in moves]
    )
    merit = (merit + 1e-300) * [move.competes for move in moves]
    # A move that runs alone needs preparing in every round, so it must earn its place.
    merit *= [not move.prepare for move in moves] | (merit >= merit.max())
    bounds = np.round(np.cumsum(merit) / merit.sum() * (MENU_SIZE - parts.sum()))
    parts += np.diff(bounds, prepend=0).astype(np.int64)
    return {move.name: int(part) for move, part in zip(moves, parts, strict=True)}


def even_parts(kernel: Kernel, idle: Collection[str] = ()) -> dict[str, int]:
    """The mixture to start with."""
    return _parts(kernel, np.ones(len(kernel.possible)), idle)


def guided_parts(kernel: Kernel, idle: Collection[str] = ()) -> dict[str, int]:
    """Even among the guided swaps, which alone often change the arcs of a dense core."""
    merit = np.array([move in GUIDED_SWAPS + GUIDED_LINK_SWAPS for move in kernel.possible])
    return _parts(kernel, merit, idle)


def plain_parts(kernel: Kernel) -> dict[str, int]:
    """Plain rewiring, and the moves without which some graphs are cut off."""
    (main, *others), even = kernel.ensemble.null_model.connecting, even_parts(kernel)
    parts = {name: even[name] for name in others if name in even}
    return {main: MENU_SIZE - sum(parts.values()), **parts}


def idle_moves(kernel: Kernel, walks: list[MoveTallies]) -> set[str]:
    """Moves that keep the count pay only if, in some walk, it moves slowly and they do not."""
    changes = [sum(int(row[CHANGED]) for row in walk.values()) for walk in walks]
    return {
        move.name
        for move in kernel.possible
        if move.keeps_count
        and all(
            walk[move.name][ACCEPTED] < LEAST_REARRANGEMENTS * changed
            for walk, changed in zip(walks, changes, strict=True)
        )
    }


def tuned_parts(
    kernel: Kernel,
    parts: Parts,
    tallies: MoveTallies,
    steps: int,
    idle: Collection[str],
    by_number: Mapping[str, float] | None = None,
    power: int = 1,
    focused_bonus: float = 1.0,
) -> tuple[dict[str, int], float]:
    """Favour the moves that moved the count most for their cost. Also gives the menu's cost.

    `by_number` adds merit for how often they moved it, however far, with a weight for each.
    That is needless where a move that runs alone, and so makes short jumps, is the best anyway.
    The parts go with this `power` of the merit. The focused swap's merit is multiplied by its
    bonus, if that puts it in the lead and it is accepted often enough.
    """
    moves, shares = kernel.possible, kernel.shares(parts)
    rates = np.array([tallies[move.name] / max(shares[move.name] * steps, 1) for move in moves])
    cost = rates[:, JUDGED] * [move.cost_of_judging(kernel.ensemble) for move in moves]
    cost = 1 + cost + COST_OF_ACCEPTING * rates[:, ACCEPTED] + [move.extra_cost for move in moves]
    merit = rates[:, SQUARED_CHANGE] / cost
    on_trial = np.array([move.is_on_trial for move in moves])
    is_poor = merit < LEAST_MERIT * merit[~on_trial].max()
    is_poor &= [tallies[move.name][JUDGED] >= TRIAL_VERDICTS for move in moves]
    has_failed = on_trial & (is_poor | [not parts.get(move.name) for move in moves])
    idle = {*idle, *(move.name for move in compress(moves, has_failed))}
    merit *= ~on_trial
    if by_number and not moves[merit.argmax()].prepare:
        number = rates[:, CHANGED] / cost * [move.name in by_number for move in moves]
        weights = [by_number.get(move.name, 0) for move in moves]
        merit += number * weights * merit.sum() / max(number.sum(), 1e-300)
    is_favoured = focused_bonus * merit >= merit.max()
    is_favoured &= [move.name == FOCUSED_SWAP.name for move in moves]
    if not kernel.ensemble.null_model.keeps_mutual:
        is_favoured &= rates[:, ACCEPTED] >= LEAST_ACCEPTANCE
    merit = np.where(is_favoured, focused_bonus * merit, merit)
    tuned = _parts(kernel, merit**power, idle)
    return tuned, float(list(tuned.values()) @ cost)


def focus_from(ensemble: Ensemble, involvement: Floats, power: int = 1) -> Floats:
    """Weights for the stubs of each degree class, by a power of their part in the motifs."""
    stubs = ensemble.class_stubs
    if not ensemble.directed:
        involvement = np.tile(involvement.sum(axis=0), (2, 1))
    if not involvement.any():
        return np.ones(stubs.shape)
    per_stub = involvement / np.maximum(stubs, 1)
    mean = (per_stub * stubs).sum(axis=1, keepdims=True) / stubs.sum(axis=1, keepdims=True)
    return np.asarray(EVEN_FOCUS + (1 - EVEN_FOCUS) * (per_stub / mean) ** power)


def involvement_by_class(ensemble: Ensemble, involvement: Floats) -> Floats:
    return np.array([np.bincount(ensemble.class_of, side) for side in involvement])
