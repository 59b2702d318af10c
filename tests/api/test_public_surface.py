"""What version 0.1.0 offered. Add to these lists as the interface grows, and take nothing away."""

import ast
import dataclasses
import inspect
import math
from typing import get_args, get_type_hints

import pytest
import yaml
from folders import TOP, run_stages
from truth import small

import motifwalk as mw
from motifwalk.cli.arguments import parser
from motifwalk.model.settings import config_defaults

RUN = "null='degrees', windows=4, walkers=1, max_steps=None, max_seconds=3600"
SIGNATURES = {
    "assortativity": "network",
    "average": f"function, network, motif, at=None, n=100, seed=None, *, {RUN}",
    "canonical": "density, beta=None, *, mean=None",
    "clustering": "network",
    "count": "network",
    "density": f"network, motif, span=None, tolerance=None, seed=None, *, {RUN}",
    "jackknife": "function, network, groups=10, seed=None",
    "load": "path",
    "metropolis": "network, motif, betas, steps=500_000, seed=None, *, null='degrees'",
    "read_network": (
        "path, directed=None, *, format=None, header=None, separator=None, encoding=None"
    ),
    "sample": f"network, motif, at=None, n=1, seed=None, *, {RUN}",
    "tails": "density, count=None",
    "transitions": "density",
    "Network": "nodes, pairs, directed",
    "Network.from_edges": "edges, directed, *, nodes=()",
    "Network.from_graph": "graph, directed=None",
    "Network.to_igraph": "self",
    "Network.to_networkx": "self",
    "Network.to_scipy": "self",
    "Network.write": "self, path",
    **{f"{kind}.table": "self" for kind in ("Density", "SampleSet", "MotifProfile")},
    **{f"{kind}.plot": "self, axes=None" for kind in ("Density", "SampleSet", "MotifProfile")},
}
EXCEPTIONS = {
    "CanonicalWarning": UserWarning,
    "InputError": ValueError,
    "InputNotice": UserWarning,
    "NotConvergedWarning": UserWarning,
}
RETURNED = {
    "average": "observed counts mean error sd values converged reasons",
    "canonical": """
        beta beta_error mean mean_error sd sd_error counts ln_rho error bimodal converged notes
    """,
    "density": """
        motif counts ln_rho error converged reasons notes observed round_trips steps seconds
    """,
    "jackknife": "value error",
    "metropolis": "motif beta mean mean_error sd counts shares notes",
    "tails": """
        count log10_at_most log10_at_most_error log10_at_least log10_at_least_error converged
    """,
    "transitions": "beta beta_error barrier barrier_error peaks valley converged notes",
}
LOADED = {
    "density/triangle.h5": ("Density", RETURNED["density"]),
    "constrained/triangle.h5": ("SampleSet", "motif at networks converged reasons"),
    "profile.h5": ("MotifProfile", "motifs converged reasons"),
}

READING = [
    "--directed",
    "--undirected",
    "--header",
    "--no-header",
    "--encoding cp1251",
    *(f"--format {each}" for each in ("edges", "matrix")),
    *(f"--separator {each}" for each in ("space", "tab", "comma", "semicolon")),
]
WALKING = [
    *READING,
    "--null degrees",
    "--null mutual",
    "--seed 1 --ranks 2 --windows 2 --walkers 2",
    "--max-steps 1e6 --max-seconds inf --checkpoint-seconds 0.5",
]
WRITING = ["--sample-format edges", "--sample-format graphml"]
COMMANDS = {
    "count net.txt": [*READING, "--json"],
    "density net.txt --motif 7 --out out": [*WALKING, "--tolerance 0.1", "--span 1:5"],
    "sample net.txt --motif 7 -n 3 --out out": [*WALKING, *WRITING, "--at 2"],
    "run net.txt --out out": [*WALKING, *WRITING, "--tolerance 0.1", "--cores 2", "--networks 3"],
    "status out": [],
    "motifs": [],
}
FLAG_DEFAULTS = {
    "null": "degrees",
    "networks": 0,
    "sample_format": "edges",
    "windows": 4,
    "walkers": 1,
    "max_steps": math.inf,
    "max_seconds": 3600,
    "checkpoint_seconds": 300,
}
CONFIG = yaml.safe_load("""{
    network: null, directed: null, format: null, header: null, separator: null, encoding: null,
    out: results, seed: 1, null_model: degrees, tolerance: null, effective_samples: 200,
    networks: 0, sample_format: edges, windows: 4, walkers: 1, max_steps: null, max_seconds: 3600,
    checkpoint_seconds: 300, ranks: 2, launcher: null, partition: null, account: null,
    memory_mb: 1000, minutes: 60, resubmissions: 0
}""")
PAPER_CONFIG = """
    out seed tolerance konect_site physicians_file email_file physicians_results email_results
    regular_results networks hysteresis email_sweep scaling learning blocks published
"""


def test_names():
    assert {name.partition(".")[0] for name in (*SIGNATURES, *EXCEPTIONS)} <= set(mw.__all__)
    assert all(issubclass(getattr(mw, name), base) for name, base in EXCEPTIONS.items())
    assert isinstance(mw.__version__, str)


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_call_that_was_valid_means_the_same(name):
    function = mw
    for part in name.split("."):
        function = getattr(function, part)
    now = inspect.signature(function)
    then = ast.parse(f"lambda {SIGNATURES[name]}: None", mode="eval").body.args
    by_place = [each.arg for each in then.args]
    names = by_place + [each.arg for each in then.kwonlyargs]
    values = [ast.literal_eval(each) for each in then.defaults + then.kw_defaults]
    required = names[: len(names) - len(values)]

    assert now.bind(*by_place).arguments == dict(zip(by_place, by_place, strict=True))
    assert set(now.bind(**dict.fromkeys(names)).arguments) == set(names)
    shortest = now.bind(*required)
    shortest.apply_defaults()
    assert [shortest.arguments[each] for each in names] == required + values


@pytest.mark.parametrize("name", RETURNED)
def test_what_a_function_returns(name):
    kind = get_type_hints(getattr(mw, name))["return"]
    (kind,) = get_args(kind) or (kind,)
    attributes = {field.name for field in dataclasses.fields(kind)} | set(dir(kind))
    assert set(RETURNED[name].split()) <= attributes


def test_a_network_and_what_is_loaded(tmp_path):
    network = small("undirected")
    assert {"nodes", "edges", "pairs", "directed", "node_count", "edge_count"} <= set(dir(network))
    run_stages(tmp_path, network)
    for file, (kind, attributes) in LOADED.items():
        result = mw.load(tmp_path / file)
        assert isinstance(result, getattr(mw, kind))
        assert set(attributes.split()) <= set(dir(result))


@pytest.mark.parametrize("command", COMMANDS)
def test_commands_and_their_flags(command):
    parse = parser().parse_args
    bare = vars(parse(command.split()))
    assert all(bare[name] == value for name, value in FLAG_DEFAULTS.items() if name in bare)
    for flags in COMMANDS[command]:
        assert parse(f"{command} {flags}".split()).handler == bare["handler"]


@pytest.mark.parametrize("flag", ["--version", "--help"])
def test_flags_without_a_command(flag, capsys):
    with pytest.raises(SystemExit, match="0"):
        parser().parse_args([flag])
    assert "motifwalk" in capsys.readouterr().out


def schema_keys(name):
    schema = yaml.safe_load((TOP / f"workflow/schemas/{name}.schema.yaml").read_text())
    return set(schema["properties"])


def test_config_keys():
    assert CONFIG.items() <= config_defaults().items()
    assert set(CONFIG) <= schema_keys("config")
    assert set(PAPER_CONFIG.split()) <= schema_keys("paper")
