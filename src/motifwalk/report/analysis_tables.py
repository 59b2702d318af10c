"""The tab-separated tables of canonical ensembles and of other observables."""

import math
from typing import Any

from motifwalk.analysis.observables import OBSERVABLES, Average
from motifwalk.report.results import Results
from motifwalk.report.tables import Columns, flagged

Rows = list[tuple[bool, list[Any]]]  # whether each has converged, and its cells
_PARTS = {"": "mean", "_error": "error", "_sd": "sd", "_sd_error": "sd_error"}
_AVERAGE = [name + suffix for name in OBSERVABLES for suffix in _PARTS]


def _columns(names: list[str], rows: Rows) -> Columns:
    columns = {name: [cells[place] for _, cells in rows] for place, name in enumerate(names)}
    return flagged(columns, [converged for converged, _ in rows])


def _cells(average: Average) -> list[float]:
    places = range(len(OBSERVABLES))
    return [getattr(average, part)[place] for place in places for part in _PARTS.values()]


def _fits(results: Results) -> Columns:
    rows: Rows = []
    for motif in results.motifs:
        fit = motif.fit
        figures = [fit.beta.value, fit.beta.error, fit.slope.value, fit.slope.error]
        note = "; ".join(filter(None, [fit.warning, *fit.notes])) or "-"
        cells = [motif.name, *figures, fit.coverage, bool(fit.warning), note]
        rows.append((results.is_refined(motif.name), cells))
    names = ["motif", "beta", "beta_error", "slope", "slope_error", "coverage", "bimodal", "note"]
    return _columns(names, rows)


def _curves(results: Results) -> Columns:
    names = ["beta", "mean", "mean_error", "sd", "sd_error", "coverage"]
    rows: Rows = [
        (results.is_refined(motif.name), [motif.name, *cells])
        for motif in results.motifs
        for cells in zip(*(getattr(motif.curve, name) for name in names), strict=True)
    ]
    return _columns(["motif", *names], rows)


def _transitions(results: Results) -> Columns:
    names, rows = ["beta", "beta_error", "barrier", "barrier_error"], Rows()
    for motif in results.motifs:
        for each in motif.transitions:
            figures = [getattr(each, name) for name in names]
            note = "; ".join(each.notes) or "-"
            rows.append(
                (
                    each.converged and results.is_refined(motif.name),
                    [motif.name, *figures, *each.peaks, each.valley, note],
                )
            )
    return _columns(["motif", *names, "low_peak", "high_peak", "valley", "note"], rows)


def _ensembles(results: Results) -> Columns:
    pairs = zip(results.observed, results.observed_errors, strict=True)
    observed = [cell for pair in pairs for cell in (*pair, math.nan, math.nan)]
    rows: Rows = [
        (True, ["observed", *observed, "jackknife"]),
        (results.null_converged, ["null", *_cells(results.null), "sampling"]),
        *(
            (m.samples.converged, [m.name, *_cells(m.constrained), "sampling"])
            for m in results.motifs
        ),
    ]
    return _columns(["ensemble", *_AVERAGE, "error_kind"], rows)


def _trends(results: Results) -> Columns:
    rows: Rows = [
        (m.samples.converged, [m.name, low, high, *_cells(average)])
        for m in results.motifs
        for low, high, average in zip(m.trend.low, m.trend.high, m.trend.averages, strict=True)
    ]
    return _columns(["constrained", "low", "high", *_AVERAGE], rows)


TABLES = {
    "canonical_fit": _fits,
    "canonical_curves": _curves,
    "transitions": _transitions,
    "observables_by_ensemble": _ensembles,
    "observables_by_count": _trends,
}
