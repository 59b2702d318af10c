"""What the commands print while they run, and their exit statuses."""

import sys

from motifwalk.sampling.runtime.launcher import launched
from motifwalk.support.text import printable

DONE, FAILED, BAD_INPUT, NOT_CONVERGED, INTERRUPTED = 0, 1, 2, 3, 130


def say(text: str, from_any_rank: bool = False) -> None:
    """One line on standard error. Control characters in it are shown, not obeyed."""
    rank, size, _ = launched()
    if rank == 0 or from_any_rank:
        speaker = f"motifwalk (rank {rank})" if from_any_rank and size > 1 else "motifwalk"
        print(f"{speaker}: {printable(text)}", file=sys.stderr, flush=True)
