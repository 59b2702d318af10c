"""The hub jump on more hubs than enumeration allows: a closed form, since all others are leaves."""

from itertools import combinations

import numpy as np
import pytest
from kernel_walk import KernelWalk
from scipy.special import gammaln
from scipy.stats import chisquare

import motifwalk as mw
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph.stubs import ROWS, rebuild
from motifwalk.kernel.tallies import ACCEPTED, COUNT, JUDGED

DEGREES, LEAVES, DRAWS = np.array([8, 7, 6, 5, 5, 5]), 40, 20_000
HUBS = len(DEGREES)
PAIRS = np.array(list(combinations(range(HUBS), 2)))
# Every graph among the hubs, by the bits of its number.
LINKED = np.zeros((1 << len(PAIRS), HUBS, HUBS), dtype=np.int64)
LINKED[:, PAIRS[:, 0], PAIRS[:, 1]] = np.arange(len(LINKED))[:, None] >> np.arange(len(PAIRS)) & 1
LINKED += LINKED.transpose(0, 2, 1)
TRIANGLES = np.einsum("gij,gjk,gki->g", LINKED, LINKED, LINKED) // 6
COUNTS = np.arange(TRIANGLES.max() + 1)
FREE = DEGREES - LINKED.sum(axis=2)


def ln_completions():
    """Each hub takes a set of leaves for its free stubs, and the other leaves pair up."""
    pairs = (LEAVES - FREE.sum(axis=1)) // 2
    return -gammaln(FREE + 1).sum(axis=1) - gammaln(pairs + 1) - pairs * np.log(2)


def completed(number):
    """The leaves are all alike, so that one completion stands for every other."""
    ends = np.repeat(np.arange(HUBS), FREE[number])
    leaves = HUBS + np.arange(LEAVES)
    edges = [*np.argwhere(np.triu(LINKED[number])), *zip(ends, leaves, strict=False)]
    edges += list(leaves[len(ends) :].reshape(-1, 2))
    return mw.Network(list(range(HUBS + LEAVES)), np.array(edges), False)


@pytest.mark.parametrize(
    "log_weight",
    [0.9 * np.minimum(COUNTS, 7), np.where(COUNTS < 12, np.sin(COUNTS), -np.inf)],
    ids=["bent", "walled"],
)
def test_jumps_keep_the_exact_distribution(log_weight):
    chance = np.exp(ln_completions() + log_weight[TRIANGLES] + 50)
    chance /= chance.sum()
    bias = Table.frozen(log_weight, 0)
    walk = KernelWalk(completed(0), "triangle", ROWS, ["hub jump"], bias, 1)
    assert walk.ensemble.hubs == HUBS
    owner, arrivals = walk.ensemble.owner, []
    bits = np.zeros((HUBS + LEAVES, HUBS + LEAVES), dtype=np.int64)
    bits[PAIRS[:, 0], PAIRS[:, 1]] = 1 << np.arange(len(PAIRS))
    starts = np.sort(np.random.default_rng(1).choice(len(chance), DRAWS, p=chance))
    for number, times in zip(*np.unique(starts, return_counts=True), strict=True):
        matching = Ensemble(completed(number)).observed
        for _ in range(times):
            walk.graph.mate[:], walk.counts.track[COUNT] = matching, TRIANGLES[number]
            rebuild(walk.graph)
            walk.step(2000)
            arrivals.append(bits[owner, owner[walk.graph.mate]].sum())
            assert walk.counts.track[COUNT] == TRIANGLES[arrivals[-1]]
    assert (arrivals != starts).mean() > 0.5
    assert 0 < walk.tallies[:, ACCEPTED].sum() < walk.tallies[:, JUDGED].sum()

    of_first_and_last = LINKED[:, [0, -1]] @ (1 << np.arange(HUBS))
    for groups in TRIANGLES, FREE.sum(axis=1), *of_first_and_last.T:
        expected = DRAWS * np.bincount(groups, chance)
        seen = np.bincount(groups[arrivals], minlength=len(expected))
        assert not seen[expected == 0].any()
        pools = np.where(expected >= 10, np.arange(len(expected)), expected.argmax())
        seen, expected = (np.bincount(pools, each)[np.unique(pools)] for each in (seen, expected))
        assert chisquare(seen, expected).pvalue > 1e-4, "the distribution has changed"
