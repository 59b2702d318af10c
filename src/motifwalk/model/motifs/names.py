"""The names and numbers of the motifs."""

from motifwalk.errors import InputError
from motifwalk.model.motifs.ids import PREFIX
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
BIFAN, SQUARE = "4:204", "4:13260"
DIRECTED_NAMES = {"bifan": BIFAN, "biparallel": "4:904"}
UNDIRECTED_NAMES = {
    "star": "4:4382",
    "path": "4:4698",
    "paw": "4:4958",
    "square": SQUARE,
    "diamond": "4:13278",
    "clique4": "4:31710",
}
SIZES = (3, 4)


def motifs_of(directed: bool, size: int = 3) -> tuple[str, ...]:
    """The motifs that a network of this kind has, in census order."""
    if isinstance(size, bool) or size not in SIZES:
        raise InputError(f"size must be 3 or 4, not {size!r}")
    if size == 4:
        from motifwalk.model.motifs.four_nodes import names_of  # which loads NumPy

        return names_of(directed)
    return TRIADS if directed else (TRIANGLE,)


def size_of(motif: str) -> int:
    return 4 if motif.startswith(PREFIX) else 3


def common_name(motif: str, directed: bool) -> str | None:
    names = NICKNAMES | DIRECTED_NAMES if directed else UNDIRECTED_NAMES
    return next((common for common, name in names.items() if name == motif), None)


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
