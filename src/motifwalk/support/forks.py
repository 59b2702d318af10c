"""Tasks side by side in copies of this process, which need nothing sent to them."""

import multiprocessing
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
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
    forking = multiprocessing.get_context("fork")
    with ProcessPoolExecutor(min(cores, len(tasks)), forking, _tasks.extend, (tasks,)) as pool:
        return list(pool.map(_run, range(len(tasks))))
