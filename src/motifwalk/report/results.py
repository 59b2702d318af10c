"""A finished run, with every analysis of it made on first use."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from motifwalk.analysis import observables
from motifwalk.analysis.canonical import Curve, curve_of, spanning_betas
from motifwalk.analysis.correlation import (
    Correlations,
    Profile,
    correlations_of,
    match_errors,
    profile_of,
)
from motifwalk.analysis.density import Density, Histograms
from motifwalk.analysis.ergm import Fit, fit_of
from motifwalk.analysis.observables import Average, Trend
from motifwalk.analysis.samples import Samples
from motifwalk.analysis.tails import Tails, tails_of
from motifwalk.analysis.transitions import Transition, transitions_of
from motifwalk.model.settings import Settings
from motifwalk.network.value import Network
from motifwalk.support.arrays import Floats


@dataclass
class MotifResults:
    network: Network
    density: Density
    histograms: Histograms
    samples: Samples

    @property
    def name(self) -> str:
        return self.density.motif

    @property
    def converged(self) -> bool:
        return self.density.converged and self.samples.converged

    @property
    def reasons(self) -> list[str]:
        return list(dict.fromkeys(self.density.reasons + self.samples.reasons))

    @cached_property
    def tails(self) -> Tails:
        return tails_of(self.density, self.density.observed)

    @cached_property
    def transitions(self) -> list[Transition]:
        return transitions_of(self.density)

    @cached_property
    def fit(self) -> Fit:
        return fit_of(self.density, self.density.observed, self.transitions)

    @cached_property
    def curve(self) -> Curve:
        return curve_of(self.density, spanning_betas(self.density))

    @cached_property
    def constrained(self) -> Average:
        return observables.at_the_count(self.network, self.samples)

    @cached_property
    def trend(self) -> Trend:
        return observables.across_the_range(self.network, self.samples)


@dataclass
class Results:
    name: str  # of the user's file
    network: Network
    settings: Settings
    motifs: list[MotifResults]

    @property
    def unconverged(self) -> list[str]:
        return [motif.name for motif in self.motifs if not motif.converged]

    @property
    def densities(self) -> list[Density]:
        return [motif.density for motif in self.motifs]

    @property
    def samples(self) -> list[Samples]:
        return [motif.samples for motif in self.motifs]

    @cached_property
    def profile(self) -> Profile:
        return profile_of(self.densities)

    @cached_property
    def correlations(self) -> Correlations:
        """For a directed network only, as are the two below."""
        return correlations_of(self.profile, self.samples)

    @cached_property
    def match_errors(self) -> Floats:
        return match_errors(self.densities, self.correlations, self.samples)

    @cached_property
    def best_matches(self) -> list[int]:
        """The motifs whose constraint gives back most of the profile, best first."""
        slopes = self.correlations.match_slope
        return [int(row) for row in np.argsort(-slopes) if np.isfinite(slopes[row])]

    @cached_property
    def observed(self) -> Floats:
        return observables.observed_values(self.network)

    @cached_property
    def observed_errors(self) -> Floats:
        return observables.observed_errors(self.network, self.settings.seed)

    @cached_property
    def null_source(self) -> MotifResults:
        """Every motif's walk crosses the same null. This one saw most of it."""
        return max(
            self.motifs, key=lambda m: (m.converged, observables.null_records(m.density, m.samples))
        )

    @cached_property
    def null(self) -> Average:
        source = self.null_source
        return observables.in_the_null(self.network, source.density, source.samples)
