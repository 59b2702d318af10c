"""How a generation's passes enter the plan."""

from functools import partial

import numpy as np

from motifwalk.analysis.stitch import Blocks
from motifwalk.kernel.tallies import MOVE_COLUMNS
from motifwalk.kernel.walk import Kernel
from motifwalk.sampling import mixtures
from motifwalk.sampling.runtime.stage import Share
from motifwalk.sampling.sweeps.mixtures import tuned_parts
from motifwalk.sampling.sweeps.plan import SweepPlan
from motifwalk.sampling.sweeps.routes import OUT, Leg, Passes
from motifwalk.sampling.sweeps.sweeper import Pass
from motifwalk.sampling.windows.plan import Moves


def absorb(share: Share, plan: SweepPlan, passes: list[Pass], most_field_parts: int) -> None:
    """Put a generation's passes in place of the earlier ones, and tune the moves by them."""
    by_leg: dict[tuple[int, int], list[Pass]] = {}
    for each in sorted(passes, key=lambda each: each.replica):
        by_leg.setdefault((each.route, each.leg), []).append(each)
    groups = [(plan.routes[route].legs[leg], group) for (route, leg), group in by_leg.items()]
    tuned = share([partial(_tuned, leg, group, most_field_parts) for leg, group in groups])
    for (leg, group), moves in zip(groups, tuned, strict=True):
        ways = [each.visits.visits[:, 1:-1] for each in group]
        visits = Blocks(group[0].visits.first_entry + 1, np.array([w.sum(axis=0) for w in ways]))
        imbalance = Blocks(visits.first_entry, np.sum([w[-1:] - w[OUT] for w in ways], axis=0))
        plan.seen = np.union1d(
            plan.seen, visits.first_entry + np.flatnonzero(visits.visits.any(axis=0))
        )
        work, counts = np.array([each.work for each in group]), [each.counts[OUT] for each in group]
        leg.passes = Passes(
            leg.moves.steps.copy(), work, visits, np.mean(counts, axis=0), imbalance
        )
        leg.moves, leg.is_due = moves, False
    plan.generation += 1


def _tuned(leg: Leg, group: list[Pass], most_field_parts: int, kernel: Kernel) -> Moves:
    moves, involvement = leg.moves.copy(), np.sum([each.involvement for each in group], axis=0)
    untried = np.zeros((len(moves.steps), MOVE_COLUMNS), dtype=np.int64)
    tallies = {
        move.name: np.sum([each.moves.get(move.name, untried) for each in group], axis=0)
        for move in kernel.moves
    }
    tuned, strengths = [], np.abs(leg.strengths[:, 0])
    for piece, steps in enumerate(2 * len(group) * moves.steps):
        of_piece = {name: rows[piece] for name, rows in tallies.items()}
        parts, is_held = moves.parts_of(piece), bool(0 < strengths[piece + 1] == strengths.max())
        tuned.append(
            tuned_parts(kernel, parts, of_piece, steps, leg.has_field, is_held, most_field_parts)
        )
        moves.focus[piece] = mixtures.focus_from(
            kernel.ensemble, involvement[max(piece - 1, 0) : piece + 1].sum(axis=0)
        )
    moves.parts = {name: np.array([parts[name] for parts in tuned]) for name in tuned[0]}
    return moves
