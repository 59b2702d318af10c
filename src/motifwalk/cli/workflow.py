"""The `run` command: it writes a config into the output folder and hands it to Snakemake."""

import csv
import json
import math
import os
import re
import signal
import subprocess
import sys
import warnings
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from motifwalk.cli.alarm import STOP_FILE, Alarm
from motifwalk.cli.checks import check_output_folder, folder_lock, required_launcher
from motifwalk.cli.messages import DONE, NOT_CONVERGED
from motifwalk.cli.progress import RUNNING, Display, in_words, share_done
from motifwalk.cli.reading import named_network
from motifwalk.cli.status import CHECKPOINTS, records
from motifwalk.cli.supervision import checkpoint_in
from motifwalk.errors import InputError, InputNotice, StoppedError, WorkflowError
from motifwalk.files import write_atomically
from motifwalk.launcher import default_launcher, launched
from motifwalk.motifs.names import TRIADS, TRIANGLE, motifs_of
from motifwalk.network.options import READING_OPTIONS
from motifwalk.network.synthetic import synthetic_network
from motifwalk.network.writing import check_writable
from motifwalk.sampling.settings import Budget, Settings, fresh_seed, positive, whole_number

LOG = Path("logs", "snakemake.log")
STOP = Path(CHECKPOINTS, "stop")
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
        ranks = min(cores, settings.walker_count) if default_launcher() else 1
    else:
        ranks = whole_number("--ranks", arguments.ranks, 1)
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
        "launcher": required_launcher() if ranks > 1 else None,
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


def _unfinished(folder: Path) -> list[str]:
    """The outputs of stages that a budget cut short. Snakemake would take them for done."""
    outputs = {"sampling": "constrained/{}.h5", "density": "work/{}/exchange.h5"}
    return [
        outputs[record["name"].partition("-")[2]].format(record["motif"])
        for record in records(folder)
        if record["state"] == "NOT CONVERGED" and record["name"].startswith(f"{record['motif']}-")
    ]


def _watch(snakemake: "subprocess.Popen[bytes]", folder: Path, stages: int, alarm: Alarm) -> None:
    """Show progress until Snakemake ends, and pass an alarm on to the stages."""
    display = Display()
    while True:
        with suppress(subprocess.TimeoutExpired):
            snakemake.wait(timeout=0.5)
            break
        if (reason := alarm()) and not (folder / STOP).exists():
            write_atomically(folder / STOP, reason.encode(), durable=False)
        found = records(folder)
        running = [record for record in found if record["state"] == RUNNING]
        done = sum(record["state"].lower().endswith("converged") for record in found)
        texts = [
            f"{done} of {stages} stages",
            *(f"{r['motif']}: {in_words(r)}" for r in running[:1]),
        ]
        display.show((done + sum(map(share_done, running))) / stages, "; ".join(texts))
    display.close()


def _snakemake(folder: Path, cores: int, stages: int, lock: int) -> None:
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(_snakefile()),
        "--configfile",
        CONFIG,
    ]
    # Snakemake's own lock would outlive a killed run.
    command += [
        "--cores",
        str(cores),
        "--nolock",
        "--no-hooks",
        "--rerun-incomplete",
        "--show-failed-logs",
        "--printshellcmds",
    ]
    if unfinished := _unfinished(folder):
        command += ["--forcerun", *unfinished]
    (folder / STOP).unlink(missing_ok=True)
    (folder / LOG).parent.mkdir(exist_ok=True)
    alarm = Alarm(watch_job=True)
    with (folder / LOG).open("w") as log:
        snakemake = subprocess.Popen(
            command,
            cwd=folder,
            env={**os.environ, STOP_FILE: str(folder / STOP)},
            stdout=log,
            stderr=log,
            pass_fds=[lock],
            # Ctrl-C must not make Snakemake kill the stages before they have saved.
            preexec_fn=lambda: [
                signal.signal(n, signal.SIG_IGN) for n in (signal.SIGINT, signal.SIGUSR1)
            ],
        )
    try:
        _watch(snakemake, folder, stages, alarm)
    except KeyboardInterrupt:
        snakemake.kill()
        raise
    if snakemake.returncode and (reason := alarm()):
        raise StoppedError(reason)
    if snakemake.returncode:
        text = (folder / LOG).read_text(errors="replace")
        if stopped := re.search(r"motifwalk: stopped by (.*), NOT", text):
            raise StoppedError(stopped[1])
        cause = re.search(r"motifwalk[^:\n]*: error: (.*)", text)
        raise WorkflowError(f"{cause[1] if cause else 'the workflow failed'}; see {folder / LOG}")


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
        _snakemake(folder, cores, 2 * len(motifs_of(config["directed"])), lock)
    print((folder / "summary.txt").read_text(), f"The results are in {arguments.out}", sep="\n")
    with (folder / "profile.tsv").open() as table:
        converged = all(row["converged"] == "1" for row in csv.DictReader(table, delimiter="\t"))
    return DONE if converged else NOT_CONVERGED
