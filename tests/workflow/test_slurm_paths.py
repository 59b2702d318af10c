"""Relative paths in the jobs of the Slurm profile, which read the Snakefile again."""

import os
from pathlib import Path

import pytest
import yaml
from cluster import FREQUENT_CHECKS, needs_cluster
from commands import execute, launched, table, write_network
from truth import small

import motifwalk as mw

TOP = Path(__file__).parents[2]
pytestmark = [pytest.mark.slurm, needs_cluster]


@pytest.fixture
def snakemake(tmp_path):
    write_network(tmp_path / "my.txt", small("undirected"))

    def call(snakefile, *words):
        profile, snakefile = (
            os.path.relpath(TOP / name, tmp_path) for name in ("slurm", snakefile)
        )
        options = [f"--{name}={value}" for name, value in FREQUENT_CHECKS.items()]
        options += ["--profile", profile, "-s", snakefile, "--latency-wait=5"]
        execute(launched(1, "-m", "snakemake", *options, *words), cwd=tmp_path)

    return call


def test_with_another_working_folder(snakemake, tmp_path):
    config = ["--config", "network=../my.txt", "directed=False"]
    snakemake("Snakefile", "census.tsv", "--directory", "elsewhere", *config)
    assert table(tmp_path / "elsewhere/census.tsv")[0]["motif"] == "triangle"


def test_as_a_module_with_an_output_folder(snakemake, tmp_path):
    """As snakedeploy writes it, with the flags of the catalogue's file."""
    (tmp_path / "config").mkdir()
    config = {"network": "my.txt", "directed": False, "out": "results/my"}
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump(config))
    snakefile = os.path.relpath(TOP / "workflow/Snakefile", tmp_path)
    (tmp_path / "Snakefile").write_text(
        'configfile: "config/config.yaml"\n'
        f"module motifs:\n    snakefile: {snakefile!r}\n"
        "    config: config\nuse rule * from motifs\n"
    )
    usage = yaml.safe_load((TOP / ".snakemake-workflow-catalog.yml").read_text())["usage"]
    snakemake(tmp_path / "Snakefile", "census.tsv", *usage["mandatory-flags"]["flags"].split())
    assert table(tmp_path / "results/my/census.tsv")[0]["motif"] == "triangle"


def test_in_the_workflow_of_the_paper(snakemake, tmp_path):
    network = small("undirected")
    expected = {"nodes": network.node_count, "edges": network.edge_count, **mw.count(network)}
    changes = {"email_file": "my.txt", "networks": {"email": {"expected": expected}}}
    (tmp_path / "small.yaml").write_text(yaml.safe_dump(changes))
    files = ["--configfile", os.path.relpath(TOP / "config/paper.yaml", tmp_path), "small.yaml"]
    snakemake("workflow/paper/Snakefile", "networks/email.txt", "--cores", 2, *files)
    assert mw.read_network(tmp_path / "results/paper/networks/email.txt").edge_count == 10
