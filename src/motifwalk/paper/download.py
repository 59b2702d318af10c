"""Fetching a network from KONECT, and making sure that a network is the expected one."""

import http.client
import tempfile
import urllib.request
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote, urlsplit

from motifwalk.errors import InputError
from motifwalk.model.motifs.census import count
from motifwalk.network.reading import read_network
from motifwalk.network.value import Network

TIMEOUT_SECONDS = 60
LARGEST_ARCHIVE_BYTES = 64 << 20


def download_network(site: str, name: str, directed: bool) -> Network:
    """The network of this name, from a site that serves archives as KONECT does."""
    file_name = f"download.tsv.{quote(name, safe='')}.tar.bz2"
    address = f"{site.rstrip('/')}/{file_name}"
    try:
        if urlsplit(site).scheme not in ("http", "https"):
            raise ValueError("the address must start with http:// or https://")
        with urllib.request.urlopen(address, timeout=TIMEOUT_SECONDS) as response:
            archive = response.read(LARGEST_ARCHIVE_BYTES + 1)
        if len(archive) > LARGEST_ARCHIVE_BYTES:
            raise ValueError(f"it is larger than {LARGEST_ARCHIVE_BYTES} bytes")
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"cannot download {address}: {error}; name a local file instead") from None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, file_name)
        path.write_bytes(archive)
        try:
            return read_network(path, directed)
        except InputError as error:
            raise InputError(str(error).replace(str(path), address)) from None


def check_network(network: Network, source: str, expected: Mapping[str, int]) -> None:
    """Compare the numbers of nodes and edges, and the motif counts, with those given."""
    found = {"nodes": network.node_count, "edges": network.edge_count, **count(network)}
    wrong = [
        f"{name} is {found.get(name, 'undefined')}, not {value}"
        for name, value in expected.items()
        if found.get(name) != value
    ]
    if wrong:
        raise InputError(f"{source} is not the expected network: {'; '.join(wrong[:4])}")
