"""The `motifs` command."""

from argparse import Namespace

from motifwalk.cli.messages import DONE, show
from motifwalk.model.motifs.drawings import drawing
from motifwalk.model.motifs.names import MFINDER_IDS, common_name, motifs_of

_ACROSS, _WIDTH = 4, 19


def _card(motif: str, number: int, directed: bool) -> list[str]:
    name, lines = common_name(motif, directed), drawing(motif, directed)
    if motif in MFINDER_IDS:
        return [f"{number}  {motif}", f"id{MFINDER_IDS[motif]}  {name}", *lines]
    return [f"{motif}  {name}", "(directed)" if directed else "(undirected)", *lines]


def run(arguments: Namespace) -> int:
    show("Give --motif any name above a drawing: the number, the MAN code or the mfinder id.")
    for size in [arguments.size] if arguments.size else [3, 4]:
        # The 199 directed ones would scroll the rest away.
        chosen = arguments.size or size == 3
        cards = [
            _card(motif, number, directed)
            for directed in (True, False)
            for number, motif in enumerate(motifs_of(directed, size), start=1)
            if chosen or common_name(motif, directed)
        ]
        for start in range(0, len(cards), _ACROSS):
            show()
            for parts in zip(*cards[start : start + _ACROSS], strict=True):
                show("".join(part.ljust(_WIDTH) for part in parts).rstrip())
    if not arguments.size:
        show("\n'motifwalk motifs --size 4' draws all the 4-node motifs.")
    return DONE
