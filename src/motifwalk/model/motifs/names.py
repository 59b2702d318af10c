"""The names and numbers of the motifs."""

from motifwalk.errors import InputError
from motifwalk.support.suggestions import did_you_mean

TRIANGLE = "triangle"

# In the order of Milo et al. 2004, which is not the usual census order.
TRIADS = (
    "021D", "021U", "021C", "111D", "111U", "201",
    "030T", "030C", "120D", "120U", "120C", "210", "300",
)  # fmt: skip
# Each is an adjacency matrix of the triad, read as a binary number.
MFINDER_IDS = dict(
    zip(TRIADS, (6, 36, 12, 74, 14, 78, 38, 98, 108, 46, 102, 110, 238), strict=True)
)
NICKNAMES = {"ffl": "030T", "cycle": "030C"}


def motifs_of(directed: bool) -> tuple[str, ...]:
    """The motifs that a network of this kind has, in census order."""
    return TRIADS if directed else (TRIANGLE,)


def resolve_motif(motif: str | int, directed: bool) -> str:
    """The canonical name of a motif given by its MAN code, number, mfinder id or nickname."""
    names = {name: name for name in (*TRIADS, TRIANGLE)} | NICKNAMES
    names |= {f"id{number}": name for name, number in MFINDER_IDS.items()}
    known = {spelling.lower(): name for spelling, name in names.items()}
    known |= {str(number): name for number, name in enumerate(TRIADS, start=1)}
    text = str(motif).strip().lower()
    if text not in known:
        if f"id{text}" in known:
            hint = f" (did you mean id{text}?)"
        else:
            # A number that is close in spelling is no closer in meaning.
            hint = "" if text.removeprefix("id").isdigit() else did_you_mean(text, names)
        raise InputError(
            f"unknown motif {str(motif)!r}{hint}: give 'triangle', a number from 1 to 13, a MAN "
            "code such as 030T, an mfinder id such as id38, 'ffl' or 'cycle'; "
            "'motifwalk motifs' draws them all"
        )
    name = known[text]
    if name not in motifs_of(directed):
        raise InputError(
            "'triangle' is for undirected networks; this one is directed, so name one of its "
            "13 triads"
            if directed
            else f"motif {name} is for directed networks; this one is undirected, so use 'triangle'"
        )
    return name
