"""The stages in a row, as the Python functions and the commands run them."""

import numpy as np

from motifwalk.analysis.density import Histograms
from motifwalk.analysis.samples import Samples
from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.random import draw_fraction, new_stream
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.settings import Request, Settings, for_weights
from motifwalk.sampling.density.pilot import Annealer, not_found, pilot_run
from motifwalk.sampling.density.replica_exchange import FinalState, replica_exchange
from motifwalk.sampling.draw.constrained import constrained_sampling
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World, on_first_rank
from motifwalk.sampling.windows.walker import Walker, new_state


def compile_kernel(ensemble: Ensemble) -> None:
    """Fill numba's cache for this kind of network, so that later processes do not each compile."""
    motif = motifs_of(ensemble.directed)[0]
    Annealer(ensemble, Settings(motif, 0)).run(1)
    state = new_state(ensemble, motif, ensemble.observed, new_stream(0))
    Walker(ensemble, motif, (0, 0), 0, state).involvement()
    draw_fraction(state.stream)


def load_kernel_early(world: World, ensemble: Ensemble) -> None:
    """The other ranks load it while rank 0 sets up the walkers, so no round waits for that."""
    if world.rank > 0:
        compile_kernel(ensemble)


def find_density(
    world: World, ensemble: Ensemble, settings: Settings, controls: Controls
) -> tuple[Histograms, FinalState] | None:
    if world.size > 1:
        draw_fraction(new_stream(0))  # numba's first call is slow, so all ranks make it together
        on_first_rank(world, lambda: compile_kernel(ensemble))
    load_kernel_early(world, ensemble)
    result = replica_exchange(
        world, ensemble, settings, lambda: pilot_run(ensemble, settings, controls), controls
    )
    on_first_rank(world, lambda: _check_span(result[0], controls) if result else None)
    return result


def _check_span(histograms: Histograms, controls: Controls) -> None:
    found = histograms.first_count + 1 + np.flatnonzero(histograms.known[1:-1])
    low, high = histograms.span
    distance = np.maximum(low - found, found - high)
    if distance.min() > 0:
        if controls.checkpoint and not histograms.faults:
            controls.checkpoint.discard()  # it would only stand in the way of the corrected command
        message = not_found(histograms.motif, histograms.span, int(found[distance.argmin()]))
        raise InputError(message + "".join(f" ({fault})" for fault in histograms.faults[:1]))


def find_samples(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    request: Request,
    weights: Controls,
    sampling: Controls,
) -> Samples | None:
    settings = for_weights(settings, request.at)
    result = find_density(world, ensemble, settings, weights)
    final_state = world.broadcast(result and result[1])
    return constrained_sampling(world, ensemble, settings, final_state, request, sampling)
