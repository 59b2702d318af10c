"""The samples for a profile against the null in which some counts are held."""

from dataclasses import replace
from functools import partial

import numpy as np

from motifwalk.analysis.plain import PlainSamples
from motifwalk.analysis.samples import Measures, Samples
from motifwalk.analysis.series import inefficiency
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import Graph
from motifwalk.kernel.random import Stream
from motifwalk.kernel.walk import Kernel
from motifwalk.model.held import counts_at
from motifwalk.model.settings import Request, Settings
from motifwalk.sampling.null.measures import Census
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.stages import find_samples
from motifwalk.sampling.windows.recorder import Observables
from motifwalk.support.arrays import Floats


class _WithCensus(Observables):
    def __init__(self, kernel: Kernel, stream: Stream, census: Census) -> None:
        super().__init__(kernel, stream)
        self.census, self.motifs = census, [*self.motifs, *census.motifs]

    def basics(self, graph: Graph) -> Floats:
        usual = super().basics(graph)
        return np.concatenate([usual[:-1], self.census.count(graph), usual[-1:]])


def _as_plain(ensemble: Ensemble, census: Census, samples: Samples, wanted: int) -> PlainSamples:
    hits, held = samples.hits, counts_at(samples.motif, samples.at)
    rows = np.linspace(0, len(hits.census) - 1, min(wanted, len(hits.census))).round().astype(int)
    counts = hits.census[rows, -len(census.motifs) :]
    worth = len(rows) / float(inefficiency(counts.astype(float)).max())
    measures = Measures(counts, hits.degree_product[rows])
    return PlainSamples(
        motifs=census.motifs,
        observed=census.count(ensemble.graph(ensemble.observed)),
        fixed=census.fixed | np.isin(census.motifs, list(held)),
        measures=measures,
        effective=min(worth, samples.effective),
        networks=samples.networks,
        network_measures=replace(measures, census=counts[:0], degree_product=np.zeros(0)),
        burn_in=0,
        spacing=samples.steps // max(len(rows), 1),
        steps=samples.steps,
        seconds=samples.seconds,
        converged=samples.converged,
        reasons=samples.reasons,
        held=held,
        round_trips=samples.round_trips,
    )


def held_samples(
    world: World,
    ensemble: Ensemble,
    settings: Settings,
    request: Request,
    census: Census,
    weights: Controls,
    controls: Controls,
) -> PlainSamples | None:
    """It goes on until the slowest count has its effective samples.

    `weights` are the controls of the short run that comes first. A checkpoint serves one census.
    """
    measured = partial(_WithCensus, census=census)
    samples = find_samples(world, ensemble, settings, request, weights, controls, measured)
    return _as_plain(ensemble, census, samples, request.effective) if samples else None
