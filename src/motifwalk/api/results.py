"""Results, as the functions return them and as they are loaded from the commands' HDF5 files."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from motifwalk.analysis import density as densities
from motifwalk.analysis.plain import PlainSamples, describe_plain
from motifwalk.analysis.samples import Samples, describe_samples
from motifwalk.analysis.significance import Significance
from motifwalk.errors import InputError, NotConvergedWarning
from motifwalk.model.held import in_words
from motifwalk.network.value import Network
from motifwalk.report import result_plots, tables
from motifwalk.report.networks import sampled_networks
from motifwalk.report.notebook import as_html
from motifwalk.report.result_table import Table
from motifwalk.report.wording import listed
from motifwalk.storage import store

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Density(densities.Density):
    __doc__ = densities.Density.__doc__

    def table(self) -> Table:
        """A row for each count, as in `density.tsv`."""
        return Table(tables.density_table(self), self.reasons)

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """ln ρ against the count, with its errors and any bracket."""
        return result_plots.plot_density(self, axes)

    def _repr_html_(self) -> str:
        return as_html(self)


class SampleSet:
    """The `networks` that were drawn with `at` copies of `motif`; or both are None.

    `held` has every count that was held.
    Unless `converged`, they may be biased, and `reasons` says why.
    """

    def __init__(self, network: Network, samples: Samples | PlainSamples) -> None:
        self._network, self._samples = network, samples
        self.held = samples.held
        self.motif = next(iter(self.held)) if len(self.held) == 1 else None
        self.at = self.held[self.motif] if self.motif else None
        self.converged, self.reasons = samples.converged, samples.reasons
        self.networks = list(sampled_networks(network, samples))

    def table(self) -> Table:
        """A row for each network, as in `observables.tsv`."""
        return Table(tables.observables_table(self._network, self._samples), self.reasons)

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """The spread of the assortativity, or of each triad's count, over all that was measured."""
        return result_plots.plot_samples(self._network, self._samples, axes)

    def __repr__(self) -> str:
        samples = self._samples
        text = (
            describe_samples(samples) if isinstance(samples, Samples) else describe_plain(samples)
        )
        name = self.motif or in_words(self.held) or "the plain null"
        return f"<SampleSet of {name}: {len(self.networks)} networks, from {text}>"

    def _repr_html_(self) -> str:
        return as_html(self)


class MotifProfile:
    """Each motif's observed count against the null model.

    Unless `converged`, some figures are missing or less precise than asked for, and `reasons` says
    why.
    """

    def __init__(self, profile: Significance, reasons: list[str] | None = None) -> None:
        self._profile = profile
        self.motifs = profile.motifs
        self.reasons = reasons or [
            f"the density of {motif} has not converged"
            for motif, good in zip(profile.motifs, profile.converged, strict=True)
            if not good
        ]
        self.converged = not self.reasons

    def table(self) -> Table:
        """A row for each motif, with the figures of `profile.tsv`."""
        return Table(tables.significance_table(self._profile), self.reasons)

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """The z-score of each motif."""
        return result_plots.plot_profile(self._profile, self.reasons, axes)

    def __repr__(self) -> str:
        verdict = "converged" if self.converged else f"NOT CONVERGED ({'; '.join(self.reasons)})"
        return f"<MotifProfile of {listed(self.motifs)}: {verdict}>"

    def _repr_html_(self) -> str:
        return as_html(self)


def _stored(path: Path, name: str, kind: Any) -> Any:
    return store.load(path, name, kind | None)


def load(path: str | os.PathLike[str]) -> Density | SampleSet | MotifProfile:
    """The result in an HDF5 file from `motifwalk profile`, `density`, `sample` or `run`.

    A result that has not converged issues a `NotConvergedWarning`.
    """
    file = Path(path)
    if not file.is_file():
        held = sorted(other.name for other in file.glob("*.h5")) if file.is_dir() else []
        hint = f"; this folder has {', '.join(held)}" if held else ""
        raise InputError(f"{file}: no such file{hint}")
    store.load(file, "format_version", int)
    result: Density | SampleSet | MotifProfile
    if density := _stored(file, "density", densities.Density):
        result = Density(**vars(density))
    elif samples := _stored(file, "samples", Samples) or _stored(
        file, "plain_samples", PlainSamples
    ):
        result = SampleSet(store.load(file, "network", Network), samples)
    elif profile := _stored(file, "profile", Significance):
        result = MotifProfile(profile, _stored(file, "reasons", list[str]))
    else:
        raise InputError(f"{file} holds no density, samples or profile; it is a working file")
    if not result.converged:
        message = f"{file} has not converged: {'; '.join(result.reasons)}"
        warnings.warn(message, NotConvergedWarning, stacklevel=2)
    return result
