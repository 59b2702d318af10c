"""What the driver needs from a stage of a run."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.runtime.ranks import World

CHECK_GROWTH = 1.15  # the least by which the time between checks grows

Task = Callable[[Kernel], Any]  # it can be pickled, and gives the same on any rank
Share = Callable[[list[Task]], list[Any]]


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


@dataclass
class Decision:
    """The outcome of a check."""

    next_check: int | None  # the round; None ends the stage
    order: Any = None  # for `Stage.follow`, on every rank
    progress: Progress | None = None


class Player(Protocol):
    def play_round(self) -> None: ...

    def drop_tables(self) -> None:
        """Free what can be built again."""


class NoExchange:
    """For walkers that share nothing."""

    def __init__(self, walkers: Mapping[int, Any]) -> None:
        self.walkers = walkers

    def ready_walkers(self) -> Iterator[int]:
        """Each walker on this rank once, as soon as it can play."""
        return iter(self.walkers)

    def offer(self, number: int, round_number: int) -> None:
        """The walker has played this round."""

    def settle_all(self) -> None:
        """Complete every exchange that is under way."""


Walker = TypeVar("Walker", bound=Player)
Result = TypeVar("Result")


class Stage(ABC, Generic[Walker, Result]):
    """Each rank has its own instance. A snapshot is the dataclass that a checkpoint stores.

    It has the fields `counters` and `walkers`, the list of the walkers' states.
    """

    snapshot_kind: ClassVar[type]
    walkers: dict[int, Walker]  # those on this rank, by number
    phase = "starting"  # to show until the first check
    kernel: Kernel  # for tasks
    share: Share | None = None  # with several ranks: how a check has tasks done by all of them

    def __init__(self, ensemble: Ensemble, settings: Settings, controls: Controls) -> None:
        assert ensemble.null == settings.null
        self.ensemble, self.settings, self.controls = ensemble, settings, controls

    def stored(self) -> Any:
        """On rank 0: the checkpoint's snapshot, or None."""
        checkpoint, network = self.controls.checkpoint, self.ensemble.network
        return checkpoint and checkpoint.load(network, self.settings, self.snapshot_kind)

    @abstractmethod
    def start(self, stored: Any) -> Any:
        """On rank 0: the snapshot to start from, given the checkpoint's or None."""

    @abstractmethod
    def set_up(self, snapshot: Any, states: dict[int, Any]) -> None:
        """Make this rank's `walkers`. The snapshot comes without its own."""

    def exchange(self, world: World) -> NoExchange:
        return NoExchange(self.walkers)

    @abstractmethod
    def steps_per_round(self) -> int:
        """Of all walkers on all ranks."""

    @abstractmethod
    def report(self, walker: Walker, counters: Counters) -> Any:
        """What a check needs to know of a walker."""

    @abstractmethod
    def check(self, reports: list[Any], counters: Counters, interrupted: bool) -> Decision:
        """On rank 0. If a budget has `interrupted` the stage, it ends whatever is decided."""

    def work(self, task: Task) -> Any:
        return task(self.kernel)

    def follow(self, order: Any) -> None:
        """Act on a decision."""

    @abstractmethod
    def state_of(self, walker: Walker) -> Any: ...

    @abstractmethod
    def snapshot(self, counters: Counters, states: list[Any], finished: bool) -> Any: ...

    @abstractmethod
    def result(self, snapshot: Any, interruption: str | None) -> Result:
        """On rank 0, after the last check."""
