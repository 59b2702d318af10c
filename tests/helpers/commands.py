"""Running the real commands, under the real launcher."""

import csv
import os
import shlex
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from motifwalk.sampling.runtime.launcher import default_launcher


def launched(ranks, *words):
    prefix = [*shlex.split(default_launcher()), "-n", str(ranks)] if ranks > 1 else []
    return [*prefix, sys.executable, *map(str, words)]


def execute(command, status=0, env=None, **options):
    done = subprocess.run(
        command,
        capture_output=True,
        text=True,
        timeout=1200,
        env={**os.environ, **(env or {})},
        **options,
    )
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


def motifwalk(*words, ranks=1, **options):
    return execute(launched(ranks, "-m", "motifwalk", *words), **options)


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def write_network(path, network):
    path.write_text("".join(f"{u} {v}\n" for u, v in network.edges))
    return path


def start(*words, ranks=1, **options):
    command = launched(ranks, "-m", "motifwalk", *words)
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    )


def wait_for(condition, process=None, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert process is None or process.poll() is None, process.communicate()[0]
        assert time.monotonic() < deadline
        time.sleep(0.0005 if process else 0.5)


def is_walking(folder):
    """Whether a motif is past its pilot run, and so has something to save."""
    progress = set(folder.glob("checkpoints/*.json")) - {folder / "checkpoints/plain.json"}
    return any("pilot run" not in path.read_text() for path in progress)


def family(process):
    return [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]


def kill(members):
    for member in reversed(members):
        with suppress(psutil.NoSuchProcess):
            member.kill()


def numbers(folder):
    """Every table and network in a result folder."""
    paths = [*folder.rglob("*.tsv"), *folder.rglob("sample_*.txt")]
    assert paths
    return {path.relative_to(folder): path.read_text() for path in paths}
