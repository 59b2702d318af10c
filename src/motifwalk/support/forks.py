"""Tasks side by side in copies of this process, which need nothing sent to them."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

Result = TypeVar("Result")

CAN_FORK = sys.platform == "linux"  # macOS's libraries do not survive it

_tasks: list[Callable[[], Any]] = []  # in a copy


def _run(number: int) -> Any:
    return _tasks[number]()


def side_by_side(tasks: Sequence[Callable[[], Result]], cores: int) -> list[Result]:
    """The results must pickle. No MPI rank may ask for several cores."""
    if min(cores, len(tasks)) < 2 or not CAN_FORK:
        return [task() for task in tasks]
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    forking = multiprocessing.get_context("fork")
    with ProcessPoolExecutor(min(cores, len(tasks)), forking, _tasks.extend, (tasks,)) as pool:
        return list(pool.map(_run, range(len(tasks))))


@contextmanager
def meanwhile(task: Callable[[], object]) -> Iterator[None]:
    """For a task that only fills a cache, so that nothing is lost if it fails or cannot run."""
    if (copy := os.fork() if CAN_FORK else None) == 0:
        try:
            os.closerange(3, 1024)  # it must not hold a lock if this process is killed
            task()
        finally:
            os._exit(0)
    try:
        yield
    finally:
        if copy:
            os.waitpid(copy, 0)
