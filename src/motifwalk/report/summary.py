"""The workflow's result in a screenful of text."""

from motifwalk.analysis.correlation import Profile
from motifwalk.analysis.density import Density
from motifwalk.analysis.samples import Samples
from motifwalk.network.value import Network


def summary(
    name: str,
    network: Network,
    seed: int,
    profile: Profile,
    densities: list[Density],
    samples: list[Samples],
) -> str:
    kind = "directed" if network.directed else "undirected"
    lines = [
        f"{name!r}: {kind}, {network.node_count} nodes, {network.edge_count} edges; seed {seed}",
        "",
        "motif      observed   null mean    null sd         z    log10 p   error  trips  samples",
    ]
    remarks = []
    for row, (density, drawn) in enumerate(zip(densities, samples, strict=True)):
        reasons = density.reasons + drawn.reasons
        lines.append(
            f"{density.motif:<9}{density.observed:>10}{profile.null_mean[row]:>12.6g}{profile.null_sd[row]:>11.4g}"
            f"{profile.z[row]:>10.2f}{profile.log10_p[row]:>11.2f}{density.error.max():>8.3f}"
            f"{density.round_trips:>7}{drawn.effective:>9.0f}{'  NOT CONVERGED' if reasons else ''}"
        )
        if reasons:
            remarks.append(f"{density.motif} has NOT CONVERGED: {'; '.join(reasons)}")
        remarks += [f"{density.motif}: {note}" for note in density.notes]
    legend = (
        "error: the largest standard error of ln rho; samples: effective, at the observed count"
    )
    return "\n".join([*lines, "", legend, *remarks, ""])
