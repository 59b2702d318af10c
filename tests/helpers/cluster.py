"""Using the real Slurm that slurm/throwaway-cluster starts."""

import os
import pty
import select
import shlex
import subprocess
import time
from contextlib import suppress

import pytest
from commands import execute, wait_for

needs_cluster = pytest.mark.skipif(
    "MOTIFWALK_THROWAWAY_CLUSTER" not in os.environ, reason="run it under slurm/throwaway-cluster"
)
# Snakemake would ask for the state of its jobs only every 40 seconds.
FREQUENT_CHECKS = {"slurm-init-seconds-before-status-checks": 1, "seconds-between-status-checks": 1}


def jobs(*options):
    return execute(["squeue", "--noheader", *options]).stdout.splitlines()


def logs_when_done(folder, seconds=900):
    try:
        wait_for(lambda: not jobs(), seconds=seconds)
    finally:
        if left := jobs("--format=%i"):
            execute(["scancel", *left])
    return [
        path.read_text() for path in sorted(folder.glob("motifwalk-*.log"), key=os.path.getmtime)
    ]


def typed_into(shell, lines, folder, env=None, seconds=180):
    """Start a shell on a terminal, and type lines at its prompt. All must succeed."""
    ours, its = pty.openpty()
    environment = {**os.environ, "HOME": str(folder), **(env or {})}
    process = subprocess.Popen(
        shlex.split(shell), stdin=its, stdout=its, stderr=its, cwd=folder, env=environment
    )
    os.close(its)
    shown, deadline = b"", time.monotonic() + seconds
    # In one line, since a launcher would read the lines that wait behind it.
    keys = "; ".join(["set -e", *lines, "exit\n"]).encode()
    try:
        with suppress(OSError):  # how a terminal ends
            while select.select([ours], [], [], max(0, deadline - time.monotonic()))[0]:
                shown += os.read(ours, 4096)
                if keys and shown.endswith((b"# ", b"$ ")):
                    keys = keys[os.write(ours, keys) :]
        assert time.monotonic() < deadline, shown.decode()
        assert process.wait(timeout=60) == 0, shown.decode()
    finally:
        process.terminate()
        process.wait()
        os.close(ours)
    return shown.decode()
