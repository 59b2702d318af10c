"""The walkers on one rank, and the loop of rounds that every stage runs between its checks."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

from motifwalk.errors import StoppedError
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.runtime.ranks import Delivery, World, wait_until
from motifwalk.sampling.windows.exchange import Exchange
from motifwalk.sampling.windows.walker import Walker

STEPS_PER_POLL = 1_000_000  # of each walker
CHECK_GROWTH = 1.15

# What the ranks agree on at a poll. The highest wins.
_GO_ON, _SAVE, _OUT_OF_TIME, _ALARM = range(4)


@dataclass
class Counters:
    """How far a stage has come. Checks fall on fixed rounds, so that no result depends on time."""

    next_check: int
    rounds: int = 0
    steps: int = 0
    seconds: float = 0.0
    exchange_seconds: float = 0.0
    # A budget counts from here, through any number of restarts. It is renewed when a run ends.
    budget_steps: int = 0
    budget_seconds: float = 0.0


class Driver:
    """`save` writes a checkpoint. All ranks call it, between a round's exchange and its check."""

    def __init__(
        self,
        world: World,
        settings: Settings,
        walkers: Mapping[int, Walker],
        controls: Controls,
        counters: Counters,
        save: Callable[[], None],
    ) -> None:
        self.world, self.settings, self.walkers = world, settings, walkers
        self.controls, self.counters, self._save = controls, counters, save
        self.exchange = Exchange(world, walkers, settings)
        self.alarm: str | None = None
        self.clock_offset = time.monotonic() - counters.seconds
        self.saved_at = counters.seconds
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
            replace(progress, steps=self.counters.steps, seconds=self.counters.seconds)
        )

    def _start_poll(self) -> Delivery:
        """One reduction, which is all that the ranks do together between checks."""
        counters, controls, verdict = self.counters, self.controls, _GO_ON
        if self.world.rank == 0:
            self.report(self.progress)
            self.alarm = self.alarm or controls.alarm()
            if self.alarm:
                verdict = _ALARM
            elif counters.seconds - counters.budget_seconds >= controls.budget.seconds:
                verdict = _OUT_OF_TIME
            elif (
                controls.checkpoint
                and counters.seconds - self.saved_at >= controls.checkpoint.interval
            ):
                verdict = _SAVE
        return self.world.highest(verdict)

    def renew_budget(self) -> None:
        self.counters.budget_steps, self.counters.budget_seconds = (
            self.counters.steps,
            self.counters.seconds,
        )

    def _spent(self, budget: str) -> str:
        self.renew_budget()
        return f"the budget of {budget} ran out"

    @contextmanager
    def _exchanging(self) -> Iterator[None]:
        """Book the time as exchange and waiting. `_play_round` takes out what is not."""
        before = time.monotonic()
        yield
        self.counters.exchange_seconds += time.monotonic() - before
        self.counters.seconds = time.monotonic() - self.clock_offset

    def _play_round(self) -> None:
        with self._exchanging():
            for number in self.exchange.ready_walkers():
                before = time.monotonic()
                self.walkers[number].play_round()
                self.counters.exchange_seconds -= time.monotonic() - before
                self.exchange.offer(number, self.counters.rounds)
        self.counters.rounds += 1

    def _obey(self, poll: Delivery, pausing: bool) -> bool:
        """Act on a poll, with all offers settled if the play pauses. True if time has run out."""
        with self._exchanging():
            wait_until(poll.has_arrived)
            verdict = int(poll.content[0])
            if pausing or verdict != _GO_ON:
                self.exchange.settle_all()
        if verdict in (_SAVE, _ALARM):
            self.save()
        if verdict == _ALARM:
            raise StoppedError(self.world.broadcast(self.alarm))
        return verdict == _OUT_OF_TIME

    def play(self, steps_per_round: int) -> str | None:
        """Play up to the next check. If the budget ends first, say so."""
        counters, budget, poll = self.counters, self.controls.budget, None
        rounds_per_poll = max(1, STEPS_PER_POLL * self.settings.walker_count // steps_per_round)

        def out_of_steps() -> bool:
            return counters.steps - counters.budget_steps >= budget.steps

        while counters.rounds < counters.next_check:
            if out_of_steps():
                return self._spent(f"{budget.steps:.3g} steps")
            self._play_round()
            counters.steps += steps_per_round
            # A poll is read a round after it starts, so that no rank waits for it.
            out_of_time, poll = poll is not None and self._obey(poll, pausing=False), None
            if not out_of_time and (counters.rounds >= counters.next_check or out_of_steps()):
                out_of_time = self._obey(self._start_poll(), pausing=True)
            elif not out_of_time and counters.rounds % rounds_per_poll == 0:
                poll = self._start_poll()
            if out_of_time:
                return self._spent(f"{budget.seconds:g} seconds")
        return None
