"""Whether a walk moves, and whether it has anywhere to go."""

import math

import numpy as np

from motifwalk.analysis.degrees import Degrees, fixed_counts, has_one_graph
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.nulls.mutual import mutual_degrees
from motifwalk.kernel.tallies import ACCEPTED
from motifwalk.model.motifs.names import motifs_of
from motifwalk.sampling.windows.tallies import Tallies
from motifwalk.support.arrays import Flags, Integers

MARGIN = 5.0  # crossings
MOST_IDLE = 1 / 8  # of the configurations
LEAST_SHARE = 1 / 3  # of the usual crossings; a shorter rest shows in the blocks of time


def degrees_of(ensemble: Ensemble) -> Degrees:
    mutual = mutual_degrees(ensemble.network) if ensemble.null_model.keeps_mutual else None
    return Degrees(ensemble.directed, *ensemble.degrees, mutual)


def cannot_vary(ensemble: Ensemble, motif: str) -> bool:
    """Whether the degrees prove that all graphs have one count of this motif."""
    degrees, motifs = degrees_of(ensemble), motifs_of(ensemble.directed)
    if motif not in motifs:
        return has_one_graph(degrees)
    return bool(fixed_counts(degrees)[motifs.index(motif)])


def fixed_with(ensemble: Ensemble, held: str) -> Flags:
    """Of the census, and after it the held statistic if that is no part of the census."""
    fixed = fixed_counts(degrees_of(ensemble), held)
    return fixed if held in motifs_of(ensemble.directed) else np.append(fixed, True)


def trapped(crossings: Integers) -> str | None:
    """In words, if some configurations have crossed the range too seldom.

    Their family of graphs would then be weighed by where they started. If crossings came at random
    with a mean m for each of n configurations, one would have none with a chance of n exp(−m). So
    until m passes ln n by a margin, a few of many may have none.
    """
    size, idle = len(crossings), int((crossings == 0).sum())
    least = LEAST_SHARE * (crossings.mean() - math.log(size) - MARGIN)
    slow = max(int((crossings < least).sum()), idle * (MOST_IDLE * size < idle < size))
    return f"{slow} of {size} configurations have crossed the range too seldom" if slow else None


def accepted_moves(ensemble: Ensemble, tallies: list[Tallies]) -> int:
    """How often the graphs have changed.

    Cycle reversals and excursions are not tallied, and are all that moves some small graphs. A
    walk that has drawn each of the m² swaps many times in vain is such a one, and each m² steps
    stand for a move.
    """
    accepted = sum(each.of_all_moves(ACCEPTED) for each in tallies)
    steps = sum(int(each.visits.sum()) for each in tallies)
    return accepted or steps // ensemble.network.edge_count**2
