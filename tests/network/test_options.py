"""The options are declared once, and the workflow's schema agrees."""

from dataclasses import fields
from inspect import signature
from pathlib import Path

import yaml

import motifwalk as mw
from motifwalk.network.options import DECLARATIONS, Options

SCHEMA = Path(__file__).parents[2] / "workflow/schemas/config.schema.yaml"


def test_every_interface_has_the_declared_options():
    keys = yaml.safe_load(SCHEMA.read_text())["properties"]
    assert {name: keys[name] for name in DECLARATIONS} == {
        name: option.schema for name, option in DECLARATIONS.items()
    }
    assert [field.name for field in fields(Options)] == list(DECLARATIONS)
    assert list(signature(mw.read_network).parameters) == ["path", *DECLARATIONS]
