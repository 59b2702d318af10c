"""The names and numbers of the motifs."""

from difflib import get_close_matches

from motifwalk.errors import InputError

TRIANGLE = "triangle"

# In the order of Milo et al. 2004, which is not the usual census order.
TRIADS = (
    "021D", "021U", "021C", "111D", "111U", "201",
    "030T", "030C", "120D", "120U", "120C", "210", "300",
)  # fmt: skip


def motifs_of(directed: bool) -> tuple[str, ...]:
    """The motifs that a network of this kind has, in census order."""
    return TRIADS if directed else (TRIANGLE,)


def resolve_motif(motif: str | int, directed: bool) -> str:
    """The canonical name of a motif given as a MAN code, a number from 1 to 13, or 'triangle'."""
    known = {name.lower(): name for name in (*TRIADS, TRIANGLE)}
    known |= {str(number): name for number, name in enumerate(TRIADS, start=1)}
    text = str(motif).strip().lower()
    if text not in known:
        close = get_close_matches(text, list(known), n=1)
        hint = f" (did you mean {known[close[0]]}?)" if close and not text.isdigit() else ""
        raise InputError(
            f"unknown motif {str(motif)!r}{hint}: give 'triangle', a number from 1 to 13, "
            f"or one of {', '.join(TRIADS)}"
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
