"""A move that takes one node into a dense core, or out of it, with the count held.

Role exchange replaces a core's members but keeps their number, and swaps change that only over a
barrier that grows with their degree. Here a window drags the number x of the node's arcs into the
core across that barrier, while all other arcs go on moving and make up for the count.

It is nonequilibrium candidate Monte Carlo (Nilmeier, Crooks, Minh and Chodera, PNAS 108, E1009,
2011). The window's centre is drawn from the Gaussian about x, and is dragged to its mirror image in
the point halfway between x inside the core and x outside it. The graph at the end stands with
probability min(1, exp(work)). That is exact however fast the drag is, since the same protocol
backwards in time is as likely.
"""

from dataclasses import dataclass

import numpy as np

from motifwalk.kernel.biases.node_window import AIM, WORK, NodeWindow
from motifwalk.kernel.graph.stubs import Graph, rebuild
from motifwalk.kernel.moves.proposals import MENU_SIZE, RUN_SHIFT, Proposal
from motifwalk.kernel.random import Stream, draw_fraction
from motifwalk.kernel.tallies import new_counts, new_track
from motifwalk.kernel.walk import Kernel
from motifwalk.support.arrays import Flags, Floats, Integers

MEMBERS_SHARE = 1 / 4  # of the motifs that the typical carrier of one has
MARGINAL_MEMBERS = 6
# The barrier's curvature is about 3 / span, and the window's has to be well above that.
VARIANCE_PER_ARC = 1 / 24
STEPS_PER_SQUARED_SPAN = 2500  # of a drag that loses about 2 in work
_MENU_STEPS = MENU_SIZE << RUN_SHIFT


@dataclass
class Margin:
    """A core's members of least degree, and as many nodes like them outside it."""

    core: Flags  # by node
    nodes: Integers
    halfway: Floats  # for each of those: between its x inside the core and outside
    span: float  # the usual distance between the two

    @property
    def steps(self) -> int:
        """That one try needs."""
        return max(int(STEPS_PER_SQUARED_SPAN * self.span**2), 2 * _MENU_STEPS)


def margin_of(kernel: Kernel, graph: Graph) -> Margin | None:
    ensemble, carried = kernel.ensemble, kernel.involvement(graph).sum(axis=0)
    core = carried > MEMBERS_SHARE * (carried @ carried) / max(carried.sum(), 1)
    members, others = np.flatnonzero(core), np.flatnonzero(~core)
    stubs = np.bincount(ensemble.owner, minlength=len(core))
    weakest = members[np.lexsort((carried[members], stubs[members]))]
    weakest = weakest[: min(MARGINAL_MEMBERS, len(others))]
    if len(members) < 2 or not len(weakest):
        return None
    degrees, alike = np.transpose(ensemble.degrees), []
    for member in weakest:
        alike.append(others[np.abs(degrees[others] - degrees[member]).sum(axis=1).argmin()])
        others = others[others != alike[-1]]
    arcs = np.bincount(ensemble.owner, core[ensemble.owner[graph.mate]], len(core))
    inside, outside = (arcs[each].sum() / max(stubs[each].sum(), 1) for each in (weakest, alike))
    nodes = np.append(weakest, alike)
    span = float(arcs[weakest].mean() - arcs[alike].mean())
    return Margin(core, nodes, stubs[nodes] * (inside + outside) / 2, span)


def try_membership(
    kernel: Kernel,
    graph: Graph,
    margin: Margin,
    window: tuple[float, float],
    proposal: Proposal,
    stream: Stream,
    steps: int,
) -> int:
    """`window` is the count's centre and stiffness. Returns the steps, in whole menus."""
    generator, owner = np.random.default_rng(int(draw_fraction(stream) * 2**53)), graph.owner
    place, steps = generator.integers(len(margin.nodes)), steps - steps % _MENU_STEPS
    if steps == 0:
        return 0
    node, variance = int(margin.nodes[place]), max(VARIANCE_PER_ARC * margin.span, 1 / 4)
    bias = NodeWindow.on(window, node, margin.core, 1 / variance)
    start = generator.normal(bias.in_core[owner[graph.mate[owner == node]]].sum(), variance**0.5)
    bias = bias._replace(aim_step=2 * (margin.halfway[place] - start) / steps)
    bias.state[AIM] = start + bias.aim_step / 2
    if generator.integers(2):  # backwards in time, the moves come in the opposite order
        proposal = proposal._replace(menu=proposal.menu[::-1].copy())
    before, counts = graph.mate.copy(), new_counts(new_track(kernel.count(graph)))
    kernel.walk(graph, bias, proposal, counts, stream, 0, steps)
    if bias.state[WORK] < -generator.exponential():
        graph.mate[:] = before
        rebuild(graph)
    return steps
