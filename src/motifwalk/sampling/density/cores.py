"""A check that the walk has not missed the networks whose triangles sit in one dense core.

In a large sparse network a walk raises the count by lone triangles. Beyond some count a clique is
the likelier way to have that many, but half a clique is not, so the walk may never grow one and
still make its round trips. The share of the networks with a clique follows from the degrees, and
ρ cannot be lower than that.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from motifwalk.analysis.series import log_sum
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.nulls.groups import Groups
from motifwalk.kernel.nulls.mutual import mutual_degrees
from motifwalk.model.motifs.names import TRIANGLE
from motifwalk.sampling.windows.estimate import DensityEstimate
from motifwalk.support.arrays import Floats, Integers

# Any three nodes of a clique make the first, and any three of a transitive tournament the second.
MOTIFS = (TRIANGLE, "030T")
SMALLEST_CORE = 5
MOST_USED = 1 / 6  # of the places for corners, while triangles count as lone
MARGIN = 5.0  # in ln ρ, for the errors of an estimate


class Core(NamedTuple):
    nodes: int
    ln_copies: float  # of the null's mean number of such cores, on the low side
    rest: float  # the share of the null's mean count that the other nodes still make
    corners: float  # the effective number of places that those have for corners of lone triangles


def _barred_arcs(ensemble: Ensemble) -> int:
    """The most arcs p→q for which p→x or y→q cannot be made, given x and y."""
    most = [int(side.max()) for side in ensemble.degrees]
    if ensemble.null_model.keeps_mutual:
        most = [ensemble.largest_degree] * 2
    sides = zip(ensemble.degrees, most[::-1], strict=True)
    return sum(int(np.sort(side)[::-1][: linked + 2].sum()) for side, linked in sides)


def cores(ensemble: Ensemble) -> Iterator[Core]:
    """Cores of growing size, for as long as the degrees allow them and the estimate holds."""
    mutual = np.zeros_like(ensemble.class_of)
    if ensemble.null_model.keeps_mutual:
        mutual = mutual_degrees(ensemble.network)
    _, member, sizes = np.unique(ensemble.class_of, return_index=True, return_counts=True)
    outs, ins = single = np.array(ensemble.degrees)[:, member] - mutual[member]
    arcs, barred = int(outs @ sizes), _barred_arcs(ensemble)
    ln_factorial = np.array([math.lgamma(degree + 1) for degree in range(single.max() + 1)])

    def ln_choices(degrees: Integers, stubs: int) -> Floats:
        ways = ln_factorial[degrees] - ln_factorial[np.maximum(degrees - stubs, 0)]
        # Two nodes with mutual pairs may have to be one, and then have no room for a single arc.
        return np.where((degrees >= stubs) & (mutual[member] == 0), ways, -np.inf)

    # The null's mean count is proportional to the product of these sums over the nodes.
    wedges = np.array([outs * (outs - 1), ins * (ins - 1), outs * (ins - (not ensemble.directed))])
    corners = np.maximum((outs + ins * ensemble.directed) // 2, 1)
    for nodes in count(SMALLEST_CORE):
        links, free = math.comb(nodes, 2), sizes.copy()
        if (usable := arcs - barred - 2 * links) <= 0:
            return
        # Three arcs u→x, y→v and p→q switch to u→v, p→x and y→q, and back in at most arcs² ways.
        # That bounds the chance that two given stubs are joined, and not in both directions.
        ln_copies = links * math.log(usable / (arcs + int(outs.max()) * int(ins.max())) ** 2)
        ln_copies -= 0 if ensemble.directed else math.lgamma(nodes + 1)
        for place in range(nodes):
            if ensemble.directed:
                ways = ln_choices(outs, nodes - 1 - place) + ln_choices(ins, place)
            else:
                ways = ln_choices(outs, nodes - 1)
            (fit,) = np.nonzero((free > 0) & np.isfinite(ways))
            if not len(fit):
                return
            ln_copies += float(log_sum(ways[fit] + np.log(free[fit])))
            free[fit[ways[fit].argmax()]] -= 1  # the later places do without the best node
        if not (left := wedges @ free).all():
            return
        shares = (wedges / left[:, None]).mean(axis=0)
        rest = float(np.prod(left / (wedges @ sizes)))
        yield Core(nodes, ln_copies, rest, 1 / float(free @ (shares**2 / corners)))


def excesses(
    ensemble: Ensemble, estimate: DensityEstimate
) -> Iterator[tuple[int, Integers, Floats]]:
    """For each size of core: some counts, and by how much ln ρ with a core exceeds the estimate."""
    everything = estimate.first_count + np.arange(estimate.size)
    ln_rho = estimate.ln_rho - log_sum(estimate.ln_rho[estimate.known])
    mean = float(np.exp(ln_rho[estimate.known]) @ everything[estimate.known])
    counts, ln_rho, known = everything[1:-1], ln_rho[1:-1], estimate.known[1:-1]
    if mean <= 0:
        return
    # Lone triangles are Poisson. The estimate may rest on a core, whose hubs cannot serve twice.
    ln_factorial = np.array([math.lgamma(each + 1) for each in counts])
    lone = np.minimum(ln_rho, counts * math.log(mean) - mean - ln_factorial)
    used = 3 * (counts - int(mean))
    for core in cores(ensemble):
        held = math.comb(core.nodes, 3)
        if held >= len(counts):
            return
        is_dilute = (used >= 0) & (used <= MOST_USED * core.corners)
        (rest,) = np.nonzero(known[held:] & (known & is_dilute)[:-held])
        ln_rest = lone[rest] + counts[rest] * math.log(core.rest) + mean * (1 - core.rest)
        # Triangles use up corners, and so become rarer than Poisson: by half this, to first order.
        ln_rest -= used[rest] ** 2 * max(1 / core.corners - 1 / ensemble.network.edge_count, 0)
        ln_with_core = min(core.ln_copies, 0) + ln_rest
        yield core.nodes, counts[rest + held], ln_with_core - ln_rho[rest + held]


def missed_core(
    ensemble: Ensemble, motif: str, estimate: DensityEstimate, highest: int
) -> list[str]:
    """The fault, if the estimate is too low for the networks with a core, up to this count."""
    if motif not in MOTIFS or isinstance(ensemble.null_model, Groups):
        return []
    missed = [
        (int(counts[wrong][0]), nodes)
        for nodes, counts, excess in excesses(ensemble, estimate)
        if (wrong := (excess > MARGIN) & (counts <= highest)).any()
    ]
    if not missed:
        return []
    first, nodes = min(missed)
    return [
        f"from a count of {first}, networks with a dense core of about {nodes} nodes outnumber "
        "those that the walk has found, and a longer run may not help"
    ]
