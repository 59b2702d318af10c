"""The folders that a workflow's relative paths start from, the same in all of its processes."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any


def resolved(text: str, start: Path) -> Path:
    """A config's path. No shell has seen it, so `~` is expanded, unless a folder has that name."""
    path = Path(text)
    is_literal = not path.parts or (start / path.parts[0]).exists()
    return start / (path if is_literal else os.path.expanduser(path))


def workflow_folders(workflow: Any, out: str) -> tuple[Path, Path]:
    """Where the user started Snakemake, and the output folder.

    A cluster job reads the Snakefile again, and then once more from inside the output folder
    (snakemake#2572). It is not told of `--directory` either. So the main process leaves both
    folders in the environment, under a name for each `out`: a workflow may use this one twice.
    """
    variable = f"MOTIFWALK_FOLDERS_{hashlib.sha256(os.fsencode(out)).hexdigest()[:8]}"
    if workflow.is_main_process or variable not in os.environ:
        start = Path.cwd()
        folder = start if workflow.overwrite_workdir else resolved(out, start)
        os.environ[variable] = json.dumps([str(start), str(folder)])
    start, folder = map(Path, json.loads(os.environ[variable]))
    return start, folder
