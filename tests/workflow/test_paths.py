"""Relative paths and single targets, under Snakemake on this machine."""

import os
import shutil
from pathlib import Path

import pytest
import yaml
from commands import execute, launched, table, write_network
from truth import small

from motifwalk.sampling.runtime.launcher import default_launcher

TOP = Path(__file__).parents[2]
SNAKEFILES = ["Snakefile", "workflow/Snakefile"]


@pytest.fixture
def snakemake(tmp_path):
    write_network(tmp_path / "my.txt", small("undirected"))

    def call(*words, snakefile="Snakefile", **options):
        relative = os.path.relpath(TOP / snakefile, tmp_path)
        command = launched(1, "-m", "snakemake", "-s", relative, "--cores", 2, *words)
        done = execute(command, cwd=tmp_path, **options)
        return done.stdout + done.stderr

    return call


MY = ["--config", "network=my.txt", "directed=False", "out=results/my"]


def test_the_first_target_can_be_asked_for_alone(snakemake, tmp_path):
    snakemake("census.tsv", *MY)
    assert table(tmp_path / "results/my/census.tsv")[0]["motif"] == "triangle"


@pytest.mark.slow
@pytest.mark.mpi
def test_each_target_can_be_asked_for_alone_with_a_relative_launcher(snakemake, tmp_path):
    (launcher := tmp_path / "my launcher").write_text(f'#!/bin/sh\n{default_launcher()} "$@"\n')
    launcher.chmod(0o755)
    (tmp_path / "launcher.yaml").write_text(yaml.safe_dump({"launcher": "'./my launcher'"}))
    out, config = tmp_path / "results/my", ["--configfile", "launcher.yaml", *MY]
    for target in ("density/triangle.tsv", "constrained/triangle.tsv", "report.html"):
        snakemake(target, *config)
        assert (out / target).stat().st_size
        assert not (out / "summary.txt").exists()
    assert "triangle" in (summary := snakemake("profile.tsv", *config))
    assert (out / "summary.txt").read_text() in summary
    # That summary is of another tolerance now.
    printed = snakemake("density/triangle.tsv", *config, "tolerance=0.1")
    assert (out / "summary.txt").read_text() not in printed


@pytest.mark.parametrize("snakefile", SNAKEFILES)
def test_both_snakefiles_plan_the_whole_analysis(snakefile, snakemake):
    planned = snakemake("--dry-run", *MY, snakefile=snakefile)
    assert "rule correlation:" in planned
    assert "rule report:" in planned


@pytest.mark.slow
@pytest.mark.parametrize("snakefile", SNAKEFILES)
def test_both_snakefiles_are_modules_and_one_workflow_may_use_two(snakefile, snakemake, tmp_path):
    shutil.copy(tmp_path / "my.txt", tmp_path / "other.txt")
    relative = os.path.relpath(TOP / snakefile, tmp_path)
    (tmp_path / "Snakefile").write_text(
        "".join(
            f"module {name}:\n    snakefile: {relative!r}\n    prefix: {name!r}\n"
            f"    config: {{'network': '{name}.txt', 'directed': False, 'out': '.'}}\n"
            f"use rule * from {name} as {name}_*\n"
            for name in ("my", "other")
        )
    )
    own = tmp_path / "Snakefile"
    assert "other/report.html" in snakemake("--dry-run", snakefile=own)
    snakemake("my/census.tsv", "other/census.tsv", snakefile=own)
    assert table(tmp_path / "my/census.tsv") == table(tmp_path / "other/census.tsv")


def test_a_path_may_start_at_the_home_folder(snakemake, tmp_path):
    (home := tmp_path / "home").mkdir()
    (tmp_path / "my.txt").rename(home / "my.txt")
    config = ["--config", "network=~/my.txt", "directed=False", "out=~/results"]
    snakemake("census.tsv", *config, env={"HOME": str(home)})
    assert (home / "results/census.tsv").exists()


def test_a_missing_network_is_named_before_anything_is_made(snakemake, tmp_path):
    printed = snakemake(*MY, "network=mine.txt", status=1)
    assert f"network: there is no file {tmp_path / 'mine.txt'}" in printed
    assert not (tmp_path / "results").exists()


def test_one_target_of_the_paper_can_be_asked_for_alone(snakemake, tmp_path):
    words = ["networks/regular-3-16.txt", "--configfile", TOP / "config/paper.yaml"]
    snakemake(*words, snakefile="workflow/paper/Snakefile")
    assert (tmp_path / "results/paper/networks/regular-3-16.txt").stat().st_size
