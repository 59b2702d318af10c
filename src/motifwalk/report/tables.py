"""The tab-separated tables."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from motifwalk.analysis.correlation import (
    Correlations,
    Profile,
    match_errors,
    mean_error_is_bound,
    z_errors,
    z_expected_errors,
)
from motifwalk.analysis.density import Density
from motifwalk.analysis.samples import Samples, assortativity, clustering, conditional_means
from motifwalk.analysis.tails import tails_of
from motifwalk.model.motifs.names import TRIANGLE, motifs_of
from motifwalk.network.value import Network
from motifwalk.support.arrays import Flags, Floats
from motifwalk.support.files import write_atomically

Columns = dict[str, Any]


def _cell(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def write_table(path: Path, columns: Mapping[str, Any]) -> None:
    rows = [columns, *zip(*columns.values(), strict=True)]
    write_atomically(path, "".join("\t".join(map(_cell, row)) + "\n" for row in rows).encode())


def flagged(columns: Columns, converged: bool | Flags | list[bool]) -> Columns:
    """Add a `converged` column where any row has not."""
    rows = len(next(iter(columns.values())))
    return (
        columns if np.all(converged) else {**columns, "converged": np.broadcast_to(converged, rows)}
    )


def density_table(density: Density) -> Columns:
    return flagged(
        {"count": density.counts, "ln_rho": density.ln_rho, "error": density.error},
        density.converged,
    )


def observables_table(network: Network, samples: Samples) -> Columns:
    census = samples.hits.census[samples.network_hits]
    columns: Columns = dict(zip(motifs_of(network.directed), census.T, strict=True))
    if not network.directed:
        columns["clustering"] = clustering(network, census[:, 0])
        columns["assortativity"] = assortativity(
            network, samples.hits.degree_product[samples.network_hits]
        )
    return flagged(columns, samples.converged)


def conditional_table(samples: Samples) -> Columns:
    counts, means, errors = conditional_means(samples)
    motifs = motifs_of(samples.motif != TRIANGLE)
    columns = {"count": counts, **dict(zip(motifs, means.T, strict=True))}
    return flagged(
        columns | {f"{m}_error": e for m, e in zip(motifs, errors.T, strict=True)},
        samples.converged,
    )


def matrix_table(motifs: list[str], matrix: Floats, converged: Flags) -> Columns:
    return flagged({"constrained": motifs, **dict(zip(motifs, matrix.T, strict=True))}, converged)


def profile_table(profile: Profile, densities: list[Density], samples: list[Samples]) -> Columns:
    figures = (
        "observed",
        "null_mean",
        "null_sd",
        "z",
        "log10_p",
        "null_mean_error",
        "null_sd_error",
        "log10_p_error",
    )
    tails = [tails_of(density, density.observed) for density in densities]
    sides = [f"log10_at_{side}{part}" for side in ("least", "most") for part in ("", "_error")]
    return {
        "motif": profile.motifs,
        **{name: getattr(profile, name) for name in figures},
        "z_error": z_errors(densities),
        **{name: [getattr(each, name) for each in tails] for name in sides},
        "ln_rho_error": [density.error.max() for density in densities],
        "round_trips": [density.round_trips for density in densities],
        "effective_samples": [round(each.effective) for each in samples],
        "effective_graphs": [round(each.effective_graphs) for each in samples],
        "converged": [d.converged and s.converged for d, s in zip(densities, samples, strict=True)],
        "note": [
            "; ".join(d.reasons + s.reasons + d.notes) or "-"
            for d, s in zip(densities, samples, strict=True)
        ],
    }


def constrained_profile_table(
    profile: Profile, densities: list[Density], correlations: Correlations
) -> Columns:
    size = len(profile.motifs)
    figures = ("mean", "mean_error", "sd", "z_expected", "z_alternative", "z_alternative_error")
    columns = {
        "constrained": np.repeat(profile.motifs, size),
        "motif": np.tile(profile.motifs, size),
        **{name: getattr(correlations, name).ravel() for name in figures},
        "z_expected_error": z_expected_errors(densities, correlations).ravel(),
        "mean_error_is_bound": mean_error_is_bound(correlations).ravel(),
    }
    return flagged(columns, np.outer(correlations.converged, profile.converged).ravel())


def match_table(
    profile: Profile, densities: list[Density], correlations: Correlations, samples: list[Samples]
) -> Columns:
    errors = match_errors(densities, correlations, samples)
    columns = {
        "constrained": profile.motifs,
        "slope": correlations.match_slope,
        "pearson": correlations.match_pearson,
        "slope_error": errors[0],
        "pearson_error": errors[1],
    }
    return flagged(columns, correlations.converged & profile.converged.all())
