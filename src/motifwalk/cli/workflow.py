"""The `run` command: it writes a config into the output folder and hands it to Snakemake."""

import csv
import json
import math
import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from motifwalk.cli.checks import check_output_folder, required_launcher
from motifwalk.cli.messages import DONE, FAILED, NOT_CONVERGED, say
from motifwalk.errors import InputError
from motifwalk.files import write_atomically
from motifwalk.launcher import default_launcher, launched
from motifwalk.motifs.names import motifs_of
from motifwalk.network.edge_list import read_network
from motifwalk.sampling.settings import Budget, Settings, fresh_seed, whole_number

CONFIG = "run-config.json"


def _snakefile() -> Path:
    """In a wheel the workflow is inside the package; in a checkout it is at the top."""
    package = Path(__file__).parents[1]
    shipped = package / "shipped" / "Snakefile"
    return shipped if shipped.exists() else package.parents[1] / "Snakefile"


def _seed(arguments: Namespace) -> Any:
    """Without --seed, a second run in a folder keeps the first one's, so its work still counts."""
    if arguments.seed is not None:
        return arguments.seed
    try:
        return json.loads((arguments.out / CONFIG).read_text())["seed"]
    except (OSError, ValueError, KeyError, TypeError):
        return fresh_seed()


def _config(arguments: Namespace, cores: int) -> dict[str, Any]:
    network = read_network(arguments.network, arguments.directed)
    check_output_folder(arguments.out)
    settings = Settings(
        motifs_of(network.directed)[0],
        _seed(arguments),
        tolerance=arguments.tolerance,
        windows=arguments.windows,
        walkers=arguments.walkers,
        null=arguments.null,
    )
    budget = Budget(arguments.max_steps, arguments.max_seconds)
    if arguments.ranks is None:
        ranks = min(cores, settings.walker_count) if default_launcher() else 1
    else:
        ranks = whole_number("--ranks", arguments.ranks, 1)
    return {
        "network": os.path.abspath(arguments.network),
        "directed": network.directed,
        "out": ".",
        "seed": settings.seed,
        "null_model": settings.null,
        "tolerance": settings.tolerance,
        "windows": settings.windows,
        "walkers": settings.walkers,
        "networks": whole_number("--networks", arguments.networks, 0),
        "max_steps": None if math.isinf(budget.steps) else budget.steps,
        "max_seconds": None if math.isinf(budget.seconds) else budget.seconds,
        "ranks": ranks,
        "launcher": required_launcher() if ranks > 1 else None,
    }


def run(arguments: Namespace) -> int:
    if launched()[1] > 1:
        raise InputError("'run' starts its own ranks, so call it without a launcher")
    available = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    cores = available if arguments.cores is None else whole_number("--cores", arguments.cores, 1)
    config, out = _config(arguments, cores), arguments.out.absolute()
    write_atomically(out / CONFIG, json.dumps(config, indent=2).encode())
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(_snakefile()),
        "--configfile",
        CONFIG,
    ]
    command += [
        "--cores",
        str(cores),
        "--rerun-incomplete",
        "--show-failed-logs",
        "--no-hooks",
        "--quiet",
        "rules",
        "host",
    ]
    if subprocess.run(command, cwd=out, check=False).returncode:
        say(f"error: the workflow failed; its logs are in {out / 'logs'}")
        return FAILED
    print((out / "summary.txt").read_text(), f"The results are in {arguments.out}", sep="\n")
    with (out / "profile.tsv").open() as table:
        converged = all(row["converged"] == "1" for row in csv.DictReader(table, delimiter="\t"))
    return DONE if converged else NOT_CONVERGED
