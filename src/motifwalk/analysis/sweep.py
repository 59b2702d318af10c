"""What the plain Metropolis sampler measures on its way through a list of β."""

from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.series import batch_error, inefficiency
from motifwalk.analysis.stitch import Blocks
from motifwalk.support.arrays import Floats, Integers

HYSTERESIS = 5.0  # standard errors between two visits to one β
# With a memory of more than this share of a stay, its error cannot be trusted.
LONGEST_MEMORY = 1 / 8


@dataclass(frozen=True, repr=False, eq=False)
class Sweep:
    """The count at each `beta` in turn. `shares[i]` is its distribution over `counts` at the i-th.

    The errors hold for the phase that the walk was in, which need not be the equilibrium one.
    `notes` lists the signs of that.
    """

    motif: str
    beta: Floats
    mean: Floats
    mean_error: Floats
    sd: Floats
    counts: Integers
    shares: Floats
    notes: list[str]

    def __repr__(self) -> str:
        extent = f"{len(self.beta)} values of β from {self.beta.min():g} to {self.beta.max():g}"
        return f"<Sweep of {self.motif}: {'; '.join([extent, *self.notes])}>"


def _listed(betas: Floats) -> str:
    distinct = np.unique(betas)
    if len(distinct) == 1:
        return f"β = {distinct[0]:g}"
    return f"{len(distinct)} values of β from {distinct[0]:g} to {distinct[-1]:g}"


def sweep_of(motif: str, betas: Floats, stays: list[Blocks], fixed: bool = False) -> Sweep:
    """From the histograms of each stay, whose entries are the counts themselves.

    `fixed` says that the degrees prove that the count cannot vary.
    """
    own = [np.arange(stay.first_entry, stay.stop) for stay in stays]
    counts = np.unique(
        np.concatenate([c[stay.visits.any(axis=0)] for c, stay in zip(own, stays, strict=True)])
    )
    shares, series = np.zeros((len(stays), len(counts))), []
    for row, entries, stay in zip(shares, own, stays, strict=True):
        visits = stay.visits.sum(axis=0)
        row[np.searchsorted(counts, entries[visits > 0])] = visits[visits > 0] / visits.sum()
        series.append(stay.visits @ entries / stay.visits.sum(axis=1))
    blocks, mean = np.array(series).T, shares @ counts
    spread = np.sqrt((shares * (counts - mean[:, None]) ** 2).sum(axis=1))
    if fixed:
        note = f"{motif} cannot vary: the degrees allow no other count, so β has no effect"
        return Sweep(motif, betas, mean, np.zeros(len(betas)), spread, counts, shares, [note])
    # Blocks that are all alike, as when the walk never left its count, have measured no error.
    error, notes = np.where(np.ptp(blocks, axis=0) > 0, batch_error(blocks), np.nan), []

    gaps = np.abs(mean - mean[:, None]) - HYSTERESIS * np.nan_to_num(error)[:, None]
    gaps -= HYSTERESIS * np.nan_to_num(error)
    split = (np.isclose(betas, betas[:, None], rtol=1e-9, atol=1e-12) & (gaps > 1e-9)).any(axis=1)
    if split.any():
        notes.append(f"hysteresis: two visits disagree at {_listed(betas[split])}")
    slow = ~(np.isfinite(error) & (inefficiency(blocks) <= LONGEST_MEMORY * len(blocks)))
    if slow.any():
        notes.append(f"the count moved too slowly to measure its error at {_listed(betas[slow])}")
    return Sweep(motif, betas, mean, error, spread, counts, shares, notes)
