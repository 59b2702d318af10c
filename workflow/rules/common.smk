import hashlib
import json
import os
import shlex
import sys
import warnings
from contextlib import suppress
from pathlib import Path

from snakemake import __version__ as snakemake_version
from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from motifwalk.cli.reading import named_network
from motifwalk.cli.stage_server import STAGE_COMMAND
from motifwalk.cli.workflow_paths import resolved, workflow_folders
from motifwalk.errors import InputError
from motifwalk.model.settings import chosen_motifs, config_defaults, configured_settings
from motifwalk.network.options import READING_OPTIONS
from motifwalk.pipeline.paths import OutputFolder, table_beside
from motifwalk.sampling.runtime.launcher import in_allocation, in_shell, is_srun, named_launcher
from motifwalk.support.suggestions import did_you_mean

DEFAULTS = config_defaults()
for key in config:
    if key not in DEFAULTS:
        raise WorkflowError(f"unknown config key {key!r}{did_you_mean(str(key), DEFAULTS)}")
config.update(DEFAULTS | config)
validate(config, "../schemas/config.schema.yaml")

# Every path in a rule is fixed and relative to the output folder, so only these hold users' text.
START, OUT = workflow_folders(workflow, config["out"])
NETWORK = config["network"] and str(resolved(config["network"], START))
if NETWORK and not Path(NETWORK).is_file():
    raise WorkflowError(f"network: there is no file {NETWORK}")
GROUPS = config["groups"] and str(resolved(config["groups"], START))
if GROUPS and not Path(GROUPS).is_file():
    raise WorkflowError(f"groups: there is no file {GROUPS}")

DIRECTED = config["directed"] if NETWORK else True
if DIRECTED is None:
    DIRECTED = named_network(config | {"network": NETWORK, "groups": None}).directed
# Only the default motifs hang on this. What is wrong with a file is for the census to say.
BIPARTITE = bool(NETWORK and config["bipartite"])
if NETWORK and config["motifs"] is None and config["bipartite"] is None:
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        BIPARTITE = named_network(config | {"network": NETWORK, "groups": None}).bipartite
try:
    MOTIFS = chosen_motifs(config["motifs"], DIRECTED, BIPARTITE)
    RANKS = min(config["ranks"], configured_settings(MOTIFS[0], config).walker_count)
except InputError as error:
    raise WorkflowError(str(error)) from None
FOLDER = OutputFolder()
# Snakemake compares params as text, so a key that version 0.1.0 lacked is passed only when set.
UNSET = [key for key in ("columns", "bipartite", "relative_tolerance") if config[key] is None]
LIMITS = ["max_steps", "max_seconds", "checkpoint_seconds"]

# The command is a resource: as a param, another number of ranks would make Snakemake run it again.
MOTIFWALK = f"{shlex.quote(sys.executable)} -m motifwalk"
LOCAL = {"motifwalk": os.environ.get(STAGE_COMMAND, MOTIFWALK)}
# Only a cluster's executor reads the others. A job of one rank must not name a launcher.
ONE_RANK = LOCAL | {"cpus_per_task": 1, "mem_mb_per_cpu": config["memory_mb"]}
ONE_RANK |= {"runtime": config["minutes"]}
ONE_RANK |= {f"slurm_{key}": config[key] for key in ("partition", "account") if config[key]}
LAUNCHER = named_launcher(config["launcher"], START) or "mpiexec"
if workflow.is_main_process and in_allocation() and is_srun(LAUNCHER):
    # The allocation's cores may be on other nodes, and only a step gets one of its own.
    ONE_RANK["motifwalk"] = f"{in_shell(LAUNCHER)} -n 1 {MOTIFWALK}"
LAUNCH = f"{in_shell(LAUNCHER)} -n {RANKS} {MOTIFWALK}"
ALL_RANKS = ONE_RANK | ({"mpi": LAUNCHER, "tasks": RANKS, "motifwalk": LAUNCH} if RANKS > 1 else {})


# The slowest should start first: closed motifs with mutual pairs, whose cores seldom change, and
# then the open ones without, whose ranges are the longest. Older Snakemake takes only a number.
SLOWEST_LAST = sorted(MOTIFS, key=lambda motif: motif.startswith(("021", "120", "210", "300")))
PRIORITY = 0
if tuple(map(int, snakemake_version.split(".")[:2])) >= (9, 27):
    PRIORITY = lambda wildcards: SLOWEST_LAST.index(wildcards.motif)


wildcard_constraints:
    motif="|".join(MOTIFS),


def options(*keys, **values):
    """A rule's share of the config, as one argument. A function, so that braces stay text."""
    share = {key: config[key] for key in keys if key not in UNSET}
    return lambda wildcards: json.dumps(share | values)


def network_digest(wildcards):
    """Stands in for the files as inputs, where braces in their names would be wildcards."""
    digests = [hashlib.sha256(Path(f).read_bytes()).hexdigest() for f in (NETWORK, GROUPS) if f]
    return " ".join(digests) or None
