"""Progress: a bar on a terminal, lines in a log, and a file for `motifwalk status`."""

import json
import math
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

from tqdm import tqdm

from motifwalk.cli.messages import outliving_reader, say
from motifwalk.errors import OutputError
from motifwalk.report.progress_text import BAR, RUNNING, Record, in_words, share_done
from motifwalk.support.files import write_atomically

# A launcher hides the terminal from its ranks, so --ranks passes its width on.
TERMINAL_WIDTH = "MOTIFWALK_TERMINAL_WIDTH"
SECONDS_BETWEEN_LINES = 10.0
SECONDS_BETWEEN_UPDATES = 1.0


class Display:
    """Shows a share done and a text, as a bar or as a line now and then."""

    def __init__(self) -> None:
        width = os.environ.get(TERMINAL_WIDTH)
        self.shown = time.monotonic()
        self.bar = None
        if width or sys.stderr.isatty():
            self.bar = tqdm(
                total=1.0, bar_format=BAR, ncols=int(width) if width else None, leave=False
            )

    def show(self, done: float, text: str) -> None:
        if self.bar is not None:
            self.bar.n = min(done, 1.0)
            self.bar.set_description_str(text)
        elif time.monotonic() - self.shown >= SECONDS_BETWEEN_LINES:
            self.shown = time.monotonic()
            say(text)

    def write(self, text: str) -> None:
        with outliving_reader(sys.stderr):
            tqdm.write(text, file=sys.stderr)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


class Reporter:
    """The listener of a running stage, on rank 0."""

    def __init__(self, motif: str, path: Path) -> None:
        self.motif, self.path, self.display = motif, path, Display()
        self.record: Record = {}
        self.updated = -math.inf

    def __call__(self, progress: object) -> None:
        self.record = {**vars(progress), "motif": self.motif, "state": RUNNING}
        if time.monotonic() - self.updated >= SECONDS_BETWEEN_UPDATES:
            self.updated = time.monotonic()
            self.display.show(share_done(self.record), f"{self.motif}: {in_words(self.record)}")
            self._write()

    def _write(self) -> None:
        with suppress(OutputError):  # a run is worth more than its progress
            write_atomically(self.path, json.dumps(self.record).encode(), durable=False)

    def finish(self, state: str) -> None:
        self.display.close()
        if self.record:
            self.record["state"] = state
            self._write()
