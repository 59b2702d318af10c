"""The functions that Python users call. They run in the calling process."""

from motifwalk.api.calls import controls_for, prepared, warn_unless_converged
from motifwalk.api.results import Density
from motifwalk.model import settings as defaults
from motifwalk.model.settings import whole_number
from motifwalk.network.value import Network, as_network
from motifwalk.pipeline import stages
from motifwalk.report.networks import sampled_networks
from motifwalk.sampling.runtime.ranks import World


def count(network: object) -> dict[str, int]:
    """Count the induced subgraphs of each motif: the 13 triads, or the triangles if undirected.

    Here and in `density` and `sample`, `network` is a `Network` or anything that
    `Network.from_graph` takes.
    """
    return stages.census(as_network(network))


def density(
    network: object,
    motif: str | int,
    span: tuple[int, int] | None = None,
    tolerance: float | None = None,
    seed: int | None = None,
    *,
    relative_tolerance: float | None = None,
    null: str = defaults.NULL,
    windows: int = defaults.WINDOWS,
    walkers: int = defaults.WALKERS,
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
    controls = controls_for(max_steps, max_seconds)
    found = stages.density(World(), network, settings, controls)
    assert found is not None
    result = Density(**vars(stages.stitch(found[0])))
    warn_unless_converged(result, f"the density of {settings.motif} has")
    return result


def sample(
    network: object,
    motif: str | int,
    at: int | None = None,
    n: int = 1,
    seed: int | None = None,
    *,
    null: str = defaults.NULL,
    windows: int = defaults.WINDOWS,
    walkers: int = defaults.WALKERS,
    max_steps: float | None = defaults.MAX_STEPS,
    max_seconds: float | None = defaults.MAX_SECONDS,
) -> list[Network]:
    """`n` networks drawn uniformly from those with these degrees and `at` copies of the motif.

    `at` defaults to the network's own count. The networks are spaced by the measured correlation
    time. The budgets apply to finding the weights and again to sampling; if they end the run, a
    `NotConvergedWarning` says so, and the networks may be fewer and may be biased.
    """
    network, settings = prepared(network, motif, seed, windows=windows, walkers=walkers, null=null)
    request = stages.request_for(network, settings.motif, at, whole_number("n", n, 1))
    controls = controls_for(max_steps, max_seconds)
    samples = stages.sampling(World(), network, settings, request, controls, weights=controls)
    assert samples is not None
    warn_unless_converged(samples, f"the samples of {settings.motif} have")
    return list(sampled_networks(network, samples))
