"""`profile`, and `sample` without a motif."""

import sys
from types import ModuleType

import networkx as nx
import pytest
from commands import motifwalk, numbers, table, write_network
from truth import degrees, small

import motifwalk as mw
from motifwalk.api import calls
from motifwalk.cli.main import main


@pytest.fixture
def network(tmp_path):
    return str(write_network(tmp_path / "net.txt", small("directed")))


def test_the_command_the_function_and_the_file_agree(network, tmp_path, capsys):
    words = ["profile", network, "--directed", "--samples", "300", "--seed", "1"]
    assert main([*words, "--out", str(tmp_path / "out")]) == 0
    assert "300 samples" in capsys.readouterr().out
    found = mw.profile(mw.read_network(network, True), samples=300, seed=1).table()
    loaded, rows = mw.load(tmp_path / "out/profile.h5").table(), table(tmp_path / "out/profile.tsv")
    assert list(found)[:6] == ["motif", "observed", "null_mean", "null_sd", "z", "log10_p"]
    assert loaded["null_mean"].tolist() == found["null_mean"].tolist()
    assert [float(row["null_sd"]) for row in rows] == pytest.approx(found["null_sd"])
    assert {row["p_is_bound"] for row in rows} <= {"0", "1"}


def test_a_spent_budget_is_status_3_and_the_same_command_goes_on(network, tmp_path, capsys):
    words = ["profile", network, "--directed", "--out", str(tmp_path / "out")]
    assert main([*words, "--max-steps", "1e4"]) == 3
    assert "NOT CONVERGED" in capsys.readouterr().out
    assert {(row["z"], row["converged"]) for row in table(tmp_path / "out/profile.tsv")} == {
        ("nan", "0")
    }
    assert main(words) == 0


def test_plain_networks(network, tmp_path):
    assert main(["sample", network, "--directed", "-n", "5", "--out", str(tmp_path / "out")]) == 0
    written = [mw.read_network(path) for path in sorted(tmp_path.glob("out/networks/*"))]
    loaded = mw.load(tmp_path / "out/samples.h5")
    assert (loaded.networks, loaded.motif) == (written, None)
    assert [degrees(each) for each in written] == [degrees(mw.read_network(network, True))] * 5
    counted = [
        {m: int(n) for m, n in row.items()} for row in table(tmp_path / "out/observables.tsv")
    ]
    assert counted == [mw.count(each) for each in written]
    assert "<img" in loaded._repr_html_()


@pytest.mark.parametrize(
    ("words", "message"),
    [("sample -n 2 --at 1", "needs --motif"), ("profile --samples 1", "--samples must be")],
)
def test_bad_input_writes_nothing(words, message, network, tmp_path, capsys):
    assert main([*words.split(), network, "--directed", "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_samples_keep_the_nodes_attributes():
    graph = nx.karate_club_graph()
    with pytest.warns(mw.InputNotice, match="weight"):
        (drawn,) = mw.sample(graph, seed=1)
    assert dict(drawn.to_networkx().nodes(data=True)) == dict(graph.nodes(data=True))


@pytest.mark.mpi
def test_ranks_change_no_number(network, tmp_path):
    words = ["sample", network, "--directed", "-n", "9", "--seed", "1", "--out"]
    assert main([*words, str(tmp_path / "one")]) == 0
    motifwalk(*words, tmp_path / "three", "--ranks", 3)
    assert numbers(tmp_path / "one") == numbers(tmp_path / "three")


@pytest.mark.mpi
def test_cores_change_no_number_in_python():
    one, two = (mw.profile(small("directed"), seed=1, cores=cores).table() for cores in (1, 2))
    assert repr(one) == repr(two)


@pytest.mark.mpi
@pytest.mark.slow
def test_densities_samples_and_errors_come_back_from_other_cores():
    # A label that does not pickle stays in this process.
    network = nx.relabel_nodes(small("undirected").to_networkx(), {0: lambda: 0})
    one, two = (mw.density(network, "triangle", seed=1, cores=cores) for cores in (1, 2))
    assert one.ln_rho.tolist() == two.ln_rho.tolist()
    one, two = (mw.sample(network, "triangle", n=3, seed=1, cores=cores) for cores in (1, 2))
    assert one == two
    with pytest.raises(mw.InputError, match="99"):
        mw.sample(network, "triangle", at=99, seed=1, cores=2)


def test_a_notebook_sees_progress(monkeypatch, capsys):
    mw.profile(small("directed"), seed=1)
    assert not capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "ipykernel", ModuleType("ipykernel"))
    monkeypatch.setattr(calls, "SECONDS_BEFORE_PROGRESS", 0)
    monkeypatch.setattr(calls, "SECONDS_BETWEEN_PROGRESS", 0)
    mw.profile(small("directed"), seed=1)
    assert "profile: plain sampling" in capsys.readouterr().err
