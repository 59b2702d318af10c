"""The places that state a lowest version agree. `make test-lowest` shows that they work."""

import os
import re
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest
import yaml
from packaging.version import Version

TOP = Path(__file__).parents[1]
PROJECT = tomllib.loads((TOP / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def bounds(requirements):
    pairs = [requirement.replace(" ", "").split(">=") for requirement in requirements]
    return {name: Version(lowest) for name, lowest in pairs}


def test_the_conda_file_has_the_same_bounds():
    *from_conda, from_pip = yaml.safe_load((TOP / "envs/motifwalk.yaml").read_text())[
        "dependencies"
    ]
    from_conda = [name.replace("matplotlib-base", "matplotlib") for name in from_conda]
    from_conda.remove("pip")
    expected = [f"python{PROJECT['requires-python']}", *PROJECT["dependencies"], *EXTRAS["slurm"]]
    assert bounds([*from_conda, *from_pip["pip"]]) == bounds(expected)


@pytest.mark.parametrize("snakefile", ["workflow/Snakefile", "workflow/paper/Snakefile"])
def test_the_workflows_ask_for_the_same_snakemake(snakefile):
    asked = re.search(r'min_version\("(.*)"\)', (TOP / snakefile).read_text())[1]
    assert Version(asked) == bounds(PROJECT["dependencies"])["snakemake"]


@pytest.mark.skipif("MOTIFWALK_LOWEST_VERSIONS" not in os.environ, reason="for make test-lowest")
def test_each_bound_can_be_installed_with_the_others():
    """A resolver silently takes a higher version where two bounds conflict."""
    expected = bounds([*PROJECT["dependencies"], *EXTRAS["mpich"], *EXTRAS["slurm"]])
    assert {name: Version(version(name)) for name in expected} == expected
