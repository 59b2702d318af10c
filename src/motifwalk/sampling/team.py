"""The walkers on one rank, and the loop of rounds that every stage runs between its checks."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from motifwalk.errors import StoppedError
from motifwalk.parallel import World
from motifwalk.sampling.controls import Controls, Progress
from motifwalk.sampling.exchange import exchange
from motifwalk.sampling.settings import Settings
from motifwalk.sampling.walker import Walker

STEPS_PER_POLL = 1_000_000  # of each walker
CHECK_GROWTH = 1.15

# What the ranks agree on at a poll. The highest wins.
_GO_ON, _SAVE, _OUT_OF_TIME, _ALARM = range(4)


@dataclass
class Tempo:
    """How far a stage has come. Checks fall on fixed rounds, so that no result depends on time."""

    next_check: int
    rounds: int = 0
    steps: int = 0
    seconds: float = 0.0
    exchange_seconds: float = 0.0
    # A budget counts from here, through any number of restarts. It is renewed when a run ends.
    budget_steps: int = 0
    budget_seconds: float = 0.0


class Team:
    """`save` writes a checkpoint. All ranks call it, between a round's exchange and its check."""

    def __init__(
        self,
        world: World,
        settings: Settings,
        walkers: Mapping[int, Walker],
        controls: Controls,
        tempo: Tempo,
        save: Callable[[], None],
    ) -> None:
        self.world, self.settings, self.walkers = world, settings, walkers
        self.controls, self.tempo, self._save = controls, tempo, save
        self.clock_offset = time.monotonic() - tempo.seconds
        self.saved_at = tempo.seconds
        self.progress = Progress("starting")

    def save(self) -> None:
        if self.controls.checkpoint:
            for walker in self.walkers.values():
                walker.drop_proposal()  # saving is the peak of a large network's memory
            self._save()
            self.saved_at = time.monotonic() - self.clock_offset

    def report(self, progress: Progress) -> None:
        self.progress = progress
        self.controls.listener(
            replace(progress, steps=self.tempo.steps, seconds=self.tempo.seconds)
        )

    def _poll(self) -> tuple[int, str | None]:
        """One reduction, which is all that the ranks do together between checks."""
        tempo, controls, verdict, alarm = self.tempo, self.controls, _GO_ON, None
        if self.world.rank == 0:
            self.report(self.progress)
            if alarm := controls.alarm():
                verdict = _ALARM
            elif tempo.seconds - tempo.budget_seconds >= controls.budget.seconds:
                verdict = _OUT_OF_TIME
            elif (
                controls.checkpoint
                and tempo.seconds - self.saved_at >= controls.checkpoint.interval
            ):
                verdict = _SAVE
        return self.world.highest(verdict), alarm

    def renew_budget(self) -> None:
        self.tempo.budget_steps, self.tempo.budget_seconds = self.tempo.steps, self.tempo.seconds

    def _spent(self, budget: str) -> str:
        self.renew_budget()
        return f"the budget of {budget} ran out"

    def play(self, steps_per_round: int) -> str | None:
        """Play up to the next check. If the budget ends first, say so."""
        tempo, budget = self.tempo, self.controls.budget
        rounds_per_poll = max(1, STEPS_PER_POLL * self.settings.walker_count // steps_per_round)
        while tempo.rounds < tempo.next_check:
            if tempo.steps - tempo.budget_steps >= budget.steps:
                return self._spent(f"{budget.steps:.3g} steps")
            for walker in self.walkers.values():
                walker.play_round()
            before = time.monotonic()
            exchange(self.world, self.walkers, tempo.rounds, self.settings)
            now = time.monotonic()
            tempo.exchange_seconds += now - before
            tempo.rounds += 1
            tempo.steps += steps_per_round
            tempo.seconds = now - self.clock_offset
            if tempo.rounds % rounds_per_poll and tempo.rounds < tempo.next_check:
                continue
            verdict, alarm = self._poll()
            if verdict == _OUT_OF_TIME:
                return self._spent(f"{budget.seconds:g} seconds")
            if verdict != _GO_ON:
                self.save()
            if verdict == _ALARM:
                raise StoppedError(self.world.broadcast(alarm))
        return None
