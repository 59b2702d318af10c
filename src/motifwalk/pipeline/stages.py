"""The stages, each a function from values to values. `outputs` has their files.

    census → plain → windows → density → stitch → sampling → correlations → report

A stage that takes a `World` is called on all its ranks, and returns None on all but rank 0.
Each imports what it needs when it is called: numba, SciPy and matplotlib would take longer to load
than a census or an error message takes.
"""

from __future__ import annotations

from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING

from motifwalk.errors import InputError
from motifwalk.model.motifs.census import count
from motifwalk.model.motifs.names import motifs_of, size_of
from motifwalk.model.settings import NULL, PlainRequest, Request, Settings
from motifwalk.network.graph import distinct_labels
from motifwalk.support.forks import meanwhile

if TYPE_CHECKING:
    from collections.abc import Callable, Hashable, Iterator, Sequence

    from motifwalk.analysis.density import Density, Histograms
    from motifwalk.analysis.plain import PlainSamples
    from motifwalk.analysis.samples import Samples
    from motifwalk.analysis.sweep import Sweep
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.network.value import Network
    from motifwalk.report.page import Report
    from motifwalk.report.results import Results
    from motifwalk.sampling.density.pilot import PilotRun
    from motifwalk.sampling.density.replica_exchange import FinalState
    from motifwalk.sampling.runtime.controls import Controls
    from motifwalk.sampling.runtime.ranks import World
    from motifwalk.support.arrays import Floats, Integers


def _ensemble(network: Network, null: str) -> Ensemble:
    from motifwalk.kernel.ensemble import Ensemble

    return Ensemble(network, null)


def compile_kernel(network: Network, null: str, cores: int = 1) -> None:
    """Compile once, so that the processes of the later stages do not each do it."""
    from motifwalk.sampling import stages

    ensemble = _ensemble(network, null)
    ensemble.graph(ensemble.observed)  # numba's first call is slow, and a copy need not repeat it
    with meanwhile(partial(stages.compile_for_sweeps, ensemble)) if cores > 1 else nullcontext():
        stages.compile_kernel(ensemble)


def census(network: Network, size: int = 3) -> dict[str, int]:
    motifs = motifs_of(network.directed, size)
    if size == 3:
        return count(network)
    from motifwalk.kernel.census.four_nodes import four_node_census

    counts = four_node_census(network.node_count, network.pairs, network.directed)
    return dict(zip(motifs, counts.tolist(), strict=True))


def count_of(network: Network, name: str) -> int:
    """Of a motif, or of any other listed statistic."""
    if name in motifs_of(network.directed, size_of(name)):
        return census(network, size_of(name))[name]
    from motifwalk.kernel.walk import Kernel

    return Kernel(_ensemble(network, NULL), name).observed_count


def census_per_node(network: Network, size: int) -> dict[str, Integers]:
    from motifwalk.kernel.census.per_node import count_per_node

    return count_per_node(network, size)


def instances(network: Network, motif: str) -> Iterator[tuple[Hashable, ...]]:
    from motifwalk.model.motifs import instances

    if motif not in motifs_of(network.directed, size_of(motif)):
        raise InputError(f"{motif} is a count without a shape, so it has no instances")
    labels, pieces = distinct_labels(network), instances.instances(network, motif)
    return (tuple(labels[node] for node in row) for rows in pieces for row in rows.tolist())


def plain(
    world: World,
    network: Network,
    settings: Settings,
    request: PlainRequest,
    controls: Controls,
    motifs: Sequence[str] = (),
) -> PlainSamples | None:
    """Uniform samples of the null, with no count held. By default it counts the 3-node motifs."""
    from motifwalk.sampling.null.censuses import census_of
    from motifwalk.sampling.null.plain import plain_samples

    ensemble = _ensemble(network, settings.null)
    counted = census_of(ensemble, motifs or motifs_of(network.directed))
    return plain_samples(world, ensemble, settings, request, counted, controls)


def held_profile(
    world: World,
    network: Network,
    settings: Settings,
    request: Request,
    controls: Controls,
    weights: Controls,
    motifs: Sequence[str],
) -> PlainSamples | None:
    """The counts of these motifs in uniform samples at one value of the settings' statistic."""
    from motifwalk.sampling.null.censuses import census_of
    from motifwalk.sampling.null.held import held_samples

    ensemble = _ensemble(network, settings.null)
    counted = census_of(ensemble, motifs)
    return held_samples(world, ensemble, settings, request, counted, weights, controls)


def windows(network: Network, settings: Settings, controls: Controls) -> PilotRun:
    """The range of counts, its windows, and a graph to start from in each."""
    from motifwalk.sampling.density.pilot import pilot_run

    return pilot_run(_ensemble(network, settings.null), settings, controls)


def density(
    world: World,
    network: Network,
    settings: Settings,
    controls: Controls,
    pilot_run: Callable[[], PilotRun] | None = None,
    records: bool = False,
) -> tuple[Histograms, FinalState] | None:
    """Replica-exchange Wang-Landau, and then frozen weights until the density has converged.

    It starts from the checkpoint, or else from `pilot_run`, or else finds its own windows. If it
    `records`, `sampling` at the observed count goes on from what the walk has seen there.
    """
    from motifwalk.sampling.stages import find_density

    ensemble = _ensemble(network, settings.null)
    return find_density(world, ensemble, settings, controls, pilot_run, records)


def stitch(histograms: Histograms) -> Density:
    """One density from the windows' histograms, with its errors and its verdict."""
    from motifwalk.analysis.density import density_of

    return density_of(histograms)


def request_for(
    network: Network, motif: str, at: int | None, networks: int, effective: int = 0
) -> Request:
    """Samples at the count `at`, or else at the network's own."""
    return Request(count_of(network, motif) if at is None else at, networks, effective)


def sampling(
    world: World,
    network: Network,
    settings: Settings,
    request: Request,
    controls: Controls,
    weights: FinalState | Controls,
) -> Samples | None:
    """Uniform networks at one count.

    `weights` is where a density ended, or the controls for a short run that finds them first.
    """
    from motifwalk.sampling.stages import find_samples

    ensemble = _ensemble(network, settings.null)
    return find_samples(world, ensemble, settings, request, weights, controls)


def report(results: Results) -> Report:
    """The tables and figures of every analysis."""
    from motifwalk.report.page import report_of

    return report_of(results)


# These two stand apart from the chain, and run in one process.


def sampling_at_each(
    network: Network, settings: Settings, requests: list[Request], controls: Controls
) -> Iterator[Samples]:
    """Uniform networks at several counts, under one set of weights."""
    from motifwalk.sampling.stages import samples_at_each

    return samples_at_each(_ensemble(network, settings.null), settings, requests, controls)


def sweep(network: Network, settings: Settings, betas: Floats, steps: int) -> Sweep:
    """Plain Metropolis sampling at each β in turn."""
    from motifwalk.sampling import metropolis

    return metropolis.sweep(_ensemble(network, settings.null), settings, betas, steps)
