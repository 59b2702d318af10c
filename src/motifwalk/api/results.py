"""Results, loaded from the HDF5 files that the commands write."""

import os
import warnings
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from motifwalk.analysis import density as densities
from motifwalk.analysis.correlation import Profile
from motifwalk.analysis.samples import Samples, describe_samples
from motifwalk.errors import InputError, NotConvergedWarning
from motifwalk.network.value import Network
from motifwalk.report import result_plots, tables
from motifwalk.report.networks import sampled_networks
from motifwalk.report.result_table import Table
from motifwalk.storage import store

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Density(densities.Density):
    __doc__ = densities.Density.__doc__

    def table(self) -> Table:
        """A row for each count, as in `density.tsv`."""
        return Table(tables.density_table(self), self.reasons)

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """ln ρ against the count, with its errors."""
        return result_plots.plot_density(self, axes)


class SampleSet:
    """The `networks` that were drawn with `at` copies of `motif`.

    Unless `converged`, they may be biased, and `reasons` says why.
    """

    def __init__(self, network: Network, samples: Samples) -> None:
        self._network, self._samples = network, samples
        self.motif, self.at = samples.motif, samples.at
        self.converged, self.reasons = samples.converged, samples.reasons
        self.networks = list(sampled_networks(network, samples))

    def table(self) -> Table:
        """A row for each network, as in `observables.tsv`."""
        return Table(tables.observables_table(self._network, self._samples), self.reasons)

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """The spread of the assortativity, or of each triad's count, over all that was measured."""
        return result_plots.plot_samples(self._network, self._samples, axes)

    def __repr__(self) -> str:
        return (
            f"<SampleSet of {self.motif}: {len(self.networks)} networks, "
            f"from {describe_samples(self._samples)}>"
        )


class MotifProfile:
    """Each motif's observed count against the null model.

    Unless `converged`, some figures may be biased, and `reasons` names the motifs.
    """

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self.motifs = profile.motifs
        self.converged = bool(profile.converged.all())
        self.reasons = [
            f"the density of {motif} has not converged"
            for motif, good in zip(profile.motifs, profile.converged, strict=True)
            if not good
        ]

    def table(self) -> Table:
        """A row for each motif, with the figures of `profile.tsv`."""
        columns = {field.name: getattr(self._profile, field.name) for field in fields(Profile)}
        return Table({"motif": columns.pop("motifs"), **columns}, self.reasons)

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """The z-score of each motif."""
        return result_plots.plot_profile(self._profile, self.reasons, axes)

    def __repr__(self) -> str:
        verdict = "converged" if self.converged else f"NOT CONVERGED ({'; '.join(self.reasons)})"
        return f"<MotifProfile of {', '.join(self.motifs)}: {verdict}>"


def _stored(path: Path, name: str, kind: Any) -> Any:
    return store.load(path, name, kind | None)


def load(path: str | os.PathLike[str]) -> Density | SampleSet | MotifProfile:
    """The result in an HDF5 file from `motifwalk density`, `sample` or `run`.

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
    elif samples := _stored(file, "samples", Samples):
        result = SampleSet(store.load(file, "network", Network), samples)
    elif profile := _stored(file, "profile", Profile):
        result = MotifProfile(profile)
    else:
        raise InputError(f"{file} holds no density, samples or profile; it is a working file")
    if not result.converged:
        message = f"{file} has not converged: {'; '.join(result.reasons)}"
        warnings.warn(message, NotConvergedWarning, stacklevel=2)
    return result
