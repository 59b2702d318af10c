"""MATLAB's .mat files up to version 7, through SciPy."""

import io
import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.adjacency import is_sparse
from motifwalk.network.formats.numpy_arrays import from_array
from motifwalk.network.formats.source.arrays import network_array
from motifwalk.network.formats.source.text import Source
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_HEADER_BYTES, _COMPRESSED = 128, 15
# The last bytes of the header are the version, and two letters that show the byte order.
_VERSIONS = {b"\0\1IM": 5, b"\1\0MI": 5, b"\0\2IM": 7.3, b"\2\0MI": 7.3}


def _version(source: Source) -> float | None:
    if version := _VERSIONS.get(source.data[_HEADER_BYTES - 4 : _HEADER_BYTES]):
        return version
    # Version 4 starts with a small number. Other programs give text the same suffix.
    return 4 if source.suffix == ".mat" and re.match(rb"[\0-\x34]\0\0\0", source.data) else None


def _check_expanded_size(source: Source) -> None:
    """SciPy expands a compressed variable without any bound."""
    data, position, size = source.data, _HEADER_BYTES, 0
    order = "<" if data[126:128] == b"IM" else ">"
    while position + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, position)
        rest, position = data[position + 8 : position + 8 + length], position + 8 + length
        expander = zlib.decompressobj()
        while kind == _COMPRESSED and rest and not expander.eof:
            size += len(expander.decompress(rest, 1 << 24))
            rest = expander.unconsumed_tail
            if size > limits.MAX_BYTES:
                raise limits.too_many_bytes(source.name)


def _matrices(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The SuiteSparse collection keeps its matrix in a struct, as Problem.A."""
    if is_sparse(value) or (isinstance(value, np.ndarray) and value.dtype.kind in "biufc"):
        yield name, value
    elif isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _matrices(f"{name}.{field}", value[field].item())


def recognises(source: Source, options: Options) -> bool:
    return _version(source) is not None


def read(source: Source, options: Options) -> RawNetwork:
    if _version(source) == 7.3:
        raise InputError(
            f"{source.name}: MATLAB's format 7.3 is not read; "
            "save the matrix again with save('network.mat', 'A', '-v7')"
        )
    from scipy.io import loadmat

    try:
        if _version(source) == 5:
            _check_expanded_size(source)
        with warnings.catch_warnings(action="ignore"):
            variables = loadmat(io.BytesIO(source.data))
    except InputError:
        raise
    except Exception as error:  # SciPy lets through whatever a damaged part raises
        raise source.damaged("MATLAB file", error) from None
    own = {name: value for name, value in variables.items() if not name.startswith("__")}
    arrays = dict(found for name, value in own.items() for found in _matrices(name, value))
    raw = from_array(source, network_array(source, arrays), options)
    raw.format += " in a MATLAB file"
    return raw
