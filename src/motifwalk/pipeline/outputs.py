"""Each kind of result, written to its files and read back."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from motifwalk.analysis.correlation import Correlations, Profile
from motifwalk.analysis.density import Density, Histograms
from motifwalk.analysis.samples import Samples
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.settings import Request, Settings
from motifwalk.network.value import Network
from motifwalk.pipeline.paths import OutputFolder, table_beside
from motifwalk.report import tables
from motifwalk.report.summary import summary
from motifwalk.storage import store
from motifwalk.support.files import write_atomically

if TYPE_CHECKING:  # these load numba or matplotlib, or what only the last stages need
    from collections.abc import Sequence
    from pathlib import Path

    from motifwalk.report.page import Report
    from motifwalk.report.results import Results
    from motifwalk.sampling.density.pilot import PilotRun
    from motifwalk.sampling.density.replica_exchange import FinalState


def read_network(path: Path) -> Network:
    return store.load(path, "network", Network)


def read_settings(path: Path) -> Settings:
    return store.load(path, "settings", Settings)


def read_histograms(path: Path) -> Histograms:
    return store.load(path, "histograms", Histograms)


def write_census(folder: OutputFolder, network: Network, name: str, counts: dict[str, int]) -> None:
    store.save(folder.network, network, None, network=network, name=name)
    tables.write_table(folder.census, {"motif": list(counts), "count": list(counts.values())})


def write_windows(path: Path, network: Network, settings: Settings, pilot_run: PilotRun) -> None:
    store.save(path, network, settings, survey=pilot_run)


def read_windows(path: Path) -> PilotRun:
    from motifwalk.sampling.density.pilot import PilotRun

    return store.load(path, "survey", PilotRun)


def write_exchange(
    path: Path, network: Network, settings: Settings, histograms: Histograms, final: FinalState
) -> None:
    store.save(path, network, settings, histograms=histograms, ending=final)


def read_final_state(path: Path) -> FinalState:
    from motifwalk.sampling.density.replica_exchange import FinalState

    return store.load(path, "ending", FinalState)


def write_density(
    folder: OutputFolder,
    network: Network,
    settings: Settings,
    density: Density,
    histograms: Histograms,
    *,
    alone: bool,
) -> None:
    """A density that is `alone` in its folder carries the network, as no other file does."""
    path = folder.density(None if alone else settings.motif)
    values: dict[str, Any] = {"density": density, "histograms": histograms}
    store.save(path, network, settings, network=network if alone else None, **values)
    tables.write_table(table_beside(path), tables.density_table(density))


def read_density(path: Path) -> Density:
    return store.load(path, "density", Density)


def write_samples(
    folder: OutputFolder,
    network: Network,
    settings: Settings,
    request: Request,
    samples: Samples,
    format: str,
    *,
    alone: bool,
) -> None:
    """The table has a row for each network if the motif is `alone`, or else for each count."""
    from motifwalk.report.networks import write_networks

    motif = None if alone else settings.motif
    path = folder.samples(motif)
    store.save(path, network, settings, network=network, request=request, samples=samples)
    write_networks(folder.networks(motif), network, samples, settings.seed, format)
    if alone:
        tables.write_table(folder.observables, tables.observables_table(network, samples))
    else:
        tables.write_table(table_beside(path), tables.conditional_table(samples))


def read_results(folder: OutputFolder, motifs: Sequence[str] | None = None) -> Results:
    """What the workflow has found for these motifs, by default for all that the network has."""
    from motifwalk.report.results import MotifResults, Results

    network = read_network(folder.network)
    motifs = motifs or motifs_of(network.directed)
    found = [
        MotifResults(
            network,
            read_density(folder.density(motif)),
            read_histograms(folder.density(motif)),
            store.load(folder.samples(motif), "samples", Samples),
        )
        for motif in motifs
    ]
    name = store.load(folder.network, "name", str)
    return Results(name, network, read_settings(folder.density(motifs[0])), found)


def write_correlations(
    folder: OutputFolder, results: Results, profile: Profile, correlations: Correlations | None
) -> None:
    """The profile, its tables and the summary."""
    network, settings = results.network, replace(results.settings, motif="all")
    densities, samples = results.densities, results.samples
    store.save(folder.profile, network, settings, profile=profile, correlations=correlations)
    found = {"profile": tables.profile_table(profile, densities, samples)}
    if correlations:
        found |= {
            name: tables.matrix_table(
                profile.motifs, getattr(correlations, name), correlations.converged
            )
            for name in ("correlation", "correlation_error")
        }
        found["constrained_profiles"] = tables.constrained_profile_table(
            profile, densities, correlations
        )
        found["profile_match"] = tables.match_table(profile, densities, correlations, samples)
    _write_tables(folder, found)
    text = summary(results.name, network, settings.seed, profile, densities, samples)
    write_atomically(folder.summary, text.encode())


def write_report(folder: OutputFolder, report: Report) -> None:
    from motifwalk.report.page import write_page

    _write_tables(folder, report.tables)
    write_page(folder.page, folder.figures, report)


def _write_tables(folder: OutputFolder, named: dict[str, tables.Columns]) -> None:
    for name, columns in named.items():
        tables.write_table(folder.table(name), columns)
