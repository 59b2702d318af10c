"""A paragraph of methods that a user can paste into a paper. It claims only what the run did."""

from motifwalk import __version__
from motifwalk.analysis.plain import CONFIDENCE
from motifwalk.analysis.significance import BOUND, BRACKET, REFINED
from motifwalk.model.settings import Settings
from motifwalk.report.results import Results
from motifwalk.report.wording import listed

CITATION = (
    "R. Fischer, J. C. Leitão, T. P. Peixoto and E. G. Altmann, “Sampling motif-constrained "
    "ensembles of networks”, Physical Review Letters 115, 188701 (2015), arXiv:1507.08696."
)


def null_in_words(results: Results) -> str:
    kept = "degree"
    if results.network.directed:
        kept = "in- and out-degree"
        kept += " and its number of mutual pairs" * (results.settings.null == "mutual")
    if results.network.bipartite:
        kept += ", and every edge joins the two sides"
    if results.network.groups is not None:
        kept += ", and each two groups keep the number of edges between them"
    return f"the uniform choice among all simple networks in which each node keeps its {kept}"


def precision_in_words(settings: Settings) -> str:
    """What every standard error of ln ρ is within."""
    absolute = f"{settings.tolerance:g}"
    if not settings.relative_tolerance:
        return absolute
    relative = f"{100 * settings.relative_tolerance:g}% of the fall of ln ρ from its peak"
    if settings.absolute_if_affordable:
        return f"{absolute} or, where that was out of reach, {relative}"
    return f"the larger of {absolute} and {relative}"


def _plain(results: Results) -> list[str]:
    if not results.plain or not (drawn := len(results.plain.measures.census)):
        return []
    plain, edges = results.plain, results.network.edge_count
    return [
        f"We drew {drawn} networks from it by edge swaps, {plain.spacing / edges:.1f} attempts per "
        f"edge apart after a burn-in of {plain.burn_in / edges:.0f}; both were measured on the run."
    ]


def _refined(results: Results) -> list[str]:
    found, settings = results.profile, results.settings
    names = [m for m, source in zip(found.motifs, found.z_source, strict=True) if source == REFINED]
    if not names:
        return []
    by_sweeps = [m.name for m in results.motifs if m.name in names and not m.has_windows]
    ways = []
    if len(by_sweeps) < len(names):
        ways.append(
            f"replica-exchange Wang-Landau sampling with {settings.windows} windows of "
            f"{settings.walkers} walker{'s' * (settings.walkers > 1)}"
        )
    if by_sweeps:
        ways.append(f"sweeps across the range of counts{f' for {listed(by_sweeps)}' * len(ways)}")
    which = "every motif" if len(names) == len(found.motifs) > 1 else listed(names)
    return [
        f"For {which}, the null's mean, spread and tail probability come from the distribution "
        f"ρ of the count, which we measured by {', and by '.join(ways)}, until every standard "
        f"error of ln ρ was within {precision_in_words(settings)}."
    ]


def methods(results: Results) -> str:
    network, sources = results.network, results.profile.p_source
    texts = [
        f"We counted induced subgraphs in the {'directed' if network.directed else 'undirected'} "
        f"network of {network.node_count} nodes and {network.edge_count} edges with motifwalk "
        f"{__version__} (seed {results.settings.seed}), which builds on the multicanonical method "
        "of Fischer et al. (2015).",
        f"The null model was {null_in_words(results)}.",
        *_plain(results),
        *_refined(results),
    ]
    if BOUND in sources:
        texts.append(
            f"Where no sample was as extreme as the network, p is a {CONFIDENCE:.0%} upper bound."
        )
    if BRACKET in sources:
        texts.append("A range for p is the bracket from sweeps up and down the range of counts.")
    if drawn := [motif.samples.effective for motif in results.motifs if motif.converged]:
        texts.append(
            f"Averages with a count held at its observed value rest on at least {min(drawn):.0f} "
            "effectively independent uniform samples."
        )
    if results.unconverged:
        texts.append(f"The sampling for {listed(results.unconverged)} did not converge.")
    return " ".join([*texts, "Errors are one standard error."])
