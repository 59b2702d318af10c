"""The counts that a walk can follow. A new one is a file here and a line in `LISTED`."""

from importlib import import_module

from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.statistics.statistic import Statistic
from motifwalk.model.motifs.listing import LISTED

STATISTICS: list[type[Statistic]] = [
    getattr(import_module(f"{__name__}.{file}"), kind)
    for file, kind in (line.split(".") for line in LISTED)
]


def statistic_of(name: str, ensemble: Ensemble) -> Statistic:
    for kind in STATISTICS:
        if kind.knows(name, ensemble.directed):
            return kind.of(name, ensemble)
    raise InputError(f"{name!r} is no count of this kind of network")
