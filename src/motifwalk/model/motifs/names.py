"""The names and numbers of the motifs."""

from motifwalk.errors import InputError
from motifwalk.model.motifs.ids import PREFIX, is_symmetric, least_id
from motifwalk.model.motifs.listing import LISTED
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


def default_motifs(directed: bool, bipartite: bool) -> tuple[str, ...]:
    """Two sides form no triangle, and their degrees fix the open triads."""
    return (BIFAN if directed else SQUARE,) if bipartite else motifs_of(directed)


def size_of(motif: str) -> int:
    return 4 if motif.startswith(PREFIX) else 3


def common_name(motif: str, directed: bool) -> str:
    """Empty if it has none."""
    names = NICKNAMES | DIRECTED_NAMES if directed else UNDIRECTED_NAMES
    return next((common for common, name in names.items() if name == motif), "")


def _four_node_motif(text: str, directed: bool) -> str:
    if directed and text in UNDIRECTED_NAMES:
        raise InputError(
            f"{text!r} is for undirected networks; this one is directed, so give an id such as "
            f"{UNDIRECTED_NAMES[text]}, which has a mutual pair for each edge"
        )
    digits = (DIRECTED_NAMES | UNDIRECTED_NAMES).get(text, text).removeprefix(PREFIX)
    number = least_id(int(digits)) if digits.isdecimal() and len(digits) < 9 else None
    if number is None or number != int(digits):
        hint = f" (did you mean {PREFIX}{number}, the same motif?)" if number else ""
        raise InputError(
            f"unknown motif {text!r}{hint}: after '{PREFIX}' comes mfinder's id of a connected "
            "graph of 4 nodes; 'motifwalk motifs --size 4' draws them all"
        )
    if not directed and not is_symmetric(number):
        raise InputError(
            f"motif {text} is for directed networks; this one is undirected, so use one of "
            f"{', '.join(UNDIRECTED_NAMES)}"
        )
    return f"{PREFIX}{number}"


def resolve_motif(motif: str | int, directed: bool) -> str:
    """The canonical name of a motif given by its MAN code, number, mfinder id or common name."""
    text, four_nodes = str(motif).strip().lower(), DIRECTED_NAMES | UNDIRECTED_NAMES
    if text.startswith(PREFIX) or text in four_nodes:
        return _four_node_motif(text, directed)
    others = [name for names in LISTED.values() for name in names]
    names = {name: name for name in (*TRIADS, TRIANGLE, *others)} | NICKNAMES
    names |= {f"id{number}": name for name, number in MFINDER_IDS.items()}
    known = {spelling.lower(): name for spelling, name in names.items()}
    known |= {str(number): name for number, name in enumerate(TRIADS, start=1)}
    if text not in known:
        if f"id{text}" in known:
            hint = f" (did you mean id{text}?)"
        else:
            # A number that is close in spelling is no closer in meaning.
            is_number = text.removeprefix("id").isdigit()
            hint = "" if is_number else did_you_mean(text, names | four_nodes)
        raise InputError(
            f"unknown motif {str(motif)!r}{hint}: give 'triangle', a number from 1 to 13, a MAN "
            "code such as 030T, an mfinder id such as id38 or 4:204, or a name such as 'ffl' or "
            "'bifan'; 'motifwalk motifs' draws them all"
        )
    name = known[text]
    if name not in (*motifs_of(directed), *others):
        raise InputError(
            "'triangle' is for undirected networks; this one is directed, so name one of its "
            "13 triads"
            if directed
            else f"motif {name} is for directed networks; this one is undirected, so use 'triangle'"
        )
    return name
