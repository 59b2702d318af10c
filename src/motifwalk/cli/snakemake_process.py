"""Snakemake as a child process: starting it, showing its progress, and stopping it safely."""

import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from motifwalk.cli.alarm import STOP_FILE, Alarm
from motifwalk.cli.progress import Display
from motifwalk.cli.status import records
from motifwalk.errors import StoppedError, WorkflowError
from motifwalk.pipeline.paths import CHECKPOINTS
from motifwalk.report.progress_text import RUNNING, in_words, share_done
from motifwalk.support.files import write_atomically

LOG = Path("logs", "snakemake.log")
STOP = Path(CHECKPOINTS, "stop")
CONFIG = "run-config.json"


def _snakefile() -> Path:
    """In a wheel the workflow is inside the package; in a checkout it is at the top."""
    package = Path(__file__).parents[1]
    shipped = package / "shipped"
    return (shipped if shipped.exists() else package.parents[1]) / "workflow" / "Snakefile"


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


def run_snakemake(folder: Path, cores: int, stages: int, lock: int) -> None:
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
