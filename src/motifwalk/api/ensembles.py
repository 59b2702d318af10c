"""The functions that Python users call. They keep no checkpoints."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from motifwalk.analysis.plain import PlainSamples
from motifwalk.api.calls import (
    Cores,
    prepared,
    ranks_for,
    unlabelled,
    warn_unless_converged,
    watched,
)
from motifwalk.api.results import Density, MotifProfile
from motifwalk.model import settings as defaults
from motifwalk.model.held import Hold, short_name
from motifwalk.model.settings import (
    PlainRequest,
    Request,
    Settings,
    fresh_seed,
    plain_settings,
    precision,
    whole_number,
)
from motifwalk.network.value import Network, as_network
from motifwalk.pipeline import stages
from motifwalk.pipeline.choices import note_undeclared_sides, profiled_motifs, target_of
from motifwalk.pipeline.cores import on_ranks
from motifwalk.report.networks import sampled_networks
from motifwalk.report.results import Results
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World

if TYPE_CHECKING:
    from motifwalk.analysis.density import Histograms
    from motifwalk.analysis.samples import Samples


# The stages as tasks that other processes can take.


def _plain_task(
    network: Network,
    settings: Settings,
    request: PlainRequest,
    motifs: Sequence[str],
    world: World,
    controls: Controls,
) -> PlainSamples | None:
    return stages.plain(world, network, settings, request, controls, motifs)


def _held_task(
    network: Network,
    settings: Settings,
    request: Request,
    motifs: Sequence[str],
    world: World,
    controls: Controls,
) -> PlainSamples | None:
    return stages.held_profile(world, network, settings, request, controls, controls, motifs)


def _density_task(
    network: Network, settings: Settings, world: World, controls: Controls
) -> "Histograms | None":
    found = stages.density(world, network, settings, controls)
    return found[0] if found else None


def _sampling_task(
    network: Network, settings: Settings, request: Request, world: World, controls: Controls
) -> "Samples | None":
    return stages.sampling(world, network, settings, request, controls, weights=controls)


def _plain(
    network: Network,
    settings: Settings,
    request: PlainRequest,
    cores: Cores,
    controls: Controls,
    motifs: Sequence[str] = (),
) -> PlainSamples:
    ranks = ranks_for(cores, request.walker_count(network.edge_count))
    return on_ranks(
        partial(_plain_task, unlabelled(network), settings, request, motifs), ranks, controls
    )


def count(network: object, size: int = 3) -> dict[str, int]:
    """Count the induced subgraphs of each motif: the 13 triads, or the triangles if undirected.

    With `size=4`, the 199 directed or 6 undirected motifs of 4 nodes, under names such as "4:204".
    Here and in `profile`, `density` and `sample`, `network` is a `Network` or anything that
    `Network.from_graph` takes.
    """
    return stages.census(as_network(network), size)


def profile(
    network: object,
    size: int | None = None,
    hold: Hold | None = None,
    *,
    samples: int = defaults.PLAIN_SAMPLES,
    seed: int | None = None,
    null: str = defaults.NULL,
    cores: Cores = 1,
    max_steps: float | None = defaults.MAX_STEPS,
    max_seconds: float | None = defaults.MAX_SECONDS,
) -> MotifProfile:
    """Every motif's count against `samples` uniform networks with the same degrees.

    The burn-in and the spacing are measured. Where no sample is as extreme as the network, p is
    only a bound, and `density` can go further. `cores`, here and in `density` and `sample`, is a
    number or "all". More than one starts MPI ranks, and changes no figure.

    `size` is 3 or 4 nodes; by default 3, with the square if bipartite. With `hold`, as in `sample`,
    the random networks also have those counts.
    """
    network = as_network(network)
    settings = plain_settings(fresh_seed() if seed is None else seed, null)
    samples = whole_number("samples", samples, defaults.LEAST_PLAIN_SAMPLES)
    motifs, target = profiled_motifs(network, size), target_of(network, hold=hold)
    note_undeclared_sides(network)
    with watched("profile", max_steps, max_seconds) as controls:
        if target:
            settings = replace(settings, motif=target[0], **precision())
            request = Request(target[1], 0, samples)
            task = partial(_held_task, unlabelled(network), settings, request, motifs)
            plain = on_ranks(task, ranks_for(cores, settings.walker_count), controls)
        else:
            plain = _plain(network, settings, PlainRequest(samples), cores, controls, motifs)
    result = MotifProfile(Results("", network, settings, [], plain).profile, plain.reasons)
    warn_unless_converged(result, "the profile has")
    return result


def density(
    network: object,
    motif: str | int | None = None,
    span: tuple[int, int] | None = None,
    tolerance: float | None = None,
    seed: int | None = None,
    *,
    relative_tolerance: float | None = None,
    null: str = defaults.NULL,
    windows: int = defaults.WINDOWS,
    walkers: int = defaults.WALKERS,
    cores: Cores = 1,
    max_steps: float | None = defaults.MAX_STEPS,
    max_seconds: float | None = defaults.MAX_SECONDS,
) -> Density:
    """The share of the networks with these degrees that has each count of the motif.

    `span` includes both ends, and by default holds the null's bulk, both its tails and the
    observed count. The run stops when every standard error of ln ρ(s) is within the larger of
    `tolerance` (0.25 unless given) and `relative_tolerance` × (max ln ρ − ln ρ(s)). With neither
    given, it takes 0.25 where it can afford that and otherwise 1%, and `notes` says which. If a
    budget ends it first, the result is not `converged`, and a `NotConvergedWarning` says why.
    """
    options = {"windows": windows, "walkers": walkers, "null": null, "span": span}
    network, settings = prepared(network, motif, seed, tolerance, relative_tolerance, **options)
    task = partial(_density_task, unlabelled(network), settings)
    with watched(settings.motif, max_steps, max_seconds) as controls:
        histograms = on_ranks(task, ranks_for(cores, settings.walker_count), controls)
    result = Density(**vars(stages.stitch(histograms)))
    warn_unless_converged(result, f"the density of {settings.motif} has")
    return result


def sample(
    network: object,
    motif: str | int | None = None,
    at: int | None = None,
    n: int = 1,
    seed: int | None = None,
    *,
    clustering: float | None = None,
    hold: Hold | None = None,
    null: str = defaults.NULL,
    windows: int = defaults.WINDOWS,
    walkers: int = defaults.WALKERS,
    cores: Cores = 1,
    max_steps: float | None = defaults.MAX_STEPS,
    max_seconds: float | None = defaults.MAX_SECONDS,
) -> list[Network]:
    """`n` networks drawn uniformly from those with these degrees and `at` copies of the motif.

    `at` defaults to the network's own count, and without a `motif` no count is held. The networks
    are spaced by the measured correlation time, and their nodes keep their attributes. The budgets
    apply to finding the weights and again to sampling; if they end the run, a
    `NotConvergedWarning` says so, and the networks may be fewer and may be biased.

    `clustering` stands for the nearest count of triangles. `hold` keeps further counts: "triads",
    or a list of motifs to keep as observed, or a mapping such as {"030T": 40, "030C": 0}.
    """
    network, n = as_network(network), whole_number("n", n, 1)
    target = target_of(network, motif, at, clustering, hold)
    seed = fresh_seed() if seed is None else seed
    note_undeclared_sides(network)
    if target is None:
        settings = plain_settings(seed, null)
        with watched(settings.motif, max_steps, max_seconds) as controls:
            plain = _plain(network, settings, PlainRequest(networks=n), cores, controls)
        warn_unless_converged(plain, "the samples have")
        return list(sampled_networks(network, plain))
    settings = Settings(target[0], seed, windows=windows, walkers=walkers, null=null, **precision())
    task = partial(_sampling_task, unlabelled(network), settings, Request(target[1], n))
    with watched(short_name(settings.motif), max_steps, max_seconds) as controls:
        samples = on_ranks(task, ranks_for(cores, settings.walker_count), controls)
    warn_unless_converged(samples, f"the samples of {short_name(settings.motif)} have")
    return list(sampled_networks(network, samples))
