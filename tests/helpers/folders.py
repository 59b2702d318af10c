"""A result folder made by the workflow's own stages, in this process, which is much quicker."""

import json
from contextlib import chdir
from pathlib import Path

import yaml

from motifwalk.cli.main import main
from motifwalk.model.motifs.names import motifs_of

TOP = Path(__file__).parents[2]
_SCHEMA = yaml.safe_load((TOP / "workflow/schemas/config.schema.yaml").read_text())


def run_stages(folder, network, file_name="net.txt", **changes):
    config = {name: each["default"] for name, each in _SCHEMA["properties"].items()} | changes
    (folder / file_name).write_text("".join(f"{u} {v}\n" for u, v in network.edges))
    config |= {"network": file_name, "directed": network.directed}

    def stage(name, *words, keys=config):
        options = json.dumps({key: config[key] for key in keys})
        assert main(["stage", name, "network.h5", *words, "--options", options]) == 0

    with chdir(folder):
        stage("census")
        for motif in motifs_of(network.directed):
            stage("windows", "--motif", motif, keys=("seed", "null_model", "windows", "walkers"))
            for name in ("exchange", "stitch", "constrain"):
                stage(name, "--motif", motif)
        stage("correlate")
    return folder
