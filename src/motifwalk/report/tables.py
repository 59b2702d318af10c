"""The tab-separated tables."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from motifwalk.analysis.correlation import mean_error_is_bound, z_expected_errors
from motifwalk.analysis.density import Density
from motifwalk.analysis.plain import PlainSamples
from motifwalk.analysis.samples import (
    Measures,
    Samples,
    assortativity,
    clustering,
    conditional_means,
)
from motifwalk.analysis.significance import Significance
from motifwalk.model.held import is_held
from motifwalk.network.value import Network
from motifwalk.report.results import MotifResults, Results
from motifwalk.support.arrays import Flags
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
    columns = {"count": density.counts, "ln_rho": density.ln_rho, "error": density.error}
    bracket = {"ln_rho_low": density.ln_rho_low, "ln_rho_high": density.ln_rho_high}
    columns |= {name: values for name, values in bracket.items() if values is not None}
    return flagged(columns, density.converged)


def observables_table(network: Network, samples: Samples | PlainSamples) -> Columns:
    if isinstance(samples, PlainSamples):
        motifs, own = samples.motifs, samples.network_measures
    else:
        motifs, hits, rows = samples.motifs, samples.hits, samples.network_hits
        own = Measures(hits.census[rows], hits.degree_product[rows])
    columns: Columns = {m: n for m, n in zip(motifs, own.census.T, strict=True) if not is_held(m)}
    # Every sample is at the distance 0, which stands for these counts.
    columns |= {m: [n] * len(own.census) for m, n in samples.held.items() if m not in columns}
    if not network.directed:
        columns["clustering"] = clustering(network, own.census[:, 0])
        columns["assortativity"] = assortativity(network, own.degree_product)
    return flagged(columns, samples.converged)


def conditional_table(samples: Samples) -> Columns:
    """Without records across the range, it has the one count that was sampled."""
    counts, means, errors = conditional_means(samples)
    if not len(samples.records.census) and len(census := samples.hits.census.astype(float)):
        counts, means = np.array([samples.at]), census.mean(axis=0, keepdims=True)
        errors = samples.error_of_mean(census)[None]
        errors[(errors == 0) & ~samples.exact] = np.nan
    motifs = samples.motifs
    columns = {"count": counts, **dict(zip(motifs, means.T, strict=True))}
    return flagged(
        columns | {f"{m}_error": e for m, e in zip(motifs, errors.T, strict=True)},
        samples.converged,
    )


_FIGURES = """
    observed null_mean null_sd z log10_p null_mean_error null_sd_error log10_p_error z_error
    log10_at_least log10_at_least_error log10_at_most log10_at_most_error
"""
_FURTHER = "p_is_bound log10_p_low log10_p_high significance significance_error z_source p_source"


def _columns_of(profile: Significance, names: str) -> Columns:
    """Older files lack some."""
    return {name: values for name in names.split() if len(values := getattr(profile, name))}


def significance_table(profile: Significance) -> Columns:
    notes = {"note": [note or "-" for note in profile.notes]} if profile.notes else {}
    figures = _columns_of(profile, f"{_FIGURES} {_FURTHER} converged")
    return {"motif": profile.motifs, **figures, **notes}


def _effort(motif: MotifResults) -> Columns:
    return {
        "ln_rho_error": motif.density.error.max(initial=0),
        "round_trips": motif.density.round_trips,
        "effective_samples": round(motif.samples.effective),
        "effective_graphs": round(motif.samples.effective_graphs),
    }


def profile_table(results: Results) -> Columns:
    """Only a run has the columns of effort."""
    profile, reasons = results.profile, results.reasons
    efforts = {motif.name: _effort(motif) for motif in results.motifs}
    names = ("ln_rho_error", "round_trips", "effective_samples", "effective_graphs")
    return {
        "motif": profile.motifs,
        **_columns_of(profile, _FIGURES),
        **{
            name: [efforts.get(motif, {}).get(name, np.nan) for motif in profile.motifs]
            for name in names * bool(results.motifs or results.pending)
        },
        "converged": [motif not in reasons for motif in profile.motifs],
        "note": ["; ".join(reasons.get(m, []) + results.notes(m)) or "-" for m in profile.motifs],
        **_columns_of(profile, _FURTHER),
    }


def _constrained_profiles(results: Results) -> Columns:
    profile, correlations = results.profile, results.correlations
    figures = ("mean", "mean_error", "sd", "z_expected", "z_alternative", "z_alternative_error")
    columns = {
        "constrained": np.repeat(results.names, len(profile.motifs)),
        "motif": np.tile(profile.motifs, len(results.names)),
        **{name: getattr(correlations, name).ravel() for name in figures},
        "z_expected_error": z_expected_errors(results.nulls, correlations).ravel(),
        "mean_error_is_bound": mean_error_is_bound(correlations).ravel(),
    }
    return flagged(columns, np.outer(correlations.converged, profile.converged).ravel())


def _matches(results: Results) -> Columns:
    correlations = results.correlations
    columns = {
        "constrained": results.names,
        "slope": correlations.match_slope,
        "pearson": correlations.match_pearson,
        "slope_error": results.match_errors[0],
        "pearson_error": results.match_errors[1],
    }
    return flagged(columns, correlations.converged & results.profile.converged.all())


def correlation_tables(results: Results) -> dict[str, Columns]:
    """Each has a row for each chosen motif."""
    found, tables = results.correlations, {}
    for name in ("correlation", "correlation_error"):
        columns = dict(zip(results.profile.motifs, getattr(found, name).T, strict=True))
        tables[name] = flagged({"constrained": results.names, **columns}, found.converged)
    return tables | {
        "constrained_profiles": _constrained_profiles(results),
        "profile_match": _matches(results),
    }
