"""What a run found, in plain words."""

import math
from dataclasses import dataclass
from itertools import compress

import numpy as np

from motifwalk.analysis.observables import OBSERVABLES
from motifwalk.analysis.significance import UNKNOWN, Significance
from motifwalk.model.motifs.names import common_name
from motifwalk.report.results import Results
from motifwalk.report.wording import interval, kept_in_words, listed, plain, sentence, with_error

LEVEL = 0.05
CLEAR = 2.0  # a tail or a difference must clear its mark by this many errors or spreads


@dataclass
class Finding:
    text: str
    provisional: bool = False  # whether it rests on work that has not converged


# In the order of the findings. `those` is the null's networks.
MORE, FEWER = "more common than in {those}", "rarer than in {those}"
BEYOND = "{side} in every sample of {those}, though p is not known to be below the level"
OPEN = "not settled by this run, against what is found in {those}"
USUAL = "not significantly different from what is found in {those}"
ABOVE, BELOW = (BEYOND.replace("{side}", side) for side in ("more common than", "rarer than"))
VERDICTS = (MORE, FEWER, ABOVE, BELOW, OPEN, USUAL)


def _verdict(found: Significance, row: int, mark: float) -> str:
    log10_p = found.log10_p[row]
    more = found.log10_at_least[row] == log10_p
    if found.p_is_bound[row]:
        if found.log10_p_low[row] <= mark <= log10_p:
            return OPEN if found.z_source[row] == UNKNOWN else ABOVE if more else BELOW
    elif not abs(log10_p - mark) > CLEAR * found.log10_p_error[row]:
        return OPEN
    return USUAL if log10_p > mark else MORE if more else FEWER


def _varying(found: Significance) -> list[int]:
    """The rows of the motifs of which more than one count is known."""
    return np.flatnonzero((found.null_sd > 0) | (found.log10_p < 0)).tolist()


def _significance(results: Results) -> list[Finding]:
    found, groups = results.profile, dict[str, list[str]]()
    tests = 2 * len(varying := _varying(found))
    for row in sorted(varying, key=lambda row: -np.nan_to_num(abs(found.z[row]), nan=np.inf)):
        verdict = _verdict(found, row, math.log10(LEVEL / tests))
        groups.setdefault(verdict, []).append(found.motifs[row])
    kept = kept_in_words(results.network, results.settings.null)
    those = f"random networks with the same {kept}"
    texts = [
        sentence(f"{verdict.format(those=those)}: {listed(groups[verdict])}")
        for verdict in VERDICTS
        if verdict in groups
    ]
    if texts:
        texts[-1] += f" The level is {LEVEL}, shared among the {tests} tails tested."
    still = (found.null_sd == 0) & (found.log10_p == 0)
    if constant := list(compress(found.motifs, still)):
        texts.append(f"No other count than the observed one was found for {listed(constant)}.")
    return list(map(Finding, texts))


def _strongest(results: Results) -> list[Finding]:
    found = results.profile
    if not (varying := _varying(found)):
        return []
    several, z = len(found.motifs) > 1, np.nan_to_num(np.abs(found.z))
    if found.p_is_bound.any():  # bounds cannot be ranked
        row, lead = max(varying, key=z.__getitem__), "The largest z-score is that of"
    else:
        row, lead = min(varying, key=found.log10_p.__getitem__), "The least likely count is that of"
    text = f"{lead} {found.motifs[row]}: " * several
    text += f"the network has {found.observed[row]}{f' {found.motifs[row]}s' * (not several)}"
    if np.isfinite(found.null_mean[row]):
        text += f", and random ones have {plain(found.null_mean[row], 4)}"
        text += f" with a spread of {plain(found.null_sd[row])}"
    chance = f"= {with_error(found.log10_p[row], found.log10_p_error[row])}"
    if found.p_is_bound[row]:
        chance = "from " * bool(found.log10_p_low[row] > -math.inf)
        chance += interval(found.log10_p_low[row], found.log10_p_high[row])
    side = "many" if found.log10_at_least[row] == found.log10_p[row] else "few"
    return [Finding(sentence(f"{text}. The chance of so {side} has log₁₀ p {chance}"))]


def _match(results: Results) -> list[Finding]:
    if not results.network.directed or results.pending or not results.best_matches:
        return []
    row, found = results.best_matches[0], results.correlations
    slope = with_error(found.match_slope[row], results.match_errors[0, row])
    pearson = with_error(found.match_pearson[row], results.match_errors[1, row])
    among = "all single" if results.names == results.profile.motifs else "the chosen"
    text = (
        f"Of {among} motifs, fixing {results.names[row]} comes closest to the "
        f"other motifs' z-scores: the slope is {slope}, and Pearson's correlation {pearson}."
    )
    return [Finding(text, bool(results.unconverged))]


def _compared(value: float, mean: float, spread: float) -> str:
    side = "above" if value > mean else "below"
    verdict = side if abs(value - mean) > CLEAR * spread + 1e-9 else "in line with"
    return f"{verdict} the {plain(mean)} (spread {plain(spread, 2)})"


def _observables(results: Results) -> list[Finding]:
    found, null = [], results.null
    held = None if results.network.directed or not results.motifs else results.motifs[0]
    for column, name in enumerate(OBSERVABLES):
        value, provisional = results.observed[column], not results.null_converged
        if np.isfinite([value, null.mean[column]]).all():
            text = f"The {name} is {plain(value)}, "
            text += f"{_compared(value, null.mean[column], null.sd[column])} of random networks"
            if column and held and np.isfinite((fixed := held.constrained).mean[column]):
                noun = common_name(held.name, False) or held.name
                text += f", and {_compared(value, fixed.mean[column], fixed.sd[column])}"
                text += f" of those that also have the observed number of {noun}s"
                provisional |= not held.samples.converged
            found.append(Finding(sentence(text), provisional))
    return found


def _bimodal(results: Results) -> list[Finding]:
    names = [m.name for m in results.motifs if results.is_refined(m.name) and m.fit.warning]
    text = (
        f"An exponential random graph model (ERGM) fitted to the count of {listed(names)} is "
        "bimodal: its networks fall into two phases, with the observed count between their "
        "peaks. Use the samples with that count fixed as a null model instead."
    )
    return [Finding(text)] if names else []


def findings(results: Results) -> list[Finding]:
    parts = (_significance, _strongest, _match, _observables, _bimodal)
    return [finding for part in parts for finding in part(results)]
