"""MATLAB's .mat files up to version 7, through SciPy."""

import io
import re
import struct
import subprocess
import sys
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.formats.numpy_arrays import from_array
from motifwalk.network.formats.source.arrays import network_array
from motifwalk.network.formats.source.text import Source
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_CONVERTER = Path(__file__).parent / "source" / "matlab_to_npz.py"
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


def _matrices(source: Source) -> dict[str, Any]:
    from scipy.sparse import coo_array

    command = [sys.executable, "-P", str(_CONVERTER)]
    done = subprocess.run(command, input=source.data, capture_output=True, check=False)
    if done.returncode:
        lines = done.stderr.decode(errors="replace").strip().splitlines()
        raise source.damaged("MATLAB file", ValueError((lines or ["SciPy crashed on it"])[-1]))
    stored, matrices = np.load(io.BytesIO(done.stdout), allow_pickle=False), {}
    for key in stored:
        name, _, part = key.rpartition("/")
        if part == "data":
            row, column, shape = (stored[f"{name}/{each}"] for each in ("row", "col", "shape"))
            matrices[name] = coo_array((stored[key], (row, column)), shape=tuple(shape))
        elif not part:
            matrices[name] = stored[key]
    return matrices


def recognises(source: Source, options: Options) -> bool:
    return _version(source) is not None


def read(source: Source, options: Options) -> RawNetwork:
    if _version(source) == 7.3:
        raise InputError(
            f"{source.name}: MATLAB's format 7.3 is not read; "
            "save the matrix again with save('network.mat', 'A', '-v7')"
        )
    if _version(source) == 5:
        try:
            _check_expanded_size(source)
        except zlib.error as error:
            raise source.damaged("MATLAB file", error) from None
    raw = from_array(source, network_array(source, _matrices(source)), options)
    raw.format += " in a MATLAB file"
    return raw
