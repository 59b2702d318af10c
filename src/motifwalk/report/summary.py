"""A profile in a screenful of text."""

import math
from itertools import compress

from motifwalk.analysis.plain import describe_plain
from motifwalk.analysis.significance import BOUND, BRACKET, PLAIN, REFINED, UNKNOWN
from motifwalk.model.held import in_words
from motifwalk.report.results import Results
from motifwalk.report.wording import SOURCES, interval, kept_in_words, listed

_UNKNOWN = "-"
MOST_ROWS = 40


def _number(value: float, layout: str) -> str:
    return format(value, layout) if math.isfinite(value) else _UNKNOWN


def _rows(results: Results) -> list[list[str]]:
    found, refined = results.profile, {motif.name: motif for motif in results.motifs}
    rows = [["motif", "observed", "null mean", "null sd", "z", "log10 p", "from"]]
    rows[0] += ["error", "trips", "samples"] * bool(refined)
    for row, name in enumerate(found.motifs):
        cells = [
            name,
            str(found.observed[row]),
            _number(found.null_mean[row], ".6g"),
            _number(found.null_sd[row], ".4g"),
            _number(found.z[row], ".2f"),
            interval(found.log10_p_low[row], found.log10_p_high[row]).replace("−", "-")
            if found.p_is_bound[row]
            else _number(found.log10_p[row], "z.2f"),
            found.p_source[row],
        ]
        if motif := refined.get(name):
            density = motif.density
            cells += [
                _number(density.error.max(initial=0) if density.converged else math.nan, ".3f"),
                str(density.round_trips) if motif.has_windows else _UNKNOWN,
                f"{motif.samples.effective:.0f}",
            ]
        rows.append(cells + [_UNKNOWN] * (len(rows[0]) - len(cells)))
    return rows


def _aligned(rows: list[list[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["   ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows]


def summary(results: Results, advice: bool = True) -> str:
    network, found, reasons = results.network, results.profile, results.reasons
    heading, *rows = _aligned(_rows(results))
    # Most of the 199 directed 4-node motifs never occur in a sparse network.
    is_absent = (found.observed == 0) & (found.null_mean == 0) & (len(rows) > MOST_ROWS)
    is_absent &= [motif not in reasons for motif in found.motifs]
    rows, shown = (list(compress(each, ~is_absent)) for each in (rows, found.motifs))
    lines = [
        f"{results.name!r}: {'directed' if network.directed else 'undirected'}, "
        f"{network.node_count} nodes, {network.edge_count} edges; seed {results.settings.seed}",
        "",
        heading,
        *(row + "  NOT CONVERGED" * (m in reasons) for row, m in zip(rows, shown, strict=True)),
        *[f"and {is_absent.sum()} motifs that are in neither the network nor any sample"]
        * bool(is_absent.any()),
        "",
    ]
    used = [each for each in (REFINED, PLAIN, BOUND, BRACKET, UNKNOWN) if each in found.p_source]
    lines += [f"{source}: {SOURCES[source]}" for source in used]
    if results.motifs:
        lines.append(
            "error: the largest standard error of ln rho; samples: effective, at the observed count"
        )
    if results.plain:
        held = results.plain.held
        null = f"The null with {in_words(held)} held" if held else "The plain null"
        lines.append(f"{null}: {describe_plain(results.plain)}")
    if network.bipartite or network.groups is not None:
        lines.append(f"It keeps the {kept_in_words(network, results.settings.null)}.")
    for texts, motifs in results.grouped_reasons.items():
        verb = "has" if len(motifs) == 1 else "have"
        lines.append(f"{listed(motifs)} {verb} NOT CONVERGED: {texts}")
    lines += [f"{motif}: {note}" for motif in shown for note in results.notes(motif)]
    return "\n".join([*lines, *results.advice * advice, ""])
