"""A program that turns a MATLAB file on its input into an .npz of its matrices on its output.

SciPy's reader trusts the file, and one damaged byte can crash the process that runs it.
"""

import io
import resource
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.io import loadmat
from scipy.sparse import issparse

MOST_MEMORY = 8 << 30


def parts(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A sparse matrix is NAME/data, NAME/row and so on. SuiteSparse's is in a struct, Problem.A."""
    if issparse(value):
        if hasattr(value, "check_format"):
            value.check_format(full_check=True)
        entries = value.tocoo()
        for part in ("data", "row", "col", "shape"):
            yield f"{name}/{part}", getattr(entries, part)
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
        yield f"{name}/", value
    elif isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from parts(f"{name}.{field}", value[field].item())


def main() -> None:
    with suppress(ValueError, OSError):  # a job may have a lower limit already
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    warnings.simplefilter("ignore")
    variables = loadmat(io.BytesIO(sys.stdin.buffer.read()))
    own = [(name, value) for name, value in variables.items() if not name.startswith("__")]
    np.savez(stream := io.BytesIO(), **dict(part for each in own for part in parts(*each)))
    sys.stdout.buffer.write(stream.getbuffer())


if __name__ == "__main__":
    main()
