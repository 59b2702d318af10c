"""What the Python functions share: their arguments' checks, their progress, and their warning."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal, Protocol

from tqdm import tqdm

from motifwalk.errors import NotConvergedWarning
from motifwalk.model.settings import Budget, Settings, fresh_seed, precision, whole_number
from motifwalk.network.value import Network, as_network
from motifwalk.pipeline.choices import chosen_motif, note_undeclared_sides
from motifwalk.pipeline.cores import available_cores
from motifwalk.report.progress_text import BAR, RUNNING, in_words, share_done
from motifwalk.sampling.runtime.controls import Controls, Progress

Cores = int | Literal["all"]

SECONDS_BEFORE_PROGRESS, SECONDS_BETWEEN_PROGRESS = 2.0, 0.5


class Result(Protocol):
    @property
    def converged(self) -> bool: ...

    @property
    def reasons(self) -> list[str]: ...


def prepared(
    network: object,
    motif: str | int | None,
    seed: int | None,
    tolerance: float | None = None,
    relative_tolerance: float | None = None,
    **options: Any,
) -> tuple[Network, Settings]:
    network = as_network(network)
    name = chosen_motif(network, motif)
    note_undeclared_sides(network, depth=2)
    options |= precision(tolerance, relative_tolerance)
    return network, Settings(name, fresh_seed() if seed is None else seed, **options)


def ranks_for(cores: Cores, walkers: int) -> int:
    wanted = available_cores() if cores == "all" else whole_number("cores, unless 'all',", cores, 1)
    return min(wanted, walkers)


def unlabelled(network: Network) -> Network:
    """For other processes. No number depends on the labels, and a user's may not pickle."""
    return Network(
        range(network.node_count),
        network.pairs,
        network.directed,
        sides=network.sides,
        groups=network.groups,
    )


@contextmanager
def watched(name: str, max_steps: float | None, max_seconds: float | None) -> Iterator[Controls]:
    """In a notebook or on a terminal, a call that takes long shows its progress."""
    budget = Budget.of(max_steps, max_seconds)
    if not ("ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty())):
        yield Controls(budget)
        return
    options = {
        "delay": SECONDS_BEFORE_PROGRESS,
        "mininterval": SECONDS_BETWEEN_PROGRESS,
        "miniters": 0,
    }
    with tqdm(total=1.0, bar_format=BAR, leave=False, **options) as bar:  # type: ignore[call-overload]

        def listener(progress: Progress) -> None:
            record = {**vars(progress), "state": RUNNING}
            bar.n = share_done(record)
            bar.set_description_str(f"{name}: {in_words(record)}", refresh=False)
            bar.update(0)

        yield Controls(budget, listener)


def warn_unless_converged(result: Result, subject: str, depth: int = 1) -> None:
    """`subject` ends in "has" or "have". The user's code is `depth` calls above the caller."""
    if not result.converged:
        message = f"{subject} not converged: {'; '.join(result.reasons)}"
        warnings.warn(message, NotConvergedWarning, stacklevel=2 + depth)
