"""What can be known of an MPI launcher without starting MPI, and how to call one."""

import io
import os
import re
import shlex
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from motifwalk.errors import InputError

# Seconds that srun leaves the other ranks after the first has gone. By default it waits for ever.
SRUN_WAIT = 20
# Slurm numbers the steps that hold no CPUs, such as the shell of salloc, from here.
_FIRST_SPECIAL_STEP = 0xFFFFFFF0

# Each of these libraries would bind every launch to the same cores, from core 0 on. Open MPI would
# also refuse more ranks than it counts slots, and it counts one in `srun --cpus-per-task=4`.
_UNBOUND = {
    "OMPI_MCA_hwloc_base_binding_policy": "none",  # Open MPI 4
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_hwloc_default_binding_policy": "none",  # Open MPI 5
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "I_MPI_PIN": "off",  # Intel MPI
    "MV2_ENABLE_AFFINITY": "0",  # MVAPICH2
}
# What a step's environment says of that step, and a step started from it would take for itself.
_OF_THE_OUTER_STEP = re.compile(r"PMIX?_(?!MCA_).*|SLURM_CPU_BIND_.*")
_CPUS_PER_TASK = ("SLURM_CPUS_PER_TASK", "SRUN_CPUS_PER_TASK", "SLURM_TRES_PER_TASK")


def _number(variable: str) -> int | None:
    text = os.environ.get(variable, "")
    return int(text) if text.isdecimal() else None


def _has_terminal(process: int | str) -> bool:
    """The seventh field of proc(5)'s stat is the controlling terminal; the second has spaces."""
    return Path(f"/proc/{process}/stat").read_bytes().rpartition(b")")[2].split()[4] != b"0"


def _is_batch_script() -> bool:
    """sbatch hands the job all variables of the step in which it was typed."""
    with suppress(OSError):
        return b"/slurm_script\0" in Path(f"/proc/{_number('SLURM_TASK_PID')}/cmdline").read_bytes()
    return False


def _is_typed() -> bool:
    """Whether this descends from the shell or notebook server that `srun --pty` started.

    SLURM_PTY_PORT alone does not tell, since a step started from that shell inherits it. Only
    the task of the `--pty` step has a terminal.
    """
    task = _number("SLURM_TASK_PID")
    if "SLURM_PTY_PORT" not in os.environ or task == os.getpid():
        return False
    for process in (str(task), "self"):  # a container may hide the task
        with suppress(OSError):
            return _has_terminal(process)
    return False


def _is_slurms_pmi() -> bool:
    """Slurm's PMI names its job JOB.STEP. The ranks of MPICH's mpiexec may inherit that name."""
    named = re.fullmatch(r"\d+\.\d+", os.environ.get("PMI_JOBID", ""))
    return bool(named) and "MPI_LOCALNRANKS" not in os.environ


def launched() -> tuple[int, int, str]:
    """This process's rank, the number of ranks, and the launcher that started them."""
    rank, size = _number("OMPI_COMM_WORLD_RANK"), _number("OMPI_COMM_WORLD_SIZE")
    if rank is not None and size:
        return rank, size, "Open MPI's mpiexec"
    rank, size = _number("PMI_RANK"), _number("PMI_SIZE")
    if rank is not None and size and not _is_slurms_pmi():
        return rank, size, "MPICH's mpiexec or another PMI launcher"
    # A step of one task is a place to run in, from which a command may start its own ranks.
    rank, size = _number("SLURM_PROCID"), _number("SLURM_STEP_NUM_TASKS") or 1
    if rank is not None and size > 1 and not _is_typed() and not _is_batch_script():
        return rank, size, "srun"
    return 0, 1, ""


def named_launcher(given: str | None = None, start: Path = Path()) -> str:
    """The one given, or MOTIFWALK_LAUNCHER, or the mpiexec beside Python or on the PATH, or ''.

    A relative path to the program is taken from `start`, and comes back absolute.
    """
    found = shutil.which("mpiexec", path=Path(sys.executable).parent) or shutil.which("mpiexec")
    launcher = given or os.environ.get("MOTIFWALK_LAUNCHER") or (found and shlex.quote(found)) or ""
    try:
        shlex.split(launcher)
    except ValueError as error:
        raise InputError(f"the launcher {launcher!r} is no shell command: {error}") from None
    rest = io.StringIO(launcher)
    words = shlex.shlex(rest, posix=True)
    words.whitespace_split, words.commenters = True, ""
    program = words.get_token() or ""
    if "/" in program and not os.path.isabs(program) and (start / program).is_file():
        return f"{shlex.quote(str((start / program).absolute()))} {rest.read()}".rstrip()
    return launcher


def is_srun(launcher: str) -> bool:
    return any(Path(word).name == "srun" for word in shlex.split(launcher))


def in_allocation() -> bool:
    return "SLURM_JOB_ID" in os.environ


def _in_step() -> bool:
    """Whether this runs in a step that holds the allocation's CPUs, as `srun --pty` does."""
    step = _number("SLURM_STEP_ID")
    return step is not None and step < _FIRST_SPECIAL_STEP and not _is_batch_script()


def _launch_environment(launcher: str) -> tuple[list[str], dict[str, str]]:
    """The variables to unset and to set, so that launches run side by side and end together.

    Options on the launcher's command line override them all.
    """
    unset = [name for name in os.environ if in_allocation() and _OF_THE_OUTER_STEP.fullmatch(name)]
    sharing = {"SLURM_OVERLAP": "1", "SLURM_CPU_BIND": "none"}
    if not is_srun(launcher):
        # In an allocation, mpiexec starts a daemon on each node as a step that takes all its CPUs.
        values = {name: os.environ.get(name, value) for name, value in _UNBOUND.items()}
        return unset, values | (sharing if in_allocation() else {})
    # A site's KillOnBadExit would kill ranks as they stop together, and so hide their status.
    values = {"SLURM_WAIT": str(SRUN_WAIT), "SLURM_KILL_BAD_EXIT": "0"}
    # A step that asked for the job's memory on each node would leave none for the next step.
    unset += ["SLURM_MEM_PER_NODE", "SLURM_MEM_PER_GPU"] * in_allocation()
    if nodes := _number("SLURM_JOB_NUM_NODES"):
        # Or each step would spread over all nodes, and wait for the fullest.
        values |= dict.fromkeys(["SLURM_JOB_NUM_NODES", "SLURM_NNODES"], f"1-{nodes}")
    if _in_step():
        # No CPU is free. Overlapping steps that were also exact would all get the same ones.
        return [*unset, *_CPUS_PER_TASK], values | sharing
    return unset, values | ({"SLURM_EXACT": "1"} if in_allocation() else {})


def in_shell(launcher: str) -> str:
    """Shell code that takes `-n RANKS COMMAND`. The launcher may be any shell code itself."""
    unset, values = _launch_environment(launcher)
    exports = shlex.join(f"{name}={value}" for name, value in values.items())
    return f"unset {shlex.join(unset)}; " * bool(unset) + f"export {exports}; {launcher}"


def default_launcher() -> str:
    """A program and its arguments, quoted, that take `-n RANKS COMMAND`; or '' without MPI."""
    launcher = named_launcher()
    if not launcher or not shutil.which(shlex.split(launcher)[0]):
        return launcher
    unset, values = _launch_environment(launcher)
    words = [word for name in unset for word in ("-u", name)]
    words += [f"{name}={value}" for name, value in values.items()]
    return f"env {shlex.join(words)} {launcher}"
