"""The ranks of a run. This is the only module that imports mpi4py, and only under a launcher."""

import atexit
import fcntl
import os
import stat
import sys
import termios
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from motifwalk.errors import InputError, StoppedError
from motifwalk.sampling.runtime.launcher import launched

Value = TypeVar("Value")
Bytes = NDArray[np.uint8]

SECONDS_BEFORE_SLEEP, LONGEST_SLEEP = 0.002, 0.01
LARGEST_MESSAGE = 2**30  # bytes; before MPI 4 a message's length is a 32-bit integer


@dataclass
class Delivery:
    """An array that may still be on its way. Read it only once it has arrived."""

    content: NDArray[Any]
    requests: list[Any] = field(default_factory=list)

    def has_arrived(self) -> bool:
        return all(request.Test() for request in self.requests)


def wait_until(ready: Callable[[], Value | None]) -> Value:
    """The first true result. MPI's own wait spins, and so starves ranks that share a core."""
    start = time.monotonic()
    while not (result := ready()):
        if (waited := time.monotonic() - start) < SECONDS_BEFORE_SLEEP:
            os.sched_yield()
        else:
            time.sleep(min(waited / 20, LONGEST_SLEEP))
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
        """Start to find the highest of the ranks' values, as the content's first entry."""
        return Delivery(np.array([value], dtype=np.int64))


def _pieces(parcel: Bytes) -> list[Bytes]:
    return [parcel[at : at + LARGEST_MESSAGE] for at in range(0, len(parcel), LARGEST_MESSAGE)]


class _MpiWorld(World):
    def __init__(self, mpi: Any) -> None:
        from mpi4py.util import pkl5  # mpi4py's plain pickled messages end at 2 GiB

        self.mpi, self.communicator = mpi, pkl5.Intracomm(mpi.COMM_WORLD)
        self.rank, self.size = self.communicator.Get_rank(), self.communicator.Get_size()
        self.leaving: list[Delivery] = []
        atexit.register(self._leave_together)

    def _reduce(self, value: int, is_staying: bool) -> Delivery:
        """The highest value, and whether any rank has work left. All that is joint starts here."""
        result = np.array([value, is_staying], dtype=np.int64)
        request = self.communicator.Iallreduce(self.mpi.IN_PLACE, result, self.mpi.MAX)
        return Delivery(result, [request])

    def _meet(self) -> None:
        wait_until(self._reduce(0, is_staying=True).has_arrived)

    def _leave_together(self) -> None:
        """Wait for the others, which MPI_Finalize need not do, or end them if they need this rank.

        srun's --wait counts from the first rank to exit, while rank 0 may still be writing.
        """
        if self.mpi.Is_finalized():
            return
        others = self._reduce(0, is_staying=False)
        wait_until(lambda: others.has_arrived() or self.communicator.Iprobe())
        if not others.has_arrived() or others.content[1]:
            print(f"motifwalk (rank {self.rank}): error: ended before the others", file=sys.stderr)
            abort(1)

    def trade(self, walker: int, partner: int, parcel: Bytes) -> Delivery:
        peer, answer = self.rank_of(partner), np.empty_like(parcel)
        # Messages with one sender and tag arrive in order.
        coming = [self.communicator.Irecv(piece, peer, walker) for piece in _pieces(answer)]
        going = [self.communicator.Isend(piece, peer, partner) for piece in _pieces(parcel)]
        self.leaving.append(Delivery(parcel, going))
        self._has_sent_all()
        return Delivery(answer, coming)

    def _has_sent_all(self) -> bool:
        self.leaving = [parcel for parcel in self.leaving if not parcel.has_arrived()]
        return not self.leaving

    def finish_sending(self) -> None:
        wait_until(self._has_sent_all)

    def gather(self, values: dict[int, Value]) -> list[Value]:
        self._meet()
        parts = self.communicator.gather(values) or []
        return super().gather({number: value for part in parts for number, value in part.items()})

    def scatter(self, values: list[Value] | None) -> dict[int, Value]:
        self._meet()
        numbered = list(enumerate(values or []))
        parts = [dict(numbered[rank :: self.size]) for rank in range(self.size)]
        mine: dict[int, Value] = self.communicator.scatter(parts)
        return mine

    def broadcast(self, value: Value | None) -> Value:
        self._meet()
        result: Value = self.communicator.bcast(value)
        return result

    def highest(self, value: int) -> Delivery:
        return self._reduce(value, is_staying=True)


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


def _wait_until_heard() -> None:
    """A launcher that is told to abort drops what it has not yet read of standard error."""
    sys.stderr.flush()
    with suppress(OSError):
        for _ in range(100):
            time.sleep(0.05)
            is_pipe = stat.S_ISFIFO(os.fstat(2).st_mode)
            if not is_pipe or not any(fcntl.ioctl(2, termios.FIONREAD, bytes(4))):
                break


def abort(status: int) -> None:
    """End the other ranks, if there are any: they may be waiting for this one."""
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi and mpi.Is_initialized() and mpi.COMM_WORLD.Get_size() > 1:
        _wait_until_heard()
        mpi.COMM_WORLD.Abort(status)
