"""Checks that commands make before they start any work."""

import os
from contextlib import AbstractContextManager
from pathlib import Path

from motifwalk.errors import InputError
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.sampling.runtime.launcher import default_launcher
from motifwalk.support.files import locked


def check_output_folder(folder: Path) -> None:
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"--out {folder}: {existing} is not a folder")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"--out {folder}: {existing} is not writable")


def folder_lock(folder: Path) -> AbstractContextManager[int]:
    return locked(OutputFolder(folder).lock, folder)


def required_launcher() -> str:
    launcher = default_launcher()
    if not launcher:
        raise InputError(
            "several ranks need an mpiexec: load your site's MPI, or install the 'mpich' extra"
        )
    return launcher
