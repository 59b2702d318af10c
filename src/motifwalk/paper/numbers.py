"""Our numbers, each beside the one that the paper prints."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from motifwalk.paper.regular import ln_rho_of_cliques
from motifwalk.paper.results import Paper
from motifwalk.report.results import Results
from motifwalk.report.tables import Columns


class Number(NamedTuple):
    quantity: str
    ours: float
    error: float
    converged: bool
    note: str = "-"


def _large(paper: Paper) -> Iterator[Number]:
    large, found = paper.large, paper.large.transition
    done, note = large.converged, "; ".join([large.name, *found.notes])
    peaks = " and ".join(f"{peak / large.top:.3f}" for peak in found.peaks)
    yield Number(
        "transition_beta", found.beta, found.beta_error, done, f"{note}; peaks at c = {peaks}"
    )
    barrier = found.barrier / large.nodes, found.barrier_error / large.nodes
    yield Number("large_barrier_per_node", *barrier, done, note)
    if large.density.counts[-1] == large.top:
        note += f"; the closed form gives {ln_rho_of_cliques(large.degree, large.nodes):.2f}"
        yield Number(
            "ln_rho_of_cliques", large.density.ln_rho[-1], large.density.error[-1], done, note
        )


def _scaling(paper: Paper) -> Iterator[Number]:
    done = all(each.converged for each in paper.sizes)
    fits = [("barrier_per_node", paper.barriers, paper.barriers.line())]
    fits += [(f"{s}_exponent", paper.costs(s), paper.costs(s).power_law()) for s in paper.trips]
    for quantity, series, line in fits:
        sizes = ", ".join(f"{nodes:.0f}" for nodes in series.nodes[np.isfinite(series.values)])
        note = f"k = {paper.sizes[0].degree}; fitted over N = {sizes or 'none'}"
        yield Number(quantity, line.slope.value, line.slope.error, done, note)


def _email(email: Results) -> Iterator[Number]:
    done, null, fixed = not email.unconverged, email.null, email.motifs[0].constrained
    for column, name in enumerate("cr"):
        observed = email.observed[column], email.observed_errors[column]
        yield Number(f"observed_{name}", *observed, True, "the error is the jackknife's")
    # c is proportional to the count, whose null the density gives more precisely than the records.
    profile = email.profile
    scale = email.observed[0] / (profile.observed[0] or math.nan)
    yield Number("null_c", scale * profile.null_mean[0], scale * profile.null_mean_error[0], done)
    yield Number(
        "null_c_spread", scale * profile.null_sd[0], scale * profile.null_sd_error[0], done
    )
    for name, average in (("null_r", null), ("r_at_observed_c", fixed)):
        yield Number(name, average.mean[1], average.error[1], done)
        yield Number(f"{name}_spread", average.sd[1], average.sd_error[1], done)


def _blocks(paper: Paper) -> Iterator[Number]:
    found, done = paper.physicians.correlations, not paper.physicians.unconverged
    block_of = {number - 1: place for place, block in enumerate(paper.blocks) for number in block}
    pairs = [pair for pair in product(block_of, repeat=2) if pair[0] != pair[1]]
    for name, sign in (("within", 1), ("between", -1)):
        rows, columns = np.array(
            [(i, j) for i, j in pairs if (block_of[i] == block_of[j]) == (sign > 0)]
        ).T
        values = found.correlation[rows, columns]
        # Rows are separate runs. Within one, errors are added as if fully correlated.
        by_row = np.bincount(rows, found.correlation_error[rows, columns])
        others = [f"{i + 1}→{j + 1}" for i, j in np.c_[rows, columns][~(sign * values > 0)]]
        note = f"{len(values) - len(others)} of {len(values)} pairs have the paper's sign"
        note += f"; not {', '.join(others)}" if others else ""
        error = math.sqrt(by_row @ by_row) / len(values)
        yield Number(f"correlation_{name}_blocks", values.mean(), error, done, note)


def _matches(physicians: Results) -> Iterator[Number]:
    found = physicians.correlations
    kinds = ("slope", found.match_slope), ("pearson", found.match_pearson)
    for (name, values), errors in zip(kinds, physicians.match_errors, strict=True):
        row = int(np.nan_to_num(values, nan=-np.inf).argmax())
        note = f"with motif {row + 1} fixed"
        yield Number(
            f"best_match_{name}", values[row], errors[row], not physicians.unconverged, note
        )


def numbers_table(paper: Paper, published: Mapping[str, str]) -> Columns:
    rows = [
        *_large(paper),
        *_scaling(paper),
        *_email(paper.email),
        *_blocks(paper),
        *_matches(paper.physicians),
    ]
    columns = dict(zip(Number._fields, zip(*rows, strict=True), strict=True))
    printed = [published.get(row.quantity, "-") for row in rows]
    return {"quantity": columns.pop("quantity"), "paper": printed, **columns}


def scaling_table(paper: Paper) -> Columns:
    barriers, sizes = paper.barriers, sorted(paper.sizes, key=lambda each: each.nodes)
    columns: Columns = {
        "nodes": [each.nodes for each in sizes],
        "beta": [each.transition.beta for each in sizes],
        "beta_error": [each.transition.beta_error for each in sizes],
        "barrier": barriers.values,
        "barrier_error": barriers.errors,
    }
    for swaps in paper.trips:
        costs = paper.costs(swaps)
        for suffix, values in (("", costs.values), ("_error", costs.errors)):
            by_size = dict(zip(costs.nodes, values, strict=True))
            columns[f"{swaps}_steps{suffix}"] = [
                by_size.get(each.nodes, math.nan) for each in sizes
            ]
    return columns | {"converged": [each.converged for each in sizes]}
