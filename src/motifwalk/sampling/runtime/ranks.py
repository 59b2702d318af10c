"""The ranks of a run. This is the only module that imports mpi4py, and only under a launcher."""

import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from motifwalk.errors import InputError, StoppedError
from motifwalk.sampling.runtime.launcher import launched

Value = TypeVar("Value")
Bytes = NDArray[np.uint8]

SECONDS_BEFORE_SLEEP = 0.002


@dataclass
class Delivery:
    """An array that may still be on its way. Read it only once it has arrived."""

    content: NDArray[Any]
    request: Any = None

    def has_arrived(self) -> bool:
        return self.request is None or bool(self.request.Test())


def wait_until(ready: Callable[[], Value | None]) -> Value:
    """The first true result. MPI's own wait spins, and so starves ranks that share a core."""
    start = time.monotonic()
    while not (result := ready()):
        if time.monotonic() - start < SECONDS_BEFORE_SLEEP:
            os.sched_yield()
        else:
            time.sleep(SECONDS_BEFORE_SLEEP / 10)
    return result


class World:
    """A single rank. Walkers are dealt to ranks in turn, which evens out their costs."""

    rank, size = 0, 1

    def rank_of(self, walker: int) -> int:
        return walker % self.size

    def trade(self, walker: int, partner: int, parcel: Bytes) -> Delivery:
        """Send a parcel to a partner on another rank, for one of the same size. Nothing waits."""
        raise AssertionError("a single rank holds every partner")

    def finish_sending(self) -> None:
        """Wait until every parcel has left."""

    def gather(self, values: dict[int, Value]) -> list[Value]:
        """On rank 0, the values of all walkers in their order."""
        return [values[number] for number in sorted(values)]

    def scatter(self, values: list[Value] | None) -> dict[int, Value]:
        """From rank 0, the value of each walker here."""
        return dict(enumerate(values or []))

    def broadcast(self, value: Value | None) -> Value:
        assert value is not None
        return value

    def highest(self, value: int) -> Delivery:
        """Start to find the highest of the ranks' values."""
        return Delivery(np.array([value], dtype=np.int64))


class _MpiWorld(World):
    def __init__(self, mpi: Any) -> None:
        self.mpi, self.communicator = mpi, mpi.COMM_WORLD
        self.rank, self.size = self.communicator.Get_rank(), self.communicator.Get_size()
        self.leaving: list[Delivery] = []

    def trade(self, walker: int, partner: int, parcel: Bytes) -> Delivery:
        peer, answer = self.rank_of(partner), np.empty_like(parcel)
        coming = Delivery(answer, self.communicator.Irecv(answer, peer, walker))
        self.leaving.append(Delivery(parcel, self.communicator.Isend(parcel, peer, partner)))
        self._has_sent_all()
        return coming

    def _has_sent_all(self) -> bool:
        self.leaving = [parcel for parcel in self.leaving if not parcel.has_arrived()]
        return not self.leaving

    def finish_sending(self) -> None:
        wait_until(self._has_sent_all)

    def gather(self, values: dict[int, Value]) -> list[Value]:
        parts = self.communicator.gather(values) or []
        return super().gather({number: value for part in parts for number, value in part.items()})

    def scatter(self, values: list[Value] | None) -> dict[int, Value]:
        numbered = list(enumerate(values or []))
        parts = [dict(numbered[rank :: self.size]) for rank in range(self.size)]
        mine: dict[int, Value] = self.communicator.scatter(parts)
        return mine

    def broadcast(self, value: Value | None) -> Value:
        wait_until(self.communicator.Ibarrier().Test)
        result: Value = self.communicator.bcast(value)
        return result

    def highest(self, value: int) -> Delivery:
        result = np.array([value], dtype=np.int64)
        return Delivery(
            result, self.communicator.Iallreduce(self.mpi.IN_PLACE, result, self.mpi.MAX)
        )


def join_world() -> World:
    """The ranks that a launcher started, or else this process alone."""
    rank, expected, launcher = launched()
    if expected == 1:
        return World()
    try:
        import mpi4py

        mpi4py.rc(initialize=False, finalize=True)
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        reason = str(error).splitlines()[0]
        raise InputError(
            f"mpi4py found no MPI library ({reason}): "
            "load your site's MPI, or install the 'mpich' extra"
        ) from None
    vendor, version = MPI.get_vendor()
    # Under Open MPI's launcher another library aborts as it starts. Elsewhere it runs alone.
    if vendor == "Open MPI" or not launcher.startswith("Open MPI"):
        MPI.Init()
        if MPI.COMM_WORLD.Get_size() == expected:
            return _MpiWorld(MPI)
    time.sleep(2 * (rank > 0))  # the launcher ends all ranks with the first, and rank 0 must speak
    raise InputError(
        f"{launcher} started {expected} ranks, which mpi4py's library "
        f"({vendor} {'.'.join(map(str, version))}) cannot join: "
        "use that library's own mpiexec, or an srun --mpi type that it speaks"
    )


def on_first_rank(world: World, task: Callable[[], Value]) -> Value:
    """Give every rank the task's result, or its input error or stop."""
    outcome: tuple[Value] | Exception | None = None
    if world.rank == 0:
        try:
            outcome = (task(),)
        except (InputError, StoppedError) as error:
            outcome = error
    shared: tuple[Value] | Exception = world.broadcast(outcome)
    if isinstance(shared, Exception):
        raise shared
    return shared[0]


def abort(status: int) -> None:
    """End the other ranks, if there are any: they may be waiting for this one."""
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi and mpi.Is_initialized() and mpi.COMM_WORLD.Get_size() > 1:
        sys.stderr.flush()
        mpi.COMM_WORLD.Abort(status)
