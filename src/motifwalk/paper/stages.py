"""The rules of `make paper`. Paths are relative to its output folder, the current one.

A stage returns the lines for its log, if it has any.
"""

from pathlib import Path
from typing import Any

import numpy as np

from motifwalk.analysis.sweep import Sweep
from motifwalk.errors import InputError
from motifwalk.model.motifs.names import TRIANGLE
from motifwalk.model.settings import Settings
from motifwalk.network.formats.own_list import edge_list_text
from motifwalk.network.reading import read_network
from motifwalk.paper.download import check_network, download_network
from motifwalk.paper.numbers import numbers_table, scaling_table
from motifwalk.paper.regular import most_triangles, regular_network
from motifwalk.paper.results import Paper, Regular
from motifwalk.paper.scaling import Learning, Trips
from motifwalk.pipeline import outputs, stages
from motifwalk.pipeline.paths import OutputFolder, table_beside
from motifwalk.report.results import Results
from motifwalk.report.tables import write_table
from motifwalk.storage import store
from motifwalk.support.files import write_atomically

Options = dict[str, Any]
SCHEDULES = {"halving": "halving", "one_over_t": "1/t"}


def _regular(folder: str, degree: int, nodes: int) -> Regular:
    path = OutputFolder(Path(folder)).density()
    network, density = outputs.read_network(path), outputs.read_density(path)
    if network.directed or np.bincount(network.pairs.ravel()).tolist() != [degree] * nodes:
        raise InputError(
            f"{path} is not for an undirected network of {nodes} nodes of degree {degree}"
        )
    span, top = outputs.read_settings(path).span, most_triangles(degree, nodes)
    if not span or span[0] > 0 or span[1] < top:
        raise InputError(f"{path} was not made with --span 0:{top}")
    return Regular(degree, nodes, density)


def _results(folder: str, description: Options) -> Results:
    results = outputs.read_results(OutputFolder(Path(folder)))
    check_network(results.network, folder, description["expected"])
    if results.network.directed and results.settings.null != "degrees":
        raise InputError(f"{folder} was made with --null {results.settings.null}, not 'degrees'")
    return results


def network(options: Options) -> None:
    if source := options["file"]:
        found = read_network(source, options["directed"])
    elif source := options["results"]:
        found = outputs.read_network(OutputFolder(Path(source)).network)
    else:
        source = f"KONECT's {options['konect']}"
        found = download_network(options["site"], options["konect"], options["directed"])
    check_network(found, source, options["expected"])
    write_atomically(Path(options["target"]), edge_list_text(found).encode())


def regular(options: Options) -> None:
    found = regular_network(options["degree"], options["nodes"])
    write_atomically(Path(options["target"]), edge_list_text(found).encode())


def sweep(options: Options) -> list[str]:
    """Up through the values of β and down again, with a stay at any transition."""
    found, settings = read_network(options["network"]), Settings(TRIANGLE, options["seed"])
    betas = np.linspace(0, options["highest_beta"], options["betas"])
    if "density" in options:
        beta = _regular(options["density"], options["degree"], options["nodes"]).transition.beta
        betas = np.union1d(betas, [beta]) if np.isfinite(beta) else betas
    both_ways = np.concatenate([betas, betas[::-1]])
    result = stages.sweep(found, settings, both_ways, options["steps"])
    store.save(Path(options["target"]), found, settings, sweep=result)
    columns = {name: getattr(result, name) for name in ("beta", "mean", "mean_error", "sd")}
    write_table(table_beside(Path(options["target"])), columns)
    return result.notes


def trips(options: Options) -> list[str]:
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.paper.efficiency import round_trips

    source, settings = Path(options["density"]), Settings(TRIANGLE, options["seed"])
    found, density = outputs.read_network(source), outputs.read_density(source)
    limits, guided = (options["trips"], options["max_steps"]), options["swaps"] == "guided"
    result = round_trips(Ensemble(found), settings, density, guided, *limits)
    store.save(Path(options["target"]), found, settings, trips=result)
    return [f"{len(result.ends)} round trips in {result.steps:.3g} steps"]


def learning(options: Options) -> None:
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.paper import efficiency

    size, settings = (options["degree"], options["nodes"]), Settings(TRIANGLE, options["seed"])
    found, one_over_t = regular_network(*size), options["schedule"] == "one_over_t"
    effort = options["runs"], options["steps"]
    result = efficiency.learning(
        Ensemble(found), settings, most_triangles(*size), one_over_t, *effort
    )
    store.save(Path(options["target"]), found, settings, learning=result)


def _paper(options: Options) -> Paper:
    folders, large, scaling = options["folders"], options["hysteresis"], options["scaling"]
    degree = scaling["degree"]
    return Paper(
        large=_regular(folders["regular"], large["degree"], large["nodes"]),
        large_sweep=store.load(Path("sweeps/regular.h5"), "sweep", Sweep),
        sizes=[
            _regular(f"regular/{degree}-{nodes}", degree, nodes)
            for nodes in sorted({*scaling["uniform"], *scaling["guided"]})
        ],
        trips={
            swaps: {
                nodes: store.load(Path(f"trips/{degree}-{nodes}-{swaps}.h5"), "trips", Trips)
                for nodes in scaling[swaps]
            }
            for swaps in ("uniform", "guided")
        },
        learning={
            label: store.load(Path(f"learning/{schedule}.h5"), "learning", Learning)
            for schedule, label in SCHEDULES.items()
        },
        learning_nodes=options["learning"]["nodes"],
        email=_results(folders["email"], options["networks"]["email"]),
        email_sweep=store.load(Path("sweeps/email.h5"), "sweep", Sweep),
        physicians=_results(folders["physicians"], options["networks"]["physicians"]),
        blocks=options["blocks"],
    )


def figures(options: Options) -> None:
    import matplotlib.style

    from motifwalk.paper.figures import FIGURES
    from motifwalk.report import canvas

    paper = _paper(options)
    write_table(Path("numbers.tsv"), numbers_table(paper, options["published"]))
    write_table(Path("scaling.tsv"), scaling_table(paper))
    with matplotlib.style.context(canvas.STYLE):
        for name, draw in FIGURES.items():
            canvas.save(draw(paper), Path("figures", name))
