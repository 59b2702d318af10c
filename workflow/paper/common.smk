import csv
import json
import os
import shlex
import sys
from pathlib import Path

from snakemake.utils import validate

from motifwalk.cli.workflow_paths import resolved, workflow_folders
from motifwalk.paper.regular import most_triangles
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.sampling.runtime.launcher import named_launcher

validate(config, "../schemas/paper.schema.yaml")

LOCAL = {"motifwalk": f"{shlex.quote(sys.executable)} -m motifwalk"}
FIGURES = ["figure_1", "figure_2", "figure_3", "figure_4a", "figure_4b", "supplement"]
LARGE, SCALING = config["hysteresis"], config["scaling"]
LARGE_SIZE = f"{LARGE['degree']}-{LARGE['nodes']}"
START, OUT = workflow_folders(workflow, config["out"])
MOST_RANKS = 4 if named_launcher() else 1
if "MOTIFWALK_LAUNCHER" in os.environ:  # the rules run in another folder
    os.environ.update(MOTIFWALK_LAUNCHER=named_launcher(start=START))

# The user's paths reach the rules only inside their options, where they stay text.
PATHS = {
    key: value and str(resolved(value, START))
    for key, value in config.items()
    if key.endswith(("_file", "_results"))
}
OWN_FOLDERS = {"regular": f"regular/{LARGE_SIZE}", "email": "email", "physicians": "physicians"}
FOLDERS = {name: PATHS[f"{name}_results"] or own for name, own in OWN_FOLDERS.items()}

for key, path in PATHS.items():
    if path and not Path(path).exists():
        raise WorkflowError(f"{key}: {path} does not exist")


wildcard_constraints:
    name="email|physicians",
    degree=r"\d+",
    nodes=r"\d+",
    swaps="uniform|guided",
    schedule="halving|one_over_t",


def changed(*keys):
    """When the user's files last changed. As part of a rule's options, it makes the rule rerun."""
    paths = [Path(PATHS[key]) for key in keys if PATHS[key]]
    return [max(file.stat().st_mtime for file in [path, *path.glob("**/*.h5")]) for path in paths]


def results_of(name):
    """The file that stands for a finished run, unless the user has one already."""
    if PATHS[f"{name}_results"]:
        return []
    folder = OutputFolder(Path(FOLDERS[name]))
    return [str(folder.density() if name == "regular" else folder.profile)]


def encoded(output, **values):
    return json.dumps({"target": output[0], "seed": config["seed"], **values})


def size_of(wildcards):
    return {"degree": int(wildcards.degree), "nodes": int(wildcards.nodes)}


def network_options(wildcards, output):
    file, results = f"{wildcards.name}_file", f"{wildcards.name}_results"
    sources = {"file": PATHS[file], "results": PATHS[results], "site": config["konect_site"]}
    description = config["networks"][wildcards.name]
    return encoded(output, **sources, **description, changed=changed(file, results))


def regular_sweep_options(wildcards, input, output):
    source = {"density": FOLDERS["regular"], "changed": changed("regular_results")}
    return encoded(output, network=input[0], **LARGE, **source)


def trip_options(wildcards, input, output):
    limits = {key: SCALING[key] for key in ("trips", "max_steps")}
    return encoded(output, density=input[0], swaps=wildcards.swaps, **limits)


def figure_options(wildcards):
    return json.dumps({**config, "folders": FOLDERS, "changed": changed(*PATHS)})


def summary():
    with open("numbers.tsv", encoding="utf-8") as file:
        lines = [
            f"{row['quantity']:<28}{row['paper']:>12}{float(row['ours']):>12.6g} ± "
            f"{float(row['error']):.2g}{'' if row['converged'] == '1' else '  NOT CONVERGED'}"
            for row in csv.DictReader(file, delimiter="\t")
        ]
    return "\n".join([f"{'':<28}{'paper':>12}{'ours':>12}", *lines, f"See {Path.cwd()}"])
