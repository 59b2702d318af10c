"""Constrained samples at several counts, under one set of weights."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from motifwalk.analysis.samples import Samples
from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Request, Settings, for_weights
from motifwalk.sampling.density.pilot import not_found
from motifwalk.sampling.draw.constrained import constrained_sampling
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.stages import find_density


def samples_at_each(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    requests: list[Request],
    controls: Controls,
) -> Iterator[Samples]:
    """For a world of one rank."""
    counts = [request.at for request in requests]
    settings = replace(for_weights(settings, counts[0]), span=(min(counts), max(counts)))
    result = find_density(world, ensemble, settings, controls)
    assert result is not None
    estimate = result[1].plan.estimate
    found = estimate.first_count + 1 + np.flatnonzero(estimate.known[1:-1])
    for at in counts:
        if at not in found:
            nearest = int(found[np.abs(found - at).argmin()])
            raise InputError(not_found(settings.motif, (at, at), nearest))
    # With one seed every count would be sampled from the same walk, and their errors would agree.
    seeds = np.random.SeedSequence(settings.seed).generate_state(len(requests)).tolist()
    for request, seed in zip(requests, seeds, strict=True):
        own = replace(settings, seed=seed)
        samples = constrained_sampling(world, ensemble, own, result[1], request, controls)
        assert samples is not None
        yield samples
