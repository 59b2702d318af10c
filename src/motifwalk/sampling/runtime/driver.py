"""The one loop that plays, exchanges, checks and saves, for every stage and on every rank."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Generic

from motifwalk.errors import StoppedError
from motifwalk.sampling.runtime.controls import Progress, Spent
from motifwalk.sampling.runtime.ranks import Delivery, World, on_first_rank, wait_until
from motifwalk.sampling.runtime.stage import Counters, Decision, Result, Stage, Task

STEPS_PER_POLL = 1_000_000  # of each walker

# What the ranks agree on at a poll. The highest wins.
_GO_ON, _SAVE, _OUT_OF_TIME, _ALARM = range(4)


def drive(world: World, stage: Stage[Any, Result]) -> Result | None:
    """Run a stage on all ranks, from its checkpoint if it has one. Rank 0 gets the result."""
    return _Driver(world, stage).run()


class _Driver(Generic[Result]):
    def __init__(self, world: World, stage: Stage[Any, Result]) -> None:
        self.world, self.stage, self.controls = world, stage, stage.controls
        states = list[Any]()

        def start() -> tuple[Any, int]:
            snapshot = stage.start(stage.stored())
            states.extend(snapshot.walkers)
            return replace(snapshot, walkers=[]), len(states)

        shared, self.walker_count = on_first_rank(world, start)
        stage.set_up(shared, world.scatter(states))
        self.counters: Counters = shared.counters
        self.exchange = stage.exchange(world)
        self.alarm: str | None = None
        self.spent = self.controls.spent or Spent()
        self.clock_offset = time.monotonic() - self.counters.seconds
        self.saved_at = self.counters.seconds
        self.progress = Progress(stage.phase)
        stage.share = self._share if world.size > 1 else None

    def run(self) -> Result | None:
        world, stage, counters = self.world, self.stage, self.counters
        steps, seconds = counters.steps, counters.seconds
        while True:
            interruption = self._play(stage.steps_per_round())
            reports = world.gather({n: stage.report(w, counters) for n, w in stage.walkers.items()})
            decision = self._check(reports, bool(interruption)) if world.rank == 0 else self._help()
            if interruption or decision.next_check is None:
                break
            counters.next_check = decision.next_check
            stage.follow(decision.order)
        self.spent.steps += counters.steps - steps
        self.spent.seconds += counters.seconds - seconds
        self._renew_budget()
        snapshot = self._save(finished=not interruption)
        return stage.result(snapshot, interruption) if world.rank == 0 else None

    def _check(self, reports: list[Any], interrupted: bool) -> Decision:
        decision = self.stage.check(reports, self.counters, interrupted)
        if decision.progress:
            self._report(decision.progress)
        return self.world.broadcast(decision)

    def _help(self) -> Decision:
        """Do rank 0's tasks until it has decided."""
        message: Decision | str = self.world.broadcast(None)
        while not isinstance(message, Decision):
            self._work_on(None)
            message = self.world.broadcast(None)
        return message

    def _share(self, tasks: list[Task]) -> list[Any]:
        self.world.broadcast("tasks follow")
        return self._work_on(tasks)

    def _work_on(self, tasks: list[Task] | None) -> list[Any]:
        own = self.world.scatter(tasks)
        return self.world.gather({number: self.stage.work(task) for number, task in own.items()})

    def _save(self, finished: bool = False) -> Any:
        """Between a round's exchange and its check, so a resumed run may judge by other targets."""
        stage, checkpoint = self.stage, self.controls.checkpoint
        for walker in stage.walkers.values():
            walker.drop_tables()  # saving is the peak of a large network's memory
        states = self.world.gather({n: stage.state_of(w) for n, w in stage.walkers.items()})
        snapshot = stage.snapshot(self.counters, states, finished)
        if checkpoint and self.world.rank == 0:
            checkpoint.save(stage.ensemble.network, stage.settings, snapshot)
        self.saved_at = time.monotonic() - self.clock_offset
        return snapshot

    def _report(self, progress: Progress) -> None:
        self.progress = progress
        self.controls.listener(
            replace(progress, steps=self.counters.steps, seconds=self.counters.seconds)
        )

    def _start_poll(self) -> Delivery:
        """One reduction, which is all that the ranks do together between checks."""
        counters, controls, verdict = self.counters, self.controls, _GO_ON
        if self.world.rank == 0:
            self._report(self.progress)
            self.alarm = self.alarm or controls.alarm()
            if self.alarm:
                verdict = _ALARM
            elif (
                counters.seconds - counters.budget_seconds + self.spent.seconds
                >= controls.budget.seconds
            ):
                verdict = _OUT_OF_TIME
            elif (
                controls.checkpoint
                and counters.seconds - self.saved_at >= controls.checkpoint.interval
            ):
                verdict = _SAVE
        return self.world.highest(verdict)

    def _renew_budget(self) -> None:
        self.counters.budget_steps, self.counters.budget_seconds = (
            self.counters.steps,
            self.counters.seconds,
        )

    def _spent(self, budget: str) -> str:
        self._renew_budget()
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
                self.stage.walkers[number].play_round()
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
        if verdict in (_SAVE, _ALARM) and self.controls.checkpoint:
            self._save()
        if verdict == _ALARM:
            raise StoppedError(self.world.broadcast(self.alarm))
        return verdict == _OUT_OF_TIME

    def _play(self, steps_per_round: int) -> str | None:
        """Play up to the next check. If the budget ends first, say so."""
        counters, budget, poll = self.counters, self.controls.budget, None
        rounds_per_poll = max(1, STEPS_PER_POLL * self.walker_count // steps_per_round)

        def out_of_steps() -> bool:
            return counters.steps - counters.budget_steps + self.spent.steps >= budget.steps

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
