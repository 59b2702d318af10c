"""Four nodes, held counts, sides, groups and clustering, as a user asks for them."""

import json
import re
import sys
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from commands import execute, launched, motifwalk, numbers, table, write_network
from truth import GROUPS, all_graphs, counts_of, four_node_sets, key, small

import motifwalk as mw
from motifwalk.cli.main import main
from motifwalk.model.motifs.names import TRIADS, motifs_of
from motifwalk.pipeline.choices import target_of
from motifwalk.sampling.density import search

SQUARE = "4:13260"


def words(folder, name, command, *rest):
    network = small(name)
    flags = ["--directed" if network.directed else "--undirected"]
    flags += ["--bipartite"] * network.bipartite
    if name in GROUPS:
        (folder / "gro'ups {0}").write_text("".join(map("{},{}\n".format, range(9), GROUPS[name])))
        flags += ["--groups", folder / "gro'ups {0}"]
    out = [] if command == "count" else ["--seed", 1, "--out", folder / "out"]
    return [*map(str, (command, write_network(folder / "net.txt", network), *flags, *out, *rest))]


def printed_table(capsys):
    return [line.split("\t") for line in capsys.readouterr().out.splitlines()]


def test_count(tmp_path, capsys):
    sets = four_node_sets(small("undirected").edges, False)
    assert main(words(tmp_path, "undirected", "count", "--size", 4, "--json")) == 0
    assert Counter(json.loads(capsys.readouterr().out)["counts"]) == Counter(sets.values())

    assert main(words(tmp_path, "undirected", "count", "--size", 4, "--per-node")) == 0
    (_, *motifs), *rows = printed_table(capsys)
    found = {
        (m, int(node)): int(n) for node, *row in rows for m, n in zip(motifs, row, strict=True)
    }
    assert Counter(found) == Counter((m, node) for nodes, m in sets.items() for node in nodes)

    assert main(words(tmp_path, "undirected", "count", "--instances", "paw")) == 0
    heading, *rows = printed_table(capsys)
    assert heading == list("abcd")
    paws = [nodes for nodes, motif in sets.items() if motif == "4:4958"]
    assert sorted(tuple(sorted(map(int, row))) for row in rows) == paws


def test_instances_and_counts_have_the_users_labels():
    graph = nx.DiGraph([("y", "z"), ("x", "y"), ("x", "z"), ("z", 7)])
    assert list(mw.instances(graph, "ffl")) == [("x", "y", "z")]
    assert mw.count_per_node(graph)["030T"].tolist() == [1, 1, 1, 0]
    both = mw.Network.from_edges([(1, 1), (1, 2), (2, 1), (2, 2)], False, bipartite=True)
    ((*nodes,),) = mw.instances(both, "square")
    assert sorted(nodes) == [(0, 1), (0, 2), (1, 1), (1, 2)]
    with pytest.raises(mw.InputError, match="unknown motif"):
        mw.instances(graph, "fll")  # before anything is read


def test_a_reader_may_stop_early(tmp_path):
    path = write_network(tmp_path / "hub.txt", nx.star_graph(3000))
    script = '"$0" -m motifwalk count "$1" --undirected --instances star | head -n 3'
    done = execute(["bash", "-o", "pipefail", "-c", script, sys.executable, path])
    assert len(done.stdout.splitlines()) == 3


def test_every_4_node_motif_has_its_own_drawing(capsys):
    assert main(["motifs", "--size", "4"]) == 0
    blocks = [block.splitlines() for block in capsys.readouterr().out.split("\n\n")[1:]]
    cards = [[line[at : at + 19] for line in block] for block in blocks for at in range(0, 76, 19)]
    drawings = {tuple(line.rstrip() for line in card[-5:]) for card in cards if card[0]}
    assert len(drawings) == 199 + 6


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("undirected", "density", "name a motif"),
        ("undirected", "count --size 5", "3 or 4"),
        ("undirected", "count --size 3 --instances square", "square has 4 nodes"),
        ("bipartite", "density --motif triangle", "cannot have the motif triangle"),
        ("bipartite", "run --motifs paw", "cannot have the motif 4:4958"),
        ("undirected", "sample -n 1 --clustering 1.5", "from 0 to 1"),
        ("undirected", "sample -n 1 --clustering nan", "from 0 to 1"),
        ("undirected", "sample -n 1 --clustering 0.2 --at 1", "not both"),
        ("undirected", "sample -n 1 --clustering 0.2 --motif square", "count of triangles"),
        ("directed", "sample -n 1 --clustering 0.2", "undirected network"),
        ("directed", "sample -n 1 --motif ffl --at 2 --hold ffl=1", "held twice"),
        ("directed-5", "sample -n 1 --hold triads,ffl=9", "cannot be met together"),
        ("directed-5", "sample -n 1 --hold ffl=3,cycle=4", "030T = 3, 030C = 4 was found"),
        ("directed-5", "profile --ranks 1 --hold ffl=99,300", "030T = 99, 300 = . was found"),
        ("directed-groups", "run --null mutual", "groups cannot be kept together"),
        ("directed-groups", "profile --null mutual", "groups cannot be kept together"),
        ("directed", "profile --groups nowhere.txt", "nowhere.txt"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(name, given, message, tmp_path, capsys):
    assert main(words(tmp_path, name, *given.split())) == 2
    assert re.search(message, capsys.readouterr().err.splitlines()[-1])
    assert not (tmp_path / "out").exists()


def test_the_targets():
    cubic = mw.Network.from_degrees([3] * 64)
    assert target_of(cubic, clustering=0.3) == ("triangle", 19)  # 57 of 192 wedges
    assert target_of(cubic, "triangle", clustering=1) == ("triangle", 64)
    assert target_of(cubic, clustering=0.5, hold="square=0") == (f"triangle=32,{SQUARE}=0", 0)
    assert target_of(small("directed"), hold={"ffl": 2}) == ("030T", 2)
    assert target_of(small("bipartite"), at=1) == (SQUARE, 1)
    assert target_of(small("bipartite")) is None


def test_networks_to_order():
    for sample in mw.sample(mw.Network.from_degrees([3] * 16), clustering=0.25, n=3, seed=1):
        assert nx.transitivity(sample.to_networkx()) == 0.25


def test_undeclared_sides_get_a_notice(recwarn):
    for graph in (nx.cycle_graph(7), nx.DiGraph(nx.davis_southern_women_graph().edges)):
        mw.sample(graph, seed=1)
    assert not [each for each in recwarn if "two sides" in str(each.message)]
    with pytest.warns(mw.InputNotice, match="can be split into two sides") as notices:
        mw.sample(nx.cycle_graph(8), seed=1)
    assert notices[0].filename == __file__


def agree(row, counts):
    """Whether a profile's row has the mean and the spread of these counts."""
    return all(
        abs(float(row[name]) - exact) <= 4 * float(row[f"{name}_error"])
        for name, exact in (("null_mean", counts.mean()), ("null_sd", counts.std()))
    )


def test_a_bipartite_graphs_lack_of_triangles_is_not_significant():
    graph = small("bipartite").to_networkx()
    found = mw.profile(graph, seed=1).table()
    triangle, square = ({name: column[row] for name, column in found.items()} for row in (0, 1))
    assert (triangle["null_mean"], triangle["log10_p"]) == (0, 0)
    assert square["motif"] == SQUARE
    assert agree(square, counts_of("bipartite", SQUARE))


@pytest.mark.long
def test_a_profile_with_the_triads_held_is_that_of_the_enumeration(tmp_path):
    name, own = "directed-5", mw.count(small("directed-5"))
    given = words(tmp_path, name, "profile", "--size", 4, "--hold", "triads", "--ranks", 1)
    assert main([*given, "--samples", "300"]) == 0
    meets, rows = (
        [each == own for each in all_graphs(name).values()],
        table(tmp_path / "out/profile.tsv"),
    )
    assert [row["motif"] for row in rows] == list(motifs_of(True, 4))
    assert all(agree(row, counts_of(name, row["motif"])[meets]) for row in rows)
    assert mw.load(tmp_path / "out/profile.h5").converged


@pytest.mark.long
def test_a_profile_with_one_count_held_far_from_the_null(monkeypatch):
    monkeypatch.setattr(search, "AFFORDABLE_STEPS", 0)  # so that the weights come from sweeps
    cubic = mw.Network.from_degrees([3] * 96)
    with pytest.warns(mw.InputNotice, match="gets a relative tolerance"):
        found = mw.profile(cubic, 4, {"triangle": 48}, samples=50, seed=1).table()
    mean = dict(zip(found["motif"], found["null_mean"], strict=True))
    # Each triangle has three further edges: a paw has one, a diamond four and a clique twelve.
    assert mean["4:4958"] + 4 * mean["4:13278"] + 12 * mean["4:31710"] == pytest.approx(3 * 48)


def test_held_samples_come_back_from_their_files(tmp_path):
    assert main(words(tmp_path, "directed-5", "sample", "--hold", "triads", "-n", 4)) == 0
    own, loaded = mw.count(small("directed-5")), mw.load(tmp_path / "out/samples.h5")
    assert (loaded.held, loaded.motif) == (own, None)
    assert [mw.count(each) for each in loaded.networks] == [own] * 4
    assert list(loaded.table()) == list(TRIADS)


@pytest.mark.long
@pytest.mark.mpi
@pytest.mark.parametrize("given", ["sample -n 40", "profile --size 4 --samples 400"])
def test_ranks_and_checkpoints_change_no_number(given, tmp_path):
    def run(folder, *more, **options):
        (folder := tmp_path / folder).mkdir(exist_ok=True)
        given_words = words(folder, "directed-groups", *given.split(), "--hold", "ffl,cycle")
        return motifwalk(*given_words, *more, **options), numbers(folder / "out")

    _, alone = run("one", "--ranks", 1)
    assert run("two", "--ranks", 2)[1] == alone
    stopped, _ = run("stopped", "--ranks", 1, "--max-steps", 3e5, status=3)
    assert "NOT CONVERGED" in stopped.stdout
    run("stopped", "--ranks", 2)
    for path in (tmp_path / "stopped/out").glob("networks/*"):
        edges = [tuple(map(int, edge)) for edge in mw.read_network(path).edges]
        assert key(mw.Network.from_edges(edges, True)) in all_graphs("directed-groups")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "motifs", "flags"),
    [
        ("bipartite", [SQUARE], []),
        ("directed-groups", ["030T", "4:348", "4:4748"], ["--motifs", "4:4748,ffl,4:348"]),
    ],
)
def test_the_workflow(name, motifs, flags, tmp_path):
    motifwalk(*words(tmp_path, name, "run", "--cores", 1, "--networks", 2, *flags))
    rows = {row["motif"]: row for row in table(tmp_path / "out/profile.tsv")}
    page = (tmp_path / "out/report.html").read_text()
    for motif in motifs:
        assert rows[motif]["z_source"] == "refined"
        assert agree(rows[motif], counts_of(name, motif))
        assert f'<use href="#motif-{motif}"/>' in page
    assert ("two sides" if name == "bipartite" else "edges between groups") in page
    if name in GROUPS:
        correlations = table(tmp_path / "out/correlation.tsv")
        found = np.array([[float(row[motif]) for motif in motifs] for row in correlations])
        assert np.isnan(found).tolist() == [[0, 1, 1], [0, 0, 1], [0, 1, 0]]


@pytest.mark.slow
def test_snakemake_finds_the_sides_that_a_file_declares(tmp_path):
    small("bipartite").write(tmp_path / "net.graphml")
    snakefile = Path(__file__).parents[2] / "workflow/Snakefile"
    command = launched(1, "-m", "snakemake", "-s", snakefile, "-n", "--config")
    done = execute([*command, "network=net.graphml", "directed=False"], cwd=tmp_path)
    assert f"density/{SQUARE}.h5" in done.stdout + done.stderr
