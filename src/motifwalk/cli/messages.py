"""What the commands print while they run, and their exit statuses."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from motifwalk.sampling.runtime.launcher import launched
from motifwalk.support.text import printable

DONE, FAILED, BAD_INPUT, NOT_CONVERGED, INTERRUPTED = 0, 1, 2, 3, 130


@contextmanager
def outliving_reader(stream: TextIO) -> Iterator[None]:
    """`head` ends early, and Ctrl-C ends `tee` too. The run must still save and keep its status."""
    try:
        yield
        stream.flush()
    except BrokenPipeError:  # Python would flush again at its exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def show(*lines: str) -> None:
    """A result, on standard output."""
    with outliving_reader(sys.stdout):
        print(*lines, sep="\n")


def say(text: str, from_any_rank: bool = False) -> None:
    """One line on standard error. Control characters in it are shown, not obeyed."""
    rank, size, _ = launched()
    if rank == 0 or from_any_rank:
        speaker = f"motifwalk (rank {rank})" if from_any_rank and size > 1 else "motifwalk"
        with outliving_reader(sys.stderr):
            print(f"{speaker}: {printable(text)}", file=sys.stderr)
