"""The tables of the HTML report, as text that is ready to show."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from motifwalk.analysis.canonical import WHOLE
from motifwalk.analysis.observables import Average
from motifwalk.analysis.significance import Significance
from motifwalk.report.results import MotifResults, Results
from motifwalk.report.wording import SOURCES, UNKNOWN, interval, plain, sentence, with_error


@dataclass
class Row:
    head: str  # a motif, which is drawn, or else plain text
    cells: list[str]
    converged: bool
    note: str = ""


@dataclass
class Table:
    caption: str
    headings: list[str]
    rows: list[Row]
    warning: str = "the marked rows may be biased"


def _note(texts: list[str]) -> str:
    return " ".join(map(sentence, texts))


def _tail(found: Significance, row: int, value: float, error: float) -> str:
    """A figure, and on a second line where it comes from."""
    source = found.p_source[row]
    if found.p_is_bound[row] and value == found.log10_p[row]:
        return f"{interval(found.log10_p_low[row], found.log10_p_high[row])}\n{source}"
    if value == 0 and error > 0:
        return f"≈ 0\n{found.z_source[row]}"
    return _sourced(value, error, found.z_source[row])


def _sourced(value: float, error: float, source: str) -> str:
    return UNKNOWN if np.isnan(value) else f"{with_error(value, error)}\n{source}"


def profile(results: Results) -> Table:
    found, rows = results.profile, []
    for row, (name, source) in enumerate(zip(found.motifs, found.z_source, strict=True)):
        cells = [
            str(found.observed[row]),
            _sourced(found.null_mean[row], found.null_mean_error[row], source),
            _sourced(found.null_sd[row], found.null_sd_error[row], source),
            _sourced(found.z[row], found.z_error[row], source),
            _tail(found, row, found.log10_at_least[row], found.log10_at_least_error[row]),
            _tail(found, row, found.log10_at_most[row], found.log10_at_most_error[row]),
        ]
        if len(found.motifs) > 1:
            cells.insert(4, _sourced(found.significance[row], found.significance_error[row], ""))
        rows.append(Row(name, cells, name not in results.reasons, found.notes[row]))
    scores = ["z", "z / |z|"] if len(found.motifs) > 1 else ["z"]
    tails = ["log₁₀ P(≥ observed)", "log₁₀ P(≤ observed)"]
    used = {*found.z_source, *found.p_source}
    key = " ".join(sentence(f"{name}: {text}") for name, text in SOURCES.items() if name in used)
    return Table(
        f"Each count against the null. {key}",
        ["Motif", "Observed", "Null mean", "Null spread", *scores, *tails],
        rows,
        "the marked rows are not as precise as was asked",
    )


def matches(results: Results) -> Table:
    found, errors = results.correlations, results.match_errors
    rows = [
        Row(
            motif.name,
            [
                with_error(found.match_slope[row], errors[0, row]),
                with_error(found.match_pearson[row], errors[1, row]),
            ],
            motif.converged and bool(results.profile.converged.all()),
        )
        for row, motif in enumerate(results.motifs)
    ]
    caption = "How the z-scores expected with one motif fixed match the other observed ones."
    return Table(caption, ["Fixed motif", "Slope R", "Pearson"], rows)


def expected_profiles(results: Results) -> Table:
    rows = [
        Row(motif.name, [plain(z) for z in scores], motif.converged and not results.unconverged)
        for motif, scores in zip(results.motifs, results.correlations.z_expected, strict=True)
    ]
    observed = Row("observed", [plain(z) for z in results.profile.z], not results.unconverged)
    caption = "The z-scores expected with each motif fixed."
    return Table(caption, ["Fixed motif", *results.profile.motifs], [observed, *rows])


def fits(results: Results) -> Table:
    rows = []
    for motif in results.motifs:
        if not results.is_refined(motif.name):
            note = "Left out, because its density has not converged."
            rows.append(Row(motif.name, [UNKNOWN] * 4, False, note))
            continue
        fit = motif.fit
        cells = [
            with_error(fit.beta.value, fit.beta.error),
            with_error(fit.slope.value, fit.slope.error),
            fit.coverage,
            "yes" if fit.warning else "no" if fit.coverage == WHOLE else "not within the span",
        ]
        # The caption explains the coverage once for all rows.
        notes = [fit.warning] if fit.warning else fit.notes if fit.coverage == WHOLE else []
        rows.append(Row(motif.name, cells, motif.converged, _note(notes)))
    caption = (
        "The β at which the mean count is the observed one. Where the span is “too short”, that "
        "ensemble has weight beyond it and β is not known; “restricted” means that a further phase "
        "could lie beyond it. The slope −d ln ρ/ds at the observed count is close to that β if "
        "the ensemble has one peak."
    )
    return Table(caption, ["Motif", "β", "Slope", "Span", "Bimodal"], rows)


def transitions(results: Results) -> Table:
    rows = [
        Row(
            motif.name,
            [
                with_error(each.beta, each.beta_error),
                with_error(each.barrier, each.barrier_error),
                f"{each.peaks[0]} and {each.peaks[1]}",
                str(each.valley),
            ],
            motif.converged,
            _note(each.notes),
        )
        for motif in results.motifs
        if results.is_refined(motif.name)
        for each in motif.transitions
    ]
    caption = "Transitions: two phases have equal weight at β, with a barrier in ln ρ between them."
    headings = ["Motif", "β", "Barrier", "Peaks", "Valley"]
    none = "No transition was found within the span of any converged density."
    return Table(caption if rows else none, headings, rows)


def _average(average: Average) -> list[str]:
    figures = zip(average.mean, average.error, average.sd, strict=True)
    return [text for mean, error, sd in figures for text in (with_error(mean, error), plain(sd, 2))]


def observables(results: Results) -> Table:
    pairs = zip(results.observed, results.observed_errors, strict=True)
    rows = [
        Row("observed", [text for pair in pairs for text in (with_error(*pair), UNKNOWN)], True),
        Row("null", _average(results.null), results.null_converged),
        *(
            Row(motif.name, _average(motif.constrained), motif.converged)
            for motif in results.motifs
        ),
    ]
    caption = (
        "Means in the null and with a motif held at its observed count. The observed values' "
        "errors are not sampling errors: they come from leaving out each tenth of the edges in "
        "turn (the jackknife)."
    )
    return Table(caption, ["Ensemble", "Clustering", "Spread", "Assortativity", "Spread"], rows)


def _overlaps(motif: MotifResults) -> list[float]:
    """The share of their visits that neighbouring windows have in common."""
    size = len(motif.histograms.known)
    visits = [window.over(0, size).sum(axis=0) for window in motif.histograms.windows]
    shares = [row / (row.sum() or np.nan) for row in visits]
    return [float(np.minimum(lower, upper).sum()) for lower, upper in pairwise(shares)]


def _percentages(shares: list[float]) -> str:
    return ", ".join(UNKNOWN if np.isnan(each) else f"{each:.0%}" for each in shares) or UNKNOWN


def windows(results: Results) -> Table:
    rows = []
    for motif in results.motifs:
        if not motif.has_windows:
            note = "Its density came from sweeps, which have no windows."
            rows.append(Row(motif.name, [UNKNOWN] * 3, motif.converged, note))
            continue
        counts = motif.density.counts
        edges = motif.histograms.edges.clip(counts[0], counts[-1])
        cells = [
            ", ".join(f"{low}\u2060–\u2060{high}" for low, high in edges),
            _percentages(_overlaps(motif)),
            _percentages(motif.histograms.exchange_acceptance.tolist()),
        ]
        rows.append(Row(motif.name, cells, motif.converged))
    caption = "The counts of each window, and the overlap and exchanges between neighbouring ones."
    return Table(caption, ["Motif", "Windows", "Overlaps", "Exchanges accepted"], rows)


def effort(results: Results) -> Table:
    rows = []
    for motif in results.motifs:
        density, samples = motif.density, motif.samples
        cells = [
            plain(float(density.error.max()), 2),
            str(density.round_trips) if motif.has_windows else "sweeps",
            str(samples.round_trips) if motif.has_records else UNKNOWN,
            f"{samples.effective:.0f}",
            f"{samples.effective_graphs:.0f}",
            f"{density.steps + samples.steps:.1e}",
        ]
        rows.append(
            Row(
                motif.name,
                cells,
                motif.converged,
                _note(results.reasons.get(motif.name, []) + density.notes),
            )
        )
    headings = [
        "Motif",
        "Largest error of ln ρ",
        "Round trips, density",
        "Round trips, sampling",
        "Effective samples",
        "Effective whole graphs",
        "Steps",
    ]
    return Table("What each result rests on.", headings, rows)
