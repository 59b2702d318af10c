"""The commands, as users run them."""

import json

import h5py
import networkx as nx
import pytest
from commands import execute, launched, motifwalk, table, write_network
from truth import degrees, recount, small

import motifwalk as mw
from motifwalk.network.synthetic import synthetic_network


@pytest.fixture
def synthetic(tmp_path):
    return write_network(tmp_path / "synthetic.txt", synthetic_network())


def test_count(synthetic):
    printed = json.loads(motifwalk("count", synthetic, "--directed", "--json").stdout)
    network = synthetic_network()
    assert printed == {
        "nodes": network.node_count,
        "edges": 150,
        "directed": True,
        "bipartite": False,
        "counts": recount(network.edges, True),
    }


@pytest.mark.parametrize("words", [["--help"], ["count", "synthetic.txt", "--directed"]])
def test_light_commands_load_nothing_heavy(words, synthetic):
    imports = execute(
        launched(1, "-X", "importtime", "-m", "motifwalk", *words), cwd=synthetic.parent
    ).stderr
    assert not [
        name
        for name in ("numba", "mpi4py", "h5py", "snakemake", "networkx", "scipy", "matplotlib")
        if name in imports
    ]


@pytest.mark.mpi
def test_one_seed_gives_the_same_numbers_on_any_ranks(synthetic, tmp_path):
    results = []
    for ranks in (1, 2, 4):
        out = tmp_path / str(ranks)
        common = [synthetic, "--directed", "--motif", "120D", "--seed", 7, "--out", out]
        motifwalk("density", *common, "--ranks", ranks)
        motifwalk("sample", *common, "-n", 3, ranks=ranks)
        with h5py.File(out / "density.h5") as file:
            exact_numbers = (
                file["density/ln_rho"][()].tobytes(),
                file["density/error"][()].tobytes(),
            )
        results.append([exact_numbers, *(path.read_text() for path in sorted(out.rglob("*.t??")))])
    assert len(results[0]) == 6
    assert results[0] == results[1] == results[2]


def test_density_writes_what_python_returns_and_how_it_was_made(synthetic, tmp_path):
    motifwalk(
        "density",
        synthetic,
        "--directed",
        "--motif",
        7,
        "--span",
        "20:50",
        "--seed",
        3,
        "--out",
        tmp_path,
    )
    rows, density = (
        table(tmp_path / "density.tsv"),
        mw.density(synthetic_network(), 7, (20, 50), seed=3),
    )
    assert list(rows[0]) == ["count", "ln_rho", "error"]
    assert [int(row["count"]) for row in rows] == list(range(20, 51))
    assert [float(row["ln_rho"]) for row in rows] == pytest.approx(density.ln_rho)
    with h5py.File(tmp_path / "density.h5") as file:
        assert set(file.attrs) == {"format_version", "motifwalk_version", "input_sha256", "seed"}
        assert (file.attrs["seed"], file["settings"].attrs["motif"]) == (3, "030T")


def test_sample_writes_networks_and_their_observables(tmp_path):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"<é{node}>")
    path = write_network(tmp_path / "karate.txt", graph)
    for n in (6, 4):
        motifwalk(
            "sample",
            path,
            "--undirected",
            "--motif",
            "triangle",
            "--at",
            50,
            "-n",
            n,
            "--seed",
            1,
            "--out",
            tmp_path,
        )
    files, rows = sorted((tmp_path / "networks").iterdir()), table(tmp_path / "observables.tsv")
    assert len(files) == 4
    for file, row in zip(files, rows, strict=True):
        network = mw.read_network(file)
        sample = nx.Graph(network.edges)
        assert degrees(network) == dict(graph.degree)
        assert int(row["triangle"]) == recount(network.edges, False)["triangle"] == 50
        assert float(row["clustering"]) == pytest.approx(nx.transitivity(sample))
        assert float(row["assortativity"]) == pytest.approx(
            nx.degree_assortativity_coefficient(sample)
        )


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_unconverged_run_says_so_everywhere(synthetic, tmp_path, ranks):
    words = [
        synthetic,
        "--directed",
        "--motif",
        "210",
        "--tolerance",
        1e-4,
        "--max-steps",
        2e7,
        "--seed",
        1,
    ]
    assert (
        "NOT CONVERGED"
        in motifwalk("density", *words, "--out", tmp_path, ranks=ranks, status=3).stdout
    )
    assert {row["converged"] for row in table(tmp_path / "density.tsv")} == {"0"}
    with h5py.File(tmp_path / "density.h5") as file:
        assert not file["density"].attrs["converged"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("density broken.txt --directed --motif 7", "broken.txt, line 2"),
        ("density broken.txt --directed --motif 7 --ranks 2", "broken.txt, line 2"),
        ("run broken.txt --directed", "broken.txt, line 2"),
        ("density missing.txt --directed --motif 7", "missing.txt: No such file"),
        ("density cubic.txt --motif triangle", "--directed or --undirected"),
        ("density cubic.txt --undirected --motif 7", "use 'triangle'"),
        ("density cubic.txt --undirected --motif triangle --span 3", "LO:HI"),
        ("sample cubic.txt --undirected --motif triangle -n 0", "-n must be"),
        (
            "sample cubic.txt --undirected --motif triangle -n 1 --at 6 --ranks 2 --seed 1",
            "count of 6 was found",
        ),
        ("run cubic.txt --undirected --cores 0", "--cores must be"),
    ],
)
def test_bad_input_is_one_line_and_no_output(words, message, tmp_path):
    (tmp_path / "broken.txt").write_text("a b\nc\n")
    write_network(tmp_path / "cubic.txt", small("cubic-8"))
    done = motifwalk(*words.split(), "--out", "out", status=2, cwd=tmp_path)
    assert [
        message in line for line in done.stderr.splitlines() if line.startswith("motifwalk: error")
    ] == [True]
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()
