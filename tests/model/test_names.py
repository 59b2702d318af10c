"""The motifs' names and drawings, and hints for mistyped words."""

import networkx as nx
import pytest

from motifwalk.cli.main import main
from motifwalk.model.motifs.drawings import drawing
from motifwalk.model.motifs.names import MFINDER_IDS, TRIADS, resolve_motif


@pytest.mark.parametrize("number", MFINDER_IDS.values())
def test_an_mfinder_id_is_the_triads_adjacency_matrix(number):
    graph = nx.DiGraph([divmod(bit, 3) for bit in range(9) if number >> bit & 1])
    assert resolve_motif(f"id{number}", True) == nx.triad_type(graph)


@pytest.mark.parametrize(("name", "arcs"), [("FFL", "ab bc ac"), ("cycle", "ab bc ca")])
def test_nicknames(name, arcs):
    assert resolve_motif(name, True) == nx.triad_type(nx.DiGraph(map(tuple, arcs.split())))


@pytest.mark.parametrize("motif", TRIADS)
def test_a_drawing_shows_its_triad(motif, capsys):
    lines = drawing(motif)
    heads = {"ba": (1, 3), "ca": (1, 5), "ab": (3, 1), "ac": (3, 7), "cb": (4, 1), "bc": (4, 7)}
    arcs = [tuple(arc) for arc, (row, column) in heads.items() if lines[row][column] in "^v<>"]
    assert nx.triad_type(nx.DiGraph(arcs)) == motif
    assert main(["motifs"]) == 0
    assert f"{TRIADS.index(motif) + 1}  {motif}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        ("densty net.txt", "density"),
        ("--verison", "--version"),
        ("count net.txt --undirect", "--undirected"),
        ("count net.txt -json", "--json"),
        ("count net.txt --separator=coma", "comma"),
        ("density net.txt --motf 7 --out out", "--motif"),
        ("density net.txt --directed --motif fll --out out", "ffl"),
        ("density net.txt --directed --motif 38 --out out", "id38"),
        ("density net.txt --undirected --motif triangles --out out", "triangle"),
    ],
)
def test_a_mistyped_word_gets_a_suggestion(words, meant, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.txt").write_text("a b\n")
    assert main(words.split()) == 2
    *_, line = capsys.readouterr().err.splitlines()
    assert f"(did you mean {meant}?)" in line
