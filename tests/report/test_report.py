"""The report and its tables."""

import base64
import math
import warnings
from html.parser import HTMLParser

import matplotlib.style
import networkx as nx
import numpy as np
import pytest
from commands import table
from folders import run_stages, write_report
from truth import all_graphs, small

from motifwalk.model.motifs.names import TRIADS
from motifwalk.model.motifs.triads import ARCS
from motifwalk.pipeline.outputs import read_results
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.report import canvas, drawings
from motifwalk.report.page import figures_of
from motifwalk.report.wording import with_error

NAME = "<img src=x onerror=alert(1)> {{ 7 }} & $\\frac$.txt"


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.tags, self.texts, self.open = [], {}, []
        self.feed((folder / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag in ("body", "h1", "caption", "figcaption"):
            self.texts.setdefault(tag, []).append("")
            self.open.append(tag)

    def handle_endtag(self, tag):
        if tag in self.open:
            self.open.remove(tag)

    def handle_data(self, data):
        for tag in self.open:
            self.texts[tag][-1] += data


@pytest.fixture(scope="module")
def undirected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undirected")
    write_report(run_stages(folder, small("undirected"), NAME, effective_samples=3000))
    return folder


def check_page(folder, directed):
    page, paths = Page(folder), OutputFolder(folder)
    written = {paths.page, *paths.figures.iterdir(), *folder.glob("*.tsv"), *folder.glob("*.h5")}
    promised = {*paths.report_files(directed), *paths.correlation_files(directed)}
    assert written - {paths.network, paths.census} == promised - {paths.summary}
    sources = [attributes["src"] for tag, attributes in page.tags if tag == "img"]
    assert sorted(base64.b64decode(s.removeprefix("data:image/png;base64,")) for s in sources) == (
        sorted((folder / f"figures/{name}.png").read_bytes() for name in figures_of(directed))
    )
    for name in figures_of(directed):
        assert (folder / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")
    assert not {"script", "link", "iframe"} & {tag for tag, _ in page.tags}
    assert all(attributes.get("href", "#")[0] == "#" for _, attributes in page.tags)
    assert " nan" not in page.texts["body"][0]
    return page


def test_the_page_needs_no_other_file_and_names_stay_text(undirected):
    page = check_page(undirected, directed=False)
    assert page.texts["h1"] == [f"Motifs of {NAME}"]
    assert "This run has converged" in page.texts["body"][0]
    assert "not converged" not in page.texts["body"][0].lower()


def check_observables(folder, name, motif):
    graphs, directed = all_graphs(name), small(name).directed
    made = [(nx.DiGraph if directed else nx.Graph)(list(edges)) for edges in graphs]
    truths = {
        "clustering": np.array([nx.transitivity(graph.to_undirected()) for graph in made]),
        "assortativity": np.array([nx.degree_assortativity_coefficient(graph) for graph in made]),
    }
    counts = np.array([census[motif] for census in graphs.values()])
    rows = {row["ensemble"]: row for row in table(folder / "observables_by_ensemble.tsv")}
    observed = int(next(r for r in table(folder / "census.tsv") if r["motif"] == motif)["count"])
    cases = [(rows["null"], counts >= 0), (rows[motif], counts == observed)]
    for row in table(folder / "observables_by_count.tsv"):
        if row["constrained"] == motif and row["low"] == row["high"]:
            cases.append((row, counts == int(row["low"])))
    assert len(cases) > 3
    for row, members in cases:
        for column, values in truths.items():
            miss, error = float(row[column]) - values[members].mean(), float(row[f"{column}_error"])
            if np.ptp(values[members]) < 1e-12:  # without a proof of that, no error is stated
                error = np.nan_to_num(error)
            assert abs(miss) <= 4 * error + 1e-9 < 0.2, (row, column)
    for column, values in truths.items():
        miss = float(rows["null"][f"{column}_sd"]) - values.std()
        assert abs(miss) < 4 * float(rows["null"][f"{column}_sd_error"])


def test_observables_and_tails_match_enumeration(undirected):
    check_observables(undirected, "undirected", "triangle")
    counts = np.array([census["triangle"] for census in all_graphs("undirected").values()])
    (row,) = table(undirected / "profile.tsv")
    observed = int(row["observed"])
    for side, members in (("least", counts >= observed), ("most", counts <= observed)):
        miss = float(row[f"log10_at_{side}"]) - math.log10(members.mean())
        assert abs(miss) <= 4 * float(row[f"log10_at_{side}_error"]) + 1e-9


def check_warnings(folder, directed):
    with warnings.catch_warnings(action="error"):
        write_report(folder)
    page = check_page(folder, directed)
    assert "This run has NOT CONVERGED" in page.texts["body"][0]
    assert all("NOT CONVERGED" in text for text in page.texts["caption"] + page.texts["figcaption"])
    for name in ("canonical_fit", "canonical_curves", "observables_by_ensemble"):
        assert table(folder / f"{name}.tsv")[-1]["converged"] == "0"
    results = read_results(OutputFolder(folder))
    with matplotlib.style.context(canvas.STYLE):
        for draw in figures_of(directed).values():
            assert any("NOT CONVERGED" in text.get_text() for text in draw(results).texts)


def test_every_figure_and_table_says_that_a_run_has_not_converged(tmp_path):
    check_warnings(run_stages(tmp_path, small("cubic-8"), max_steps=1), directed=False)


@pytest.mark.long
@pytest.mark.parametrize("steps", [1, 3e5])
def test_every_directed_figure_and_table_says_so_too(steps, tmp_path):
    run_stages(tmp_path, small("directed-sparse"), max_steps=steps, tolerance=1e-3)
    check_warnings(tmp_path, directed=True)


def check_matches(folder, name):
    censuses = np.array([list(census.values()) for census in all_graphs(name).values()])
    observed = np.array([int(row["count"]) for row in table(folder / "census.tsv")])
    mean, spread = censuses.mean(axis=0), censuses.std(axis=0)
    for row, found in enumerate(table(folder / "profile_match.tsv")):
        if spread[row]:
            others = (spread > 0) & (np.arange(13) != row)
            given = censuses[censuses[:, row] == observed[row]].mean(axis=0)
            z, expected = ((each - mean)[others] / spread[others] for each in (observed, given))
            truths = np.polyfit(z, expected, 1)[0], np.corrcoef(z, expected)[0, 1]
            for column, truth in zip(("slope", "pearson"), truths, strict=True):
                assert abs(float(found[column]) - truth) < 4 * float(found[f"{column}_error"])
            assert float(found["slope_error"]) < 0.02


@pytest.mark.long
def test_the_directed_report_matches_enumeration(tmp_path):
    write_report(run_stages(tmp_path, small("directed-sparse"), effective_samples=3000))
    text = check_page(tmp_path, directed=True).texts["body"][0]
    assert all(f"{number} · {motif}" in text for number, motif in enumerate(TRIADS, start=1))
    check_observables(tmp_path, "directed-sparse", "021C")
    check_matches(tmp_path, "directed-sparse")


@pytest.mark.parametrize("motif", TRIADS)
def test_a_drawing_has_an_arrowhead_for_each_arc(motif):
    shapes = drawings.polygons(motif)
    centres, arcs = np.array([shape.mean(axis=0) for shape in shapes[:3]]), set()
    for shape in shapes[3:]:
        distances = np.linalg.norm(shape[:, None] - centres, axis=2)
        ends = np.argsort(distances.min(axis=0))[:2]
        for tail, head in (ends, ends[::-1]):
            # An arrowhead comes to a point, and a bare shaft ends in two corners.
            nearest = shape[np.isclose(distances[:, head], distances[:, head].min())]
            if np.allclose(nearest, nearest[0]):
                arcs.add("abc"[tail] + "abc"[head])
    assert arcs == set(ARCS[motif].split())


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (3.14159, 0.0123, "3.142 ± 0.012"),
        (-1234.5678, 43, "−1235 ± 43"),
        (2, math.inf, "2 ± ?"),
        (math.nan, 1, "–"),
        (0.25, 0, "0.25"),
    ],
)
def test_numbers_are_rounded_to_their_errors(value, error, text):
    assert with_error(value, error) == text
