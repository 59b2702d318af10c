"""Clustering and degree assortativity: observed, in the null, and under a constraint."""

import math
from dataclasses import dataclass

import numpy as np

from motifwalk.analysis.degrees import OPEN_TRIADS, Degrees, has_one_graph
from motifwalk.analysis.density import Density, error_of
from motifwalk.analysis.jackknife import GROUPS, jackknife_error
from motifwalk.analysis.plain import PlainSamples
from motifwalk.analysis.samples import BLOCKS, Measures, Samples, assortativity, clustering
from motifwalk.analysis.series import batch_error
from motifwalk.model.motifs.census import count
from motifwalk.model.motifs.names import TRIADS
from motifwalk.network.value import Network
from motifwalk.support.arrays import Flags, Floats, Integers

OBSERVABLES = ("clustering", "assortativity")
MOST_BINS, RECORDS_PER_BIN = 40, 24
LEAST_BLOCKS = 4  # records from fewer say nothing about their own scatter


@dataclass
class Average:
    """Over an ensemble, with an entry for each observable."""

    mean: Floats
    error: Floats
    sd: Floats
    sd_error: Floats


@dataclass
class Trend:
    """The observables in bins of the constrained count, which is flat within each."""

    low: Integers
    high: Integers
    averages: list[Average]


def _closed(network: Network) -> slice:
    """The columns of a census that hold triangles. Other counts may follow them."""
    return slice(OPEN_TRIADS, len(TRIADS)) if network.directed else slice(1)


def values_of(network: Network, measures: Measures) -> Floats:
    """[graph, observable]. Directed clustering is that of the graph without its directions."""
    if network.directed:
        closed = 3 * measures.census[:, _closed(network)].sum(axis=1)
        wedges = closed + measures.census[:, :OPEN_TRIADS].sum(axis=1)
        transitivity = closed / np.where(wedges > 0, wedges, np.nan)
    else:
        transitivity = clustering(network, measures.census[:, 0])
    return np.column_stack([transitivity, assortativity(network, measures.degree_product)])


def _degrees(network: Network) -> Degrees:
    out_degree, in_degree = (np.bincount(e, minlength=network.node_count) for e in network.pairs.T)
    if not network.directed:
        out_degree = in_degree = out_degree + in_degree
    return Degrees(network.directed, out_degree, in_degree)


def observed_values(network: Network) -> Floats:
    if not network.edge_count:
        return np.full(len(OBSERVABLES), np.nan)
    (tails, heads), degrees = network.pairs.T, _degrees(network)
    product = degrees.out_degree[tails].astype(float) @ degrees.in_degree[heads]
    census = np.array([list(count(network).values())])
    return np.asarray(values_of(network, Measures(census, np.array([product])))[0])


def observed_errors(network: Network, seed: int) -> Floats:
    if network.edge_count < GROUPS:
        return np.full(len(OBSERVABLES), np.nan)
    return jackknife_error(observed_values, network, GROUPS, seed)


def _unknown() -> Average:
    return Average(*np.full((4, len(OBSERVABLES)), np.nan))


def _exact(network: Network, samples: Samples, one_count: bool) -> Flags:
    """Which observables provably cannot vary, among graphs with one count or with any."""
    if has_one_graph(_degrees(network)):
        return np.ones(len(OBSERVABLES), dtype=bool)
    closed = _closed(network)
    never_closed = samples.exact[closed].all() and not samples.hits.census[:, closed].any()
    return np.array([one_count and (samples.exact.all() or never_closed), False])


def _weighted(values: Floats, weights: Floats, exact: Flags) -> tuple[Average, Floats]:
    """Averages over a series in time, and each term's first-order part in the means and spreads.

    With weights w that sum to 1, those parts are w(x − μ) and w((x − μ)² − σ²)/2σ. An observable
    that never changed has measured no error, unless it is `exact`.
    """
    rows = np.flatnonzero(weights)
    blocks, parts = rows * BLOCKS // max(len(weights), 1), np.zeros((len(rows), 2, values.shape[1]))
    if len(np.unique(blocks)) < LEAST_BLOCKS:
        return _unknown(), parts
    shares = weights[rows] / weights.sum()
    shifted = values[rows] - values[rows[0]]  # exactly zero where nothing changes
    offsets = shifted - shares @ shifted
    spread = np.sqrt(shares @ offsets**2)
    parts[:, 0], parts[:, 1] = offsets, (offsets**2 - spread**2) / np.where(spread, 2 * spread, 1)
    parts *= shares[:, None, None]
    sums = np.zeros((BLOCKS, *parts.shape[1:]))
    np.add.at(sums, blocks, parts)
    error, spread_error = np.where((spread > 0) | exact, batch_error(BLOCKS * sums), np.nan)
    return Average(values[rows[0]] + shares @ shifted, error, spread, spread_error), parts


def at_the_count(network: Network, samples: Samples) -> Average:
    values = values_of(network, samples.hits)
    average = _weighted(values, np.ones(len(values)), _exact(network, samples, True))[0]
    if not samples.converged:  # as in `Samples.error_of_mean`
        least = average.sd / math.sqrt(max(samples.effective, 1))
        average.error = np.maximum(average.error, least)
    return average


def in_plain_samples(network: Network, plain: PlainSamples) -> Average:
    values, closed = values_of(network, plain.measures), _closed(network)
    never_closed = plain.fixed[closed].all() and not plain.observed[closed].any()
    exact = np.array([plain.fixed.all() or never_closed, False]) | has_one_graph(_degrees(network))
    return _weighted(values, np.ones(len(values)), exact)[0]


def _null_weights(density: Density, samples: Samples) -> tuple[Floats, Integers]:
    """What turns the records into a sample of the null, and each one's place in the density."""
    counts = samples.records.census[:, samples.column]
    positions = np.searchsorted(density.counts, counts).clip(max=len(density.counts) - 1)
    rho = np.exp(density.ln_rho[positions]) * (density.counts[positions] == counts)
    # Records from a far tail must not pass for a sample of the bulk.
    return samples.record_weights * rho * (rho > 1e-12), positions


def null_records(density: Density, samples: Samples) -> float:
    """How many records of equal weight the null's are worth: (Σw)²/Σw² (Kish 1965)."""
    weights = _null_weights(density, samples)[0]
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


def in_the_null(network: Network, density: Density, samples: Samples) -> Average:
    """From the records across the range, weighted by ρ, whose error is included."""
    weights, positions = _null_weights(density, samples)
    exact = _exact(network, samples, density._fixed)
    average, parts = _weighted(values_of(network, samples.records), weights, exact)
    if len(density.counts) > 1:
        gradients = np.zeros((len(density.counts), *parts.shape[1:]))
        np.add.at(gradients, positions[weights > 0], parts)
        for errors, by_observable in zip(
            (average.error, average.sd_error), gradients.transpose(1, 2, 0), strict=True
        ):
            errors[:] = np.hypot(errors, [error_of(density, each) for each in by_observable])
    return average


def across_the_range(network: Network, samples: Samples) -> Trend:
    counts, weights = samples.records.census[:, samples.column], samples.record_weights
    values, present = values_of(network, samples.records), np.unique(counts[weights > 0])
    size = min(MOST_BINS, len(present), len(counts) // RECORDS_PER_BIN)
    bins = np.array_split(present, size) if size else []
    exact = [_exact(network, samples, one_count) for one_count in (False, True)]
    return Trend(
        np.array([each[0] for each in bins], dtype=np.int64),
        np.array([each[-1] for each in bins], dtype=np.int64),
        [
            _weighted(
                values,
                weights * ((each[0] <= counts) & (counts <= each[-1])),
                exact[len(each) == 1],
            )[0]
            for each in bins
        ],
    )
