"""The `status` command."""

import json
from argparse import Namespace
from pathlib import Path

from motifwalk.cli.messages import DONE, show
from motifwalk.errors import InputError
from motifwalk.pipeline.paths import OutputFolder, lock_beside
from motifwalk.report.progress_text import RUNNING, Record, in_words
from motifwalk.support.files import is_locked


def records(folder: Path) -> list[Record]:
    """The last progress of each stage that has started in the folder."""
    found = []
    for path in OutputFolder(folder).progress_files():
        try:
            record = json.loads(path.read_text())
        except (OSError, ValueError):
            continue  # lost with its node, before it reached the disk
        if record["state"] == RUNNING and not is_locked(lock_beside(path)):
            record["state"] = "killed"
        found.append({**record, "name": path.stem})
    return found


def run(arguments: Namespace) -> int:
    found = records(arguments.folder)
    if not found:
        raise InputError(f"no run has started sampling in {arguments.folder}")
    for record in found:
        show(f"{record['motif']}: {record['state']}: {in_words(record)}")
    return DONE
