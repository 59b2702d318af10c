"""Several counts held at once. As a statistic they have a name such as "030T=40,030C=0"."""

from collections.abc import Iterable, Mapping

from motifwalk.errors import InputError
from motifwalk.model.motifs.names import SIZES, motifs_of, resolve_motif, size_of
from motifwalk.model.settings import whole_number

ALL_TRIADS = "triads"
Hold = str | Mapping[str | int, int | None] | Iterable[str | int]


def is_held(name: str) -> bool:
    return "=" in name


def held_name(held: Mapping[str, int]) -> str:
    return ",".join(f"{motif}={count}" for motif, count in held.items())


def held_counts(name: str) -> dict[str, int]:
    return {motif: int(count) for motif, count in (part.split("=") for part in name.split(","))}


def _entries(hold: Hold) -> list[tuple[object, object]]:
    if isinstance(hold, Mapping):
        return list(hold.items())
    if not isinstance(hold, Iterable):
        raise InputError(f"hold must be 'triads', a list of motifs or their counts, not {hold!r}")
    entries = list[tuple[object, object]]()
    for part in hold.split(",") if isinstance(hold, str) else hold:
        motif, has_count, count = (piece.strip() for piece in str(part).partition("="))
        is_number = count.isdecimal() and len(count) < 30
        entries.append((motif, int(count) if is_number else count if has_count else None))
    return entries


def asked_counts(
    hold: Hold, directed: bool, also: Mapping[str, int | None] | None = None
) -> dict[str, int | None]:
    """In census order, with None for "as observed". A motif's own entry overrides 'triads'."""
    asked: dict[str, int | None] = {}
    rest: dict[str, int | None] = {}
    for given, count in [*_entries(hold), *(also or {}).items()]:
        if str(given).strip().lower() == ALL_TRIADS:
            if count is not None:
                raise InputError("'triads' holds the counts as observed, and takes none itself")
            rest = dict.fromkeys(motifs_of(directed))
            continue
        motif = resolve_motif(str(given), directed)
        if motif not in motifs_of(directed, size_of(motif)):
            raise InputError(f"only the counts of motifs can be held, and {motif!r} is none")
        number = None if count is None else whole_number(f"the count of {given}", count, 0, 2**53)
        if asked.setdefault(motif, number) != number:
            raise InputError(f"{motif} is held twice, at different counts")
    if not (asked := rest | asked):
        raise InputError("hold is empty: give 'triads', or a list such as 030T,030C=0")
    sizes = [size for size in SIZES if size in map(size_of, asked)]
    return {m: asked[m] for size in sizes for m in motifs_of(directed, size) if m in asked}


def statistic_for(held: Mapping[str, int]) -> tuple[str, int]:
    """The statistic to follow, and its value in the networks that are wanted.

    One count is followed as itself, which has the better moves.
    """
    return (held_name(held), 0) if len(held) > 1 else next(iter(held.items()))


def counts_at(statistic: str, at: int) -> dict[str, int]:
    """What the networks have in which the statistic has the value that `statistic_for` gave."""
    return held_counts(statistic) if is_held(statistic) else {statistic: at}


def in_words(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{motif} = {count}" for motif, count in counts.items())


def short_name(statistic: str) -> str:
    """For progress and messages, in which 13 counts would leave no room."""
    return "the held counts" if is_held(statistic) else statistic
