"""The network that a command or the workflow's config names."""

from collections.abc import Mapping
from typing import Any

from motifwalk.network.options import DECLARATIONS, Options
from motifwalk.network.reading import read_file
from motifwalk.network.synthetic import synthetic_network
from motifwalk.network.value import Network


def named_network(options: Mapping[str, Any]) -> Network:
    given = Options(**{key: options.get(key) for key in DECLARATIONS})
    return _grouped(read_file(options["network"], given, summary=True), options)


def _grouped(network: Network, options: Mapping[str, Any]) -> Network:
    return network if options.get("groups") is None else network.with_groups(options["groups"])


def configured_network(config: Mapping[str, Any]) -> Network:
    """A config that names no network is the demo."""
    return named_network(config) if config["network"] else _grouped(synthetic_network(), config)
