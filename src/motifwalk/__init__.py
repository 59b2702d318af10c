"""Uniform random networks with fixed degrees and a chosen motif count.

The names below are the public interface. The modules behind them are not, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from motifwalk.errors import CanonicalWarning, InputError, InputNotice, NotConvergedWarning

if TYPE_CHECKING:
    from motifwalk.analyses import (
        assortativity,
        average,
        canonical,
        clustering,
        jackknife,
        metropolis,
        tails,
        transitions,
    )
    from motifwalk.analysis.density import Density
    from motifwalk.api import count, density, sample
    from motifwalk.network.reading import read_network
    from motifwalk.network.value import Network
    from motifwalk.results import MotifProfile, SampleSet, load

__version__ = "0.1.0"
__all__ = [
    "CanonicalWarning",
    "Density",
    "InputError",
    "InputNotice",
    "MotifProfile",
    "Network",
    "NotConvergedWarning",
    "SampleSet",
    "assortativity",
    "average",
    "canonical",
    "clustering",
    "count",
    "density",
    "jackknife",
    "load",
    "metropolis",
    "read_network",
    "sample",
    "tails",
    "transitions",
]

# Imported on first use, so that the command starts at once.
_MODULES = {
    "Density": "analysis.density",
    "MotifProfile": "results",
    "Network": "network.value",
    "SampleSet": "results",
    "assortativity": "analyses",
    "average": "analyses",
    "canonical": "analyses",
    "clustering": "analyses",
    "count": "api",
    "density": "api",
    "jackknife": "analyses",
    "load": "results",
    "metropolis": "analyses",
    "read_network": "network.reading",
    "sample": "api",
    "tails": "analyses",
    "transitions": "analyses",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'motifwalk' has no attribute {name!r}")
    return getattr(import_module(f"motifwalk.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
