"""The density by whichever method is in reach, and never called converged on one route alone.

Near the null, replica exchange is all that is needed. Far from it, rough sweeps come first. If they
show that replica exchange is affordable, it runs, and routes through a field must then confirm it.
Otherwise the sweeps are refined to the relative tolerance.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from motifwalk.analysis.density import Histograms, density_of, stitched
from motifwalk.errors import InputNotice
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.held import is_held
from motifwalk.model.settings import Settings
from motifwalk.sampling.annealing import Annealer
from motifwalk.sampling.density.pilot import PilotRun, with_first_weights
from motifwalk.sampling.density.replica_exchange import FinalState, ReplicaExchange
from motifwalk.sampling.runtime.controls import Controls, Spent
from motifwalk.sampling.runtime.driver import drive
from motifwalk.sampling.runtime.ranks import World, on_first_rank
from motifwalk.sampling.sweeps.aims import Aim, Confirmation, Convergence, Doubts, Screening
from motifwalk.sampling.sweeps.evidence import ALWAYS_TRIED, ROUGH, Evidence, precision_for
from motifwalk.sampling.sweeps.pilot import FAR, Null
from motifwalk.sampling.sweeps.plan import Outlook
from motifwalk.sampling.sweeps.stage import Outcome, Sweeps

Found = tuple[Histograms, FinalState]

AFFORDABLE_STEPS = 3e10  # replica exchange is tried if it is expected to take fewer
# A wider tolerance shortens sweeps, but not a walk's round trips. So if a relative one allows more
# than this error, replica exchange is tried only where it is this cheap.
NARROW_ERROR, CHEAP_STEPS = 3.0, 9e8
# It gives way to the sweeps after this many times the expected steps, within these limits.
PATIENCE, PATIENCE_LIMITS = 10, (5e9, 2e10)
LEAST_CONFIRMING_STEPS = 2e9
LEAST_ROUND_TRIPS = 4  # below which an unconverged walk says less than the sweeps do
UNCONFIRMED = "no other route has confirmed the walk"


def can_be_far(ensemble: Ensemble, motif: str) -> bool:
    if is_held(motif):
        return False  # a distance from held counts has no cores that a field could aim at
    edges = ensemble.network.edge_count
    # No count is rarer than one graph among all the matchings of the stubs.
    stubs = np.concatenate(ensemble.degrees[: 1 + ensemble.directed])
    ln_matchings = (
        math.lgamma(edges + 1)
        if ensemble.directed
        else math.lgamma(2 * edges + 1) - math.lgamma(edges + 1) - edges * math.log(2)
    )
    return ln_matchings - sum(math.lgamma(degree + 1) for degree in stubs.tolist()) >= FAR


def exchange_is_sooner(outlook: Outlook, relative_tolerance: float) -> bool:
    is_narrow = relative_tolerance * outlook.depth <= NARROW_ERROR
    # In a deep span, a core often slows the walk ten times as much as rough sweeps show.
    is_cheap = outlook.depth < ALWAYS_TRIED and outlook.exchange_steps <= CHEAP_STEPS
    return (is_narrow or is_cheap) and outlook.exchange_steps <= AFFORDABLE_STEPS


class Search:
    """Every rank calls `run`. What is decided, rank 0 decides."""

    def __init__(
        self,
        world: World,
        ensemble: Ensemble,
        settings: Settings,
        controls: Controls,
        pilot: Callable[[], PilotRun],
        records: bool,
    ) -> None:
        self.world, self.ensemble, self.settings, self.pilot = world, ensemble, settings, pilot
        self.controls = replace(controls, spent=Spent())
        self.precision, self.records = precision_for(settings), records
        self.null: Null | None = None
        self.outcome: Outcome | None = None
        self.found: Found | None = None
        self._evidence: Evidence | None = None

    def _decide(self, question: Callable[[], object]) -> bool:
        return on_first_rank(self.world, lambda: bool(question()))

    def _sweep(self, aim: Callable[[], Aim]) -> None:
        checkpoint = self.controls.checkpoint
        controls = replace(self.controls, checkpoint=checkpoint and checkpoint.of_sweeps)
        own = aim() if self.world.rank == 0 else None
        self.outcome = drive(
            self.world, Sweeps(self.ensemble, self.settings, controls, own, self.null, self.outcome)
        )

    def _pilot_run(self) -> PilotRun:
        if not self.outcome or not self.outcome.plan.generation:
            return self.pilot()
        evidence = self._rough
        errors = evidence.curve.error[evidence.nearest] + ROUGH.absolute
        return with_first_weights(self.pilot(), evidence.estimate, errors)

    def _exchange(self, most_steps: float = math.inf) -> None:
        stage = ReplicaExchange(
            self.ensemble, self.settings, self.controls, self._pilot_run, most_steps, self.records
        )
        self.found = drive(self.world, stage)

    @property
    def _swept(self) -> Outcome:
        assert self.outcome is not None
        return self.outcome

    @property
    def _rough(self) -> Evidence:
        if self._evidence is None or self._evidence.plan is not self._swept.plan:
            self._evidence = Evidence(self._swept.plan, self.settings, ROUGH)
        return self._evidence

    def _seems_far(self) -> bool:
        checkpoint = self.controls.checkpoint
        self.has_walked = bool(
            checkpoint and checkpoint.check(self.ensemble.network, self.settings)
        )
        if not can_be_far(self.ensemble, self.settings.motif):
            return False
        null = self.null = Null.seen_by(Annealer(self.ensemble, self.settings, self.controls))
        return any(map(null.seems_far, self.settings.span or [null.observed]))

    def _turns_out_far(self) -> bool:
        """The tail may fall much faster than the null's mean and spread suggested."""
        if self.null is None or self.found is None or not self._has_converged():
            return False
        walk = self.found[0]
        low, high = self.settings.span or (walk.observed, walk.observed)
        ln_rho, found = stitched(walk), walk.found
        asked = found[(low <= found) & (found <= high)] - walk.first_count
        return bool((ln_rho[asked] < ln_rho[walk.known].max() - FAR).any())

    def _outlook(self) -> Outlook:
        """As the first sweeps showed it, so that a resumed run decides alike."""
        return self._swept.plan.outlook or self._rough.outlook()

    def _can_afford_exchange(self) -> bool:
        settings, outlook = self.settings, self._outlook()
        if settings.relative_tolerance and self._swept.plan.has_left_exchange:
            return False
        if settings.relative_tolerance and not settings.absolute_if_affordable:
            # Near the null a single route would stand, and nothing would show a slow mode.
            return outlook.is_near or exchange_is_sooner(outlook, settings.relative_tolerance)
        if self.has_walked or outlook.exchange_steps <= AFFORDABLE_STEPS:
            return True
        advice = f"it gets a relative tolerance of {settings.relative_tolerance:g}"
        if not settings.relative_tolerance:
            advice = f"a tolerance of {settings.tolerance:g} is out of reach: give a relative one"
        message = f"{settings.motif} is so far from its null that {advice}"
        warnings.warn(message, InputNotice, stacklevel=1)
        return False

    def _confirmation(self) -> Confirmation:
        assert self.found is not None
        histograms = self.found[0]
        most = max(2 * histograms.steps, LEAST_CONFIRMING_STEPS)
        return Confirmation(self.settings, ROUGH, histograms, most)

    def _doubts(self) -> Doubts:
        return self._confirmation().doubts(self._rough)

    def _has_converged(self) -> bool:
        return self.found is not None and density_of(self.found[0]).converged

    def run(self) -> Found | None:
        found = self._find()
        if found and found is self.found and self.outcome:
            counters = self.outcome.snapshot.counters
            found[0].steps += counters.steps
            found[0].seconds += counters.seconds
        return found

    def _find(self) -> Found | None:
        settings = self.settings
        if not self._decide(self._seems_far):
            self._exchange()
            if not self._decide(self._turns_out_far):
                return self.found
            self._sweep(lambda: Screening(settings, ROUGH))
            if self._decide(lambda: not self._swept.plan.generation):
                return self._with_faults([UNCONFIRMED])
            return self._noted(self.found) if self._is_confirmed() else self._without_exchange()
        self._sweep(lambda: Screening(settings, ROUGH))
        if self._decide(lambda: not self._swept.plan.generation):
            # The budget is gone, but this gives the result its usual form.
            self.controls = replace(self.controls, checkpoint=None)
            self._exchange()
            return self._with_faults([UNCONFIRMED])
        if self._decide(lambda: self._swept.interruption):
            return self._from_sweeps()

        is_relative, is_affordable = (
            settings.relative_tolerance > 0,
            self._decide(self._can_afford_exchange),
        )
        if not is_relative and not is_affordable:
            self._sweep(lambda: Convergence(settings, ROUGH))  # so that there will be a bracket
        if is_affordable or not is_relative:
            steps = on_first_rank(self.world, self._outlook).exchange_steps
            patience = np.clip(PATIENCE * steps, *PATIENCE_LIMITS)
            self._exchange(float(patience) if is_relative else math.inf)
            if self._decide(self._has_converged) and self._is_confirmed():
                return self._noted(self.found)
        return self._without_exchange()

    def _is_confirmed(self) -> bool:
        if self._decide(lambda: self._doubts().lacking):
            self._sweep(self._confirmation)
        return self._decide(lambda: not self._doubts().reasons)

    def _without_exchange(self) -> Found | None:
        """What is left where replica exchange is out of reach, unfinished or unconfirmed."""
        settings = self.settings
        if settings.relative_tolerance and self._decide(self._has_budget):
            if self.found:  # the plan keeps it, because a resumed run does not come back to it
                walk, self.found = self.found[0], None
                self._swept.snapshot.plan.abandoned = Spent(walk.steps, walk.seconds)
            self._sweep(lambda: Convergence(settings, self.precision))
        if self.world.rank > 0:
            return None
        if self.found is None:
            return self._from_sweeps()
        doubts = self._doubts()
        faults = [*filter(None, [self._swept.interruption]), *doubts.reasons]
        if self.found[0].round_trips >= LEAST_ROUND_TRIPS and not doubts.is_refuted:
            return self._with_faults(faults)
        return self._from_sweeps([*density_of(self.found[0]).reasons[:1], *faults])

    def _has_budget(self) -> bool:
        spent, budget = self.controls.spent or Spent(), self.controls.budget
        ended = self.found is not None and any("budget" in fault for fault in self.found[0].faults)
        return not ended and spent.steps < budget.steps and spent.seconds < budget.seconds

    def _noted(self, found: Found | None) -> Found | None:
        if (
            found
            and self.settings.absolute_if_affordable
            and math.isfinite(self.settings.tolerance)
        ):
            found[0].notes.append(
                f"the tolerance is the absolute one of {self.settings.tolerance:g}"
            )
        return found

    def _with_faults(self, faults: list[str]) -> Found | None:
        if self.found:
            self.found[0].faults += [fault for fault in faults if fault not in self.found[0].faults]
            self.found[1].faults += faults
        return self.found

    def _from_sweeps(self, faults: list[str] | None = None) -> Found | None:
        if self.world.rank > 0:
            return None
        swept, precision = self._swept, self.precision
        evidence, counters = Evidence(swept.plan, self.settings, precision), swept.snapshot.counters
        faults = list(dict.fromkeys([*(faults or []), *filter(None, [swept.interruption])]))
        histograms = evidence.histograms(counters.steps, counters.seconds, faults)
        if walk := self.found[0] if self.found else swept.plan.abandoned:
            histograms.steps += walk.steps
            histograms.seconds += walk.seconds
        tolerance = f"{precision.absolute:g}"
        if precision.relative:
            tolerance = (
                f"{100 * precision.relative:g}% of max ln ρ − ln ρ, or {tolerance} if that is more"
            )
        histograms.notes.append(
            f"this comes from sweeps along {len(swept.plan.routes)} routes, to a tolerance of "
            f"{tolerance}; the errors include the width of their bracket, and so err high"
        )
        if swept.plan.abandoned:
            histograms.notes.append(
                f"replica exchange was given up after {swept.plan.abandoned.steps:.2g} steps"
            )
        nobody = np.zeros((0, len(self.ensemble.owner)), dtype=np.int32)
        return histograms, FinalState(
            None, True, nobody, swept.plan, density_of(histograms).reasons
        )
