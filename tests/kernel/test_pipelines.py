"""The cuts in numba's compilation change no result, and no other program's code."""

import itertools
from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core.datamodel import default_manager, models
from numba.core.types.functions import BaseFunction

from motifwalk.kernel.pipelines import ForCalling

VALUES = [-3, 7, np.uint8(200), np.uint8(2), np.int32(-5), np.uint64(9), -2.5, 7.5, -9]


def builtins(first, second):
    extremes = min(first, second), max(first, second), min(first, second, 3), max(first, 1)
    return int(first), int(first > second), extremes


def test_builtins_give_the_values_and_the_types_that_numba_gives():
    own, usual = numba.njit(pipeline_class=ForCalling)(builtins), numba.njit(builtins)
    for pair in itertools.pairwise(VALUES):
        assert own(*pair) == usual(*pair)
    assert own.nopython_signatures == usual.nopython_signatures


@pytest.mark.parametrize("pair", [(np.nan, 1.0), (1.0, np.nan), (-np.inf, 0.0)])
def test_the_least_and_the_greatest_treat_nan_as_python_does(pair):
    found = numba.njit(pipeline_class=ForCalling)(lambda a, b: (min(a, b), max(a, b)))(*pair)
    np.testing.assert_equal(found, (min(*pair), max(*pair)))


class Foreign(NamedTuple):
    number: int
    share: float


def test_the_named_tuples_of_other_programs_are_passed_as_numba_passes_them():
    assert type(default_manager[numba.typeof(Foreign(1, 0.5))]) is models.TupleModel


def operators(first, second):
    """Each is used with constants, and with several pairs of types."""
    products = first * second, first * first, second * second, first * 2, 0.5 * second
    return products, first**2, first**3, abs(first), abs(second), first // second, second // 2


def test_repeated_operators_give_the_values_and_the_types_that_numba_gives():
    own, usual = numba.njit(pipeline_class=ForCalling)(operators), numba.njit(operators)
    for pair in itertools.pairwise(VALUES):
        assert own(*pair) == usual(*pair)
    assert own.nopython_signatures == usual.nopython_signatures


def test_numba_types_the_calls_of_other_programs_itself_even_after_a_failure():
    with pytest.raises(numba.TypingError):
        numba.njit(pipeline_class=ForCalling)(lambda number: number + "text")(1)
    assert BaseFunction.get_call_type.__module__ == BaseFunction.__module__
