"""What constrained sampling brings back, and the averages over it."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from motifwalk.analysis.series import batch_error, block_means
from motifwalk.model.held import counts_at, is_held
from motifwalk.model.motifs.names import TRIANGLE, motifs_of
from motifwalk.network.value import Network
from motifwalk.support.arrays import Flags, Floats, Integers

BLOCKS = 64
# In standard errors: the outer points of the three-point Gauss-Hermite rule, each of weight 1/6.
TAPER_SHIFTS, SHIFT_WEIGHT = (-(3**0.5), 3**0.5), 1 / 6


@dataclass
class Measures:
    """Of a series of graphs, in order of time."""

    census: Integers  # [graph, motif]
    degree_product: Floats  # Σ k_u k_v over the edges; out-degree times in-degree if directed


@dataclass
class Samples:
    motif: str
    at: int
    hits: Measures  # uniform at the count `at`, but closer together than the correlation time
    effective: float  # how many independent hits they are worth, for averages of these measures
    effective_graphs: float  # and for anything at all, down to which nodes carry the motifs
    networks: NDArray[np.int32]  # [network, edge, end]: hits at least two correlation times apart
    network_hits: Integers  # which hits they are
    networks_effective: float
    records: Measures  # across the range, at fixed intervals
    record_weights: Floats  # make the records flat in the count; 0 outside the range
    round_trips: int
    steps: int
    seconds: float
    converged: bool
    reasons: list[str]
    fixed: Flags | None = None  # the motifs whose count provably cannot vary with this one held
    motifs: list[str] = field(default_factory=list)  # the columns of a census
    record_taper: Floats | None = None  # ends the records' range at the same place for every seed
    shifted_tapers: Floats | None = None  # [shift, record], with ln ρ off by each of TAPER_SHIFTS

    def __post_init__(self) -> None:
        # Files without the list are of a 3-node motif.
        self.motifs = self.motifs or list(motifs_of(self.motif != TRIANGLE))

    @property
    def held(self) -> dict[str, int]:
        return counts_at(self.motif, self.at)

    @property
    def column(self) -> int:
        """Where the constrained motif stands in a census."""
        return self.motifs.index(self.motif)

    @property
    def exact(self) -> Flags:
        """The motifs whose mean at any count has no error. Older files know only the held one."""
        held: Flags = np.arange(self.hits.census.shape[1]) == self.column
        return held if self.fixed is None else self.fixed

    def error_of_mean(self, values: Floats) -> Floats:
        """Of a value for each hit.

        A run that has not converged may be too short to show its memory in these values. Its
        errors are at least those of the slowest measure that it watched.
        """
        error = block_error(values)
        if self.converged or not len(values):
            return error
        return np.asarray(np.maximum(error, values.std(axis=0) / np.sqrt(max(self.effective, 1))))


def with_columns(samples: Samples, motifs: list[str]) -> Samples:
    """With a census of these motifs, which is NaN for those that the walk did not count."""
    if motifs == samples.motifs:
        return samples
    columns = [samples.motifs.index(motif) if motif in samples.motifs else -1 for motif in motifs]

    def widened(measures: Measures) -> Measures:
        census = np.column_stack([measures.census, np.full(len(measures.census), np.nan)])
        return replace(measures, census=census[:, columns])

    hits, records = widened(samples.hits), widened(samples.records)
    fixed = np.append(samples.exact, False)[columns]
    return replace(samples, motifs=motifs, hits=hits, records=records, fixed=fixed)


def describe_samples(samples: Samples) -> str:
    verdict = "converged" if samples.converged else f"NOT CONVERGED ({'; '.join(samples.reasons)})"
    where = "" if is_held(samples.motif) else f" at {samples.at}"
    return (
        f"{samples.effective:.0f} effective samples{where}, "
        f"{samples.round_trips} round trips, {verdict}"
    )


def block_error(values: Floats) -> Floats:
    """The standard error of the mean along the first axis, from the means of consecutive blocks.

    This is the method of batch means, with the blocks' own autocorrelation allowed for.
    """
    if len(values) <= BLOCKS:
        return batch_error(values)
    centred = values - values[0]  # exactly zero where nothing changes
    return batch_error(block_means(centred, BLOCKS))


def conditional_means(samples: Samples) -> tuple[Integers, Floats, Floats]:
    """The counts in the records, and at each the mean census with its standard error.

    The mean at a count is a ratio of two sums over the records, so a block's part in it is
    Σ (census − mean) over its records at that count, divided by the number of all of those.
    """
    census, inside = samples.records.census, samples.record_weights > 0
    counts, index, sizes = np.unique(
        census[inside, samples.column], return_inverse=True, return_counts=True
    )
    means = np.zeros((len(counts), census.shape[1]))
    np.add.at(means, index, census[inside])
    means /= sizes[:, None]
    blocks = np.flatnonzero(inside) * BLOCKS // max(len(census), 1)
    errors = np.zeros(means.shape)
    for column in range(census.shape[1]):
        deviations = np.zeros((BLOCKS, len(counts)))
        np.add.at(deviations, (blocks, index), census[inside, column] - means[index, column])
        errors[:, column] = batch_error(deviations * BLOCKS / sizes)
    # A count that could have changed but did not has measured no error.
    errors[(errors == 0) & ~samples.exact] = np.nan
    # Records from a block or two say nothing about their own scatter.
    errors[np.bincount(np.unique(index * BLOCKS + blocks) // BLOCKS, minlength=len(counts)) < 4] = (
        np.nan
    )
    return counts, means, errors


def clustering(network: Network, triangles: Integers) -> Floats:
    """c = 3 × triangles / Σ k(k − 1)/2, for undirected graphs with this network's degrees."""
    degree = np.bincount(network.pairs.ravel())
    return np.asarray(3 * triangles / (int(degree @ (degree - 1)) / 2 or np.nan))


def assortativity(network: Network, degree_product: Floats) -> Floats:
    """Pearson's r between the degrees at the two ends of an edge (Newman 2002):

        r = (Σ_edges k_u k_v / m − ⟨k_u⟩⟨k_v⟩) / (σ_u σ_v), with averages over the m edges.

    If directed, between the tail's out-degree and the head's in-degree.
    """
    ends = network.pairs.T if network.directed else [network.pairs.ravel()] * 2
    tail, head = (np.bincount(nodes)[nodes] for nodes in ends)
    covariance = degree_product / network.edge_count - tail.mean() * head.mean()
    return np.asarray(covariance / (float(tail.std() * head.std()) or np.nan))
