"""Which two columns of a table are the edge: by the user's word, the headings, or the values."""

from collections.abc import Callable, Hashable, Sequence
from numbers import Integral

from motifwalk.errors import InputError
from motifwalk.network.formats.source.text import shown
from motifwalk.network.formats.table.ends import doubt
from motifwalk.network.formats.table.evidence import Evidence, Pair
from motifwalk.network.formats.table.headings import (
    Ends,
    is_property,
    paired_columns,
    suggests_reversal,
)
from motifwalk.network.options import GIVE_COLUMNS, Options, two_columns
from motifwalk.support.suggestions import did_you_mean


def column_number(given: Hashable) -> int | None:
    """The position that a number from 1 stands for, or None for a heading."""
    if isinstance(given, Integral) or (isinstance(given, str) and given.isdecimal()):
        return int(str(given)[:9]) - 1
    return None


def positions(given: Hashable, names: Sequence[str]) -> list[int]:
    """The columns with this heading, in its own case if there are any."""

    def bare(name: str) -> str:
        return name.lstrip("#% ").casefold()

    exact = [column for column, name in enumerate(names) if name == str(given)]
    return exact or [column for column, name in enumerate(names) if bare(name) == bare(str(given))]


def _given(given: Hashable, names: Sequence[str], width: int) -> int:
    if (column := column_number(given)) is not None:
        if not 0 <= column < width:
            raise InputError(f"there is no column {given}; they are numbered from 1 to {width}")
        return column
    found = positions(given, names)
    if len(found) > 1:
        raise InputError(f"several columns are headed {shown(str(given))}; give their numbers")
    if not found:
        listing = ", ".join(map(shown, names[:12])) + ", ..." * (len(names) > 12)
        raise InputError(
            f"no column is headed {shown(str(given))}{did_you_mean(str(given), names)}; "
            + (f"the headings are {listing}" if names else "give the columns' numbers")
        )
    return found[0]


def described(pair: Pair, names: Sequence[str]) -> str:
    tail, head = (
        f"column {column + 1}" + (f" ({shown(name)})" if name else "")
        for column in pair
        for name in ["".join(names[column : column + 1])]
    )
    return f"from {tail} to {head}"


def _among(candidates: list[Ends], evidence: Evidence, two_sided: bool) -> list[Ends]:
    """The pairs of headings that the values leave in doubt. One is a choice."""
    whole = [ends for ends in candidates if all(map(evidence.complete, ends.columns))]
    plain = candidates[0].looseness < 2  # a gap there is a fault, and no reason to go elsewhere
    candidates = [
        ends for ends in candidates if ends in whole or (plain and ends is candidates[0])
    ] or candidates
    best = candidates[0]
    linked = [ends for ends in candidates if evidence.overlap(*ends.columns).shared]
    if best not in linked and best.looseness < 2 and best.columns == (0, 1):
        linked = [ends for ends in linked if {0, 1} & set(ends.columns)]
    if best not in linked and linked and not two_sided:
        # Positions or the ids of synapses may be paired too, but only nodes occur at both ends.
        peers = [ends for ends in linked if ends.looseness == best.looseness == 2]
        if not peers:
            return [best, *linked]
        best = peers[0]
    rivals = [
        ends
        for ends in (linked if best in linked else candidates)
        if ends.looseness == best.looseness
        and evidence.shape(ends.columns) != evidence.shape(best.columns)
    ]
    if best.looseness == 0 and best in linked:
        return [best]
    if best.looseness < 2:  # names or labels may be shared where ids are not
        nodes = max(evidence.shape(best.columns), default=0)
        rivals = [
            ends
            for ends in rivals
            if max(evidence.shape(ends.columns), default=0) >= nodes
            or set(ends.columns) & set(best.columns)
        ]
    return [best, *rivals]


def _by_headings(
    names: Sequence[str], candidates: list[Ends], evidence: Evidence, options: Options
) -> Pair:
    best, *rivals = _among(candidates, evidence, bool(options.bipartite))
    pairs, (tail, head) = [ends.columns for ends in (best, *rivals)], best.columns
    if best.columns != (0, 1) and not rivals and not evidence.overlap(tail, head).shared:
        # In "miR, Target, Source" the source is a database.
        others = [
            column
            for column in range(min(tail, head))
            if evidence.could_be_labels(column) and len(evidence.counts(column)) < evidence.size
        ]
        if head < tail and "source" in names[tail].lower():
            pairs += [(column, head) for column in others if not is_property(names[column])]
    first_two = evidence.overlap(0, 1)
    if best.looseness > 1 and not best.familiar and min(best.columns) > 1:
        unexplained = not (is_property(names[0]) or is_property(names[1]))
        if unexplained and first_two.share > 0.3 and first_two.avoids_loops:
            pairs.append((0, 1))
    if len(pairs) == 1:
        return best.columns
    if options.format == "edges" and (0, 1) in pairs:
        return 0, 1
    ways = " or ".join(described(pair, names) for pair in pairs[:3])
    raise InputError(f"the edges may run {ways}; {GIVE_COLUMNS}")


def _by_properties(names: Sequence[str], evidence: Evidence, default: Pair) -> Pair:
    """The two columns that are left when a time, a weight or the like stands among the first."""
    left = [
        column
        for column in range(default[0], len(names))
        if not is_property(names[column]) and evidence.could_be_labels(column)
    ]
    if len(left) == 2 and evidence.overlap(*left).shared:
        return left[0], left[1]
    heading = next(names[column] for column in default if is_property(names[column]))
    raise InputError(f"{shown(heading)} does not look like a heading of nodes; {GIVE_COLUMNS}")


def choose_columns(
    names: Sequence[str], width: int, sample: Callable[[], Evidence], options: Options
) -> tuple[Pair, list[str]]:
    """The tail's column and the head's, and any notice. It, or an `InputError`, lacks its place."""
    if options.columns is not None:
        tail, head = (_given(each, names, width) for each in two_columns(options.columns))
        if tail == head:
            raise InputError(f"both ends of an edge would be in column {tail + 1}")
        return (tail, head), []
    candidates = paired_columns(names)
    # pandas and R leave the heading of their row numbers empty.
    pair = (1, 2) if len(names) > 2 and names[0] in ("", "Unnamed: 0") else (0, 1)
    if width < 3:
        pair = candidates[0].columns if candidates else (0, 1)
    elif candidates:
        pair = _by_headings(names, candidates, sample(), options)
        if len(names) >= width or sorted(pair) != [0, 1]:
            return pair, []
    elif options.format == "edges":
        return pair, []
    elif len(names) > 2 and any(is_property(names[column]) for column in pair):
        evidence = sample()
        found = doubt(evidence, pair, two_sided=False)
        if evidence.overlap(*pair).share < 0.5 or (found and found.is_strong):
            pair = _by_properties(names, evidence, pair)
            width = 2
    notices = []
    if width > 2 and options.format != "edges":
        # Below headings that say "weight" or "time" there are no nodes, if each column has one.
        headed = range(width if len(names) == width else 0)
        ignored = [column for column in headed if is_property(names[column])]
        found = doubt(sample(), (min(pair), max(pair)), bool(options.bipartite), ignored)
        if found and found.is_strong:
            sif = ", or --format sif if more targets may follow" * ("kind of" in found.reason)
            raise InputError(f"{found.reason}; {GIVE_COLUMNS}{sif}")
        if found:
            notices.append(f"check the columns: {found.reason}; to be sure, {GIVE_COLUMNS}")
    headings = [names[column] for column in pair if column < len(names)]
    one_way = options.directed is None or options.directed
    if not candidates and one_way and len(headings) == 2 and suggests_reversal(*headings):
        raise InputError(
            f"the headings suggest that the edges run {described(pair[::-1], names)}; "
            + GIVE_COLUMNS
        )
    return pair, notices
