"""A result folder made by the workflow's own stages, in this process, which is much quicker."""

import json
from contextlib import chdir
from pathlib import Path

from motifwalk.cli.main import main
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.settings import config_defaults

TOP = Path(__file__).parents[2]


def run_stages(folder, network, file_name="net.txt", **changes):
    config = config_defaults() | changes
    (folder / file_name).write_text("".join(f"{u} {v}\n" for u, v in network.edges))
    config |= {"network": file_name, "directed": network.directed}

    def stage(name, *words, keys=config):
        options = json.dumps({key: config[key] for key in keys})
        assert main(["stage", name, "network.h5", *words, "--options", options]) == 0

    with chdir(folder):
        stage("census")
        stage("plain")
        for motif in config.get("motifs") or motifs_of(network.directed):
            stage("windows", "--motif", motif, keys=("seed", "null_model", "windows", "walkers"))
            for name in ("exchange", "stitch", "constrain"):
                stage(name, "--motif", motif)
        stage("correlate")
    return folder


def write_report(folder, **options):
    with chdir(folder):
        assert main(["stage", "report", "network.h5", "--options", json.dumps(options)]) == 0
