"""Whether the first two columns of a table are its edge, by the odds against every other two.

All figures are natural logarithms of odds: how much more often two ends of an edge look like this
than two columns that have nothing to do with each other. Ends share their labels, are seldom equal
in one row, and seldom come twice together. A time, an id or a weight does those things by chance.
"""

import math
import re
from collections import Counter
from collections.abc import Container
from itertools import combinations
from typing import NamedTuple

from motifwalk.network.formats.table.evidence import Evidence, Overlap, Pair
from motifwalk.network.formats.table.labels import ARROWS

_WIDEST = 24
# Against the first two columns, before the values are seen.
_NEXT_TWO, _APART = -4.5, -5.5
_MOST = 7.0  # from any one sign, since columns of attributes are not quite independent
_ODD_LABELS = -2.0  # for nodes that are written as times or weights are
_WORTH_A_NOTICE = -4.0  # for two other columns, against the first two
_FEWEST_ROWS = 6  # that tell a star's centre from a constant weight
_FEWEST_TICKS = 8
_SECONDS = re.compile(r"1\d{9}(\d{3})?")  # or milliseconds, since 1970
_NEVER_NODES = "row numbers", "the kind of each edge", "a time or a weight"
_ORDINALS = "first", "second", "third"


class Doubt(NamedTuple):
    reason: str
    is_strong: bool  # then the user is asked, and otherwise told


class _Sign(NamedTuple):
    odds: float = 0.0
    looks_like: str = ""


def _by_form(evidence: Evidence, column: int) -> _Sign:
    """How the values are written. Both ends of an edge are written alike, however oddly."""
    numbers = evidence.numbers(column)
    if not evidence.could_be_labels(column):
        return _Sign(-2 * _MOST, "a time or a weight")
    if not numbers:
        return _Sign()
    is_long = len(numbers) >= _FEWEST_TICKS
    is_clock = is_long and evidence.never_falls(column)
    if all(_SECONDS.fullmatch(str(number)) for number in numbers):
        return _Sign(-2 * _MOST if is_clock else -5.0, "seconds since 1970")
    if numbers[0] < 0:
        is_sign = set(numbers) <= {-1, 0, 1} and evidence.size > 3 * len(numbers)
        return _Sign(-_MOST, "a sign") if is_sign else _Sign(_ODD_LABELS * is_long, "a weight")
    if 1900 < numbers[0] <= numbers[-1] < 2100:
        return _Sign(-4.0, "a year")
    if len(numbers) > 3 and math.gcd(*(number - numbers[0] for number in numbers)) > 1:
        return _Sign(-2 * _MOST * is_clock, "a time")
    return _Sign()


def _by_forms(evidence: Evidence, pair: Pair, forms: list[_Sign]) -> float:
    one, other = forms
    if (one.looks_like or other.looks_like) and evidence.numbers(pair[0]):
        # A start and an end in time. Edges are often written with the smaller node first too, so
        # the first columns count as times only if each end is soon after its start.
        starts, lengths = evidence.numbers(pair[0]), evidence.differences(pair)
        longest = (starts[-1] - starts[0]) / 2 if pair[0] == 0 else math.inf
        if lengths and 0 <= min(lengths) <= max(lengths) < longest and starts[0] >= 0:
            has_ticks = pair[0] > 1 and "a time" in (one.looks_like, other.looks_like)
            return -(2 + has_ticks) * _MOST
    if one.looks_like != other.looks_like:
        return one.odds + other.odds
    if one.odds and evidence.overlap(*pair).share >= 0.5:
        return 0.0
    return max(min(one.odds, other.odds), _ODD_LABELS)


def _by_repeats(evidence: Evidence, column: int) -> _Sign:
    """Nodes come more than once in a column, and not nearly as often as the kinds of edges do."""
    values, size = len(evidence.counts(column)), evidence.size
    if values == size > 4:
        return _Sign(
            -min(size / 8, 2.5), "row numbers" if evidence.counts_rows(column) else "an id"
        )
    if size == 4 and evidence.counts_rows(column):
        return _Sign(0.0, "row numbers")
    if 0 < values < 8 and size >= 3 * values:
        rarity = math.log(size / values**2) + 3 * (values == 1)
        what = "a weight" if evidence.numbers(column) else "the kind of each edge"
        return _Sign(-min(max(rarity, 0), 5), what * (rarity > 1))
    return _Sign()


def _fewer_than_chance(found: int, chance: float, none: float, few: float) -> float:
    """For a count that is 0 in one share of networks, small in another, and else a Poisson one."""
    rest = 1 - none - few
    if found >= chance and found:
        return math.log(rest + few / 4)
    ln_poisson = found * math.log(chance or 1) - chance - math.lgamma(found + 1)
    designed = few / (found * (found + 1)) if found else none + few
    return min(math.log(rest + designed * math.exp(min(-ln_poisson, 50))), _MOST)


def _by_labels(evidence: Evidence, pair: Pair, overlap: Overlap) -> float:
    """How much the two columns' labels have to do with each other."""
    one, other = map(evidence.numbers, pair)
    if evidence.numeric(pair[0]) != evidence.numeric(pair[1]) and not overlap.shared:
        return -3.0
    if not (one and other):
        return min(3.0 * overlap.shared, 2 * _MOST) if overlap.shared else -2.0
    low, high = sorted((one, other))
    room = max(low[-1], high[-1]) - low[0] + 1
    # The usual distance from one label to the next says what counts as near.
    spacing = room / len({*one, *other})
    if not overlap.shared and low[-1] < high[0]:  # two sides, perhaps numbered in turn
        gap, could_follow = (high[0] - low[-1]) / spacing, spacing < 2 and low[0] >= 0
        return -2.0 + max(math.log(len(low) / gap**2), 0) * 1.5 * could_follow
    within = [
        sum(high[0] <= number <= min(low[-1], high[-1]) for number in each) for each in (low, high)
    ]
    expected = within[0] * within[1] / (min(low[-1], high[-1]) - high[0] + 1)
    surprise = 0.0
    if overlap.shared > expected > 0:
        surprise = overlap.shared * math.log(overlap.shared / expected) - overlap.shared + expected
    apart = (abs(low[-1] - high[-1]) + high[0] - low[0]) / spacing
    same_range = math.log(0.15 + 0.5 * room / spacing / (1 + apart) ** 1.5)
    return min(surprise, 2 * _MOST) + same_range


def _as_an_edge(evidence: Evidence, pair: Pair, two_sided: bool) -> float:
    overlap, rows = evidence.overlap(*pair), Counter(zip(*map(evidence.column, pair), strict=True))
    repeats, chance = sum(math.comb(n, 2) for n in rows.values()), evidence.chance_repeats(pair)
    # Contacts come again and again. A rank among a node's edges comes just once with every node.
    is_full = math.prod(len(evidence.counts(column)) for column in pair) == evidence.size
    if is_full or repeats > chance + 3 * math.sqrt(chance) + 1:
        odds = 0.0
    else:
        odds = _fewer_than_chance(repeats, chance, 0.85, 0.1)
    if two_sided:
        return odds
    if 2 * overlap.loops > evidence.size:
        return odds - _MOST
    by_loops = _fewer_than_chance(overlap.loops, overlap.chance, 0.75, 0.13)
    return odds + by_loops + _by_labels(evidence, pair, overlap)


def doubt(
    evidence: Evidence, pair: Pair, two_sided: bool, ignored: Container[int] = ()
) -> Doubt | None:
    """Why the pair may not be the edge, if the table has columns after it."""
    later = range(max(pair) + 1, min(evidence.width, _WIDEST))
    # Labels such as 1.2 are considered only where one of the pair would be read as such.
    is_odd = not all(map(evidence.could_be_labels, pair))
    others = [
        each
        for each in later
        if each not in ignored
        and (evidence.could_be_labels(each) or (is_odd and evidence.complete(each)))
    ]
    if not others or evidence.size < 2:
        return None
    if evidence.counts(pair[1]).keys() & ARROWS:
        return Doubt("arrows would be read as nodes", True)
    forms = {column: _by_form(evidence, column) for column in (*pair, *others)}
    repeats = {column: _by_repeats(evidence, column) for column in forms}

    def odds(two: Pair) -> float:
        prior = 0 if two == pair else _NEXT_TWO if two[1] - two[0] == 1 else _APART
        by_form = _by_forms(evidence, two, [forms[column] for column in two])
        by_repeats = sum(repeats[column].odds for column in two)
        return prior + by_form + by_repeats + _as_an_edge(evidence, two, two_sided)

    best = max((two for two in combinations(forms, 2) if two != pair), key=odds)
    lead = odds(best) - odds(pair)
    # The same edges may stand twice, by their ids and by their names.
    if lead <= _WORTH_A_NOTICE or evidence.shape(best) == evidence.shape(pair):
        return None
    columns = f"the columns {best[0] + 1},{best[1] + 1}"
    if lead <= 0:
        return Doubt(f"{columns} could be the ends of an edge too", False)
    reason, is_strong = (
        f"{columns} look more like the ends of an edge",
        evidence.size >= _FEWEST_ROWS,
    )
    for column in pair:
        sign = forms[column] if forms[column].odds else repeats[column]
        if column not in best and sign.looks_like:
            is_plain = sign.looks_like in _NEVER_NODES and evidence.overlap(*best).shared > 0
            reason = f"the {_ORDINALS[column]} column looks like {sign.looks_like}, and {reason}"
            return Doubt(reason, is_strong or is_plain)
    return Doubt(reason, is_strong)
