"""The network that a command or the workflow's config names."""

from collections.abc import Mapping
from typing import Any

from motifwalk.network.options import DECLARATIONS, Options
from motifwalk.network.reading import read_file
from motifwalk.network.synthetic import synthetic_network
from motifwalk.network.value import Network


def named_network(options: Mapping[str, Any]) -> Network:
    given = Options(**{key: options.get(key) for key in DECLARATIONS})
    return read_file(options["network"], given, summary=True)


def configured_network(config: Mapping[str, Any]) -> Network:
    """A config that names no network is the demo."""
    return named_network(config) if config["network"] else synthetic_network()
