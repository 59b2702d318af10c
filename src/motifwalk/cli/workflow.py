"""The `run` command: it writes a config into the output folder and hands it to Snakemake."""

import csv
import json
import math
import os
import warnings
from argparse import Namespace
from pathlib import Path
from typing import Any

from motifwalk.cli.checks import check_output_folder, folder_lock, required_launcher
from motifwalk.cli.messages import DONE, NOT_CONVERGED
from motifwalk.cli.reading import named_network
from motifwalk.cli.snakemake_process import CONFIG, run_snakemake
from motifwalk.cli.supervision import checkpoint_in
from motifwalk.errors import InputError, InputNotice
from motifwalk.model.motifs.names import TRIADS, TRIANGLE, motifs_of
from motifwalk.model.settings import Budget, Settings, fresh_seed, positive, whole_number
from motifwalk.network.options import READING_OPTIONS
from motifwalk.network.synthetic import synthetic_network
from motifwalk.network.writing import check_writable
from motifwalk.pipeline.paths import CHECKPOINTS
from motifwalk.sampling.runtime.launcher import launched, named_launcher
from motifwalk.support.files import write_atomically


def _seed(arguments: Namespace) -> Any:
    """Without --seed, a second run in a folder keeps the first one's, so its work still counts."""
    if arguments.seed is not None:
        return arguments.seed
    try:
        return json.loads((arguments.out / CONFIG).read_text())["seed"]
    except (OSError, ValueError, KeyError, TypeError):
        return fresh_seed()


def _config(arguments: Namespace, cores: int) -> dict[str, Any]:
    network = named_network(vars(arguments))
    check_writable(network, arguments.sample_format)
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
        ranks = min(cores, settings.walker_count) if named_launcher() else 1
    else:
        ranks = whole_number("--ranks", arguments.ranks, 1)
    if ranks > 1:
        required_launcher()
    return {
        "network": os.path.abspath(arguments.network),
        **{key: vars(arguments)[key] for key in READING_OPTIONS},
        "directed": network.directed,
        "out": ".",
        "seed": settings.seed,
        "null_model": settings.null,
        "tolerance": settings.tolerance,
        "windows": settings.windows,
        "walkers": settings.walkers,
        "networks": whole_number("--networks", arguments.networks, 0),
        "sample_format": arguments.sample_format,
        "max_steps": None if math.isinf(budget.steps) else budget.steps,
        "max_seconds": None if math.isinf(budget.seconds) else budget.seconds,
        "checkpoint_seconds": positive("--checkpoint-seconds", arguments.checkpoint_seconds),
        "ranks": ranks,
        "launcher": named_launcher() if ranks > 1 else None,
    }


def check_earlier_runs(config: dict[str, Any], folder: Path) -> None:
    """Refuse a folder that holds another run, before Snakemake deletes any of its results."""
    if not (folder / CHECKPOINTS).exists():
        return
    with warnings.catch_warnings(action="ignore", category=InputNotice):
        network = named_network(config) if config["network"] else synthetic_network()
    chosen = {name: config[name] for name in ("seed", "windows", "walkers")}
    for motif in (*TRIADS, TRIANGLE):
        checkpoint_in(folder, f"{motif}-density").check(
            network, Settings(motif, null=config["null_model"], **chosen)
        )


def run(arguments: Namespace) -> int:
    if launched()[1] > 1:
        raise InputError("'run' starts its own ranks, so call it without a launcher")
    available = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    cores = available if arguments.cores is None else whole_number("--cores", arguments.cores, 1)
    config, folder = _config(arguments, cores), arguments.out.absolute()
    with folder_lock(folder) as lock:
        check_earlier_runs(config, folder)
        write_atomically(folder / CONFIG, json.dumps(config, indent=2).encode())
        run_snakemake(folder, cores, 2 * len(motifs_of(config["directed"])), lock)
    print((folder / "summary.txt").read_text(), f"The results are in {arguments.out}", sep="\n")
    with (folder / "profile.tsv").open() as table:
        converged = all(row["converged"] == "1" for row in csv.DictReader(table, delimiter="\t"))
    return DONE if converged else NOT_CONVERGED
