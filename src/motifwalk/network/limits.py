"""The largest input that is read. Sampling is impractical long before these sizes."""

from motifwalk.errors import InputError

MAX_BYTES = 256 << 20  # of a file, and of what it expands to
MAX_NODES = 10_000_000
MAX_EDGES = 10_000_000
MAX_LINES = MAX_NODES + MAX_EDGES
MAX_LINE_LENGTH = 4 << 20


def check_size(place: str, nodes: int = 0, edges: int = 0) -> None:
    for amount, limit, kind in ((nodes, MAX_NODES, "nodes"), (edges, MAX_EDGES, "edges")):
        if amount > limit:
            raise InputError(f"{place}: {amount:,} {kind} are beyond the limit of {limit:,}")


def too_many_bytes(name: str) -> InputError:
    return InputError(f"{name}: the contents are beyond the limit of {MAX_BYTES >> 20} MiB")
