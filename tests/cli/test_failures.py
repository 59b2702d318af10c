"""Each failure is provoked for real. A test that hung would hit the commands' time-out."""

import os
import resource
import shutil
import subprocess
import sys

import pytest
from commands import (
    execute,
    family,
    is_walking,
    kill,
    launched,
    motifwalk,
    numbers,
    start,
    wait_for,
    write_network,
)
from truth import regular_network, small

from motifwalk.sampling.runtime.launcher import default_launcher

pytestmark = pytest.mark.mpi

FAILING_RANK = """
import sys
from motifwalk.cli.main import main
from motifwalk.sampling.runtime.launcher import launched
from motifwalk.sampling.windows.walker import Walker

if launched()[0] == int(sys.argv[1]):
    real = Walker.involvement
    Walker.involvement = lambda self: 1 / 0 if self.state.clock else real(self)
sys.exit(main(sys.argv[2:]))
"""


@pytest.fixture
def words(tmp_path):
    path = write_network(tmp_path / "cubic.txt", regular_network(3, 24))
    return [
        "density",
        path,
        "--undirected",
        "--motif",
        "triangle",
        "--seed",
        1,
        "--out",
        tmp_path / "out",
    ]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.suffix in (".h5", ".tsv")}


@pytest.mark.parametrize("rank", [0, 1])
def test_an_exception_on_one_rank_ends_them_all(rank, words):
    done = execute(launched(2, "-c", FAILING_RANK, rank, *words), status=1)
    assert f"motifwalk (rank {rank}): error: ZeroDivisionError" in done.stderr


def test_a_launcher_from_another_mpi_is_named(words, tmp_path):
    open_mpi = "openmpi" in default_launcher()
    other = (
        shutil.which("mpiexec", path=os.path.dirname(sys.executable))
        if open_mpi
        else shutil.which("mpiexec.openmpi")
    )
    if not other:
        pytest.skip("needs both MPICH and Debian's Open MPI")
    options = [] if open_mpi else ["--allow-run-as-root", "--oversubscribe"]
    done = execute([other, *options, "-n", "2", *launched(1, "-m", "motifwalk", *words)], status=2)
    assert "Open MPI" in done.stderr
    assert "MPICH" in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [("--seed 2", "seed 1, not 2"), ("--windows 2", "windows 4, not 2"), ("", "another network")],
)
def test_a_checkpoint_from_another_run_is_refused_and_kept(change, message, words, tmp_path):
    motifwalk(*words)
    before = contents(tmp_path)
    if not change:
        write_network(words[1], small("cubic-8"))
    assert message in motifwalk(*words, *change.split(), status=2, ranks=2).stderr
    assert contents(tmp_path) == before


def test_a_damaged_checkpoint_falls_back_to_the_one_before(words, tmp_path):
    motifwalk(*words, "--checkpoint-seconds", 1e-6)
    expected, newest = numbers(tmp_path), tmp_path / "out/checkpoints/density.h5"
    content = bytearray(newest.read_bytes())
    content[len(content) // 2] ^= 1
    newest.write_bytes(content)
    assert "is damaged, so the run resumes from" in motifwalk(*words).stderr
    assert numbers(tmp_path) == expected
    for path in newest.parent.glob("*.h5"):
        path.write_bytes(content[:100])
    assert "no whole one before it" in motifwalk(*words, status=2).stderr
    assert newest.exists()


def test_a_failed_write_leaves_the_last_good_files(words, tmp_path):
    motifwalk(*words)
    before = contents(tmp_path)
    done = motifwalk(
        *words,
        "--tolerance",
        0.05,
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
    )
    assert "cannot write" in done.stderr
    assert contents(tmp_path) == before


def test_a_full_disk_leaves_the_last_good_files(words, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", out], capture_output=True
    ).returncode:
        pytest.skip("needs the right to mount a small file system")
    try:
        motifwalk(*words)
        before = contents(out)
        (out / "ballast").write_bytes(bytes(shutil.disk_usage(out).free - 20_000))
        assert "No space left" in motifwalk(*words, "--tolerance", 0.05, status=1, ranks=2).stderr
        assert contents(out) == before
        (out / "ballast").unlink()
        motifwalk(*words, "--tolerance", 0.05)
    finally:
        subprocess.run(["umount", "--lazy", out], check=True)


@pytest.mark.parametrize("is_stopped", [False, True])
def test_a_run_outlives_the_reader_of_its_output(is_stopped, words, tmp_path):
    process = start(*words, *["--tolerance", 1e-5] * is_stopped)
    process.stdout.close()
    try:
        if is_stopped:
            wait_for(lambda: is_walking(tmp_path / "out"), process)
            process.terminate()
        assert process.wait(timeout=300) == 3 * is_stopped
    finally:
        process.kill()
    assert (tmp_path / "out/checkpoints/density.h5").exists()
    assert "failed" not in motifwalk("status", tmp_path / "out").stdout


def test_a_second_run_in_one_folder_is_turned_away(words, tmp_path):
    first = start(*words, "--tolerance", 1e-5)
    try:
        wait_for(lambda: list(tmp_path.glob("out/checkpoints/*.json")), first)
        for second in (words, ["run", words[1], "--undirected", "--out", tmp_path / "out"]):
            assert "another run is using" in motifwalk(*second, status=2).stderr
        assert first.poll() is None
    finally:
        kill(family(first))
        first.communicate()
