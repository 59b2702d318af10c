"""Figures of clustering and assortativity."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from motifwalk.analysis.observables import OBSERVABLES, values_of
from motifwalk.model.motifs.names import TRIANGLE, common_name
from motifwalk.report import canvas
from motifwalk.report.canvas import BLACK, BLUE, GREEN, GREY, RED, SKY
from motifwalk.report.results import Results

MOST_POINTS = 3000


def draw_plane(axes: Axes, results: Results) -> None:
    """Assortativity against clustering, for an undirected network's first motif."""
    motif = results.motifs[0]
    held = "c" if motif.name == TRIANGLE else f"{common_name(motif.name, False)}s"
    values = values_of(results.network, motif.samples.records)[motif.samples.record_weights > 0]
    chosen = np.random.default_rng(0).permutation(len(values))[:MOST_POINTS]
    if motif.has_records:
        canvas.cloud(axes, values[chosen], SKY, 2.5, "samples across the range")
        means = np.reshape([average.mean for average in motif.trend.averages], (-1, 2))
        axes.plot(*means.T, color=BLUE, label="their mean")
    null, fixed = results.null, motif.constrained
    for (x, y), (across, up), colour, marker, label in (
        (null.mean, null.sd, RED, "s", "null, ± spread"),
        (fixed.mean, fixed.sd, BLACK, "D", f"at the observed {held}, ± spread"),
        (results.observed, results.observed_errors, GREEN, "o", "observed, ± jackknife"),
    ):
        axes.errorbar(x, y, up, across, marker, color=colour, markersize=6, capsize=2, label=label)
    axes.set(xlabel="clustering c", ylabel="assortativity r")
    if np.isnan(results.observed[1]):
        text = "All linked nodes have one degree, so r is undefined."
        axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center")


def plane(results: Results) -> Figure:
    figure, axes = canvas.panels(1, 1, (4.6, 3.4), right=2.4)
    draw_plane(axes[0], results)
    canvas.shared_legend(figure, axes)
    canvas.warn(figure, results.unconverged)
    return figure


def by_constraint(results: Results) -> Figure:
    """Both observables with each triad in turn held at its observed count."""
    figure, axes = canvas.panels(2, 1, (6.6, 1.9), gaps=(0, 0.3), right=2.2, bottom=1.05)
    for column, (panel, name) in enumerate(zip(axes, OBSERVABLES, strict=True)):
        for means, errors, colour, dashes, label in (
            (results.observed, results.observed_errors, GREEN, "-", "observed, ± jackknife"),
            (results.null.mean, results.null.sd, GREY, "--", "null, ± spread"),
        ):
            mean, error = means[column], errors[column]
            if np.isfinite(mean):
                panel.axhline(mean, color=colour, linestyle=dashes, label=label)
            if np.isfinite(error):
                panel.axhspan(mean - error, mean + error, color=colour, alpha=0.15, lw=0)
        fixed = np.array([[m.constrained.mean, m.constrained.sd] for m in results.motifs])
        mean, spread = fixed[..., column].T
        panel.errorbar(
            range(len(mean)), mean, spread, fmt="D", color=BLACK, label="fixed, ± spread"
        )
        panel.set(ylabel=name, xticks=[], xlim=(-0.5, len(mean) - 0.5))
    canvas.motif_axis(axes[1], results.names)
    axes[1].set_xlabel("motif held at its observed count")
    axes[0].legend(loc="upper left", bbox_to_anchor=(1, 1))
    canvas.warn(figure, results.unconverged)
    return figure
