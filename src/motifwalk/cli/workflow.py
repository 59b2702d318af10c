"""The `run` command: it writes a config into the output folder and hands it to Snakemake."""

import csv
import json
import math
import os
import warnings
from argparse import Namespace
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from motifwalk.cli.checks import check_output_folder, folder_lock, required_launcher
from motifwalk.cli.messages import DONE, NOT_CONVERGED, say, show
from motifwalk.cli.reading import configured_network, named_network
from motifwalk.cli.snakemake_process import cut_short, run_snakemake
from motifwalk.cli.stage_server import stage_server
from motifwalk.errors import InputError, InputNotice, OutputError, StoppedError
from motifwalk.model.motifs.ids import PREFIX
from motifwalk.model.motifs.names import TRIADS, TRIANGLE
from motifwalk.model.settings import (
    TOLERANCE,
    Budget,
    check_null,
    chosen_motifs,
    configured_settings,
    fresh_seed,
    plain_settings,
    positive,
    whole_number,
)
from motifwalk.network.options import READING_OPTIONS
from motifwalk.network.writing import check_writable
from motifwalk.pipeline import outputs, stages
from motifwalk.pipeline.choices import chosen_motif, note_undeclared_sides
from motifwalk.pipeline.cores import available_cores
from motifwalk.pipeline.paths import OutputFolder, table_beside
from motifwalk.sampling.runtime.launcher import in_allocation, is_srun, launched, named_launcher
from motifwalk.storage.checkpoint import Checkpoint
from motifwalk.support.files import write_atomically
from motifwalk.support.start_up import without_scipy


def _earlier_config(folder: OutputFolder) -> dict[str, Any]:
    try:
        return dict(json.loads(folder.config.read_text()))
    except (OSError, ValueError, TypeError):
        return {}


def _tolerances(arguments: Namespace, earlier: dict[str, Any]) -> dict[str, Any]:
    """A folder that was run to the absolute default keeps it, so that its results still count."""
    given = {name: vars(arguments)[name] for name in ("tolerance", "relative_tolerance")}
    was_absolute = earlier.get("tolerance") == TOLERANCE and not earlier.get("relative_tolerance")
    if was_absolute and set(given.values()) == {None}:
        given["tolerance"] = TOLERANCE
    return given


def _default_ranks(cores: int, motifs: int, walkers: int) -> int:
    """Motifs side by side do not wait for each other, nor for MPI to start."""
    launcher = named_launcher()
    if not launcher:
        return 1
    if in_allocation() and is_srun(launcher):  # there even a stage of one rank is a step
        motifs = 1
    return min(max(cores // motifs, 1), walkers)


def _config(arguments: Namespace, cores: int) -> dict[str, Any]:
    network = named_network(vars(arguments))
    check_writable(network, arguments.sample_format)
    check_output_folder(arguments.out)
    earlier = _earlier_config(OutputFolder(arguments.out))
    motifs = chosen_motifs(arguments.motifs, network.directed, network.bipartite)
    for motif in motifs:
        chosen_motif(network, motif)
    check_null(arguments.null, network.directed, network.groups is not None)
    note_undeclared_sides(network)
    chosen = {
        # Without --seed, a second run in a folder keeps the first one's.
        "seed": earlier.get("seed", fresh_seed()) if arguments.seed is None else arguments.seed,
        "null_model": arguments.null,
        "motifs": list(motifs),
        **_tolerances(arguments, earlier),
        "windows": arguments.windows,
        "walkers": arguments.walkers,
    }
    settings = configured_settings(motifs[0], chosen)
    budget = Budget(arguments.max_steps, arguments.max_seconds)
    if arguments.ranks is None:
        ranks = _default_ranks(cores, len(motifs), settings.walker_count)
    else:
        ranks = whole_number("--ranks", arguments.ranks, 1)
    if ranks > 1:
        required_launcher()
    return {
        "network": os.path.abspath(arguments.network),
        **{key: vars(arguments)[key] for key in READING_OPTIONS},
        "directed": network.directed,
        "groups": arguments.groups and os.path.abspath(arguments.groups),
        "out": ".",
        **chosen,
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
    paths = OutputFolder(folder)
    if not paths.checkpoints.exists():
        return
    with warnings.catch_warnings(action="ignore", category=InputNotice):
        network = configured_network(config)
    larger = [path.name.partition("-")[0] for path in paths.checkpoints.glob(f"{PREFIX}*")]
    for motif in (*TRIADS, TRIANGLE, *sorted(set(larger))):
        settings = configured_settings(motif, config)
        Checkpoint(paths.checkpoint("density", motif), 0).check(network, settings)
    plain = plain_settings(settings.seed, settings.null)
    Checkpoint(paths.checkpoint("plain"), 0).check(network, plain)


def _load_stages(config: dict[str, Any], cores: int) -> None:
    with without_scipy():
        stages.compile_kernel(configured_network(config), config["null_model"], cores)
    for module in ("cli.stages", "report.page"):
        import_module(f"motifwalk.{module}")
    import_module("matplotlib.backends.backend_pdf")


def _run_workflow(
    arguments: Namespace, config: dict[str, Any], folder: OutputFolder, cores: int, lock: int
) -> None:
    """When the last motifs leave cores idle, they save and go on with more ranks."""
    motifs = chosen_motifs(config["motifs"], config["directed"])
    walkers = configured_settings(motifs[0], config).walker_count

    again = cut_short(folder, motifs)

    def is_worth_a_restart(running: int) -> bool:
        is_ours = arguments.ranks is None
        return is_ours and _default_ranks(cores, running, walkers) >= 2 * config["ranks"]

    with stage_server(partial(_load_stages, config, cores), arguments.main) as variables:
        while True:
            write_atomically(folder.config, json.dumps(config, indent=2).encode())
            running = run_snakemake(
                folder, cores, motifs, again, lock, variables, is_worth_a_restart
            )
            if not running:
                return
            ranks, again = _default_ranks(cores, running, walkers), []
            config = config | {"ranks": ranks, "launcher": named_launcher()}
            say(f"going on with {ranks} ranks for each motif that is left")


def run(arguments: Namespace) -> int:
    if launched()[1] > 1:
        raise InputError("'run' starts its own ranks, so call it without a launcher")
    asked = arguments.cores
    cores = available_cores() if asked is None else whole_number("--cores", asked, 1)
    config, folder = _config(arguments, cores), OutputFolder(arguments.out.absolute())
    motifs = chosen_motifs(config["motifs"], config["directed"])
    with folder_lock(folder.root) as lock:
        check_earlier_runs(config, folder.root)
        try:
            _run_workflow(arguments, config, folder, cores, lock)
        except StoppedError:
            with suppress(InputError, OutputError):  # the stop is what must be reported
                outputs.write_results_so_far(folder, motifs)
            if folder.page.exists():
                say(f"what is known so far is in {arguments.out / folder.page.name}")
            raise
    show(folder.summary.read_text(), f"The results are in {arguments.out}")
    with table_beside(folder.profile).open() as table:
        converged = all(row["converged"] == "1" for row in csv.DictReader(table, delimiter="\t"))
    return DONE if converged else NOT_CONVERGED
