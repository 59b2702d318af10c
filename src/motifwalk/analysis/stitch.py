"""One ln ρ from all windows, by weighted histograms (Ferrenberg and Swendsen 1989).

With N_k steps in window k under the weight w_k, and H(s) visits to s in all windows together,

    ρ(s) = H(s) / Σ_k N_k w_k(s) / Z_k,    Z_k = Σ_s ρ(s) w_k(s).
"""

import math
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.series import log_sum, standard_error
from motifwalk.support.arrays import Flags, Floats, Integers

DISAGREEMENT = 4.0  # standard errors
ROUNDING = 1e-12  # an error of ln ρ below this comes from blocks that are all alike


@dataclass
class Blocks:
    """A histogram for each of some equally long spells, over the entries from `first_entry` on."""

    first_entry: int
    visits: Integers

    def over(self, first_entry: int, size: int) -> Integers:
        """The visits, cut or padded to these entries."""
        visits = np.zeros((len(self.visits), size), dtype=np.int64)
        start = max(first_entry, self.first_entry)
        stop = max(start, min(first_entry + size, self.stop))
        visits[:, start - first_entry : stop - first_entry] = self.visits[
            :, start - self.first_entry : stop - self.first_entry
        ]
        return visits

    def weighted(self, weights: Floats) -> Floats:
        """[block, row]: Σ visits × weights[row], whose entries start at 0."""
        own = weights[:, self.first_entry : self.stop]
        return np.array([own @ block for block in self.visits])

    @property
    def stop(self) -> int:
        return self.first_entry + int(self.visits.shape[1])


def pooled(parts: list[Blocks]) -> Blocks:
    first = min(part.first_entry for part in parts)
    visits = np.zeros((len(parts[0].visits), max(part.stop for part in parts) - first), np.int64)
    for part in parts:
        visits[:, part.first_entry - first : part.stop - first] += part.visits
    return Blocks(first, visits)


def _shares(log_weights: Floats, offsets: Floats) -> tuple[Floats, Floats]:
    """Each window's expected share of the visits to each count, and ln of their denominator."""
    terms = log_weights + offsets[:, None]
    peak = terms.max(axis=0)
    shares = np.exp(terms - peak)
    total = shares.sum(axis=0)
    return shares / total, peak + np.log(total)


def _curvature(shares: Floats, visits: Floats) -> Floats:
    coupling = (shares * visits) @ shares.T
    return np.asarray(np.diag(coupling.sum(axis=1)) - coupling)


def solve(log_weights: Floats, visits: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """Unnormalised ln ρ and the windows' shares, at counts that all have visits.

    Newton's method finds the offsets ln(N_k / Z_k), which minimise a convex function.
    """
    common = log_weights.max(axis=0)
    log_weights = log_weights - common
    offsets = np.zeros(len(steps))
    for _ in range(200):
        shares, denominator = _shares(log_weights, offsets)
        curvature = _curvature(shares, visits)
        step = np.linalg.lstsq(curvature, steps - shares @ visits, rcond=1e-12)[0]
        if np.abs(step).max() < 1e-9:
            break
        # The curvature changes by at most a factor e over a step this short, so each one descends.
        offsets += step / max(1.0, float(np.ptp(step)))
    return np.log(visits) - denominator - common, shares


def stitch(log_weights: Floats, windows: list[Blocks]) -> tuple[Floats, Floats]:
    """Unnormalised ln ρ, and its deviation in each block of time.

    The deviations are the first-order change that each block's histogram alone would make, so
    the standard error of any smooth function of ln ρ is that of a mean over the blocks. An entry
    without visits has ln ρ = −inf. If the equations could not be solved, the deviations are NaN.
    """
    # A range may have a million counts, so all this happens in one array, which starts as visits.
    deviations = np.zeros((len(windows[0].visits), log_weights.shape[1]))
    for window in windows:
        deviations[:, window.first_entry : window.stop] += window.visits
    means = deviations.mean(axis=0)
    seen, steps = means > 0, np.array([each.visits.sum() / len(deviations) for each in windows])
    ln_rho, padded, visits = np.full(len(seen), -np.inf), np.zeros(log_weights.shape), means[seen]
    ln_rho[seen], shares = solve(log_weights[:, seen], visits, steps)
    padded[:, seen] = shares
    deviations -= means
    pull = -padded @ deviations.T
    offset_change = np.linalg.lstsq(_curvature(shares, visits), pull, rcond=1e-12)[0]
    deviations /= np.where(seen, means, 1)
    for row, change in zip(deviations, offset_change.T, strict=True):
        row -= change @ padded
    if not np.allclose(shares @ visits, steps, rtol=1e-6):
        deviations[:] = np.nan
    return ln_rho, deviations


def normalised(ln_rho: Floats, deviations: Floats) -> tuple[Floats, Floats]:
    ln_rho = ln_rho - log_sum(ln_rho)
    return ln_rho, deviations - (deviations @ np.exp(ln_rho))[:, None]


def overlap_disagreement(
    log_weights: Floats, lower: Blocks, upper: Blocks, known: Flags | None = None
) -> float:
    """By how many standard errors two windows differ on the slope of ln ρ where they overlap.

    Both are reweighted to the weight w₁w₂/(w₁ + w₂), and asked for the log-odds of the upper
    half of that distribution against the lower. If their weights share just one of the `known`
    entries there is no slope to differ on, and the answer is 0. It is NaN if it cannot be
    computed: if a window lacks visits in either half, or the blocks give no error.
    """
    size, windows = log_weights.shape[1], (lower, upper)
    shared = np.isfinite(log_weights).all(axis=0) & (True if known is None else known)
    totals = [Blocks(w.first_entry, w.visits.sum(axis=0)[None]).over(0, size)[0] for w in windows]
    if not all(total[shared].any() for total in totals):
        return math.nan
    if shared.sum() == 1:
        return 0.0
    weights = np.zeros(log_weights.shape)
    weights[::-1, shared] = _shares(log_weights[:, shared], np.zeros(2))[0]
    mass = (weights * totals).sum(axis=0)
    high = np.cumsum(mass) - mass / 2 > mass.sum() / 2
    halves = np.concatenate(
        [w.weighted(own * [high, ~high]).T for w, own in zip(windows, weights, strict=True)]
    )
    means = halves.mean(axis=1)
    if not means.all():
        return math.nan
    signs = np.array([1, -1, -1, 1])
    error = float(standard_error(signs @ (halves / means[:, None])))
    return abs(float(signs @ np.log(means))) / error if ROUNDING < error < math.inf else math.nan
