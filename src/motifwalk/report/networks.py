"""Sampled networks as edge lists or GraphML, with the user's node labels."""

import re
from collections.abc import Iterator
from pathlib import Path

from motifwalk.analysis.plain import PlainSamples
from motifwalk.analysis.samples import Samples
from motifwalk.model.held import in_words
from motifwalk.model.settings import SAMPLE_FORMAT, Settings
from motifwalk.network.options import SAMPLE_FORMATS
from motifwalk.network.value import Network
from motifwalk.network.writing import network_bytes
from motifwalk.report.wording import kept_in_words
from motifwalk.support.files import write_atomically


def sampled_networks(network: Network, samples: Samples | PlainSamples) -> Iterator[Network]:
    return map(network.with_pairs, samples.networks)


def write_networks(
    folder: Path,
    network: Network,
    samples: Samples | PlainSamples,
    settings: Settings,
    format: str = SAMPLE_FORMAT,
) -> None:
    """Replace the folder's samples, so that none from an earlier run is mistaken for these."""
    kept = kept_in_words(network, settings.null)
    held = f" and {in_words(samples.held)}" if samples.held else ""
    comments = [f"uniform among the networks with the same {kept}{held}; seed {settings.seed}"]
    if not samples.converged:
        comments.append(f"NOT CONVERGED: {'; '.join(samples.reasons)}")
    digits, written = max(4, len(str(len(samples.networks)))), set()
    for number, sample in enumerate(sampled_networks(network, samples), start=1):
        path = folder / f"sample_{number:0{digits}}{SAMPLE_FORMATS[format]}"
        write_atomically(path, network_bytes(sample, format, comments), durable=False)
        written.add(path)
    for path in set(folder.glob("sample_*")) - written:
        if re.fullmatch(r"sample_\d{4,}", path.stem) and path.suffix in SAMPLE_FORMATS.values():
            path.unlink()
