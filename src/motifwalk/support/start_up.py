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
            show_scipy()


def show_scipy() -> None:
    """For code that does need it. numba looks only once, before the first step."""
    if sys.modules.get("scipy.linalg", sys) is None:
        del sys.modules["scipy.linalg"]
