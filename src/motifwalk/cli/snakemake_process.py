"""Snakemake as a child process: starting it, showing its progress, and stopping it safely."""

import os
import re
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from motifwalk.cli.alarm import STOP_FILE, Alarm
from motifwalk.cli.progress import Display
from motifwalk.cli.status import records
from motifwalk.errors import InputError, StoppedError, WorkflowError
from motifwalk.pipeline.outputs import read_results_so_far
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.report.progress_text import RUNNING, in_words, share_done
from motifwalk.report.summary import summary
from motifwalk.support.files import write_atomically


def _snakefile() -> Path:
    """In a wheel the workflow is inside the package; in a checkout it is at the top."""
    package = Path(__file__).parents[1]
    shipped = package / "shipped"
    return (shipped if shipped.exists() else package.parents[1]) / "workflow" / "Snakefile"


def _outputs(motifs: Sequence[str]) -> dict[str, Path]:
    """Of each stage that walks, by the name of its checkpoint."""
    folder = OutputFolder()
    outputs = {folder.checkpoint("plain"): folder.plain}
    for motif in motifs:
        outputs[folder.checkpoint("density", motif)] = folder.exchange(motif)
        outputs[folder.checkpoint("sampling", motif)] = folder.samples(motif)
    return {checkpoint.stem: output for checkpoint, output in outputs.items()}


def _show_plain_profile(folder: OutputFolder, display: Display) -> None:
    with suppress(InputError):  # the rule has started again, and taken its file away
        results = replace(read_results_so_far(folder), motifs=[], pending={})
        display.write(f"{summary(results, advice=False)}\nRefining it now.")


def _watch(
    snakemake: "subprocess.Popen[bytes]",
    folder: OutputFolder,
    stages: dict[str, Path],
    alarm: Alarm,
) -> None:
    """Show progress and a new plain profile until Snakemake ends, and pass an alarm on."""
    has_plain = folder.plain.exists()
    display = Display()
    while True:
        with suppress(subprocess.TimeoutExpired):
            snakemake.wait(timeout=0.5)
            break
        if (reason := alarm()) and not folder.stop.exists():
            write_atomically(folder.stop, reason.encode(), durable=False)
        if not has_plain and (has_plain := folder.plain.exists()):
            _show_plain_profile(folder, display)
        found = [record for record in records(folder.root) if record["name"] in stages]
        running = [record for record in found if record["state"] == RUNNING]
        done = sum(record["state"].lower().endswith("converged") for record in found)
        texts = [
            f"{done} of {len(stages)} stages",
            *(f"{r['motif']}: {in_words(r)}" for r in running[:1]),
        ]
        display.show((done + sum(map(share_done, running))) / len(stages), "; ".join(texts))
    display.close()


def run_snakemake(
    folder: OutputFolder, cores: int, motifs: Sequence[str], lock: int, variables: Mapping[str, str]
) -> None:
    stages, log_file = _outputs(motifs), folder.log("snakemake")
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(_snakefile()),
        "--configfile",
        folder.config.name,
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
    command += ["--scheduler", "greedy"]  # the default starts a solver before each job
    # Snakemake would take the outputs of stages that a budget cut short for done.
    names = [each["name"] for each in records(folder.root) if each["state"] == "NOT CONVERGED"]
    if unfinished := [str(stages[name]) for name in names if name in stages]:
        command += ["--forcerun", *unfinished]
    folder.stop.unlink(missing_ok=True)
    log_file.parent.mkdir(exist_ok=True)
    alarm = Alarm(watch_job=True)
    with log_file.open("w") as log:
        snakemake = subprocess.Popen(
            command,
            cwd=folder.root,
            env={**os.environ, **variables, STOP_FILE: str(folder.stop)},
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
        text = log_file.read_text(errors="replace")
        if stopped := re.search(r"motifwalk: stopped by (.*), NOT", text):
            raise StoppedError(stopped[1])
        cause = re.search(r"motifwalk[^:\n]*: error: (.*)", text)
        raise WorkflowError(f"{cause[1] if cause else 'the workflow failed'}; see {log_file}")
