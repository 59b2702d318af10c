"""From the walkers' recordings to samples: their order, their worth, and which to hand out."""

import math
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.samples import Measures
from motifwalk.analysis.series import inefficiency, standard_error
from motifwalk.model.settings import Request
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.recorder import PROBE_COUNT, Hits, Recording
from motifwalk.support.arrays import Floats, Integers

LEAST_EFFECTIVE = 50  # below which a correlation time cannot be measured
SPACING = 2  # between the networks that are handed out, in statistical inefficiencies


def wanted(request: Request) -> tuple[int, int]:
    """The effective numbers to reach: for averages of the census, and for whole graphs."""
    graphs = max(SPACING * request.networks, LEAST_EFFECTIVE) if request.networks else 0
    return max(request.effective, graphs, LEAST_EFFECTIVE), graphs


def effective_numbers(measures: Floats, spells: Integers, spell_count: int) -> Floats:
    """How many independent rows each column is worth. `spells` says when each row was taken.

    Exchanges rotate the configurations through a window, so a correlation can vanish and return.
    Sums over spells as long as a rotation show what the rows' own series would hide. A column that
    never changes has no correlation time to measure, and its worth is NaN.
    """
    if len(measures) < 4:
        return np.full(measures.shape[1], float(min(len(measures), 1)))
    shifted = measures - measures[0]
    sums = np.zeros((spell_count, measures.shape[1]))
    np.add.at(sums, spells, shifted - shifted.mean(axis=0))
    variance = shifted.var(axis=0)
    by_spells = (spell_count * standard_error(sums)) ** 2 / np.where(
        variance > 0, len(measures) * variance, 1
    )
    worth = len(measures) / np.maximum(by_spells, inefficiency(measures))
    return np.where(variance > 0, worth, np.nan)


@dataclass
class Mobility:
    """What tells a frozen walk from one that has nowhere to go."""

    moves: float = math.inf  # accepted by all walkers; infinite if the ensemble is a single graph
    # Each pair of probes has at least this many values as likely as any that it took.
    relabellings: tuple[int, int] = (1, 1)


def _worth_by_variety(probes: Floats, relabellings: int) -> float:
    """At most how many independent rows these are, given how few of them differ.

    n independent draws from R equally likely values show about d = R(1 − exp(−n/R)) of them. The
    bound is twice the n of that equation, which leaves room for chance.
    """
    distinct = len(np.unique(probes, axis=0))
    if distinct >= relabellings:
        return math.inf
    return -2 * relabellings * math.log1p(-distinct / relabellings) if distinct > 1 else 1.0


def _worth(table: Floats, by_column: Floats, mobility: Mobility) -> tuple[float, float]:
    """For the census and the degree correlation, and for whole graphs.

    A measure that never changed is vouched for by those that did, and at last by the edges. If not
    even they changed, the graph is alone at its count, unless `mobility` shows that it is not.
    """
    edge_probes, motif_probes = np.split(table[:, -PROBE_COUNT:], 2, axis=1)
    by_edges, by_motifs = map(_worth_by_variety, (edge_probes, motif_probes), mobility.relabellings)
    most = min(len(table), by_edges, 1 + mobility.moves)
    own = by_column[:-PROBE_COUNT]
    if np.isnan(own).all():
        own = by_column[-PROBE_COUNT : -PROBE_COUNT // 2]
    return (
        float(np.fmin.reduce(own, initial=most)),
        float(np.fmin.reduce(by_column, initial=min(most, by_motifs))),
    )


@dataclass
class Series:
    """The hits of all walkers at one stride, in order of time."""

    measures: Floats
    kept: Integers  # the rows that have a graph
    sources: list[tuple[int, int]]  # of each such graph: the walker, and the place in its list
    effective: float  # by the census and the degree correlation
    effective_graphs: float  # by those and the probes


def in_order(
    walkers: list[Hits | None], motifs: int, rounds: int, mobility: Mobility | None = None
) -> Series:
    hitters = {walker: hits for walker, hits in enumerate(walkers) if hits}
    stride, rows = max(hits.stride for hits in hitters.values()), []
    for walker, hits in hitters.items():
        place = -1
        for (tally, round_number), measures in zip(hits.marks, hits.measures, strict=True):
            place += hits.keeps(tally)
            if tally % stride == 0:
                kept = hits.kept_every and tally % (stride * hits.kept_every) == 0
                rows.append((round_number, walker, tally, place if kept else -1, measures))
    rows.sort(key=lambda row: row[:3])
    table = np.reshape([row[4] for row in rows], (len(rows), motifs + 1 + PROBE_COUNT))
    kept_rows = np.flatnonzero([row[3] >= 0 for row in rows])
    sources = [(rows[row][1], rows[row][3]) for row in kept_rows]
    spell = max(1, min(2 * len(walkers), rounds // 32), rounds // 4096)
    spells = np.array([row[0] // spell for row in rows], dtype=np.int64)
    worth = effective_numbers(table, spells, rounds // spell + 1)
    return Series(table, kept_rows, sources, *_worth(table, worth, mobility or Mobility()))


def shortcomings(
    series: Series, round_trips: int, plan: Plan, request: Request
) -> list[tuple[float, str]]:
    """For each target that is not met yet, how much of it is done, and that in words."""
    effective, graphs = wanted(request)
    targets = [
        (series.effective, effective, f"effective samples were drawn at {request.at}"),
        (series.effective_graphs, graphs, "correlation times of the whole graph have passed"),
        (len(series.kept), request.networks, "networks were drawn"),
    ]
    if plan.estimate.ends[0] < plan.estimate.ends[1]:
        targets.append((round_trips, request.round_trips, "round trips were made while sampling"))
    return [
        (have / want, f"{int(have)} of {want} {what}")
        for have, want, what in targets
        if have < want
    ]


def spread_out(series: Series, networks: int) -> tuple[Integers, float]:
    """Which of the kept graphs to hand out, and how many independent ones they are worth."""
    kept = len(series.kept)
    chosen = np.linspace(0, kept - 1, min(networks, kept)).round().astype(np.int64)
    worth = min(len(chosen), series.effective_graphs)
    if len(chosen) >= LEAST_EFFECTIVE:
        worth = min(worth, len(chosen) / inefficiency(series.measures[series.kept[chosen]]).max())
    return chosen, float(worth)


def measures_of(rows: Floats, motifs: int) -> Measures:
    return Measures(rows[:, :motifs].astype(np.int64), rows[:, motifs])


def records_of(recordings: list[Recording], motifs: int) -> Measures:
    by_time = zip(*(recording.records for recording in recordings), strict=True)
    return measures_of(np.reshape(list(by_time), (-1, motifs + 1)), motifs)


def flat_weights(plan: Plan, visits: list[Integers], counts: Integers) -> Floats:
    """Weights that make records with these counts flat, from each walker's visits."""
    # A record stands for a round, so a walker's steps count by the share of a round that they are.
    steps = np.repeat(plan.moves.steps, len(visits) // plan.windows)
    occupancy = (1 / steps) @ np.array(visits)
    entries = (counts - plan.estimate.first_count).clip(0, plan.estimate.size - 1)
    return np.asarray(((entries > 0) & (entries < plan.estimate.size - 1)) / occupancy[entries])
