"""The names that people and programs give to the two columns of an edge."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

# The pairs that make a row a header wherever they stand, in order of trust.
_USUAL = (
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
    ("src", "trg"), ("source", "destination"), ("source", "dest"), ("origin", "destination"),
    ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"), ("start", "end"),
    ("regulator", "target"), ("tf", "target"), ("pre", "post"),
)  # fmt: skip
_USUAL_STEMS = ("node", "vertex", "id", "nodeid", "gene", "protein", "user", "actor")
_USUAL_FILLER = re.compile(r"(node|vertex|name|label|id)+$|^(node|vertex)")

_FAMILIES = (
    ("source src from origin orig", "target tgt trg dst dest destination to sink"),
    ("sender sending sent", "receiver recipient receiving received target to"),
    ("regulator regulating tf effector", "regulated regulatee target tg"),
    ("pre presynaptic presyn", "post postsynaptic postsyn"),
    ("citing citer", "cited"), ("follower", "followee followed"), ("caller", "callee"),
    ("upstream", "downstream"), ("donor", "acceptor recipient"), ("exporter", "importer"),
    ("lender", "borrower"), ("nominator respondent", "nominee alter"), ("ligand", "receptor"),
    ("kinase enzyme", "substrate target"), ("mirna drug", "target"), ("seller supplier", "buyer"),
    ("actor initiator", "recipient receiver target"), ("subject", "object"),
    ("predecessor", "successor"),
)  # fmt: skip
_ARCS = list(
    dict.fromkeys(
        [*_USUAL, *((t, h) for ts, hs in _FAMILIES for t in ts.split() for h in hs.split())]
    )
)
# Two ends of one kind. A third, as in V1, V2, V3, shows that the columns are merely counted.
_TWINS = (
    ("1", "2", "3"), ("a", "b", "c"), ("i", "j", None), ("u", "v", None), ("x", "y", "z"),
    ("one", "two", "three"), ("first", "second", "third"),
)  # fmt: skip
_SURE_TAILS = {"source", "src", "from", "tf", "regulator", "sender", "presynaptic", "citing"}
_SURE_HEADS = {
    "target", "tgt", "dst", "dest", "destination", "to", "postsynaptic", "regulated", "receiver",
    "recipient", "cited",
}  # fmt: skip

# What a node is called or is, and what it or an edge merely has.
_IDENTIFIERS = {"node", "vertex", "name", "label", "id"}
_NOUNS = _IDENTIFIERS | {
    "gene", "protein", "user", "actor", "interactor", "neuron", "cell", "species", "author",
    "person", "symbol", "item", "entity", "participant", "partner", "individual", "synaptic",
    "root", "pt", "body", "index", "idx", "code", "key", "account", "address", "airport", "station",
    "country", "city", "paper", "page", "region", "area", "official", "entrez", "string", "nodes",
}  # fmt: skip
_PROPERTIES = {
    "time", "timestamp", "t", "ts", "date", "datetime", "year", "month", "day", "hour", "step",
    "wave", "period", "duration", "weight", "w", "score", "value", "count", "strength", "sign",
    "rating", "distance", "length", "confidence", "probability", "pvalue", "frequency", "amount",
    "type", "kind", "class", "category", "group", "layer", "relation", "relationship", "effect",
    "interaction", "edge", "link", "row", "x", "y", "z", "lat", "lon", "lng", "latitude",
    "longitude", "position", "pos", "age", "sex", "gender", "degree", "size", "color", "colour",
    "port", "database", "db", "organism", "taxid", "synonyms", "description", "status", "side",
}  # fmt: skip
_ROLES = {word for pair in _ARCS for word in pair}
_KNOWN = _ROLES | _NOUNS | _PROPERTIES
_PARTS = sorted((word for word in _KNOWN if len(word) > 1), key=lambda word: (-len(word), word))
_BEGUN = re.compile(r"(source|target|sender|receiver|regulat(?:or|ed)|p(?:re|ost)synaptic)(.{3,})")
_WIDEST = 256


@dataclass(frozen=True, order=True)
class Ends:
    """Two columns whose headings make them a pair. The pair to trust most sorts first."""

    # 0 for source and target, 1 for source_id and target_id, 2 for source_gene and target_gene,
    # and 3 where the other words differ.
    looseness: int
    rank: int
    columns: tuple[int, int]
    directed: bool
    familiar: bool  # whether every word of both is known


def _plain(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell[:40].lower())


def usual_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """Where the tail and the head stand, if these cells are among the commonest headings."""
    plain = [_plain(cell) for cell in cells[:64]]
    trimmed = [_USUAL_FILLER.sub("", name) for name in plain]
    twins = [(stem + one, stem + other) for stem in _USUAL_STEMS for one, other in ("12", "ab")]
    for names, pairs in ((plain, _USUAL), (trimmed, _USUAL), (plain, twins)):
        for tail, head in pairs:
            if tail in names and head in names:
                columns = names.index(tail), names.index(head)
                # "start" and "end" behind two other columns are times, not nodes.
                if min(columns) < 2 or tail in ("source", "src"):
                    return columns
    return None


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[str, ...] | None:
    """The known words that were run together, as in FROMNODEID or proteina."""
    if word in _KNOWN:
        return (word,)
    if len(word) > 4 and word.endswith("s") and word[:-1] in _KNOWN:
        return (word[:-1],)
    for part in _PARTS:
        if word.startswith(part):
            rest = word[len(part) :]
            if more := (rest,) if rest in ("a", "b") and part in _NOUNS else _parts(rest):
                return (part, *more) if len(more[0]) > 1 or part in _NOUNS else None
    return None


def words_of(heading: str) -> list[str]:
    text = re.sub(r"^\W*\d+[).]\s*", "", heading[:80])  # RegulonDB numbers its headings
    text = re.sub(r"(?i)transcription[\W_]*factor", " tf ", text)
    words: list[str] = []
    for run in re.findall(r"[^\W\d_]+|\d+", text):
        if whole := _parts(run.lower()):
            words += whole
            continue
        for word in re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", run).split():
            begun = _BEGUN.fullmatch(word.lower())
            words += _parts(word.lower()) or (begun.groups() if begun else [word.lower()])
    return words


def is_property(heading: str) -> bool:
    """Whether the heading is that of a time, a weight, an edge's id or the like."""
    words = set(words_of(heading))
    return bool(words & _PROPERTIES - set("xyz")) and words <= _PROPERTIES | _IDENTIFIERS


def is_noun(heading: str) -> bool:
    return set(words_of(heading)) <= _NOUNS


def suggests_reversal(first: str, second: str) -> bool:
    """Whether one heading alone makes the first column the head, as in "Target, miR"."""
    one, other = set(words_of(first)), set(words_of(second))
    backward = one & _SURE_HEADS or other & _SURE_TAILS
    return bool(backward) and not (one & _SURE_TAILS or other & _SURE_HEADS)


def _rests(headings: list[list[str]], word: str | None) -> Iterator[tuple[int, list[str]]]:
    """The columns with this word in their heading, each with its other words."""
    for column, words in enumerate(headings):
        if word in words:
            place = len(words) - 1 - words[::-1].index(word)
            yield column, words[:place] + words[place + 1 :]


def _ends(rank: int, columns: tuple[int, int], rests: tuple[list[str], list[str]]) -> Ends | None:
    directed, words = rank < len(_ARCS), {*rests[0], *rests[1]}
    alike = sorted(rests[0]) == sorted(rests[1])
    if not (alike or directed) or columns[0] == columns[1]:
        return None
    # pre_type and post_type are the edge only in a table that begins with them.
    if words & _PROPERTIES and (not alike or sorted(columns) != [0, 1] or words & set("xyz")):
        return None
    looseness = 3 if not alike else 2 if words - _IDENTIFIERS else 1 if words else 0
    if not directed:
        looseness = max(looseness, 1 if words and words <= _NOUNS else 2)
    return Ends(looseness, rank, columns, directed, words <= _KNOWN and (directed or bool(words)))


def paired_columns(cells: Sequence[str]) -> list[Ends]:
    """Every two headings that could be the ends of an edge, the likeliest first."""
    headings = [words_of(cell) for cell in cells[:_WIDEST]]
    found: dict[tuple[int, int], Ends] = {}
    for rank, (tail, head, *third) in enumerate([*_ARCS, *_TWINS]):
        counted = [rest for _, rest in _rests(headings, third[0])] if third else []
        heads = list(_rests(headings, head))
        for one, rest in list(_rests(headings, tail))[:16]:
            for other, other_rest in heads[:16]:
                if (
                    head in rest
                    or tail in other_rest
                    or rest in counted
                    or (tail in ("1", "x") and not rest)
                    or (tail == "start" and min(one, other) > 1 and not _NOUNS & set(rest))
                ):
                    continue
                if ends := _ends(rank, (one, other), (rest, other_rest)):
                    found[one, other] = min(ends, found.get((one, other), ends))
    usual = usual_columns(cells)
    if usual and not {usual, usual[::-1]} & found.keys():
        found[usual] = Ends(3, 0, usual, directed=False, familiar=True)
    return sorted(found.values())
