"""Uniform random networks with fixed degrees and a chosen motif count.

The names below are the public interface. The modules behind them are not, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from motifwalk.errors import InputError, InputNotice, NotConvergedWarning

if TYPE_CHECKING:
    from motifwalk.analysis.density import Density
    from motifwalk.api import density, sample
    from motifwalk.motifs.census import count
    from motifwalk.network.edge_list import read_network
    from motifwalk.network.value import Network

__version__ = "0.1.0"
__all__ = [
    "Density",
    "InputError",
    "InputNotice",
    "Network",
    "NotConvergedWarning",
    "count",
    "density",
    "read_network",
    "sample",
]

# Imported on first use, so that the command starts at once.
_MODULES = {
    "Density": "analysis.density",
    "Network": "network.value",
    "count": "motifs.census",
    "density": "api",
    "read_network": "network.edge_list",
    "sample": "api",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'motifwalk' has no attribute {name!r}")
    return getattr(import_module(f"motifwalk.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
