"""The paper's figures. Those of the physicians are the report's own."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from motifwalk.analysis.canonical import curve_of, reweighted
from motifwalk.analysis.samples import clustering
from motifwalk.analysis.sweep import Sweep
from motifwalk.paper.regular import ln_rho_of_cliques
from motifwalk.paper.results import Paper
from motifwalk.report import canvas, profile_figures
from motifwalk.report.canvas import BLACK, BLUE, GREEN, GREY, RED
from motifwalk.report.motif_figures import draw_curve
from motifwalk.report.observable_figures import draw_plane
from motifwalk.report.wording import with_error
from motifwalk.support.arrays import Floats

BRANCHES = (("^", RED, "Metropolis, β rising"), ("v", GREEN, "Metropolis, β falling"))


def _draw_sweep(axes: Axes, sweep: Sweep, scale: float, size: float = 4) -> None:
    halves = np.array_split(np.arange(len(sweep.beta)), 2)
    for rows, (marker, colour, label) in zip(halves, BRANCHES, strict=True):
        mean, spread = scale * sweep.mean[rows], scale * sweep.sd[rows]
        axes.errorbar(
            sweep.beta[rows], mean, spread, fmt=marker, color=colour, ms=size, lw=0.7, label=label
        )


def _inset(axes: Axes, box: tuple[float, float, float, float], x: str, y: str) -> Axes:
    inset = axes.inset_axes(box)
    inset.tick_params(labelsize=7)
    inset.set_xlabel(x, fontsize=8, labelpad=1)
    inset.set_ylabel(y, fontsize=8, labelpad=1)
    return inset


def _around(betas: Floats, transition: float) -> Floats:
    """A grid that is fine enough at the transition to show its jump."""
    grid = np.linspace(betas.min(), betas.max(), 200)
    close = transition + np.outer([-1, 1], np.geomspace(1e-4, 0.1, 20)).ravel()
    return np.union1d(grid, close[np.isfinite(close)])


def hysteresis(paper: Paper) -> Figure:
    figure, (axes,) = canvas.panels(1, 1, (6.2, 4.0))
    large, sweep, found = paper.large, paper.large_sweep, paper.large.transition
    curve = curve_of(large.density, _around(sweep.beta, found.beta))
    draw_curve(axes, curve, 1 / large.top, "multicanonical")
    _draw_sweep(axes, sweep, 1 / large.top)
    axes.set(xlabel="β", ylabel="clustering ⟨c⟩ ± spread", ylim=(-0.02, 1.04), title=large.name)
    axes.legend(loc="lower right")
    if np.isfinite(found.beta):
        inset = _inset(axes, (0.11, 0.42, 0.19, 0.42), "c", "ln ρ at this β")
        inset.set_title(f"β = {with_error(found.beta, found.beta_error)}", fontsize=8)
        inset.plot(large.density.counts / large.top, reweighted(large.density, found.beta), c=BLUE)
        visits = np.flatnonzero(sweep.beta == found.beta)
        for shares, (marker, colour, _) in zip(sweep.shares[visits], BRANCHES, strict=False):
            c = sweep.counts[shares > 0] / large.top
            inset.plot(c, np.log(shares[shares > 0]), marker, color=colour, markersize=2)
    canvas.warn(figure, [] if large.converged else [large.name])
    return figure


def _draw_costs(axes: Axes, paper: Paper) -> None:
    for swaps, marker, colour in (("uniform", "o", RED), ("guided", "s", BLUE)):
        costs = paper.costs(swaps)
        line, nodes = costs.power_law(), costs.nodes[np.isfinite(costs.values)]
        label = f"{swaps}: exponent {with_error(line.slope.value, line.slope.error)}"
        axes.errorbar(
            costs.nodes, costs.values, costs.errors, fmt=marker, color=colour, label=label
        )
        axes.plot(nodes, np.exp(line.intercept) * nodes**line.slope.value, color=colour, lw=0.8)
    axes.set(xscale="log", yscale="log", xlabel="N", ylabel="steps for a round trip")
    ticks = [regular.nodes for regular in paper.sizes if regular.nodes.bit_count() == 1]
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_xticks([], minor=True)


def _draw_barriers(axes: Axes, paper: Paper) -> None:
    barriers = paper.barriers
    line = barriers.line()
    label = f"slope {with_error(line.slope.value, line.slope.error)}"
    axes.errorbar(barriers.nodes, barriers.values, barriers.errors, fmt="o", color=BLACK)
    fitted = line.intercept + line.slope.value * barriers.nodes
    axes.plot(barriers.nodes, fitted, color=GREY, linestyle="--", label=label)
    axes.set(xlabel="N", ylabel="barrier in ln ρ", xlim=(0, None), ylim=(0, None))


def _draw_learning(axes: Axes, paper: Paper) -> None:
    truth = ln_rho_of_cliques(paper.sizes[0].degree, paper.learning_nodes)
    for schedule, marker, colour in (("halving", "o", RED), ("1/t", "s", BLUE)):
        runs = paper.learning[schedule]
        error = np.sqrt(((runs.ln_rho / truth - 1) ** 2).mean(axis=0))
        axes.plot(runs.steps, error, marker=marker, markersize=3, color=colour, label=schedule)
    label = f"relative error of ln ρ(c = 1), N = {paper.learning_nodes}"
    axes.set(xscale="log", yscale="log", xlabel="Wang-Landau steps", ylabel=label)


def efficiency(paper: Paper) -> Figure:
    figure, axes = canvas.panels(1, 3, (3.0, 3.0), gaps=(0.85, 0))
    for panel, draw in zip(axes, (_draw_costs, _draw_barriers, _draw_learning), strict=True):
        draw(panel, paper)
        panel.legend(fontsize=8, title=f"k = {paper.sizes[0].degree}")
    canvas.warn(figure, [f"N = {each.nodes}" for each in paper.sizes if not each.converged])
    return figure


def homophily(paper: Paper) -> Figure:
    figure, (axes,) = canvas.panels(1, 1, (5.6, 4.2), right=2.4)
    email = paper.email
    draw_plane(axes, email)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    inset = _inset(axes, (1.13, 0.0, 0.27, 0.42), "β", "⟨c⟩")
    _draw_sweep(inset, paper.email_sweep, float(clustering(email.network, np.array([1]))[0]), 2)
    inset.axhline(email.observed[0], color=BLACK, lw=0.8, linestyle="--", label="observed")
    inset.legend(loc="lower right", bbox_to_anchor=(1.05, 1), fontsize=7)
    canvas.warn(figure, email.unconverged)
    return figure


FIGURES: dict[str, Callable[[Paper], Figure]] = {
    "figure_1": hysteresis,
    "figure_2": efficiency,
    "figure_3": homophily,
    "figure_4a": lambda paper: profile_figures.correlation(paper.physicians),
    "figure_4b": lambda paper: profile_figures.constrained_profiles(paper.physicians),
    "supplement": lambda paper: profile_figures.grid(paper.physicians),
}
