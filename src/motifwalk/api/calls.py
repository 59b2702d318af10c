"""What the Python functions share: their arguments' checks, and their warning."""

import warnings
from typing import Any, Protocol

from motifwalk.errors import NotConvergedWarning
from motifwalk.model.motifs.names import resolve_motif
from motifwalk.model.settings import Budget, Settings, fresh_seed, precision
from motifwalk.network.value import Network, as_network
from motifwalk.sampling.runtime.controls import Controls


class Result(Protocol):
    @property
    def converged(self) -> bool: ...

    @property
    def reasons(self) -> list[str]: ...


def prepared(
    network: object,
    motif: str | int,
    seed: int | None,
    tolerance: float | None = None,
    relative_tolerance: float | None = None,
    **options: Any,
) -> tuple[Network, Settings]:
    network = as_network(network)
    name = resolve_motif(motif, network.directed)
    options |= precision(tolerance, relative_tolerance)
    return network, Settings(name, fresh_seed() if seed is None else seed, **options)


def controls_for(max_steps: float | None, max_seconds: float | None) -> Controls:
    return Controls(Budget.of(max_steps, max_seconds))


def warn_unless_converged(result: Result, subject: str, depth: int = 1) -> None:
    """`subject` ends in "has" or "have". The user's code is `depth` calls above the caller."""
    if not result.converged:
        message = f"{subject} not converged: {'; '.join(result.reasons)}"
        warnings.warn(message, NotConvergedWarning, stacklevel=2 + depth)
