"""What walkers measure under a plan."""

from dataclasses import dataclass, field

import numpy as np

from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.tallies import CHANGED, SQUARED_CHANGE
from motifwalk.support.arrays import Floats, Integers


@dataclass
class Tallies:
    """What one walker, or several together, measured since the plan came into force."""

    visits: Integers
    jumps: Floats
    travel: Floats
    moves: dict[str, Integers]  # by name, with the kernel's columns
    involvement: Floats  # [side, degree class]
    exchanges: Integers  # tried and accepted, with the window above
    arrivals: Floats = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if len(self.arrivals) < len(self.jumps):  # it was stored without them
            self.arrivals = self.jumps / max(typical_jump(self), 1) ** 2

    def of_all_moves(self, column: int) -> int:
        return sum(int(row[column]) for row in self.moves.values())


def summed(parts: list[Tallies]) -> Tallies:
    arrays = {
        name: np.sum([vars(part)[name] for part in parts], axis=0)
        for name in vars(parts[0])
        if name != "moves"
    }
    moves = {name: np.sum([part.moves[name] for part in parts], axis=0) for name in parts[0].moves}
    return Tallies(moves=moves, **arrays)


def no_tallies(ensemble: Ensemble, size: int) -> Tallies:
    return Tallies(
        visits=np.zeros(size, dtype=np.int64),
        jumps=np.zeros(size),
        travel=np.zeros(size),
        moves={},
        involvement=np.zeros(ensemble.class_stubs.shape),
        exchanges=np.zeros(2, dtype=np.int64),
        arrivals=np.zeros(size),
    )


def lowest_acceptance(windows: list[Tallies]) -> float | None:
    """Of exchanges, between any two neighbouring windows."""
    rates = [
        accepted / tried for tried, accepted in (window.exchanges for window in windows) if tried
    ]
    return float(min(rates)) if rates else None


def slowest_window(windows: list[Tallies]) -> int:
    """Where configurations travel least for their steps, counted from 1."""
    return 1 + int(
        np.argmin([window.travel.sum() / max(window.visits.sum(), 1) for window in windows])
    )


def typical_jump(tallies: Tallies) -> float:
    return float(
        np.sqrt(tallies.of_all_moves(SQUARED_CHANGE) / max(tallies.of_all_moves(CHANGED), 1))
    )
