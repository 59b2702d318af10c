"""The `motifs` command."""

from argparse import Namespace

from motifwalk.cli.messages import DONE
from motifwalk.model.motifs.drawings import drawing
from motifwalk.model.motifs.names import MFINDER_IDS, NICKNAMES, motifs_of

_ACROSS, _WIDTH = 4, 19


def _card(motif: str, number: int, directed: bool) -> list[str]:
    if not directed:
        return [motif, "(undirected)", *drawing(motif)]
    nicknames = [nickname for nickname, name in NICKNAMES.items() if name == motif]
    others = "  ".join([f"id{MFINDER_IDS[motif]}", *nicknames])
    return [f"{number}  {motif}", others, *drawing(motif)]


def run(_: Namespace) -> int:
    print("Give --motif any name above a drawing: the number, the MAN code or the mfinder id.")
    cards = [
        _card(motif, number, directed)
        for directed in (True, False)
        for number, motif in enumerate(motifs_of(directed), start=1)
    ]
    for start in range(0, len(cards), _ACROSS):
        print()
        for parts in zip(*cards[start : start + _ACROSS], strict=True):
            print("".join(part.ljust(_WIDTH) for part in parts).rstrip())
    return DONE
