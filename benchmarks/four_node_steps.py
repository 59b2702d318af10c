"""What a step costs when it keeps the count of a 4-node motif."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import baselines, cases
from motifwalk.kernel.biases.table import Table
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.moves.proposals import MENU_SIZE
from motifwalk.kernel.random import new_stream
from motifwalk.kernel.tallies import new_counts, new_track
from motifwalk.kernel.walk import Kernel
from motifwalk.model.motifs.names import resolve_motif

NETWORKS = (
    "dolphins", "jazz", "email", "powergrid", "as_oregon1",
    "stmarks", "ecoli_transcription", "celegans", "polblogs", "gnutella30",
)  # fmt: skip
MOTIFS = {False: ("triangle", "paw", "square"), True: ("030T", "bifan", "biparallel")}
STEPS, TURNS = 200_000, 5


def _timer(ensemble: Ensemble, motif: str) -> Callable[[], float]:
    kernel = Kernel(ensemble, resolve_motif(motif, ensemble.directed))
    graph, flat = ensemble.graph(ensemble.observed), Table.frozen(np.zeros(1), 0)
    swaps, counts = kernel.proposal({"uniform swap": MENU_SIZE}), new_track(kernel.count(graph))
    walk = partial(kernel.walk, graph, flat, swaps, new_counts(counts), new_stream(1), 0, STEPS)
    walk()  # compiles, and leaves the observed network
    return partial(baselines.rate, walk, STEPS, 1)


def four_node_steps(_: Path) -> Iterator[str]:
    """A uniform swap in the null that keeps a 4-node count, against one that keeps a triangle's."""
    for name in NETWORKS:
        ensemble = Ensemble(cases.real(name))
        motifs = MOTIFS[ensemble.directed]
        timers = [_timer(ensemble, motif) for motif in motifs]
        times = 1e9 / np.median([[timer() for timer in timers] for _ in range(TURNS)], axis=0)
        yield f"{name}: " + ", ".join(
            f"{motif} {time:.0f} ns ({time / times[0]:.1f})"
            for motif, time in zip(motifs, times, strict=True)
        )
