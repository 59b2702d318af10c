"""A run, finished or not, with every analysis of it made on first use."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from motifwalk.analysis import observables
from motifwalk.analysis.canonical import Curve, curve_of, spanning_betas
from motifwalk.analysis.correlation import Correlations, correlations_of, match_errors
from motifwalk.analysis.density import Density, Histograms
from motifwalk.analysis.ergm import Fit, fit_of
from motifwalk.analysis.null_moments import Null
from motifwalk.analysis.observables import Average, Trend
from motifwalk.analysis.plain import PlainSamples
from motifwalk.analysis.samples import Samples, with_columns
from motifwalk.analysis.significance import (
    BOUND,
    UNKNOWN,
    Significance,
    disagreement,
    nulls_of,
    significance_of,
)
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

    @property
    def has_windows(self) -> bool:
        """A density from sweeps has none, and no round trips."""
        return bool(self.histograms.windows)

    @property
    def has_records(self) -> bool:
        """Whether there are samples across the range of counts, as correlations need."""
        return bool(self.samples.record_weights.any())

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
    motifs: list[MotifResults]  # those that were chosen, and have been through every stage
    plain: PlainSamples | None = None  # older folders have none
    # The chosen motifs that a stopped run has not finished, each with its density if it has one.
    pending: dict[str, Density | None] = field(default_factory=dict)

    @cached_property
    def reasons(self) -> dict[str, list[str]]:
        """Why each motif's work has not converged, for those of which that is so."""
        found = dict.fromkeys(self.plain.motifs, self.plain.reasons) if self.plain else {}
        found |= {motif.name: motif.reasons for motif in self.motifs}
        for name, density in self.pending.items():
            found[name] = [*(density.reasons if density else []), "the run has not finished"]
        for density in self.densities:
            found[density.motif] = found[density.motif] + disagreement(density, self.plain)
        return {name: reasons for name, reasons in found.items() if reasons}

    @property
    def unconverged(self) -> list[str]:
        return list(self.reasons)

    @property
    def grouped_reasons(self) -> dict[str, list[str]]:
        """The motifs that share each list of reasons, by its text."""
        groups: dict[str, list[str]] = {}
        for name, reasons in self.reasons.items():
            groups.setdefault("; ".join(reasons), []).append(name)
        return groups

    @property
    def reason_lines(self) -> list[str]:
        return [f"{', '.join(names)}: {text}" for text, names in self.grouped_reasons.items()]

    def notes(self, name: str) -> list[str]:
        own = self.profile.notes[self.profile.motifs.index(name)]
        notes = [note for each in self.densities if each.motif == name for note in each.notes]
        return [own, *notes] if own else notes

    @property
    def advice(self) -> list[str]:
        """What to do next."""
        texts = []
        if self.pending:
            texts.append(
                "Unless it is still running, the same command goes on from its checkpoints."
            )
        elif any("budget" in text for text in self.grouped_reasons):
            texts.append("The same command goes on from the checkpoints, with a fresh budget.")
        elif self.unconverged:
            texts.append("More time alone may not help. Compare with a run from another seed.")
        if not all(each.converged for each in self.densities):
            texts.append(
                "For a count far from the null, a wider --relative-tolerance, such as 0.05, is "
                "reached much sooner, and --motifs gives the time to the motifs that matter."
            )
        tried = {*self.pending, *(motif.name for motif in self.motifs)}
        sources = zip(self.profile.motifs, self.profile.p_source, strict=True)
        is_held = self.plain and self.plain.held  # which `run` cannot do
        if not is_held and any(source == BOUND and name not in tried for name, source in sources):
            texts.append("'motifwalk run --motifs M' measures a p that is only a bound here.")
        return texts

    @property
    def has_figures(self) -> bool:
        """Whether any motif has a mean and a spread that can be trusted."""
        return any(source != UNKNOWN for source in self.profile.z_source)

    @property
    def names(self) -> list[str]:
        return [motif.name for motif in self.motifs]

    def is_refined(self, name: str) -> bool:
        """Whether its density has converged, so that what is derived from that may be shown."""
        return isinstance(self.nulls[self.profile.motifs.index(name)], Density)

    @property
    def densities(self) -> list[Density]:
        return [*(motif.density for motif in self.motifs), *filter(None, self.pending.values())]

    @cached_property
    def samples(self) -> list[Samples]:
        """With the profile's columns. A walk counts no 4-node motif but its own."""
        return [with_columns(motif.samples, self.profile.motifs) for motif in self.motifs]

    @cached_property
    def profile(self) -> Significance:
        """Of all motifs, chosen or not."""
        return significance_of(self.plain, self.densities)

    @cached_property
    def nulls(self) -> list[Null]:
        return list(nulls_of(self.plain, self.densities).values())

    @cached_property
    def correlations(self) -> Correlations:
        """For a directed network only, as are the two below."""
        return correlations_of(self.profile, self.samples)

    @cached_property
    def match_errors(self) -> Floats:
        return match_errors(self.nulls, self.correlations, self.samples)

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
    def _null_source(self) -> MotifResults:
        """Every motif's walk crosses the same null. This one saw most of it."""
        return max(
            self.motifs, key=lambda m: (m.converged, observables.null_records(m.density, m.samples))
        )

    @property
    def null_converged(self) -> bool:
        return self.plain.converged if self.plain else self._null_source.converged

    @cached_property
    def null(self) -> Average:
        if self.plain:
            return observables.in_plain_samples(self.network, self.plain)
        source = self._null_source
        return observables.in_the_null(self.network, source.density, source.samples)
