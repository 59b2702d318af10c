"""NumPy's .npy and .npz, and SciPy's sparse .npz. Pickles in them are never opened."""

import io
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network import limits
from motifwalk.network.adjacency import entries_of, from_unnamed, is_sparse, numbers
from motifwalk.network.formats import text_table
from motifwalk.network.formats.source.arrays import edge_rows, network_array
from motifwalk.network.formats.source.text import Source
from motifwalk.network.formats.source.unpacking import zip_members
from motifwalk.network.formats.table.rows import quoted_line
from motifwalk.network.options import GIVE_INCIDENCE, Options
from motifwalk.network.raw import RawNetwork


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _from_rows(source: Source, rows: Any, options: Options) -> RawNetwork:
    limits.check_size(source.name, edges=len(rows))
    if rows.dtype.kind in "US" and not rows.dtype.itemsize:
        raise InputError(f"{source.name}: there are no edges in the file")
    text = "".join(quoted_line(map(_text, row)) + "\n" for row in rows.tolist())
    if options.header is None and rows.dtype.kind not in "US":
        options = replace(options, header=False)
    return text_table.read_cells(source.rewritten(text, None, "row"), options)


def from_array(source: Source, matrix: Any, options: Options) -> RawNetwork:
    """A matrix whose nodes are numbered from 1, as in every file, or else rows of edges."""
    listed = options.format == "edges" or options.columns is not None
    if isinstance(matrix, np.ndarray) and options.format not in ("matrix", "incidence"):
        rows = edge_rows(matrix)
        if rows is not None or listed:
            return _from_rows(source, matrix if rows is None else rows, options)
    if is_sparse(matrix) and hasattr(matrix, "check_format"):
        try:  # SciPy trusts the indices, and would write outside its arrays
            matrix.check_format(full_check=True)
        except ValueError as error:
            raise source.damaged("sparse matrix", error) from None
    entries, (height, width) = entries_of(matrix, source.name), matrix.shape
    insisted = options.format == "incidence" or options.bipartite
    # Measurements fill their table, and an incidence matrix has zeros.
    if height != width and not insisted and (options.format or len(entries[1]) == height * width):
        raise InputError(
            f"{source.name}: the matrix is {height} by {width}, and not square; {GIVE_INCIDENCE}"
        )
    try:
        return from_unnamed(entries, numbers(height), numbers(width), options)
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None


def _arrays(source: Source) -> dict[str, Any]:
    if {"format.npy", "shape.npy", "data.npy"} <= set(zip_members(source.data)):
        from scipy.sparse import load_npz

        return {"matrix": load_npz(io.BytesIO(source.data))}
    loaded = np.load(io.BytesIO(source.data), allow_pickle=False)
    if isinstance(loaded, np.ndarray):
        return {"array": loaded}
    arrays, refusal = {}, None
    for name in loaded:
        try:
            arrays[name] = np.asarray(loaded[name])
        except ValueError as error:  # names or notes may be pickled beside the matrix
            if "allow_pickle" not in str(error):
                raise
            refusal = error
    if refusal and not any(each.ndim == 2 for each in arrays.values()):
        raise refusal
    return arrays


def recognises(source: Source, options: Options) -> bool:
    members = zip_members(source.data)
    return source.data.startswith(b"\x93NUMPY") or any(name.endswith(".npy") for name in members)


def read(source: Source, options: Options) -> RawNetwork:
    try:
        with warnings.catch_warnings(action="ignore"):
            arrays = _arrays(source)
    except Exception as error:  # NumPy lets through whatever a damaged header raises
        if "allow_pickle" in str(error):
            raise InputError(
                f"{source.name}: it holds pickled objects, which can run any code and are never "
                "opened; save an array of numbers, or a sparse matrix with scipy.sparse.save_npz"
            ) from None
        raise source.damaged("NumPy file", error) from None
    raw = from_array(source, network_array(source, arrays), options)
    raw.format += " in a NumPy file"
    return raw
