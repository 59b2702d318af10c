"""Running the real commands, under the real launcher."""

import csv
import os
import shlex
import subprocess
import sys

from motifwalk.launcher import default_launcher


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
