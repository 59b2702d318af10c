"""Stages that are forked from one process behave like commands of their own."""

import shlex
import signal
import subprocess

import psutil
import pytest
from commands import execute, launched, motifwalk, numbers, wait_for, write_network
from truth import small

from motifwalk.cli.stage_server import STAGE_COMMAND
from motifwalk.support.forks import CAN_FORK

pytestmark = pytest.mark.skipif(not CAN_FORK, reason="only Linux has the server")

SERVER = f"""
import os, signal, sys, time
from motifwalk.cli.stage_server import stage_server

def command(words):
    if words == ["wait"]:
        signal.signal(signal.SIGTERM, lambda *_: print("saved", flush=True) or os._exit(0))
        print(os.getpid(), flush=True)
        time.sleep(300)
    print(words, os.getcwd(), os.environ["WORD"])
    return 3

with stage_server(lambda: 1 / int(sys.argv[1]), command) as variables:
    print(variables["{STAGE_COMMAND}"], flush=True)
    sys.stdin.read()
"""
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}


@pytest.fixture
def client(request):
    loads = getattr(request, "param", 1)
    with subprocess.Popen(launched(1, "-c", SERVER, loads), **PIPES) as server:
        yield shlex.split(server.stdout.readline())


def test_a_stage_gets_its_words_folder_and_environment_and_gives_its_status(client, tmp_path):
    done = execute([*client, "a b", "$c"], status=3, env={"WORD": "x"}, cwd=tmp_path)
    assert done.stdout == f"['a b', '$c'] {tmp_path} x\n"


def test_a_signal_reaches_the_stage_and_a_lost_stage_fails_its_rule(client):
    with subprocess.Popen([*client, "wait"], **PIPES) as process:
        process.stdout.readline()
        wait_for(lambda: "SigCgt:\t0000000000004" in open(f"/proc/{process.pid}/status").read())  # noqa: SIM115
        process.send_signal(signal.SIGTERM)
        assert process.stdout.read() == "saved\n"
        assert process.wait() == 1


def test_a_stage_does_not_outlive_its_rule(client):
    with subprocess.Popen([*client, "wait"], **PIPES) as process:
        stage = int(process.stdout.readline())
        process.kill()
    wait_for(lambda: not psutil.pid_exists(stage), seconds=60)


@pytest.mark.parametrize("client", [0], indirect=True)
def test_without_a_server_the_command_itself_runs(client):
    assert "usage: motifwalk" in execute([*client, "--help"]).stdout


@pytest.mark.slow
@pytest.mark.mpi
def test_the_last_motif_goes_on_with_the_idle_cores_and_gives_the_same_numbers(tmp_path):
    path = write_network(tmp_path / "net.txt", small("directed-sparse"))
    # 300 cannot vary here, so it ends at once.
    words = ["run", path, "--directed", "--cores", 2, "--motifs", "021C,300", "--seed", 1]
    words += ["--tolerance", 0.007]
    impatient = (
        "import sys; from motifwalk.cli import main, snakemake_process; "
        "snakemake_process.SECONDS_BEFORE_RESTART = 0.3; sys.exit(main.main())"
    )
    restarted = execute(launched(1, "-c", impatient, *words, "--out", tmp_path / "restarted"))
    assert restarted.stderr.count("going on with 2 ranks") == 1
    assert "going on" not in motifwalk(*words, "--ranks", 1, "--out", tmp_path / "one").stderr
    assert numbers(tmp_path / "restarted") == numbers(tmp_path / "one")
