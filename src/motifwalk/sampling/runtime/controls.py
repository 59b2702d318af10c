"""How a stage is watched, saved and stopped. None of this changes the numbers of a finished run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from motifwalk.errors import InputError, StoppedError
from motifwalk.model.settings import Budget, Settings
from motifwalk.network.value import Network


@dataclass
class Progress:
    """A stage as of its last check. None stands for a figure that it does not have."""

    stage: str
    steps: int = 0
    seconds: float = 0.0
    seconds_at_end: float | None = None  # an estimate
    fill_factor: float | None = None
    error: float | None = None
    tolerance: float | None = None
    effective: float | None = None
    effective_wanted: int | None = None
    round_trips: int | None = None
    round_trips_wanted: int | None = None
    exchange_acceptance: float | None = None  # the lowest of any pair of windows
    slowest_window: int | None = None  # counted from 1


class Checkpoints(Protocol):
    """Where a stage keeps its snapshots: see `storage.checkpoint`."""

    interval: float  # seconds between saves

    def load(self, network: Network, settings: Settings, kind: type) -> Any: ...

    def save(self, network: Network, settings: Settings, state: Any) -> None: ...

    def check(self, network: Network, settings: Settings) -> object:
        """True if there is a snapshot. One from another run is refused."""

    @property
    def of_sweeps(self) -> "Checkpoints": ...

    def refusal(self, difference: str) -> InputError: ...

    def discard(self) -> None: ...


@dataclass
class Spent:
    steps: int = 0
    seconds: float = 0.0


@dataclass
class Controls:
    """Only rank 0 calls these, but every rank must know whether there is a checkpoint."""

    budget: Budget = field(default_factory=Budget)
    listener: Callable[[Progress], None] = lambda _: None
    alarm: Callable[[], str | None] = lambda: None  # why the run must stop now, if it must
    checkpoint: Checkpoints | None = None
    spent: Spent | None = None  # if given, stages in a row share the budget and book their use here

    def watch(self, progress: Progress) -> None:
        """For work outside the driver's loop, which has nothing to save."""
        self.listener(progress)
        if reason := self.alarm():
            raise StoppedError(reason)
