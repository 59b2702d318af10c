"""A stage on several cores, for a caller that is no MPI rank and so starts its own."""

import os
import pickle
import shlex
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from motifwalk.errors import InputError, WorkflowError
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.runtime.launcher import default_launcher, launched
from motifwalk.sampling.runtime.ranks import World, abort, join_world
from motifwalk.support.files import write_atomically

Result = TypeVar("Result")
Task = Callable[[World, Controls], Result | None]  # it must pickle

SECONDS_BETWEEN_LOOKS = 0.25


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_ranks(task: Task[Result], ranks: int, controls: Controls) -> Result:
    """The task's result, with progress passed on to the listener. One rank is this process."""
    if ranks == 1:
        result = task(World(), controls)
        assert result is not None
        return result
    if not (launcher := default_launcher()):
        raise InputError(
            "several cores need an mpiexec: load your site's MPI, or install the 'mpich' extra"
        )
    # Only this user can enter the folder, so the pickles in it are ours.
    with tempfile.TemporaryDirectory(prefix="motifwalk-") as name:
        folder = Path(name)
        (folder / "task").write_bytes(pickle.dumps((task, controls.budget)))
        command = [*shlex.split(launcher), "-n", str(ranks), sys.executable, "-m", __name__, name]
        _wait_for(command, folder, controls.listener)
        if not (folder / "outcome").exists():
            last = (folder / "log").read_text(errors="replace").strip()[-2000:]
            raise WorkflowError(f"the {ranks} ranks failed: {last}")
        outcome: Result | InputError = pickle.loads((folder / "outcome").read_bytes())
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _wait_for(command: list[str], folder: Path, listener: Callable[[Progress], None]) -> None:
    # The ranks must import the package that the caller has, and threads would fight them for cores.
    settings = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    with (folder / "log").open("w") as log:
        try:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=os.environ | settings
            )
        except OSError as error:
            raise InputError(f"cannot start the launcher {command[0]}: {error.strerror}") from None
    try:
        while process.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(SECONDS_BETWEEN_LOOKS)
            with suppress(FileNotFoundError):
                listener(pickle.loads((folder / "progress").read_bytes()))
    finally:
        process.terminate()
        process.wait()


def _serve(folder: Path) -> None:
    """What each rank does."""
    task, budget = pickle.loads((folder / "task").read_bytes())

    def listener(progress: Progress) -> None:
        write_atomically(folder / "progress", pickle.dumps(progress), durable=False)

    try:
        outcome = task(join_world(), Controls(budget, listener))
    except InputError as error:
        outcome = error
    if outcome is not None and launched()[0] == 0:
        write_atomically(folder / "outcome", pickle.dumps(outcome), durable=False)


if __name__ == "__main__":
    try:
        _serve(Path(sys.argv[1]))
    except BaseException:
        traceback.print_exc()
        abort(1)
        sys.exit(1)
