"""Runs are killed, signalled and resumed for real, and must end with the same numbers."""

import os
import pty
import random
import re
import signal
import time
from contextlib import suppress

import pytest
from commands import family, is_walking, kill, motifwalk, numbers, start, wait_for, write_network
from truth import regular_network

from motifwalk.sampling.runtime.driver import Counters
from motifwalk.storage import store

pytestmark = [pytest.mark.mpi, pytest.mark.slow]


@pytest.fixture(scope="module")
def cubic(tmp_path_factory):
    return write_network(tmp_path_factory.mktemp("network") / "cubic.txt", regular_network(3, 48))


@pytest.fixture(scope="module")
def jobs(cubic, tmp_path_factory):
    """The words of a command, and the numbers of its uninterrupted run."""
    common = [cubic, "--undirected", "--seed", 1]
    words = {
        "density": [
            "density",
            *common,
            "--motif",
            "triangle",
            "--span",
            "0:48",
            "--tolerance",
            0.05,
        ],
        "sample": ["sample", *common, "--motif", "triangle", "--at", 40, "-n", 300],
        "run": ["run", *common, "--tolerance", 0.02, "--cores", 2],
    }
    # Every attempt gets a little further, so these must outlast 20 of them.
    words["long density"] = [*words["density"], "--tolerance", 0.014]
    words["long sample"] = [*words["sample"], "-n", 6000]
    results = {}

    def job(name):
        if name not in results:
            out = tmp_path_factory.mktemp("expected")
            motifwalk(*words[name], "--out", out)
            results[name] = numbers(out)
        return words[name], results[name]

    return job


def steps_in(path):
    return store.load(path, "state/tempo", Counters).steps


def stamps(out):
    with suppress(FileNotFoundError):
        return {path.stat().st_mtime_ns for path in out.glob("checkpoints/*.h5")}
    return set()


@pytest.mark.parametrize(
    ("name", "kills"),
    [
        ("density", 2),
        ("sample", 2),
        pytest.param("long density", 20, marks=pytest.mark.long),
        pytest.param("long sample", 20, marks=pytest.mark.long),
    ],
)
def test_killed_runs_resume_to_the_same_numbers(name, kills, jobs, tmp_path):
    (words, expected), chance, mid_write = jobs(name), random.Random(kills), 0
    words = [*words, "--out", tmp_path]

    def partial():
        return list(tmp_path.glob("checkpoints/.*.h5.partial"))

    for attempt in range(kills):
        before = stamps(tmp_path)
        process = start(*words, "--checkpoint-seconds", 0.01, ranks=(2, 1, 3)[attempt % 3])
        wait_for(lambda before=before: stamps(tmp_path) - before, process)
        members = family(process)
        if attempt % 2:
            # Freeze the writer while its file is open, so that the kill is sure to land there.
            while True:
                wait_for(partial, process)
                for member in members:
                    member.suspend()
                if partial():
                    break
                for member in members:
                    member.resume()
        else:
            time.sleep(chance.uniform(0, 2 / kills))
        assert process.poll() is None
        kill(members)
        process.communicate()
        mid_write += bool(partial())
    assert mid_write
    assert "killed" in motifwalk("status", tmp_path).stdout
    motifwalk(*words, ranks=2)
    assert numbers(tmp_path) == expected


@pytest.mark.parametrize(
    ("name", "ranks", "number"),
    [
        ("density", 1, signal.SIGINT),
        ("density", 2, signal.SIGUSR1),
        ("sample", 1, signal.SIGTERM),
        pytest.param("run", 1, signal.SIGINT, marks=pytest.mark.long),
    ],
)
def test_a_signal_saves_and_stops(name, ranks, number, jobs, tmp_path):
    words, expected = jobs(name)
    process = start(*words, "--out", tmp_path, ranks=ranks, start_new_session=True)
    wait_for(lambda: is_walking(tmp_path), process)
    # Ctrl-C reaches the whole process group.
    (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
    output = process.communicate(timeout=120)[0]
    assert process.returncode == 3, output
    assert "the same command resumes" in output
    assert stamps(tmp_path)
    assert "stopped by" in motifwalk("status", tmp_path).stdout
    without_seed = [*words[:3], *words[5:]]
    motifwalk(*without_seed, "--out", tmp_path)
    assert numbers(tmp_path) == expected


@pytest.mark.parametrize(
    ("name", "steps"), [("density", 2e7), pytest.param("run", 3e6, marks=pytest.mark.long)]
)
def test_a_spent_budget_is_renewed_by_running_again(name, steps, jobs, tmp_path):
    words, expected = jobs(name)
    words = [*words, "--out", tmp_path, "--max-steps"]
    motifwalk(*words, steps, status=3)
    for _ in range(30):
        if motifwalk(*words, 3 * steps, status=None).returncode == 0:
            break
    assert numbers(tmp_path) == expected


def test_a_tighter_tolerance_goes_on_from_the_work_done(jobs, tmp_path):
    words, checkpoint = (
        [*jobs("density")[0], "--out", tmp_path],
        tmp_path / "checkpoints/density.h5",
    )
    motifwalk(*words, "--tolerance", 0.25)
    first, steps = numbers(tmp_path), steps_in(checkpoint)
    motifwalk(*words, "--tolerance", 0.25)
    assert (numbers(tmp_path), steps_in(checkpoint)) == (first, steps)
    motifwalk(*words, "--max-steps", 1e6, status=3)
    assert steps < steps_in(checkpoint) < steps + 1.1e6
    assert float(re.search(r"error ([\d.]+),", motifwalk(*words).stdout)[1]) <= 0.05


def test_progress_is_a_bar_on_a_terminal_and_status_shows_it_too(jobs, tmp_path):
    reader, terminal = pty.openpty()
    words = [*jobs("density")[0], "--tolerance", 1e-4, "--out", tmp_path, "--ranks", 2]
    process = start(*words, preexec_fn=lambda: os.dup2(terminal, 2))
    try:
        shown = ""
        while "frozen weights" not in shown:
            shown += os.read(reader, 4096).decode(errors="replace")
        status = motifwalk("status", tmp_path).stdout
    finally:
        kill(family(process))
        process.communicate()
    assert re.search(r"\r +\d+%\|", shown)
    for part in ("running", "left", "error", "round trips", "exchange", "slowest window"):
        assert part in status
