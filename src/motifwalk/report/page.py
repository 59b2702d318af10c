"""report.html: one file that needs no other, with its figures and tables also saved beside it."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from pathlib import Path

import jinja2
import matplotlib.style
from matplotlib.figure import Figure

from motifwalk import __version__
from motifwalk.network.value import fingerprint
from motifwalk.report import (
    canvas,
    drawings,
    methods,
    motif_figures,
    observable_figures,
    page_tables,
    profile_figures,
)
from motifwalk.report.analysis_tables import TABLES
from motifwalk.report.findings import findings
from motifwalk.report.results import Results
from motifwalk.report.tables import Columns
from motifwalk.report.wording import listed
from motifwalk.support.files import write_atomically
from motifwalk.support.forks import side_by_side
from motifwalk.support.text import printable


@dataclass
class Report:
    results: Results
    tables: dict[str, Columns]
    figures: dict[str, Callable[[Results], Figure]]  # drawn by whichever process saves them


@dataclass
class Image:
    name: str
    data: str
    width: int


def figures_of(directed: bool) -> dict[str, Callable[[Results], Figure]]:
    common: dict[str, Callable[[Results], Figure]] = {
        "densities": motif_figures.densities,
        "canonical": motif_figures.canonical,
        "windows": motif_figures.windows,
    }
    if not directed:
        return common | {"observables": observable_figures.plane}
    return common | {
        "observables": observable_figures.by_constraint,
        "profile": profile_figures.profile,
        "correlation": profile_figures.correlation,
        "constrained_profiles": profile_figures.constrained_profiles,
        "grid": profile_figures.grid,
    }


def report_of(results: Results) -> Report:
    """Of a run that has not finished, it has the profile alone."""
    tables, figures = TABLES, figures_of(results.network.directed)
    if results.pending:
        tables, figures = {}, {}
    if len(results.profile.motifs) > 1:
        figures["profile"] = profile_figures.profile
    return Report(results, {name: table(results) for name, table in tables.items()}, figures)


def _saved(report: Report, name: str, folder: Path) -> Image:
    with matplotlib.style.context(canvas.STYLE):
        figure = report.figures[name](report.results)
        data = base64.b64encode(canvas.save(figure, folder / name)).decode()
    return Image(name, data, round(100 * figure.get_figwidth()))


def write_page(path: Path, figure_folder: Path, report: Report, cores: int = 1) -> None:
    """Save the figures, and the page with a copy of each inside it."""
    results = report.results
    # The last take longest, and would leave the other cores idle.
    saves = [partial(_saved, report, name, figure_folder) for name in reversed(report.figures)]
    images = {image.name: image for image in side_by_side(saves, cores)}
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = files("motifwalk.report").joinpath("page.html").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        results=results,
        name=printable(results.name),
        findings=findings(results),
        images=images,
        tables=page_tables,
        drawings={name: drawings.svg_path(name) for name in results.profile.motifs},
        listed=listed,
        methods=methods,
        printable=printable,
        label=drawings.label,
        version=__version__,
        fingerprint=fingerprint(results.network),
    )
    write_atomically(path, page.encode())
