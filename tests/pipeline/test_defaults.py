"""The flags, the signatures, the schema and the manual give the defaults of `model.settings`."""

import inspect
import math
import re

import pytest
import yaml
from folders import TOP

import motifwalk as mw
from motifwalk.cli.arguments import parser
from motifwalk.model.settings import config_defaults

COMMANDS = ["density x --motif 7 --out y", "sample x --motif 7 -n 1 --out y", "run x --out y"]


def documented(page):
    """The default that the page's tables give for each option, as text."""
    rows = re.findall(r"^\| (`[^|]+`) \|([^|]*)\|[^|]+\|$", (TOP / page).read_text(), re.MULTILINE)
    return {
        name: default.strip(" `")
        for names, default in rows
        for name in re.findall(r"`([^`]+)`", names)
    }


def flag_defaults(command):
    """Those of the flags that have a value unless they are given."""
    parsed = vars(parser().parse_args(command.split()))
    given = ("handler", "network", "motif", "n", "out")
    return {
        name: value for name, value in parsed.items() if name not in given and value is not None
    }


def shared_defaults():
    defaults = config_defaults()
    return defaults | {"null": defaults["null_model"]}


@pytest.mark.parametrize("command", COMMANDS)
def test_flags(command):
    defaults, manual = shared_defaults(), documented("docs/usage.md")
    flags = flag_defaults(command)
    assert "windows" in flags
    for name, value in flags.items():
        assert (None if value == math.inf else value) == defaults[name]
        assert type(value)(manual[f"--{name.replace('_', '-')}"]) == value


@pytest.mark.parametrize("function", ["density", "sample", "average", "metropolis"])
def test_signatures(function):
    defaults, parameters = shared_defaults(), inspect.signature(getattr(mw, function)).parameters
    # Only the workflow has a fixed seed.
    names = (parameters.keys() & defaults.keys()) - {"network", "seed"}
    assert "null" in names
    assert {name: parameters[name].default for name in names} == {n: defaults[n] for n in names}


def test_the_schema_has_the_same_keys_and_no_other_default():
    schema = yaml.safe_load((TOP / "workflow/schemas/config.schema.yaml").read_text())
    defaults = config_defaults()
    stated = {
        key: each.get("default", defaults.get(key)) for key, each in schema["properties"].items()
    }
    assert stated == defaults


def test_the_manual_of_the_config():
    manual = {key: yaml.safe_load(text) for key, text in documented("config/README.md").items()}
    assert manual == config_defaults()
