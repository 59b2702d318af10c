"""Figures with a panel for each motif: its density, its canonical ensembles and its windows."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from motifwalk.analysis.canonical import Curve
from motifwalk.report import canvas
from motifwalk.report.canvas import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from motifwalk.report.result_plots import draw_bracket
from motifwalk.report.results import Results

MOST_MARKERS = 60


def _finished(results: Results, figure: Figure, axes: list[Axes]) -> Figure:
    canvas.shared_legend(figure, axes)
    canvas.warn(figure, results.unconverged)
    return figure


def densities(results: Results) -> Figure:
    figure, axes = canvas.motif_panels(results.names, "count s", "ln ρ(s)")
    means = dict(zip(results.profile.motifs, results.profile.null_mean, strict=True))
    for panel, motif in zip(axes, results.motifs, strict=True):
        counts, ln_rho = motif.density.counts, motif.density.ln_rho
        marker = "." if len(counts) <= MOST_MARKERS else ""
        if results.is_refined(motif.name):
            error = np.nan_to_num(motif.density.error, posinf=0)
            panel.fill_between(counts, ln_rho - error, ln_rho + error, color=BLUE, alpha=0.3, lw=0)
            panel.plot(counts, ln_rho, color=BLUE, marker=marker, label="ln ρ ± its error")
        else:
            panel.plot(counts, ln_rho, ":", color=GREY, marker=marker, label="not converged")
        draw_bracket(panel, motif.density)
        if np.isfinite(means[motif.name]):
            panel.axvline(means[motif.name], color=GREY, linestyle="--", label="null mean")
        panel.axvline(motif.density.observed, color=RED, label="observed")
        canvas.whole_ticks(panel, len(axes) == 1)
    return _finished(results, figure, axes)


def draw_curve(axes: Axes, curve: Curve, scale: float = 1.0, label: str = "mean ± spread") -> None:
    """Solid where the span holds the whole ensemble, and dotted where it may not."""
    mean, spread = scale * curve.mean, scale * curve.sd
    axes.fill_between(curve.beta, mean - spread, mean + spread, color=BLUE, alpha=0.2, lw=0)
    axes.plot(curve.beta, np.where(curve.whole, mean, np.nan), color=BLUE, lw=2, label=label)
    if np.isfinite(mean[~curve.whole]).any():
        axes.plot(curve.beta, mean, color=BLUE, linestyle=":", label="within the span only")


def canonical(results: Results) -> Figure:
    figure, axes = canvas.motif_panels(results.names, "β", "count ⟨s⟩")
    for panel, motif in zip(axes, results.motifs, strict=True):
        if not results.is_refined(motif.name):
            canvas.remark(panel, "no converged\ndensity")
            continue
        draw_curve(panel, motif.curve)
        panel.axhline(motif.density.observed, color=RED, label="observed")
        for each in motif.transitions:
            if np.isfinite(each.beta):
                panel.axvline(each.beta, color=GREY, linestyle="--", label="transition")
        if motif.fit.warning:
            panel.text(1, 1.06, "bimodal", transform=panel.transAxes, ha="right", style="italic")
        canvas.whole_ticks(panel, len(axes) == 1, vertical=True)
    return _finished(results, figure, axes)


def windows(results: Results) -> Figure:
    figure, axes = canvas.motif_panels(results.names, "count s", "share of steps")
    for panel, motif in zip(axes, results.motifs, strict=True):
        if not motif.has_windows:
            canvas.remark(panel, "from sweeps:\nno windows")
            continue
        histograms = motif.histograms
        size = len(histograms.known)
        visits = np.array([each.over(0, size).sum(axis=0) for each in histograms.windows])
        entries = 1 + np.flatnonzero(histograms.known[1:-1])
        counts, shares = histograms.first_count + entries, visits[:, entries] / max(visits.sum(), 1)
        marker = "." if len(counts) == 1 else ""
        for number, (row, colour) in enumerate(zip(shares, cycle([BLUE, ORANGE, GREEN, PURPLE]))):
            label = f"window {number + 1}" if len(shares) <= 4 else "each window"
            dashes = "--" if number % 2 else "-"
            panel.plot(counts, row, color=colour, linestyle=dashes, lw=1, label=label)
        panel.plot(counts, shares.sum(axis=0), color=BLACK, lw=0.6, marker=marker, label="all")
        panel.set_ylim(bottom=0)
        canvas.whole_ticks(panel, len(axes) == 1)
    return _finished(results, figure, axes)
