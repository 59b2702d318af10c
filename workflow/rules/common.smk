import json
import shlex
import sys
from pathlib import Path

from snakemake.utils import validate

import motifwalk
from motifwalk.launcher import default_launcher
from motifwalk.motifs.names import motifs_of

validate(config, "../schemas/config.schema.yaml")

# Every path in a rule is fixed and relative to the output folder, so only these hold users' text.
NETWORK = config["network"] and str(Path(config["network"]).absolute())
PYTHON = sys.executable

DIRECTED = config["directed"] if NETWORK else True
if DIRECTED is None:
    DIRECTED = motifwalk.read_network(NETWORK).directed
MOTIFS = motifs_of(DIRECTED)
RANKS = min(config["ranks"], config["windows"] * config["walkers"])


wildcard_constraints:
    motif="|".join(MOTIFS),


def options(*keys, **values):
    """A rule's share of the config, as one argument. A function, so that braces stay text."""
    return lambda wildcards: json.dumps({key: config[key] for key in keys} | values)


def network_file(wildcards):
    return [NETWORK] if NETWORK else []


def launcher(wildcards):
    return config["launcher"] or default_launcher() or "mpiexec"


def launch_prefix(wildcards, threads, resources):
    return f"{resources.mpi} -n {resources.tasks}" if RANKS > 1 else ""
