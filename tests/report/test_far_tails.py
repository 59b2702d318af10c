"""Results that no small run gives: brackets, densities from sweeps, and runs that were stopped."""

import math
import re
import shutil
import warnings
from dataclasses import replace

import numpy as np
import pytest
from commands import table
from folders import run_stages
from truth import small

import motifwalk as mw
from motifwalk.analysis.density import Density
from motifwalk.analysis.samples import Measures
from motifwalk.analysis.series import log_sum
from motifwalk.model.settings import Request
from motifwalk.pipeline import outputs, stages
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.report import page_tables
from motifwalk.report.findings import findings
from motifwalk.report.methods import methods
from motifwalk.report.summary import summary

FAR = 40  # a count that no plain sample has


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = run_stages(tmp_path_factory.mktemp("run"), small("undirected"))
    return outputs.read_results(OutputFolder(folder))


def swept(results, *, converged, bracket=True, column=0):
    """As if the network had FAR copies, and sweeps had found ln ρ to fall by 10 for each."""
    motif, counts = results.motifs[0], np.arange(FAR + 1)
    near = np.full(len(counts), -np.inf)
    near[motif.density.counts] = motif.density.ln_rho
    ln_rho = np.where(np.isfinite(near), near, -10.0 * counts)
    ln_rho -= log_sum(ln_rho)
    deviations = np.random.default_rng(1).normal(0, 0.1, (8, len(counts)))
    density = Density(
        motif.name, counts, ln_rho, np.full(len(counts), 0.04), converged,
        [] if converged else ["the budget of 9 seconds ran out"], [], FAR, 0, 10**6, 9.0,
        _ln_outside=np.full(2, -np.inf), _deviations=deviations,
        ln_rho_low=ln_rho - 2 * counts if bracket else None,
        ln_rho_high=np.where(counts == 20, np.inf, ln_rho + counts) if bracket else None,
    )  # fmt: skip
    none = Measures(motif.samples.records.census[:0], np.zeros(0))
    motif = replace(
        motif,
        density=density,
        histograms=replace(motif.histograms, windows=[], round_trips=0),
        samples=replace(
            motif.samples,
            records=none,
            record_weights=np.zeros(0),
            record_taper=None,
            shifted_tapers=None,
            round_trips=0,
        ),
    )
    observed = results.plain.observed.copy()
    observed[column] = FAR
    return replace(results, motifs=[motif], plain=replace(results.plain, observed=observed))


def written(results, root):
    """The page's text, with every other file beside it."""
    folder, (motif, *_) = OutputFolder(root), results.motifs or [None]
    network, settings = results.network, results.settings
    with warnings.catch_warnings(action="error"):
        if motif:
            settings = replace(settings, motif=motif.name)
            outputs.write_density(
                folder, network, settings, motif.density, motif.histograms, alone=False
            )
            outputs.write_samples(
                folder, network, settings, Request(0), motif.samples, "edges", alone=False
            )
            outputs.write_correlations(folder, results)
        outputs.write_report(folder, stages.report(results))
    text = re.sub(r"<style.*?</style>|<[^>]*>", " ", folder.page.read_text(), flags=re.DOTALL)
    assert not re.search(r"\b(nan|inf)\b", text + summary(results), re.IGNORECASE)
    return text


def test_an_unconverged_density_gives_a_bracket_and_the_plain_z(finished, tmp_path):
    results = swept(finished, converged=False)
    text, counts = written(results, tmp_path), finished.plain.measures.census[:, 0]
    (row,) = table(tmp_path / "profile.tsv")
    assert float(row["z"]) == pytest.approx((FAR - counts.mean()) / counts.std(ddof=1))
    assert float(row["log10_p_low"]) == pytest.approx(-12 * FAR / math.log(10))
    assert (
        float(row["log10_p_high"])
        == float(row["log10_p"])
        == pytest.approx(-9 * FAR / math.log(10))
    )
    assert [row[each] for each in ("p_is_bound", "converged", "p_source")] == ["1", "0", "bracket"]
    assert "-209 to -156" in summary(results)
    assert "−209 to −156" in text
    assert "--relative-tolerance" in text
    assert "-173" not in summary(results)
    assert "−173" not in text
    assert page_tables.fits(results).rows[0].cells == ["–"] * 4
    columns = list(table(tmp_path / "density/triangle.tsv")[0])
    assert columns == ["count", "ln_rho", "error", "ln_rho_low", "ln_rho_high", "converged"]
    with pytest.warns(mw.NotConvergedWarning):
        assert "ln_rho_low" in mw.load(tmp_path / "density/triangle.h5")._repr_html_()


def test_without_a_bracket_it_gives_the_plain_bound(finished):
    results = swept(finished, converged=False, bracket=False)
    assert results.profile.p_source == ["bound"]
    assert results.profile.log10_p[0] == pytest.approx(math.log10(3 / 1000), abs=0.1)
    assert findings(results)[0].text.startswith("More common than in random networks")


def test_a_converged_density_from_sweeps_refines_the_profile(finished, tmp_path):
    results = swept(finished, converged=True)
    text = written(results, tmp_path)
    assert results.profile.log10_p[0] == pytest.approx(-10 * FAR / math.log(10))
    assert "This run has converged" in text
    assert "came from sweeps" in text
    assert "No samples were taken across the range" in text
    assert "Wang-Landau" not in methods(results)
    assert len(table(tmp_path / "constrained/triangle.tsv")) == 1


def test_a_density_that_contradicts_the_plain_samples_has_not_converged(finished):
    (motif,) = finished.motifs
    assert not finished.unconverged
    shifted = replace(motif, density=replace(motif.density, counts=motif.density.counts + 1))
    results = replace(finished, motifs=[shifted])
    assert "but the plain samples'" in results.reasons["triangle"][0]
    assert results.profile.z_source == ["plain"]


def test_a_stopped_run_has_a_true_page(finished, tmp_path):
    results = replace(finished, motifs=[], pending={"triangle": None})
    text = written(results, tmp_path)
    assert "the run has not finished" in text
    assert text.index("Read as") < text.index("Null model") < text.index("Findings")
    assert f"(seed {finished.settings.seed})" in text
    assert "Wang-Landau" not in text


@pytest.fixture(scope="module")
def directed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("directed")
    run_stages(folder, small("directed-sparse"), "a_long_name" * 15, motifs=["021C", "030T"])
    return outputs.read_results(OutputFolder(folder), ["021C", "030T"])


@pytest.mark.slow
@pytest.mark.parametrize("converged", [True, False])
def test_a_directed_report_copes_with_sweeps(directed, converged, tmp_path):
    results = swept(directed, converged=converged, column=2)
    assert "so those rows are empty" in written(results, tmp_path)
    assert [row["constrained"] for row in table(tmp_path / "correlation.tsv")] == ["021C"]
    assert len(table(tmp_path / "profile.tsv")) == 13


def many_motifs(results, size=199):
    plain, names = results.plain, [f"motif_with_a_long_label_{number}" for number in range(size)]
    census = np.random.default_rng(1).poisson(np.geomspace(0.001, 1e7, size), (1000, size))
    plain = replace(
        plain,
        motifs=names,
        observed=2 * census[0],
        fixed=np.zeros(size, dtype=bool),
        measures=Measures(census, plain.measures.degree_product),
    )
    return replace(results, motifs=[], plain=plain, pending=dict.fromkeys(names))


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (program := shutil.which("chromium")):
        pytest.skip("needs chromium")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


# Only a table's own frame may scroll, and on paper not even that.
OVERFLOWING = """() => [document.documentElement, ...document.querySelectorAll("body *")]
    .filter(each => !(each instanceof SVGElement) && getComputedStyle(each).overflowX != "auto")
    .filter(each => each.clientWidth && each.scrollWidth > each.clientWidth + 1)
    .map(each => each.tagName + " " + each.textContent.slice(0, 60))"""


@pytest.mark.slow
@pytest.mark.parametrize("case", ["one", "bracket", "directed", "many"])
def test_the_page_in_a_browser(case, finished, directed, browser, tmp_path):
    cases = {"one": finished, "bracket": swept(finished, converged=False), "directed": directed}
    written(cases.get(case) or many_motifs(directed), tmp_path)
    page, complaints = browser.new_page(), []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.goto((tmp_path / "report.html").as_uri())
    for media, width in (("screen", 1280), ("screen", 320), ("print", 680)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate(OVERFLOWING) == [], (media, width)
    assert page.evaluate("() => [...document.images].every(each => each.naturalWidth > 0)")
    assert not complaints
