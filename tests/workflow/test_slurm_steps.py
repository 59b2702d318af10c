"""Commands inside an allocation: typed under `srun --pty`, side by side, and ending late."""

import sys

import pytest
from cluster import logs_when_done, needs_cluster, typed_into
from commands import execute, motifwalk, numbers, write_network
from truth import small

pytestmark = [pytest.mark.slurm, needs_cluster]

DENSITY = "density my.txt --undirected --motif triangle --seed 1"
MOTIFWALK = f"{sys.executable} -m motifwalk"

SLOW_LAST_WRITE = """
import sys, time
from motifwalk.cli.main import main
from motifwalk.report import tables

write = tables.write_table
tables.write_table = lambda *arguments: (time.sleep(4), write(*arguments))
sys.exit(main(sys.argv[1:]))
"""

# Stands in for Python in the rules that walk. Each rank notes its cores, and waits until as many
# ranks have started as the allocation has CPUs. Launches that wait for each other never get there.
MEETING = """#!/bin/sh
grep Cpus_allowed_list /proc/self/status > "$MEETING/$$.rank"
for _ in $(seq 300); do
    [ "$(ls "$MEETING" | wc -l)" -ge "$CPUS" ] && exit 0
    sleep 0.1
done
exit 1
"""
TWO_LAUNCHES = """#!/bin/sh
launcher=$("$1" -c 'from motifwalk.sampling.runtime.launcher import *; print(default_launcher())')
eval "$launcher -n $2 ./meet" </dev/null & first=$!
eval "$launcher -n $2 ./meet" </dev/null && wait $first
"""


@pytest.fixture
def folder(tmp_path):
    write_network(tmp_path / "my.txt", small("undirected"))
    return tmp_path


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    write_network(folder / "my.txt", small("undirected"))
    motifwalk(*DENSITY.split(), "--out", "out", cwd=folder)
    return numbers(folder / "out")


def test_a_command_typed_under_srun_is_no_rank_but_may_start_ranks(folder, expected):
    kernel = "import subprocess, sys; subprocess.run(sys.argv[1:], check=True, "
    kernel += "start_new_session=True, stdin=subprocess.DEVNULL)"  # as Jupyter starts one
    lines = {
        "typed": f"{MOTIFWALK} {DENSITY}",
        "notebook": f"{sys.executable} -c '{kernel}' {MOTIFWALK} {DENSITY} --ranks 2",
        "by-srun": f"MOTIFWALK_LAUNCHER=srun {MOTIFWALK} {DENSITY} --ranks 2",
        "own-step": f"srun --overlap -n 2 sh -c '\"$@\"; exit' - {MOTIFWALK} {DENSITY} --ranks 2",
    }
    (folder / "lines").write_text("".join(f"{line} --out {out}\n" for out, line in lines.items()))
    typed_into("srun --partition=test --ntasks=2 --pty bash", [". ./lines"], folder)
    for out in lines:
        assert numbers(folder / out) == expected


def test_a_step_of_one_task_may_start_ranks(folder, expected):
    step = ["srun", "--partition=bound", "--ntasks=1", "--cpus-per-task=2"]
    execute([*step, *f"{MOTIFWALK} {DENSITY} --ranks 2 --out out".split()], cwd=folder)
    assert numbers(folder / "out") == expected


def test_a_job_that_is_submitted_under_srun_is_no_rank_of_that_step(folder, expected):
    job = f"sbatch -p bound -o motifwalk-%j.log --wrap '{MOTIFWALK} {DENSITY} --out out'"
    typed_into("srun --partition=test --ntasks=2 --pty bash", [job], folder)
    (log,) = logs_when_done(folder, seconds=120)
    assert (folder / "out/density.tsv").exists(), log
    assert numbers(folder / "out") == expected


def test_a_last_write_on_rank_0_may_take_longer_than_srun_waits(folder, expected):
    step = ["srun", "--partition=test", "--ntasks=2", "--wait=1"]
    words = [sys.executable, "-c", SLOW_LAST_WRITE, *DENSITY.split(), "--out", "out"]
    execute([*step, *words], cwd=folder)
    assert numbers(folder / "out") == expected


@pytest.mark.parametrize(
    ("launcher", "allocation", "ranks"),
    [
        ("srun", "--partition=bound --ntasks=2 --mem=1000", 1),
        ("srun", "--partition=uneven --ntasks=4 --mem-per-cpu=500", 2),
        ("", "--partition=uneven --ntasks=4 --mem-per-cpu=500", 2),
    ],
    ids=["on cores of their own", "on uneven nodes", "under mpiexec"],
)
def test_launches_in_one_allocation_run_side_by_side(launcher, allocation, ranks, tmp_path):
    (tmp_path / "meet").write_text(MEETING)
    (tmp_path / "meet").chmod(0o755)
    (tmp_path / "job").write_text(TWO_LAUNCHES)
    (meeting := tmp_path / "meeting").mkdir()
    environment = {"MOTIFWALK_LAUNCHER": launcher, "MEETING": str(meeting), "CPUS": str(2 * ranks)}
    job = ["sbatch", "--wait", *allocation.split(), "job", sys.executable, str(ranks)]
    execute(job, cwd=tmp_path, env=environment)
    if "bound" in allocation:
        first, second = (path.read_text().split()[1] for path in meeting.iterdir())
        assert first != second
