"""The coordinates in which the distance from several held triad counts is measured.

At fixed degrees the 13 counts are linear in 11 numbers: the 7 closed counts, and with m a node's
mutual pairs, Σ m, Σ m(m − 1)/2, Σ m × out-degree and Σ m × in-degree. One swap shifts several
counts in step, by as much as a hub's degree. Gaussian elimination finds the combinations of the
held counts that depend on the fewest of the 11, and those vanish just where all counts are met.
"""

from typing import NamedTuple

import numpy as np

from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.statistics.triad_tables import triad_tables
from motifwalk.model.motifs.names import TRIADS, motifs_of
from motifwalk.model.motifs.triads import TRIAD_OF, TRIANGLE_CENSUS
from motifwalk.support.arrays import Integers

CLOSED = range(6, len(TRIADS))
# By a coordinate's leading number. One mutual pair, on the right nodes and in the right triangles,
# can be as rare as a dozen feed-forward loops. Without a toll it would have to arise whole in the
# last few steps to 0, and with one it is put together piece by piece on the way.
TOLLS = np.array([0, 0, 8, 8, 8, 8, 8, 0, 4, 4, 4])


class Coordinates(NamedTuple):
    """Coordinate k is mixing[k] · (census − held) / divisor[k], a whole number."""

    mixing: Integers
    divisor: Integers
    shared_gain: Integers  # [as in the triads' tables, coordinate]
    mutual_gain: Integers  # [(1, out-degree, in-degree, m), coordinate]
    unit: Integers  # about how far one more mutual pair's end, or triangle, moves it
    toll: Integers  # what it adds to the distance as soon as it is not 0


def _eliminated(rows: Integers, columns: int) -> Integers:
    """The reduced row echelon form over the first columns, in whole numbers."""
    rows, done = rows.copy(), 0
    for column in range(columns):
        if len(found := done + np.flatnonzero(rows[done:, column])):
            rows[[done, found[0]]] = rows[[found[0], done]]
            pivot = rows[done].copy()
            rows = rows * pivot[column] - np.outer(rows[:, column], pivot)
            rows[done], done = pivot, done + 1
            rows //= np.gcd.reduce(rows, axis=1, keepdims=True)
    return rows


def _contradiction(mixing: Integers, observed: Integers, held: Integers, step: int) -> InputError:
    mixing = mixing * np.sign(mixing[mixing != 0][0])
    terms = " ".join(
        f"{'+' if factor > 0 else '−'} {f'{abs(factor)} × ' * (abs(factor) > 1)}{motif}"
        for factor, motif in zip(mixing.tolist(), TRIADS, strict=True)
        if factor
    )
    return InputError(
        f"these counts cannot be met together: in every network with these degrees, {terms[2:]} is "
        f"{mixing @ observed}{f' plus a multiple of {step}' * (step > 0)}, and they make it "
        f"{mixing @ held}"
    )


def coordinates_of(ensemble: Ensemble, held: dict[str, int]) -> Coordinates:
    """For the 3-node motifs among these. Counts that break a linear identity are refused."""
    motifs = motifs_of(ensemble.directed)
    chosen = np.eye(len(motifs), dtype=np.int64)[[motif in held for motif in motifs]]
    tables = [triad_tables(ensemble.directed, column) for column in range(len(motifs))]
    shared = np.array([each.shared_gain[:32] for each in tables], dtype=np.int64)
    mutual = np.array([each.mutual_gain for each in tables])
    if not ensemble.directed:
        ones = np.ones(len(chosen), dtype=np.int64)
        return Coordinates(chosen, ones, (chosen @ shared).T, (chosen @ mutual).T, ones, 0 * ones)

    closed = np.transpose([TRIANGLE_CENSUS[triad == TRIAD_OF][0] for triad in CLOSED])
    by_number = np.hstack([closed, mutual[:, [0, 3, 1, 2]]])
    rows = _eliminated(np.hstack([chosen @ by_number, chosen]), by_number.shape[1])
    factors, mixing = np.split(rows, [by_number.shape[1]], axis=1)
    divisor = np.gcd.reduce(factors, axis=1)
    observed = ensemble.census(ensemble.graph(ensemble.observed))
    wanted = np.array([held.get(motif, 0) for motif in motifs])
    # The exact identities come last, and are the plainer reason.
    for row, step in zip(mixing[::-1], divisor[::-1].tolist(), strict=True):
        off = int(row @ (observed - wanted))
        if off % step if step else off:
            raise _contradiction(row, observed, wanted, step)
    mixing, divisor = mixing[divisor > 0], divisor[divisor > 0]
    shared, mutual = (mixing @ table // divisor[:, None] for table in (shared, mutual))
    # In the null a node is in mutual pairs in proportion to out-degree × in-degree.
    out_degree, in_degree = ensemble.degrees
    chance = out_degree * in_degree / max(out_degree @ in_degree, 1)
    unit = np.abs(mutual[:, 1:3]) @ [chance @ out_degree, chance @ in_degree]
    unit = np.maximum(unit, 1).astype(np.int64)
    toll = TOLLS[(factors[factors.any(axis=1)] != 0).argmax(axis=1)]
    return Coordinates(mixing, divisor, shared.T, mutual.T, unit, toll)
