"""The stages, each a function from values to values. `outputs` has their files.

    census → plain → windows → density → stitch → sampling → correlations → report

A stage that takes a `World` is called on all its ranks, and returns None on all but rank 0.
Each imports what it needs when it is called: numba, SciPy and matplotlib would take longer to load
than a census or an error message takes.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from motifwalk.model.motifs.census import count
from motifwalk.model.settings import PlainRequest, Request, Settings

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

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
    from motifwalk.support.arrays import Floats


def _ensemble(network: Network, null: str) -> Ensemble:
    from motifwalk.kernel.ensemble import Ensemble

    return Ensemble(network, null)


def compile_kernel(network: Network, null: str) -> None:
    """Compile once, so that the processes of the later stages do not each do it."""
    from motifwalk.sampling import stages

    stages.compile_kernel(_ensemble(network, null))


def census(network: Network) -> dict[str, int]:
    return count(network)


def plain(
    world: World, network: Network, settings: Settings, request: PlainRequest, controls: Controls
) -> PlainSamples | None:
    """Uniform samples of the null, with no count held."""
    from motifwalk.sampling.null.measures import three_node_census
    from motifwalk.sampling.null.plain import plain_samples

    ensemble = _ensemble(network, settings.null)
    return plain_samples(world, ensemble, settings, request, three_node_census(ensemble), controls)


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
) -> tuple[Histograms, FinalState] | None:
    """Replica-exchange Wang-Landau, and then frozen weights until the density has converged.

    It starts from the checkpoint, or else from `pilot_run`, or else finds its own windows.
    """
    from motifwalk.sampling.stages import find_density

    return find_density(world, _ensemble(network, settings.null), settings, controls, pilot_run)


def stitch(histograms: Histograms) -> Density:
    """One density from the windows' histograms, with its errors and its verdict."""
    from motifwalk.analysis.density import density_of

    return density_of(histograms)


def request_for(
    network: Network, motif: str, at: int | None, networks: int, effective: int = 0
) -> Request:
    """Samples at the count `at`, or else at the network's own."""
    return Request(census(network)[motif] if at is None else at, networks, effective)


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
