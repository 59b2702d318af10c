"""The exactness tests have teeth: each of these known mistakes makes them fail."""

import shutil
from pathlib import Path

import pytest
from commands import execute, launched

import motifwalk

UNIFORM = "test_exact_samples.py::test_samples_are_uniform"
MISTAKES = {
    "no Hastings ratio": (
        "kernel/steps.py",
        "float(arcs if breaking else free), float(free if breaking else arcs)",
        "1.0, 1.0",
        UNIFORM,
    ),
    "no Hastings ratio for focused swaps": (
        "kernel/moves.py",
        "float(back), float(forth)",
        "1.0, 1.0",
        "test_exact_moves.py -k undirected",
    ),
    "no Hastings ratio for handovers": (
        "kernel/handover.py",
        "max(offered - drawn, 0) / (population(own) - drawn)",
        "offered > drawn",
        "test_exact_moves.py -k two-hubs",
    ),
    "first arrivals": (
        "sampling/recorder.py",
        "            if left == 0:\n",
        "            if left == 0:\n"
        "                while self.count == self.at:\n"
        "                    self.step_until(state.clock + 1)\n"
        "                self.step_until(state.clock + 10**9, 1)\n",
        UNIFORM,
    ),
    "no cycle reversal": (
        "kernel/steps.py",
        "    if a < 0 or",
        "    if a < 99 or",
        "test_exact_samples.py::test_both_graphs_of_the_anchored_cycle_appear",
    ),
    "exchanges always accepted": (
        "sampling/exchange.py",
        "= chance < math.exp(",
        "= 0 < math.exp(",
        "test_exact_exchange.py",
    ),
}


@pytest.mark.long
@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_mistake_is_caught(mistake, tmp_path):
    file, right, wrong, test = MISTAKES[mistake]
    copy = tmp_path / "motifwalk"
    shutil.copytree(
        Path(motifwalk.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__")
    )
    source = (copy / file).read_text()
    assert source.count(right) == 1
    (copy / file).write_text(source.replace(right, wrong))
    name, *options = test.split()
    command = launched(
        1, "-m", "pytest", "-qx", "--tb=line", Path(__file__).parent / name, *options
    )
    output = execute(command, status=1, env={"PYTHONPATH": str(tmp_path)}).stdout
    print(output)
    assert "assert" in output
