"""Both ways of submitting, on the real Slurm that `make test-slurm` starts."""

import re
import subprocess
from pathlib import Path

import psutil
import pytest
import yaml
from cluster import jobs, logs_when_done, needs_cluster
from commands import execute, is_walking, launched, motifwalk, numbers, wait_for, write_network
from truth import regular_network, small

from motifwalk.cli.status import records
from motifwalk.network.synthetic import synthetic_network

TOP = Path(__file__).parents[2]
pytestmark = [pytest.mark.slurm, needs_cluster]


def settings(folder, **changes):
    values = yaml.safe_load((TOP / "slurm/cluster.yaml").read_text())
    (folder / "cluster.yaml").write_text(
        yaml.safe_dump(values | {"ranks": 2, "partition": "test"} | changes)
    )
    return folder / "cluster.yaml"


def submit(folder, *words, **changes):
    done = execute(
        launched(1, TOP / "slurm/submit", "--settings", settings(folder, **changes), *words),
        cwd=folder,
    )
    return int(done.stdout.split()[-1])


def snakemake(folder, out, *options, config=()):
    configs = ["--configfile", TOP / "config/config.yaml", *options]
    return launched(
        1,
        "-m",
        "snakemake",
        "-s",
        TOP / "Snakefile",
        *configs,
        "--config",
        f"out={folder / out}",
        *config,
    )


def through_the_profile(folder, config=(), **changes):
    options = ["--profile", TOP / "slurm", "--slurm-status-command", "squeue", "--slurm-no-account"]
    options += [
        "--slurm-init-seconds-before-status-checks",
        2,
        "--seconds-between-status-checks",
        2,
    ]
    return snakemake(folder, "cluster", settings(folder, **changes), *options, config=config)


@pytest.fixture(scope="module")
def local_demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    execute(snakemake(folder, "out", "--cores", 2, config=["ranks=1"]), cwd=folder)
    return numbers(folder / "out")


@pytest.mark.demo
def test_the_demo_through_the_profile(local_demo, tmp_path):
    before = len(jobs("--states=all"))
    execute(through_the_profile(tmp_path), cwd=tmp_path)
    assert numbers(tmp_path / "cluster") == local_demo
    nodes = jobs("--states=all", "--sort=i", "--format=%D")[before:]
    assert (nodes.count("2"), nodes.count("1")) == (27, 14)  # stitching and correlation stay local


@pytest.mark.demo
def test_the_demo_in_one_allocation(local_demo, tmp_path):
    path = write_network(tmp_path / "synthetic.txt", synthetic_network())
    submit(tmp_path, "run", path, "--directed", "--seed", 1, "--out", "it's out")
    (log,) = logs_when_done(tmp_path)
    assert "The results are in" in log
    assert numbers(tmp_path / "it's out") == local_demo
    assert "srun -n 2" in (tmp_path / "it's out/logs/snakemake.log").read_text()


@pytest.mark.parametrize("command", ["density", "run"])
def test_a_signalled_job_is_resubmitted_and_goes_on(command, tmp_path):
    path = write_network(tmp_path / "cubic.txt", regular_network(3, 48))
    words = [command, path, "--undirected", "--seed", 1, "--tolerance", 0.006]
    words += ["--motif", "triangle"] * (command == "density")
    motifwalk(*words, "--out", tmp_path / "local")
    job = submit(tmp_path, *words, "--out", "cluster")
    wait_for(lambda: is_walking(tmp_path / "cluster"))
    execute(["scancel", "--batch", "--signal=USR1", str(job)])
    first, second = logs_when_done(tmp_path)
    assert "stopped by SIGUSR1" in first
    assert "NOT CONVERGED" not in second
    assert numbers(tmp_path / "cluster") == numbers(tmp_path / "local")


def test_snakemake_resubmits_a_job_that_is_ended_as_at_its_limit(tmp_path):
    path = write_network(tmp_path / "cubic.txt", regular_network(3, 48))
    motifwalk(
        "run", path, "--undirected", "--seed", 1, "--tolerance", 0.006, "--out", tmp_path / "local"
    )
    command = through_the_profile(
        tmp_path, [f"network={path}", "directed=False", "tolerance=0.006"]
    )
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        wait_for(lambda: is_walking(tmp_path / "cluster"), process)
        execute(["scancel", "--full", "--signal=TERM", *jobs("--format=%i")])
        output = process.communicate(timeout=600)[1]
    assert process.returncode == 0, output
    assert "Trying to restart" in output, output
    assert numbers(tmp_path / "cluster") == numbers(tmp_path / "local")


def test_a_killed_rank_ends_its_job(tmp_path):
    path = write_network(tmp_path / "cubic.txt", regular_network(3, 48))
    words = ["--undirected", "--motif", "triangle", "--tolerance", 1e-5, "--out", tmp_path / "out"]
    submit(tmp_path, "density", path, *words)
    wait_for(lambda: is_walking(tmp_path / "out"))
    rank = next(
        process
        for process in psutil.process_iter(["cmdline", "environ"])
        if str(tmp_path / "out") in process.info["cmdline"]
        and process.info["environ"].get("PMI_RANK") == "1"
    )
    rank.kill()
    wait_for(lambda: not jobs(), seconds=90)
    assert "task 1: Killed" in logs_when_done(tmp_path)[0]


def test_the_motifs_of_one_allocation_run_side_by_side(tmp_path):
    path, out = write_network(tmp_path / "net.txt", small("directed")), tmp_path / "out"
    words = ["--directed", "--ranks", 2, "--tolerance", 1e-6, "--seed", 1, "--out", out]
    job = submit(tmp_path, "run", path, *words, partition="uneven", ranks=4)
    try:
        wait_for(lambda: sum(r["state"] == "running" for r in records(out)) == 2, seconds=180)
    finally:
        execute(["scancel", str(job)])
        logs_when_done(tmp_path)
    assert re.search(r"srun -n 1 .* stage windows", (out / "logs/snakemake.log").read_text())


def test_a_job_saves_ahead_of_its_time_limit(tmp_path):
    path = write_network(tmp_path / "cubic.txt", regular_network(3, 48))
    words = [
        "density",
        path,
        "--undirected",
        "--motif",
        "triangle",
        "--tolerance",
        1e-5,
        "--out",
        "out",
    ]
    job = submit(tmp_path, *words, minutes=1, resubmissions=1)
    wait_for(lambda: str(job) not in jobs("--format=%i"))
    wait_for(lambda: "running" in motifwalk("status", tmp_path / "out").stdout)
    execute(["scancel", *jobs("--format=%i")])
    first, second = logs_when_done(tmp_path)
    assert "stopped by the job's time limit" in first
    assert re.search(r"triangle: frozen weights, 00:\d\d, about .* left, error", first)
    assert "stopped by SIGTERM" in second


def test_the_throwaway_cluster_refuses_to_touch_an_existing_one():
    assert "left alone" in execute([TOP / "slurm/throwaway-cluster", "true"], status=2).stderr
    assert execute(["sinfo", "--noheader"]).stdout
