"""Launches on this machine. Those under Slurm are in tests/workflow/test_slurm.py."""

import os
import shlex
import shutil
import sys

import pytest
from commands import execute

from motifwalk.errors import InputError
from motifwalk.sampling.runtime.launcher import default_launcher

CORES = [sys.executable, "-c", "import os; os.write(1, b'%d\\n' % len(os.sched_getaffinity(0)))"]


@pytest.fixture
def open_mpi(monkeypatch):
    if not shutil.which("mpiexec.openmpi") or len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs Debian's Open MPI and two cores")

    def cores_of_each_rank(ranks, options=""):
        monkeypatch.setenv("MOTIFWALK_LAUNCHER", f"mpiexec.openmpi --allow-run-as-root {options}")
        done = execute([*shlex.split(default_launcher()), "-n", str(ranks), *CORES])
        return [int(line) for line in done.stdout.split()]

    return cores_of_each_rank


def test_open_mpi_does_not_tie_every_launch_to_the_first_cores(open_mpi):
    cores = len(os.sched_getaffinity(0))
    assert open_mpi(2) == [cores, cores]
    assert open_mpi(2, "--bind-to hwthread") == [1, 1]


def test_open_mpi_starts_more_ranks_than_it_counts_slots(open_mpi):
    assert len(open_mpi(2, "--host localhost:1")) == 2


def test_a_launcher_with_an_open_quote_is_named(monkeypatch):
    monkeypatch.setenv("MOTIFWALK_LAUNCHER", "mpiexec --name 'x")
    with pytest.raises(InputError, match=r"the launcher .* is no shell command"):
        default_launcher()
