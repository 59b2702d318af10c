"""What the commands that walk can leave unloaded."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_scipy() -> Iterator[None]:
    """numba would load SciPy's BLAS, which the kernel never calls, for a third of the start-up."""
    is_hidden = sys.modules.setdefault("scipy.linalg", None) is None  # type: ignore[arg-type]
    try:
        yield
    finally:
        if is_hidden:
            del sys.modules["scipy.linalg"]
