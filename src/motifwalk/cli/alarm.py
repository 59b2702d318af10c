"""The reasons to save and stop: signals, the end of a Slurm job, or word from `motifwalk run`."""

import os
import signal
import subprocess
import time
from pathlib import Path

STOP_FILE = "MOTIFWALK_STOP_FILE"
SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)
LONGEST_MARGIN = 120.0  # seconds before a job's end


def _seconds_left_in_job() -> float | None:
    job = os.environ.get("SLURM_JOB_ID")
    if not job:
        return None
    # squeue knows of extensions to the limit. The variable needs Slurm 23.02 but no squeue.
    try:
        asked = ["squeue", "--noheader", "--jobs", job, "--format", "%L"]
        left = subprocess.run(asked, capture_output=True, text=True, timeout=20, check=True).stdout
        days, _, clock = left.strip().rpartition("-")
        parts = reversed(clock.split(":"))
        return 86400 * int(days or 0) + sum(
            int(part) * 60.0**place for place, part in enumerate(parts)
        )
    except (OSError, ValueError, subprocess.SubprocessError):
        end = os.environ.get("SLURM_JOB_END_TIME", "")
        return int(end) - time.time() if end.isdigit() else None


class Alarm:
    """Call it for the reason to stop, or None. Make it after starting MPI, which sets handlers."""

    def __init__(self, watch_job: bool) -> None:
        self.reason: str | None = None
        self.first_signal = self.deadline = float("inf")
        self.stop_file = os.environ.get(STOP_FILE)
        if watch_job and not self.stop_file and (left := _seconds_left_in_job()) is not None:
            self.deadline = time.monotonic() + left - min(LONGEST_MARGIN, left / 4)
        for number in SIGNALS:
            signal.signal(number, self._note)

    def _note(self, number: int, _: object) -> None:
        # A launcher may pass one Ctrl-C on twice, so only a later one means "now".
        if number == signal.SIGINT and time.monotonic() > self.first_signal + 2:
            raise KeyboardInterrupt
        self.first_signal = min(self.first_signal, time.monotonic())
        self.reason = self.reason or signal.Signals(number).name

    def __call__(self) -> str | None:
        if time.monotonic() > self.deadline:
            return self.reason or "the job's time limit"
        if self.stop_file and Path(self.stop_file).exists():
            return self.reason or Path(self.stop_file).read_text() or "motifwalk run"
        return self.reason
