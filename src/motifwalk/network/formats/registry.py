"""The formats that are read. A new one is a module with `recognises` and `read`, listed here."""

from typing import Protocol

from motifwalk.errors import InputError
from motifwalk.network.formats import (
    excel,
    foreign,
    gexf,
    gml,
    graphml,
    matlab,
    matrix_market,
    metis,
    netzschleuder,
    numpy_arrays,
    own_list,
    pajek,
    sif,
    text_table,
    tuples,
    ucinet,
)
from motifwalk.network.formats.source.text import Source
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork


class Format(Protocol):
    def recognises(self, source: Source, options: Options) -> bool: ...

    def read(self, source: Source, options: Options) -> RawNetwork: ...


# The first that recognises a file reads it. Those that go by `source.data` must come before any
# that asks for `source.text`, which refuses what is not text and holds all of it in memory.
FORMATS: tuple[Format, ...] = (
    excel,
    numpy_arrays,
    matlab,
    foreign,
    gexf,
    graphml,
    netzschleuder,
    own_list,
    matrix_market,
    pajek,
    gml,
    ucinet,
    sif,
    metis,
    tuples,
    text_table,
)


def read_source(source: Source, options: Options) -> RawNetwork:
    format = next(each for each in FORMATS if each.recognises(source, options))
    raw = format.read(source, options)
    if options.columns is not None and raw.format and not raw.from_table:
        raise InputError(
            f"{source.name}: {raw.format} has no columns to choose; leave out --columns"
        )
    return raw
