"""Figures that set the 13 triads of a directed network beside each other."""

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from motifwalk.analysis.significance import PLAIN, REFINED, Significance
from motifwalk.report import canvas, drawings
from motifwalk.report.canvas import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from motifwalk.report.results import Results
from motifwalk.report.wording import UNKNOWN
from motifwalk.support.arrays import Floats, Integers

POINTS_PER_CELL = 300
MOST_MOTIFS = 13


def _bars(errors: Floats) -> Floats:
    return np.nan_to_num(errors, posinf=0)


def _most_extreme(found: Significance) -> Integers:
    """The rows that a figure has room for, in their order."""
    return np.sort(np.argsort(-np.nan_to_num(np.abs(found.z)), kind="stable")[:MOST_MOTIFS])


def profile(results: Results) -> Figure:
    figure, (upper, lower) = canvas.panels(2, 1, (7, 1.9), gaps=(0, 0.45), bottom=0.85)
    found = results.profile
    rows = _most_extreme(found)
    places, z, log10_p = np.arange(len(rows)), found.z[rows], found.log10_p[rows]
    upper.errorbar(places, z, _bars(found.z_error[rows]), color=BLUE)
    for source, face in ((REFINED, BLUE), (PLAIN, "white")):
        if (own := np.array(found.z_source)[rows] == source).any():
            upper.plot(places[own], z[own], "o", color=BLUE, mfc=face, ms=5, label=source)
    upper.set(ylabel="z-score", xticks=[], xlim=(-0.5, len(places) - 0.5))
    if len(rows) < len(found.motifs):
        upper.set_title(f"The {len(rows)} largest |z| of {len(found.motifs)}", loc="left", size=9)
    more, bound = found.log10_at_least[rows] == log10_p, found.p_is_bound[rows]
    heights, errors = np.nan_to_num(-log10_p, posinf=0), _bars(found.log10_p_error[rows])
    for side, colour, hatch, sign in ((more, BLUE, "", "≥"), (~more, ORANGE, "//", "≤")):
        if side.any():
            style = {"color": colour, "hatch": hatch, "label": f"p = P(count {sign} observed)"}
            lower.bar(places[side], heights[side], yerr=errors[side], **style)  # type: ignore[arg-type]
    if bound.any():
        lower.plot(places[bound], heights[bound], marker=6, ls="", c=BLACK, ms=7, label="at least")
    lower.set_ylabel("−log₁₀ p")
    for panel in (upper, lower):
        if panel.get_legend_handles_labels()[0]:
            panel.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 0.95))
        canvas.signed_log(panel)
    lower.set_ylim(0, max(1, 1.5 * heights.max()))
    canvas.motif_axis(lower, [found.motifs[row] for row in rows])
    canvas.warn(figure, results.unconverged)
    return figure


def correlation(results: Results) -> Figure:
    rows, columns = results.correlations.correlation.shape
    size = 5.6, 5.6 * max(rows / columns, 0.2)
    figure, (axes,) = canvas.panels(1, 1, size, left=1.2, right=1.1, bottom=1.05)
    matrix, colours = results.correlations.correlation, colormaps["RdBu_r"].with_extremes(bad="0.8")
    across, down = np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5
    image = axes.pcolormesh(across, down, matrix, cmap=colours, vmin=-1, vmax=1)
    for (row, column), value in np.ndenumerate(matrix):
        text = UNKNOWN if np.isnan(value) else f"{value:z.2f}".replace("-", "−")
        colour = "white" if abs(value) > 0.6 else BLACK
        axes.text(column, row, text, ha="center", va="center", fontsize=7, color=colour)
    canvas.motif_axis(axes, results.profile.motifs)
    canvas.motif_axis(axes, results.names, vertical=True)
    axes.set(xlabel="measured motif", ylabel="constrained motif")
    figure.colorbar(image, axes.inset_axes((1.03, 0, 0.035, 1)), label="Pearson's correlation")
    canvas.warn(figure, results.unconverged)
    return figure


def constrained_profiles(results: Results) -> Figure:
    figure, axes = canvas.panels(3, 1, (6.6, 1.9), gaps=(0, 0.3), right=1.9, bottom=0.85)
    (upper, middle, lower), found = axes, results.correlations
    motifs, places = results.profile.motifs, np.arange(len(results.profile.motifs))
    held = np.array([motifs.index(name) for name in results.names])
    for panel, rows in ((upper, found.z_expected), (lower, found.z_alternative)):
        panel.plot(places, results.profile.z, color=BLUE, marker="o", lw=2.2, label="observed z")
        styles = zip(results.best_matches, (ORANGE, GREEN, PURPLE), "s^D", strict=False)
        for row, colour, marker in styles:
            label = f"{drawings.label(results.names[row])} fixed"
            panel.plot(places, rows[row], color=colour, marker=marker, lw=1, label=label)
        canvas.signed_log(panel)
    slope_error, pearson_error = _bars(results.match_errors)
    middle.bar(held - 0.2, found.match_slope, 0.4, yerr=slope_error, color=BLUE, label="slope R")
    middle.bar(
        held + 0.2,
        found.match_pearson,
        0.4,
        yerr=pearson_error,
        color=ORANGE,
        hatch="//",
        label="Pearson",
    )
    middle.axhline(0, color=GREY, linewidth=0.6)
    labels = (
        "z expected with\none motif fixed",
        "match, with\nthis motif fixed",
        "z against the\nconstrained null",
    )
    for panel, label in zip(axes, labels, strict=True):
        panel.set(ylabel=label, xticks=[], xlim=(-0.5, len(places) - 0.5))
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1))
    canvas.motif_axis(lower, motifs)
    canvas.warn(figure, results.unconverged)
    return figure


def _in_cell(values: Floats, limits: Floats) -> Floats:
    """From −0.45 to 0.45 between the limits."""
    return np.asarray(0.9 * (values - limits.mean()) / (np.ptp(limits) or 1))


def _extent(limits: Floats) -> str:
    return f"{limits[0]:.0f}–{limits[1]:.0f}"


def grid(results: Results) -> Figure:
    """All 169 cells are drawn in one pair of axes, which is many times faster than 169 pairs."""
    size, held = len(results.profile.motifs), list(map(results.profile.motifs.index, results.names))
    inches = 10.4, 10.4 * max(len(held) / size, 0.12)
    figure, (axes,) = canvas.panels(1, 1, inches, left=1.2, right=0.75, bottom=1.05)
    generator, records = np.random.default_rng(0), list[Floats]()
    for samples in results.samples:
        weights, census = samples.record_weights, samples.records.census
        if weights.any():
            census = census[
                generator.choice(len(census), POINTS_PER_CELL, p=weights / weights.sum())
            ]
        records.append(census[: POINTS_PER_CELL * weights.any()].astype(float))
    spans = np.array([motif.density.counts[[0, -1]] for motif in results.motifs], dtype=float)
    observed = results.profile.observed.astype(float)
    ends = np.tile(observed, (2, 1))
    ends[:, held] = spans.T
    everything = np.vstack([*records, ends, observed])
    columns = np.column_stack([np.nanmin(everything, axis=0), np.nanmax(everything, axis=0)])
    points, stars = [], []
    for row, column in np.ndindex(len(held), size):
        if held[row] != column:
            sample = np.vstack([observed, records[row]])
            x = column + _in_cell(sample[:, column], columns[column])
            cell = np.column_stack([x, row - _in_cell(sample[:, held[row]], spans[row])])
            stars.append(cell[0])
            points.append(cell[1:])
    canvas.cloud(axes, np.vstack(points), BLUE, 1.8, "samples")
    axes.plot(*np.array(stars).T, "+", color=RED, markersize=6, label="observed network")
    for row, motif in enumerate(results.motifs):
        counts, ln_rho = motif.density.counts.astype(float), motif.density.ln_rho
        y = row - _in_cell(ln_rho, np.array([ln_rho.min(), ln_rho.max()]))
        x = held[row] + _in_cell(counts, columns[held[row]])
        style = "-" if results.is_refined(motif.name) else ":"
        axes.plot(x, y, style, color=BLACK, lw=1, label=None if row else "ln ρ")
        axes.text(size - 0.45, row, _extent(spans[row]), va="center", fontsize=7)
    for column, limits in enumerate(columns):
        axes.text(column, -0.55, _extent(limits), ha="center", fontsize=7)
    for counts, colour, dashes, label in (
        (results.profile.null_mean, GREY, "--", "null mean"),
        (observed, RED, "-", "observed count"),
    ):
        at = [own + _in_cell(counts[[own]], columns[own])[0] for own in held]
        top = np.arange(len(held)) - 0.5
        axes.vlines(at, top, top + 1, colors=colour, linestyles=dashes, lw=0.9, label=label)  # type: ignore[arg-type]
    rules = np.array([[(-0.5, at), (size - 0.5, at)] for at in np.arange(size + 1) - 0.5])
    axes.add_collection(LineCollection([*rules, *rules[..., ::-1]], colors="0.8", linewidths=0.6))
    canvas.motif_axis(axes, results.profile.motifs)
    canvas.motif_axis(axes, results.names, vertical=True)
    axes.set_xlabel("measured motif: its count rises to the right, over the range at the top")
    axes.set_ylabel(
        "constrained motif"
        + ": its count rises upwards, over the range at the right" * (len(held) > 5)
    )
    axes.legend(
        ncols=5, loc="lower center", bbox_to_anchor=(0.5, 1 + 0.083 / inches[1]), markerscale=1.5
    )
    canvas.warn(figure, results.unconverged)
    return figure
