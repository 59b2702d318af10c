"""The commands of three pages, taken from their text and typed into a fresh clone.

Each command must be of a kind that is known here, which says what it needs and what it must leave.
`make test-docs` runs the small ones, and `make test-docs FLAGS="-m documented"` all.
"""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml
from cluster import FREQUENT_CHECKS, logs_when_done, needs_cluster, typed_into
from commands import execute, table, write_network
from markdown_code import code_in
from truth import data_file, recount, small

import motifwalk as mw

TOP = Path(__file__).parents[2]
PAGES = ["README.md", "docs/cluster.md", "config/README.md"]
# Inline code that names a command, and is not there to be typed.
NAMES = re.compile(r"motifwalk [a-z]+|make paper|srun --pty")
LONG = pytest.mark.long
DENSITY = "motifwalk density my.txt --undirected --motif triangle --ranks 2 --out installed"


@dataclass
class Clone:
    folder: Path
    page: str

    def environment(self, installed=True):
        """A user's: with this Python's environment active, or with nothing installed yet."""
        tools, path = Path(sys.executable).parent, os.environ["PATH"].split(os.pathsep)
        values = {"HOME": str(self.folder.parent), "MPLBACKEND": "agg"}
        if installed:
            return values | {"PATH": os.pathsep.join([str(tools), *path])}
        path = [str(Path(sys.base_prefix, "bin")), *(part for part in path if Path(part) != tools)]
        cache = os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache"))
        values |= {"XDG_CACHE_HOME": cache, "PYTHONPATH": "", "MAKEFLAGS": ""}
        return values | {"PATH": os.pathsep.join(path)}

    def type(self, text, installed=True, **variables):
        environment = self.environment(installed) | variables
        # Each `&&` is a step of its own, or the shell would go on after a failure.
        script = "".join(f"{line} || exit\n" for line in text.splitlines())
        return execute(["bash", "-c", script], cwd=self.folder, env=environment).stdout

    def add_network(self, text, real=False):
        """Write the my.txt that the text speaks of, and give its census by independent means."""
        directed = bool(re.search(r'--directed|directed"?[=:] ?[Tt]rue', text))
        path = self.folder / "my.txt"
        if real:
            name = "ecoli_transcription" if directed else "dolphins"
            shutil.copy(data_file(f"networks/panel/{name}.txt"), path)
        else:
            write_network(path, small("directed" if directed else "undirected"))
        return recount(mw.read_network(path, directed).edges, directed)

    def check_report(self, out, census):
        profile = table(self.folder / out / "profile.tsv")
        assert {row["motif"]: int(row["observed"]) for row in profile} == census
        assert {row["converged"] for row in profile} == {"1"}
        assert "</html>" in (self.folder / out / "report.html").read_text()

    def check_command(self, text, census):
        """What a subcommand of motifwalk must leave in the folder after its --out."""
        words = shlex.split(text)
        out = self.folder / words[words.index("--out") + 1]
        if "run" in words:
            self.check_report(out, census)
        elif "density" in words:
            assert set(table(out / "density.tsv")[0]) == {"count", "ln_rho", "error"}  # converged
        else:
            assert len(list(out.glob("networks/*"))) == int(words[words.index("-n") + 1])


@dataclass
class Kind:
    pattern: str
    run: Callable[[Clone, str], None]
    marks: tuple


KINDS = []


def kind(pattern, *marks):
    """A pattern takes a whole block of code, or else one line of it."""

    def register(run):
        KINDS.append(Kind(pattern, run, marks))
        return run

    return register


def demo_census():
    from motifwalk.network.synthetic import synthetic_network

    return recount(synthetic_network().edges, True)


@kind(r"make run( NETWORK=my\.txt .*)?", LONG)
def make_run(clone, text):
    census = clone.add_network(text) if "NETWORK" in text else demo_census()
    clone.type(text, installed=False)
    clone.check_report("results/network" if "NETWORK" in text else "results/synthetic", census)


@kind(r"make test", LONG)
def make_test(clone, text):
    """The suite itself is running already, so one file of it will do."""
    one_file = "tests/test_requirements.py"
    assert " passed" in clone.type(text, installed=False, PYTEST_ADDOPTS=one_file)


@kind(r"pip install '\.\[mpich\]'", LONG)
def install(clone, text):
    census = clone.add_network(DENSITY)
    clone.type(f"python3 -m venv ~/own && . ~/own/bin/activate\n{text}\n{DENSITY}", installed=False)
    clone.check_command(DENSITY, census)


@kind(r"module load openmpi\n(python3 -m venv .*\n)pip install .*", LONG)
def install_with_the_sites_mpi(clone, text):
    """Debian's Open MPI is the site's. It needs no `module`, so that does nothing here."""
    if not shutil.which("mpiexec.openmpi"):
        pytest.skip("needs Debian's Open MPI")
    census = clone.add_network(DENSITY)
    as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    clone.type(f"module() {{ :; }}\n{text}\n{DENSITY}", installed=False, **as_root)
    clone.check_command(DENSITY, census)


@kind(r"conda env create .*", LONG)
def install_with_conda(clone, text):
    if not shutil.which("conda"):
        pytest.skip("needs conda")
    census, run = clone.add_network(DENSITY), "motifwalk run my.txt --undirected --out installed"
    variables = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    variables["CONDA_ENVS_PATH"] = str(clone.folder.parent / "envs")
    clone.type(f'eval "$(conda shell.bash hook)"\n{text}\n{run}', installed=False, **variables)
    clone.check_command(run, census)


@kind(r"motifwalk count .*")
def count(clone, text):
    census = clone.add_network(text)
    printed = clone.type(text)
    for motif, number in census.items():
        assert re.search(rf"\b{motif}\b.*\b{number}\b", printed), printed


@kind(r"motifwalk (density|sample) .*")
@kind(r"motifwalk run .*", LONG)
@kind(r"srun .* motifwalk density .*", needs_cluster)
def subcommand(clone, text):
    census = clone.add_network(text)
    clone.type(text)
    clone.check_command(text, census)


@kind(r"motifwalk profile .*")
def plain_profile(clone, text):
    census = clone.add_network(text)
    clone.type(text)
    rows = table(clone.folder / text.split()[-1] / "profile.tsv")
    assert {row["motif"]: int(row["observed"]) for row in rows} == census


@kind(r"motifwalk status \S+")
def status(clone, text):
    clone.add_network("")
    clone.type(f"motifwalk density my.txt --undirected --motif triangle --out {text.split()[-1]}")
    assert clone.type(text).startswith("triangle: converged")


@kind(r"(?s)import motifwalk as mw\n.*")
def python(clone, text):
    clone.add_network(text)
    execute([sys.executable, "-c", text], cwd=clone.folder, env=clone.environment())


@kind(r"snakemake --cores 2 --configfile config/config\.yaml", LONG)
def demo(clone, text):
    clone.type(text)
    clone.check_report("results/synthetic", demo_census())


@kind(r"snakemake (\S+ )?--cores 2 --config network=my\.txt .*")
def workflow(clone, text):
    census, target = clone.add_network(text), text.split()[1]
    out = re.search(r"out=(\S+)", text)[1]
    clone.type(text)
    if target == "--cores":
        clone.check_report(out, census)
    else:
        assert table(clone.folder / out / target)
        assert not (clone.folder / out / "report.html").exists()


@kind(r"(?s)module motifs:\n.*")
def module(clone, text):
    own = Clone(clone.folder.parent / "own", clone.page)
    (own.folder / "path/to").mkdir(parents=True)
    clone.folder.rename(own.folder / "path/to/motifwalk")
    (own.folder / "Snakefile").write_text(text + "\n")
    census = own.add_network(text)
    own.type("snakemake --cores 2")
    own.check_report(re.search(r'prefix: "(.*)"', text)[1], census)


CONFIG = r"(?s)network: my\.txt\n.*"


@kind(CONFIG)
def config_file(clone, text):
    clone.add_network(text)
    (clone.folder / "my-config.yaml").write_text(text)
    assert "rule report" in clone.type("snakemake --dry-run --configfile my-config.yaml 2>&1")


def through_the_profile(clone, text, config):
    census = clone.add_network(config, real=True)
    (clone.folder / "my-config.yaml").write_text(config)
    (profile := clone.folder / "profiles/default/config.yaml").parent.mkdir(parents=True)
    profile.write_text(yaml.safe_dump(FREQUENT_CHECKS))
    clone.type(text)
    clone.check_report(yaml.safe_load(config)["out"], census)


def documented_config(page):
    (config,) = [text for text, _ in commands_of(page) if re.fullmatch(CONFIG, text)]
    return config


@kind(r"snakemake --profile slurm .*", needs_cluster)
def profile(clone, text):
    through_the_profile(clone, text, documented_config(clone.page))


@kind(r"slurm/submit run .*", needs_cluster)
@kind(r"slurm/submit density .*", needs_cluster, LONG)
def submit(clone, text):
    census = clone.add_network(text, real=True)
    clone.type(text)
    (log,) = logs_when_done(clone.folder)
    assert "NOT CONVERGED" not in log
    assert not re.search(r"^(motifwalk|srun|slurmstepd)[^:]*: error", log, re.MULTILINE), log
    clone.check_command(text, census)


@kind(r"srun .*--pty bash\nmotifwalk .*", needs_cluster)
def interactive(clone, text):
    shell, line = text.splitlines()
    census = clone.add_network(text)
    typed_into(shell, [line], clone.folder, clone.environment())
    clone.check_command(line, census)


@kind(r"srun --mpi=list", needs_cluster)
def mpi_types(clone, text):
    assert "pmi2" in clone.type(f"{text} 2>&1")


def kind_of(text):
    return next((each for each in KINDS if re.fullmatch(each.pattern, text)), None)


def is_command(span):
    """Whether inline code is a program with arguments. A block of code is always taken."""
    program, _, arguments = span.partition(" ")
    programs = {"conda", "make", "module", "motifwalk", "pip", "sbatch", "snakemake", "srun"}
    is_program = program in programs or shutil.which(program) or (TOP / program).is_file()
    return bool(arguments and is_program) and not NAMES.fullmatch(span)


def commands_in(markdown):
    """Each command with its kind, which is None if it is unknown."""
    blocks, spans = code_in(markdown)
    texts = []
    for block in blocks:
        bare = re.sub(r" +# .*", "", block)
        texts += [bare] if kind_of(bare) else filter(None, bare.splitlines())
    return [(text, kind_of(text)) for text in [*texts, *filter(is_command, spans)]]


def commands_of(page):
    return commands_in((TOP / page).read_text())


@pytest.fixture
def fresh_clone(tmp_path):
    """Of the last commit, with any changes to tracked files since."""
    execute(["git", "clone", "--quiet", TOP, folder := tmp_path / "motifwalk"])
    changes = execute(["git", "diff", "--binary", "HEAD"], cwd=TOP).stdout
    if changes:
        execute(["git", "apply"], input=changes, cwd=folder)
    return folder


@pytest.mark.parametrize("page", PAGES)
def test_every_command_is_of_a_known_kind(page):
    commands = commands_of(page)
    assert len(commands) >= 4
    assert [text for text, found in commands if found is None] == []


def test_a_new_command_is_not_passed_over():
    page = "Try `make tea now`, or:\n\n    make test\n    frobnicate\n\n```sh\nrm -r results\n```\n"
    unknown = [text for text, found in commands_in(page) if found is None]
    assert unknown == ["frobnicate", "rm -r results", "make tea now"]


@pytest.mark.documented
@pytest.mark.parametrize(
    ("page", "text"),
    [
        pytest.param(page, text, marks=found.marks if found else (), id=" ".join(text.split())[:70])
        for page in PAGES
        for text, found in commands_of(page)
    ],
)
def test_a_command_works_as_typed(page, text, fresh_clone):
    found = kind_of(text)
    assert found, f"{page} has a command of no known kind"
    found.run(Clone(fresh_clone, page), text)


@pytest.mark.documented
@pytest.mark.long
@needs_cluster
def test_the_profile_with_a_directed_network(fresh_clone):
    page = "docs/cluster.md"
    (text,) = [text for text, found in commands_of(page) if found and found.run is profile]
    config = documented_config(page).replace("directed: false", "directed: true")
    assert "directed: true" in config
    through_the_profile(Clone(fresh_clone, page), text, config)
