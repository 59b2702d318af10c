"""The stages in a row, as the Python functions and the commands run them."""

import numpy as np

from motifwalk.analysis.density import Histograms
from motifwalk.analysis.samples import Samples
from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.random import draw_fraction, new_stream
from motifwalk.motifs.names import motifs_of
from motifwalk.network.value import Network
from motifwalk.parallel import World, on_first_rank
from motifwalk.sampling.constrained import constrained_sampling
from motifwalk.sampling.replica_exchange import Ending, replica_exchange
from motifwalk.sampling.settings import Budget, Request, Settings, for_weights
from motifwalk.sampling.survey import Scout, not_found, survey
from motifwalk.sampling.team import Listener
from motifwalk.sampling.walker import Walker, new_state


def compile_kernel(network: Network) -> None:
    """Fill numba's cache for this kind of network, so that later processes do not each compile."""
    ensemble, motif = Ensemble(network), motifs_of(network.directed)[0]
    Scout(ensemble, Settings(motif, 0)).run(1)
    Walker(
        ensemble, motif, (0, 0), 0, new_state(ensemble, motif, ensemble.observed, new_stream(0))
    ).involvement()
    draw_fraction(new_stream(0))


def find_density(
    world: World, ensemble: Ensemble, settings: Settings, budget: Budget, listener: Listener
) -> tuple[Histograms, Ending] | None:
    on_first_rank(world, lambda: compile_kernel(ensemble.network) if world.size > 1 else None)
    surveyed = on_first_rank(world, lambda: survey(ensemble, settings))
    result = replica_exchange(world, ensemble, settings, surveyed, budget, listener)
    on_first_rank(world, lambda: _check_span(result[0]) if result else None)
    return result


def _check_span(histograms: Histograms) -> None:
    found = histograms.first_count + 1 + np.flatnonzero(histograms.known[1:-1])
    low, high = histograms.span
    distance = np.maximum(low - found, found - high)
    if distance.min() > 0:
        message = not_found(histograms.motif, histograms.span, int(found[distance.argmin()]))
        raise InputError(message + "".join(f" ({fault})" for fault in histograms.faults[:1]))


def find_samples(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    request: Request,
    budget: Budget,
    listener: Listener,
) -> Samples | None:
    settings = for_weights(settings, request.at)
    result = find_density(world, ensemble, settings, budget, listener)
    ending = world.broadcast(result and result[1])
    return constrained_sampling(world, ensemble, settings, ending, request, budget, listener)
