"""Each kind of result, written to its files and read back."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from motifwalk.analysis.correlation import Correlations
from motifwalk.analysis.density import Density, Histograms
from motifwalk.analysis.plain import PlainSamples
from motifwalk.analysis.samples import Samples
from motifwalk.model.motifs.names import default_motifs
from motifwalk.model.settings import Request, Settings
from motifwalk.network.provenance import Provenance
from motifwalk.network.value import Network, fingerprint
from motifwalk.pipeline.paths import OutputFolder, table_beside
from motifwalk.report import tables
from motifwalk.report.results import MotifResults, Results
from motifwalk.report.summary import summary
from motifwalk.storage import store
from motifwalk.support.files import write_atomically

if TYPE_CHECKING:  # these load numba or matplotlib, or what only the last stages need
    from collections.abc import Sequence
    from pathlib import Path

    from motifwalk.report.page import Report
    from motifwalk.sampling.density.pilot import PilotRun
    from motifwalk.sampling.density.replica_exchange import FinalState


def read_network(path: Path) -> Network:
    """With the record of how it was read, if the file has one."""
    network, kind = store.load(path, "network", Network), cast(type[Provenance], Provenance | None)
    network._provenance = store.load(path, "provenance", kind)
    return network


def read_settings(path: Path) -> Settings:
    return store.load(path, "settings", Settings)


def read_histograms(path: Path) -> Histograms:
    return store.load(path, "histograms", Histograms)


def write_census(folder: OutputFolder, network: Network, name: str, counts: dict[str, int]) -> None:
    store.save(
        folder.network, network, None, network=network, name=name, provenance=network.provenance
    )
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
    write_networks(folder.networks(motif), network, samples, settings, format)
    if alone:
        tables.write_table(folder.observables, tables.observables_table(network, samples))
    else:
        tables.write_table(table_beside(path), tables.conditional_table(samples))


def write_plain_networks(
    folder: OutputFolder, network: Network, settings: Settings, plain: PlainSamples, format: str
) -> None:
    from motifwalk.report.networks import write_networks

    store.save(folder.samples(), network, settings, network=network, plain_samples=plain)
    write_networks(folder.networks(), network, plain, settings, format)
    tables.write_table(folder.observables, tables.observables_table(network, plain))


def write_plain(path: Path, network: Network, settings: Settings, plain: PlainSamples) -> None:
    store.save(path, network, settings, plain=plain)


def _motif_results(folder: OutputFolder, network: Network, motif: str) -> MotifResults:
    density = folder.density(motif)
    samples = store.load(folder.samples(motif), "samples", Samples)
    return MotifResults(network, read_density(density), read_histograms(density), samples)


def read_results(folder: OutputFolder, motifs: Sequence[str] | None = None) -> Results:
    """What the workflow has found for these motifs, or else for the default ones."""
    network = read_network(folder.network)
    motifs = motifs or default_motifs(network.directed, network.bipartite)
    found = [_motif_results(folder, network, motif) for motif in motifs]
    plain = store.load(folder.plain, "plain", PlainSamples) if folder.plain.exists() else None
    name = store.load(folder.network, "name", str)
    return Results(name, network, read_settings(folder.density(motifs[0])), found, plain)


def read_results_so_far(folder: OutputFolder, motifs: Sequence[str] | None = None) -> Results:
    """Of a run that has its plain samples. Files that another run left behind do not count."""
    network, settings = read_network(folder.network), read_settings(folder.plain)
    own = fingerprint(network), settings.seed, settings.null

    def belongs(path: Path) -> bool:
        if not path.exists():
            return False
        stored = read_settings(path)
        return (store.load(path, "input_sha256", str), stored.seed, stored.null) == own

    found, pending = [], dict[str, Density | None]()
    for motif in motifs or default_motifs(network.directed, network.bipartite):
        if not belongs(density := folder.density(motif)):
            pending[motif] = None
            continue
        settings = read_settings(density)
        if belongs(folder.samples(motif)):
            found.append(_motif_results(folder, network, motif))
        else:
            pending[motif] = read_density(density)
    name, plain = (
        store.load(folder.network, "name", str),
        store.load(folder.plain, "plain", PlainSamples),
    )
    return Results(name, network, settings, found, plain, pending)


def write_profile(
    folder: OutputFolder, results: Results, correlations: Correlations | None = None
) -> None:
    """The profile, its table and the summary."""
    values = {"profile": results.profile, "plain": results.plain, "correlations": correlations}
    settings = replace(results.settings, motif="all")
    store.save(folder.profile, results.network, settings, reasons=results.reason_lines, **values)
    write_overview(folder, results)


def write_overview(folder: OutputFolder, results: Results) -> None:
    tables.write_table(table_beside(folder.profile), tables.profile_table(results))
    write_atomically(folder.summary, summary(results).encode())


def write_correlations(folder: OutputFolder, results: Results) -> None:
    """The profile, and how the triads' counts move together if there are triads."""
    write_profile(folder, results, results.correlations if results.network.directed else None)
    if results.network.directed:
        _write_tables(folder, tables.correlation_tables(results))


def write_report(folder: OutputFolder, report: Report, cores: int = 1) -> None:
    from motifwalk.report.page import write_page

    _write_tables(folder, report.tables)
    write_page(folder.page, folder.figures, report, cores)


def write_results_so_far(folder: OutputFolder, motifs: Sequence[str] | None = None) -> None:
    """A true summary, table and report of a run that is under way, or was stopped."""
    from motifwalk.report.page import report_of

    if not (folder.plain.exists() and folder.network.exists()):
        return
    if len({store.load(path, "input_sha256", str) for path in (folder.plain, folder.network)}) > 1:
        return  # they are another network's
    results = read_results_so_far(folder, motifs)
    if results.pending:  # or else the last rules are about to write them whole
        write_overview(folder, results)
        write_report(folder, report_of(results))


def _write_tables(folder: OutputFolder, named: dict[str, tables.Columns]) -> None:
    for name, columns in named.items():
        tables.write_table(folder.table(name), columns)
