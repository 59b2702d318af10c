"""The plots that results offer in Python. Each draws on the given axes, or on a new figure."""

from collections.abc import Sequence
from textwrap import shorten, wrap
from typing import TYPE_CHECKING

import numpy as np

from motifwalk.analysis.correlation import Profile
from motifwalk.analysis.density import Density
from motifwalk.analysis.samples import Samples, assortativity
from motifwalk.model.motifs.names import TRIADS
from motifwalk.network.value import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _titled(axes: "Axes | None", title: str, reasons: Sequence[str]) -> "Axes":
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(layout="constrained")[1]
    if reasons:
        warning = wrap(shorten(f"NOT CONVERGED: {'; '.join(reasons)}", 130), 70)
        axes.set_title("\n".join([title, *warning]), color="firebrick", fontsize="medium")
    else:
        axes.set_title(title)
    return axes


def plot_density(density: Density, axes: "Axes | None") -> "Axes":
    axes = _titled(axes, f"Density of {density.motif}", density.reasons)
    error = np.where(np.isfinite(density.error), density.error, np.nan)
    axes.errorbar(density.counts, density.ln_rho, error, fmt=".")
    if len(density.counts) and density.counts[0] <= density.observed <= density.counts[-1]:
        axes.axvline(density.observed, color="black", linestyle="--", label="observed")
        axes.legend()
    axes.set(xlabel=f"count of {density.motif}", ylabel="ln ρ")
    return axes


def plot_samples(network: Network, samples: Samples, axes: "Axes | None") -> "Axes":
    axes = _titled(axes, f"Networks with {samples.motif} = {samples.at}", samples.reasons)
    if not network.directed:
        values = assortativity(network, samples.hits.degree_product)
        axes.hist(values[np.isfinite(values)], bins="sqrt")
        axes.set(xlabel="assortativity", ylabel="networks")
    else:
        axes.boxplot(list(samples.hits.census.T), showfliers=False)
        axes.set_xticks(range(1, len(TRIADS) + 1), TRIADS, rotation=90)
        axes.set(xlabel="motif", ylabel="count")
    return axes


def plot_profile(profile: Profile, reasons: Sequence[str], axes: "Axes | None") -> "Axes":
    axes = _titled(axes, "Motif profile", reasons)
    positions = np.arange(len(profile.motifs))
    axes.bar(positions, profile.z, color=["C0" if good else "silver" for good in profile.converged])
    for position in positions[np.isnan(profile.z)]:
        axes.text(position, 0, " did not vary", rotation=90, ha="center", va="bottom")
    axes.axhline(0, color="black", linewidth=0.8)
    axes.set_xticks(positions, profile.motifs, rotation=90 * (len(positions) > 1))
    axes.set(xlabel="motif", ylabel="z", xlim=(-1, len(positions)))
    return axes
