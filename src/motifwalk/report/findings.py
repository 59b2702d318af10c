"""What a run found, in plain words."""

import math

import numpy as np

from motifwalk.analysis.observables import OBSERVABLES
from motifwalk.report.results import MotifResults, Results
from motifwalk.report.wording import listed, plain, sentence, with_error

LEVEL = 0.05
CLEAR = 2.0  # a tail or a difference must clear its mark by this many errors or spreads


def _names(motifs: list[MotifResults]) -> str:
    return listed([m.name + ("" if m.converged else " (not converged)") for m in motifs])


def _significance(results: Results) -> list[str]:
    varying = [motif for motif in results.motifs if len(motif.density.counts) > 1]
    tests, groups = 2 * len(varying), dict[str, list[MotifResults]]()
    for motif in varying:
        tails, mark = motif.tails, math.log10(LEVEL / tests)
        log10_p, error, side = min(
            (tails.log10_at_least, tails.log10_at_least_error, "more common than"),
            (tails.log10_at_most, tails.log10_at_most_error, "rarer than"),
        )
        if not abs(log10_p - mark) > CLEAR * error:
            side = "not settled by this run, against what is found"
        elif log10_p > mark:
            side = "not significantly different from what is found"
        groups.setdefault(side, []).append(motif)
    mutual = results.network.directed and results.settings.null == "mutual"
    kept = "degrees and mutual pairs" if mutual else "degrees"
    texts = [
        sentence(f"{side} in random networks with the same {kept}: {_names(motifs)}")
        for side, motifs in sorted(groups.items(), key=lambda group: "not" in group[0])
    ]
    if texts:
        texts[-1] += f" The level is {LEVEL}, shared among the {tests} tails tested."
    if constant := [motif for motif in results.motifs if len(motif.density.counts) == 1]:
        texts.append(f"No other count than the observed one was found for {_names(constant)}.")
    return texts


def _strongest(results: Results) -> list[str]:
    profile = results.profile
    row = int(np.nan_to_num(profile.log10_p).argmin())
    motif = results.motifs[row]
    if len(motif.density.counts) == 1:
        return []
    side = "many" if motif.tails.log10_at_least <= motif.tails.log10_at_most else "few"
    lead = f"The least likely count is that of {_names([motif])}: " if len(profile.z) > 1 else ""
    return [
        sentence(
            f"{lead}the network has {profile.observed[row]}{'' if lead else ' triangles'}, and "
            f"random ones have {plain(profile.null_mean[row], 4)} with a spread of "
            f"{plain(profile.null_sd[row])}. The chance of so {side} has "
            f"log₁₀ p = {with_error(profile.log10_p[row], profile.log10_p_error[row])}"
        )
    ]


def _match(results: Results) -> list[str]:
    if not results.network.directed or not results.best_matches:
        return []
    row, found = results.best_matches[0], results.correlations
    slope = with_error(found.match_slope[row], results.match_errors[0, row])
    pearson = with_error(found.match_pearson[row], results.match_errors[1, row])
    return [
        f"Of all single motifs, fixing {_names([results.motifs[row]])} comes closest to the "
        f"other motifs' z-scores: the slope is {slope}, and Pearson's correlation {pearson}."
    ]


def _compared(value: float, mean: float, spread: float) -> str:
    side = "above" if value > mean else "below"
    verdict = side if abs(value - mean) > CLEAR * spread + 1e-9 else "in line with"
    return f"{verdict} the {plain(mean)} (spread {plain(spread, 2)})"


def _observables(results: Results) -> list[str]:
    texts, null, fixed = [], results.null, results.motifs[0].constrained
    for column, name in enumerate(OBSERVABLES):
        value = results.observed[column]
        if np.isfinite([value, null.mean[column]]).all():
            text = f"The {name} is {plain(value)}, "
            text += f"{_compared(value, null.mean[column], null.sd[column])} of random networks"
            if column and not results.network.directed and np.isfinite(fixed.mean[column]):
                text += f", and {_compared(value, fixed.mean[column], fixed.sd[column])}"
                text += " of those that also have the observed number of triangles"
            texts.append(sentence(text))
    return texts


def _bimodal(results: Results) -> list[str]:
    motifs = [motif for motif in results.motifs if motif.fit.warning]
    if not motifs:
        return []
    return [
        f"An exponential random graph model (ERGM) fitted to the count of {_names(motifs)} is "
        "bimodal: its networks fall into two phases, with the observed count between their "
        "peaks. Use the samples with that count fixed as a null model instead."
    ]


def findings(results: Results) -> list[str]:
    parts = (_significance, _strongest, _match, _observables, _bimodal)
    return [text for part in parts for text in part(results)]
