"""What a command puts around a stage: its lock, checkpoint, alarm and progress."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from motifwalk.cli.alarm import Alarm
from motifwalk.cli.progress import Reporter
from motifwalk.errors import StoppedError
from motifwalk.model.held import short_name
from motifwalk.model.settings import Budget
from motifwalk.pipeline.paths import OutputFolder, lock_beside, progress_beside
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World, on_first_rank
from motifwalk.storage.checkpoint import Checkpoint
from motifwalk.support.files import locked


def checkpoint_in(folder: Path, name: str, interval: float = 0.0) -> Checkpoint:
    return Checkpoint(OutputFolder(folder).checkpoint(name), interval)


@dataclass
class Supervision:
    controls: Controls
    converged: bool = False  # for the command to set


@contextmanager
def supervised(
    world: World, folder: OutputFolder, motif: str, checkpoint: Checkpoint, budget: Budget
) -> Iterator[Supervision]:
    with ExitStack() as stack:
        lock = locked(lock_beside(checkpoint.path), folder.root.absolute())
        on_first_rank(world, lambda: stack.enter_context(lock))
        supervision = Supervision(
            Controls(budget, alarm=Alarm(world.rank == 0), checkpoint=checkpoint)
        )
        if world.rank != 0:
            yield supervision
            return
        supervision.controls.listener = reporter = Reporter(
            short_name(motif), progress_beside(checkpoint.path)
        )
        state = "failed"
        try:
            yield supervision
            state = "converged" if supervision.converged else "NOT CONVERGED"
        except StoppedError as error:
            state = f"stopped by {error}"
            raise
        finally:
            reporter.finish(state)
