"""The statistics that a walk can follow. A new one is a file in kernel/statistics/ and a line here.

Each line has the file and the class, and any names that users may give besides the motifs'. The
list stands apart from the classes because loading those loads numba, which no name should wait for.
"""

LISTED: dict[str, tuple[str, ...]] = {
    "triads.Triad": (),
    "four_nodes.FourNodeMotif": (),
    "held.HeldDistance": (),
}
