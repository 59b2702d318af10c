"""What can be known of an MPI launcher without starting MPI."""

import os
import shlex
import shutil
import sys
from pathlib import Path

# Where Open MPI, MPICH and Slurm say how many ranks they started, and which one this is.
_VARIABLES = {
    "OMPI_COMM_WORLD_SIZE": ("Open MPI's mpiexec", "OMPI_COMM_WORLD_RANK"),
    "PMI_SIZE": ("MPICH's mpiexec or another PMI launcher", "PMI_RANK"),
    "SLURM_STEP_NUM_TASKS": ("srun", "SLURM_PROCID"),
}


def launched() -> tuple[int, int, str]:
    """This process's rank, the number of ranks, and the launcher that started them."""
    for size_variable, (name, rank_variable) in _VARIABLES.items():
        size, rank = os.environ.get(size_variable, ""), os.environ.get(rank_variable, "")
        if size.isdigit() and rank.isdigit():
            return int(rank), int(size), name
    return 0, 1, ""


def default_launcher() -> str:
    """MOTIFWALK_LAUNCHER, or the mpiexec beside this Python, or the one on the PATH, or ''."""
    found = shutil.which("mpiexec", path=Path(sys.executable).parent) or shutil.which("mpiexec")
    return os.environ.get("MOTIFWALK_LAUNCHER") or (shlex.quote(found) if found else "")
