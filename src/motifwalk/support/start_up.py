"""What the commands that walk can leave unloaded."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from typing import Any


@contextmanager
def without_scipy() -> Iterator[None]:
    """numba would load SciPy's BLAS, which the kernel never calls, for a third of the start-up."""
    is_hidden = sys.modules.setdefault("scipy.linalg", None) is None  # type: ignore[arg-type]
    try:
        yield
    finally:
        if is_hidden:
            _show_scipy()


def _show_scipy() -> None:
    """For code that does need it. numba looks only once, before the first step."""
    if sys.modules.get("scipy.linalg", sys) is None:
        del sys.modules["scipy.linalg"]


@cache
def assignment_solver() -> Callable[..., Any]:
    """SciPy's `linear_sum_assignment`. The rest of its package takes 0.35 s to import."""
    folders = [f"{folder}/optimize" for folder in import_module("scipy").__path__]
    spec = PathFinder.find_spec("scipy.optimize._lsap", folders)
    if spec and spec.loader:
        spec.loader.exec_module(module := module_from_spec(spec))
    else:
        _show_scipy()
        module = import_module("scipy.optimize")
    solver: Callable[..., Any] = module.linear_sum_assignment
    return solver
