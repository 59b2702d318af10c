"""A statistic and a move from outside the package are tested like its own, once they are listed."""

import os
import shutil
from pathlib import Path

import pytest
from commands import execute, launched

from motifwalk.kernel.nulls import NULL_MODELS
from motifwalk.model.settings import NULLS

HERE = Path(__file__).parent
EXACTNESS = [HERE / "test_exact_moves.py", HERE.parent / "sampling/test_exact_statistics.py"]


def exactness_tests(folder, marks, selection, status=0):
    path = os.pathsep.join([str(folder), *filter(None, [os.environ.get("PYTHONPATH")])])
    words = ["-p", "four_cycles", "-p", "node_swap", "-m", marks, "-k", selection, "-rA", "-q"]
    command = launched(1, "-m", "pytest", *words, *EXACTNESS)
    return execute(command, status, env={"PYTHONPATH": path}).stdout


def test_an_outside_statistic_and_move_are_checked_against_enumeration():
    output = exactness_tests(HERE / "outside", "not long", "undirected and four-cycles")
    assert "[undirected/four-cycles/node_swap/rows/Table]" in output
    assert "[undirected/four-cycles/guided_pair/rows/Table]" in output
    assert "test_the_density_and_the_samples_of_a_statistic[undirected-four-cycles]" in output


@pytest.mark.long
def test_they_hold_in_both_directions_under_both_nulls_and_in_both_layouts():
    output = exactness_tests(HERE / "outside", "", "four-cycles or (node_swap and Table and rows)")
    assert "[mutual/four-cycles/excursion/lists/Table]" in output
    assert "[directed-sparse/030T/node_swap/rows/Table]" in output


@pytest.mark.long
@pytest.mark.parametrize(
    ("file", "right", "wrong"),
    [
        ("node_swap.py", "1.0, 1.0", "float(u + 1), 1.0"),
        ("four_cycles.py", "return paths", "return paths // 2"),
    ],
)
def test_a_mistake_in_either_is_caught(file, right, wrong, tmp_path):
    copy = shutil.copytree(HERE / "outside", tmp_path / "outside")
    (copy / file).write_text((copy / file).read_text().replace(right, wrong))
    selection = "undirected and four-cycles and node_swap"
    assert "AssertionError" in exactness_tests(copy, "not long", selection, status=1)


def test_the_settings_name_every_null_model():
    assert {model.name for model in NULL_MODELS} == set(NULLS)
