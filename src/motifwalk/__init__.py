"""Uniform random networks with fixed degrees and a chosen motif count.

The names below are the public interface. The modules behind them are not, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from motifwalk.errors import CanonicalWarning, InputError, InputNotice, NotConvergedWarning

if TYPE_CHECKING:
    from motifwalk.api.analyses import (
        assortativity,
        average,
        canonical,
        clustering,
        jackknife,
        metropolis,
        tails,
        transitions,
    )
    from motifwalk.api.ensembles import count, density, profile, sample
    from motifwalk.api.members import count_per_node, instances
    from motifwalk.api.results import Density, MotifProfile, SampleSet, load
    from motifwalk.network.reading import read_network
    from motifwalk.network.value import Network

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
    "count_per_node",
    "density",
    "instances",
    "jackknife",
    "load",
    "metropolis",
    "profile",
    "read_network",
    "sample",
    "tails",
    "transitions",
]

# Imported on first use, so that the command starts at once.
_MODULES = {
    "Density": "api.results",
    "MotifProfile": "api.results",
    "Network": "network.value",
    "SampleSet": "api.results",
    "assortativity": "api.analyses",
    "average": "api.analyses",
    "canonical": "api.analyses",
    "clustering": "api.analyses",
    "count": "api.ensembles",
    "count_per_node": "api.members",
    "density": "api.ensembles",
    "instances": "api.members",
    "jackknife": "api.analyses",
    "load": "api.results",
    "metropolis": "api.analyses",
    "profile": "api.ensembles",
    "read_network": "network.reading",
    "sample": "api.ensembles",
    "tails": "api.analyses",
    "transitions": "api.analyses",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'motifwalk' has no attribute {name!r}")
    return getattr(import_module(f"motifwalk.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
