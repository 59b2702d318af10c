"""Snakemake as a child process: starting it, showing its progress, and stopping it safely."""

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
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

# A restart takes a few seconds, and a stage that has run this long is likely to run as long again.
SECONDS_BEFORE_RESTART = 8.0
RESTART = "a change of ranks"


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


def cut_short(folder: OutputFolder, motifs: Sequence[str]) -> list[str]:
    """The outputs of stages whose budget ran out, which Snakemake would take for done."""
    names = [each["name"] for each in records(folder.root) if each["state"] == "NOT CONVERGED"]
    return [str(output) for name, output in _outputs(motifs).items() if name in names]


def _show_plain_profile(folder: OutputFolder, display: Display) -> None:
    with suppress(InputError):  # the rule has started again, and taken its file away
        results = replace(read_results_so_far(folder), motifs=[], pending={})
        display.write(f"{summary(results, advice=False)}\nRefining it now.")


def _only_walks(folder: OutputFolder, motifs: Sequence[str]) -> bool:
    """Whether all is done that has no checkpoint, and that a restart would lose."""
    return folder.plain.exists() and all(folder.windows(motif).exists() for motif in motifs)


def _watch(
    snakemake: "subprocess.Popen[bytes]",
    folder: OutputFolder,
    motifs: Sequence[str],
    alarm: Alarm,
    is_worth_a_restart: Callable[[int], bool],
) -> int:
    """Show progress and a new plain profile until Snakemake ends, and pass an alarm on.

    Returns how many stages it stopped for a restart.
    """
    stopped, since = 0, time.monotonic()
    stages, has_plain = _outputs(motifs), folder.plain.exists()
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
        if not (running and is_worth_a_restart(len(running)) and _only_walks(folder, motifs)):
            since = time.monotonic()
        elif time.monotonic() - since > SECONDS_BEFORE_RESTART and not folder.stop.exists():
            write_atomically(folder.stop, RESTART.encode(), durable=False)
            stopped = len(running)
        done = sum(record["state"].lower().endswith("converged") for record in found)
        texts = [
            f"{done} of {len(stages)} stages",
            *(f"{r['motif']}: {in_words(r)}" for r in running[:1]),
        ]
        display.show((done + sum(map(share_done, running))) / len(stages), "; ".join(texts))
    display.close()
    return stopped


def run_snakemake(
    folder: OutputFolder,
    cores: int,
    motifs: Sequence[str],
    again: Sequence[str],
    lock: int,
    variables: Mapping[str, str],
    is_worth_a_restart: Callable[[int], bool],
) -> int:
    """Returns 0 when all is done, or else how many running stages were worth a restart."""
    log_file = folder.log("snakemake")
    command = [
        sys.executable,
        "-m",
        "motifwalk.cli.snakemake_main",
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
    command += ["--forcerun", *again] if again else []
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
        stopped = _watch(snakemake, folder, motifs, alarm, is_worth_a_restart)
    except KeyboardInterrupt:
        snakemake.kill()
        raise
    if snakemake.returncode and (reason := alarm()):
        raise StoppedError(reason)
    if snakemake.returncode:
        text = log_file.read_text(errors="replace")
        reasons = set(re.findall(r"motifwalk: stopped by (.*), NOT", text))
        if reasons - {RESTART}:
            raise StoppedError(min(reasons - {RESTART}))
        cause = re.search(r"motifwalk[^:\n]*: error: (.*)", text)
        if reasons and stopped and not cause:
            return stopped
        raise WorkflowError(f"{cause[1] if cause else 'the workflow failed'}; see {log_file}")
    return 0
