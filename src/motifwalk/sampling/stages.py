"""The stages in a row, as the Python functions and the commands run them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from motifwalk.analysis.density import Histograms
from motifwalk.analysis.samples import Samples
from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.random import Stream, draw_fraction, new_stream
from motifwalk.kernel.walk import Kernel
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.settings import Request, Settings, for_weights
from motifwalk.sampling.annealing import Annealer
from motifwalk.sampling.density.gaps import not_found
from motifwalk.sampling.density.pilot import PilotRun, pilot_run
from motifwalk.sampling.density.replica_exchange import FinalState
from motifwalk.sampling.density.search import Search, can_be_far
from motifwalk.sampling.draw.arrivals import Arrivals
from motifwalk.sampling.draw.constrained import ConstrainedSampling
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.driver import drive
from motifwalk.sampling.runtime.ranks import World, on_first_rank
from motifwalk.sampling.runtime.streams import PROBES, stream_for
from motifwalk.sampling.sweeps.pilot import compile_sweeps
from motifwalk.sampling.windows.recorder import Observables


def compile_kernel(ensemble: Ensemble, motif: str | None = None) -> None:
    """Fill numba's cache for this kind of network, so that later processes do not each compile."""
    annealer = Annealer(ensemble, Settings(motif or motifs_of(ensemble.directed)[0], 0))
    annealer.run(1)
    annealer.kernel.involvement(annealer.graph)
    draw_fraction(annealer.stream)


def compile_for_sweeps(ensemble: Ensemble, motif: str | None = None) -> None:
    """Their loop takes as long to compile as the walk's, so a free core does it meanwhile."""
    if can_be_far(ensemble, motif := motif or motifs_of(ensemble.directed)[0]):
        compile_sweeps(Kernel(ensemble, motif))


def load_kernel(world: World, ensemble: Ensemble, motif: str) -> None:
    """Rank 0 compiles if need be. The others then load it while rank 0 sets up the walkers."""
    if world.size > 1:
        draw_fraction(new_stream(0))  # numba's first call is slow, so all ranks make it together
        if world.rank == 1:
            compile_for_sweeps(ensemble, motif)
        on_first_rank(world, lambda: compile_kernel(ensemble, motif))
    if world.rank > 0:
        compile_kernel(ensemble, motif)


def find_density(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    controls: Controls,
    pilot: Callable[[], PilotRun] | None = None,
    records: bool = False,
) -> tuple[Histograms, FinalState] | None:
    """`pilot` gives a pilot run that has been made already. For `records`, see ReplicaExchange."""
    load_kernel(world, ensemble, settings.motif)
    pilot = pilot or partial(pilot_run, ensemble, settings, controls)
    result = Search(world, ensemble, settings, controls, pilot, records).run()
    on_first_rank(
        world, lambda: _check_span(ensemble, settings, result[0], controls) if result else None
    )
    return result


def _check_span(
    ensemble: Ensemble, settings: Settings, histograms: Histograms, controls: Controls
) -> None:
    (low, high), found = histograms.span, histograms.found
    if not ((low <= found) & (found <= high)).any():
        if controls.checkpoint and not histograms.faults:
            controls.checkpoint.discard()  # it would only stand in the way of the corrected command
        error = not_found(ensemble, settings, histograms.span, found)
        raise InputError(f"{error}" + "".join(f" ({fault})" for fault in histograms.faults[:1]))


def find_samples(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    request: Request,
    weights: FinalState | Controls,
    controls: Controls,
    measured: Callable[[Kernel, Stream], Observables] = Observables,
) -> Samples | None:
    """`weights` is where a density ended, or the controls for a short run that finds them first."""
    if isinstance(weights, Controls):
        settings = for_weights(settings, request.at)
        result = find_density(world, ensemble, settings, weights)
        weights = world.broadcast(result[1] if result else None)
    else:
        load_kernel(world, ensemble, settings.motif)
    observables = measured(Kernel(ensemble, settings.motif), stream_for(settings, PROBES))
    if weights.sweeps:
        checkpoint = controls.checkpoint and controls.checkpoint.of_sweeps
        controls = replace(controls, checkpoint=checkpoint)
        return drive(world, Arrivals(observables, settings, controls, weights, request))
    return drive(world, ConstrainedSampling(observables, settings, controls, weights, request))


def samples_at_each(
    ensemble: Ensemble, settings: Settings, requests: list[Request], controls: Controls
) -> Iterator[Samples]:
    """Samples at several counts under one set of weights, in this process."""
    counts = [request.at for request in requests]
    settings = replace(for_weights(settings, counts[0]), span=(min(counts), max(counts)))
    result = find_density(World(), ensemble, settings, controls)
    assert result is not None
    found = result[0].found
    for at in counts:
        if at not in found:
            raise not_found(ensemble, settings, (at, at), found)
    # With one seed every count would be sampled from the same walk, and their errors would agree.
    seeds = np.random.SeedSequence(settings.seed).generate_state(len(requests)).tolist()
    for request, seed in zip(requests, seeds, strict=True):
        own = replace(settings, seed=seed)
        samples = find_samples(World(), ensemble, own, request, result[1], controls)
        assert samples is not None
        yield samples
