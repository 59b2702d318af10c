"""The walkers on one rank, and the loop of rounds and checks that every stage runs."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from motifwalk.parallel import World
from motifwalk.sampling.exchange import exchange
from motifwalk.sampling.settings import Budget, Settings
from motifwalk.sampling.walker import Walker

Member = TypeVar("Member", bound=Walker)

STEPS_PER_POLL = 2_000_000
CHECK_GROWTH = 1.15


@dataclass
class Tempo:
    """How far a stage has come. Checks fall on fixed rounds, so that no result depends on time."""

    rounds: int = 0
    steps: int = 0
    next_check: int = 16
    seconds: float = 0.0
    exchange_seconds: float = 0.0


@dataclass
class Progress:
    """What a stage tells the user while it runs."""

    motif: str
    stage: str
    steps: int
    seconds: float
    figures: dict[str, float] = field(default_factory=dict)


Listener = Callable[[Progress], None]


class Team(Generic[Member]):
    def __init__(
        self,
        world: World,
        settings: Settings,
        walkers: dict[int, Member],
        budget: Budget,
        tempo: Tempo,
    ) -> None:
        self.world, self.settings, self.walkers, self.budget, self.tempo = (
            world,
            settings,
            walkers,
            budget,
            tempo,
        )
        self.started, self.earlier_seconds, self.earlier_steps = (
            time.monotonic(),
            tempo.seconds,
            tempo.steps,
        )

    def play(self, steps_per_round: int) -> str | None:
        """Play up to the next check. If the budget ends first, say so."""
        tempo = self.tempo
        rounds_per_poll = max(1, STEPS_PER_POLL * self.settings.walker_count // steps_per_round)
        while tempo.rounds < tempo.next_check:
            if tempo.steps - self.earlier_steps >= self.budget.steps:
                return f"the budget of {self.budget.steps:.3g} steps ran out"
            for walker in self.walkers.values():
                walker.play_round()
            before = time.monotonic()
            exchange(self.world, self.walkers, tempo.rounds, self.settings)  # type: ignore[arg-type]
            now = time.monotonic()
            tempo.exchange_seconds += now - before
            tempo.rounds += 1
            tempo.steps += steps_per_round
            tempo.seconds = self.earlier_seconds + now - self.started
            polling = tempo.rounds % rounds_per_poll == 0 or tempo.rounds == tempo.next_check
            if polling and self.world.highest(now - self.started >= self.budget.seconds):
                return f"the budget of {self.budget.seconds:g} seconds ran out"
        return None


def numbers_here(world: World, settings: Settings) -> list[int]:
    return [
        number for number in range(settings.walker_count) if world.rank_of(number) == world.rank
    ]
