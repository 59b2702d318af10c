"""The flags, the signatures, the schema and the manual give the defaults of `model.settings`."""

import inspect
import math
import re

import pytest
import yaml
from folders import TOP

import motifwalk as mw
from motifwalk.cli.arguments import parser
from motifwalk.model.settings import Settings, config_defaults, for_weights, precision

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


@pytest.mark.parametrize(
    ("given", "fields"),
    [
        ((None, None), (0.25, 0.01, True)),
        ((0.1, None), (0.1, 0, False)),
        ((None, 0.05), (0.25, 0.05, False)),
        ((0.1, 0.05), (0.1, 0.05, False)),
    ],
)
def test_what_the_tolerances_mean(given, fields):
    full = Settings("triangle", **precision(*given))
    assert (full.tolerance, full.relative_tolerance, full.absolute_if_affordable) == fields
    short = for_weights(full, 3)
    assert (short.relative_tolerance, short.absolute_if_affordable) == fields[1:]


@pytest.mark.parametrize("value", [0, 1, 5, -0.1, math.nan, True, "0.01"])
def test_a_relative_tolerance_is_a_fraction(value):
    with pytest.raises(mw.InputError, match="relative_tolerance must be above 0 and below 1"):
        mw.density(mw.Network.from_edges([(0, 1)], False), "triangle", relative_tolerance=value)


def test_the_schema_has_the_same_keys_and_no_default():
    keys = yaml.safe_load((TOP / "workflow/schemas/config.schema.yaml").read_text())["properties"]
    assert set(keys) == set(config_defaults())
    assert not any("default" in each for each in keys.values())


def test_the_manual_of_the_config():
    manual = {key: yaml.safe_load(text) for key, text in documented("config/README.md").items()}
    assert manual == config_defaults()
