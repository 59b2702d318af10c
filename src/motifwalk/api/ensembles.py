"""The functions that Python users call. They run in the calling process."""

from motifwalk.analysis.density import density_of
from motifwalk.api.calls import controls_for, prepared, warn_unless_converged
from motifwalk.api.results import Density
from motifwalk.model import settings as defaults
from motifwalk.model.motifs import census
from motifwalk.model.settings import Request, whole_number
from motifwalk.network.value import Network, as_network
from motifwalk.sampling.runtime.ranks import World


def count(network: object) -> dict[str, int]:
    """Count the induced subgraphs of each motif: the 13 triads, or the triangles if undirected.

    Here and in `density` and `sample`, `network` is a `Network` or anything that
    `Network.from_graph` takes.
    """
    return census.count(as_network(network))


def density(
    network: object,
    motif: str | int,
    span: tuple[int, int] | None = None,
    tolerance: float = defaults.TOLERANCE,
    seed: int | None = None,
    *,
    null: str = "degrees",
    windows: int = defaults.WINDOWS,
    walkers: int = 1,
    max_steps: float | None = None,
    max_seconds: float | None = defaults.MAX_SECONDS,
) -> Density:
    """The share of the networks with these degrees that has each count of the motif.

    `span` includes both ends, and by default holds the null's bulk, both its tails and the
    observed count. The run stops when every standard error of ln ρ is within `tolerance` and
    configurations have made 20 round trips. If a budget ends it first, the result is not
    `converged`, and a `NotConvergedWarning` says why.
    """
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.sampling.stages import find_density

    options = {"windows": windows, "walkers": walkers, "null": null}
    network, settings = prepared(network, motif, seed, span=span, tolerance=tolerance, **options)
    controls = controls_for(max_steps, max_seconds)
    found = find_density(World(), Ensemble(network, null), settings, controls)
    assert found is not None
    result = Density(**vars(density_of(found[0])))
    warn_unless_converged(result, f"the density of {settings.motif} has")
    return result


def sample(
    network: object,
    motif: str | int,
    at: int | None = None,
    n: int = 1,
    seed: int | None = None,
    *,
    null: str = "degrees",
    windows: int = defaults.WINDOWS,
    walkers: int = 1,
    max_steps: float | None = None,
    max_seconds: float | None = defaults.MAX_SECONDS,
) -> list[Network]:
    """`n` networks drawn uniformly from those with these degrees and `at` copies of the motif.

    `at` defaults to the network's own count. The networks are spaced by the measured correlation
    time. The budgets apply to finding the weights and again to sampling; if they end the run, a
    `NotConvergedWarning` says so, and the networks may be fewer and may be biased.
    """
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.sampling.stages import find_samples

    network, settings = prepared(network, motif, seed, windows=windows, walkers=walkers, null=null)
    at = count(network)[settings.motif] if at is None else at
    request, controls = Request(at, whole_number("n", n, 1)), controls_for(max_steps, max_seconds)
    samples = find_samples(World(), Ensemble(network, null), settings, request, controls, controls)
    assert samples is not None
    warn_unless_converged(samples, f"the samples of {settings.motif} have")
    return [Network(network.nodes, pairs, network.directed) for pairs in samples.networks]
