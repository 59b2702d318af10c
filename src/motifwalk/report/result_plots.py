"""The plots that results offer in Python. Each draws on the given axes, or on a new figure."""

from collections.abc import Sequence
from textwrap import shorten, wrap
from typing import TYPE_CHECKING

import numpy as np

from motifwalk.analysis.correlation import Profile
from motifwalk.analysis.density import Density
from motifwalk.analysis.plain import PlainSamples
from motifwalk.analysis.samples import Samples, assortativity
from motifwalk.model.held import in_words, is_held
from motifwalk.network.value import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BARS = 30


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


def draw_bracket(axes: "Axes", density: Density) -> None:
    """Where the bracket is open, it runs out of the plot."""
    if density.ln_rho_low is None or density.ln_rho_high is None:
        return
    ends = np.array([density.ln_rho_low, density.ln_rho_high])
    known = np.append(ends, density.ln_rho)
    known = np.append(known[np.isfinite(known)], 0)
    margin = 0.05 * (np.ptp(known) or 1)
    bottom, top = known.min() - margin, known.max() + margin
    low, high = ends.clip(bottom, top)
    axes.fill_between(density.counts, low, high, color="#E69F00", alpha=0.35, lw=0, label="bracket")
    axes.set_ylim(bottom, top)


def plot_density(density: Density, axes: "Axes | None") -> "Axes":
    axes = _titled(axes, f"Density of {density.motif}", density.reasons)
    error = np.where(np.isfinite(density.error), density.error, np.nan)
    axes.errorbar(
        density.counts,
        density.ln_rho,
        error,
        fmt=".",
        color=None if density.converged else "silver",
    )
    draw_bracket(axes, density)
    if len(density.counts) and density.counts[0] <= density.observed <= density.counts[-1]:
        axes.axvline(density.observed, color="black", linestyle="--", label="observed")
        axes.legend()
    axes.set(xlabel=f"count of {density.motif}", ylabel="ln ρ")
    return axes


def plot_samples(network: Network, samples: Samples | PlainSamples, axes: "Axes | None") -> "Axes":
    if isinstance(samples, PlainSamples):
        title, measures = "Networks of the plain null", samples.measures
    else:
        title, measures = f"Networks with {shorten(in_words(samples.held), 50)}", samples.hits
    axes = _titled(axes, title, samples.reasons)
    if not network.directed:
        values = assortativity(network, measures.degree_product)
        axes.hist(values[np.isfinite(values)], bins="sqrt")
        axes.set(xlabel="assortativity", ylabel="networks")
    else:
        motifs = [motif for motif in samples.motifs if not is_held(motif)]
        axes.boxplot(list(measures.census.T[: len(motifs)]), showfliers=False)
        axes.set_xticks(range(1, len(motifs) + 1), motifs, rotation=90)
        axes.set(xlabel="motif", ylabel="count")
    return axes


def plot_profile(profile: Profile, reasons: Sequence[str], axes: "Axes | None") -> "Axes":
    axes = _titled(axes, "Motif profile", reasons)
    rows = np.sort(np.argsort(-np.nan_to_num(np.abs(profile.z)), kind="stable")[:MOST_BARS])
    if len(rows) < len(profile.motifs):
        axes.set_title(f"{len(rows)} largest |z|", loc="right", fontsize="small")
    positions, z = np.arange(len(rows)), profile.z[rows]
    axes.bar(positions, z, color=["C0" if good else "silver" for good in profile.converged[rows]])
    for position in positions[np.isnan(z)]:
        text = " did not vary" if profile.null_sd[rows[position]] == 0 else " not known"
        axes.text(position, 0, text, rotation=90, ha="center", va="bottom")
    axes.axhline(0, color="black", linewidth=0.8)
    axes.set_xticks(
        positions, [profile.motifs[row] for row in rows], rotation=90 * (len(positions) > 1)
    )
    axes.set(xlabel="motif", ylabel="z", xlim=(-1, len(positions)))
    return axes
