"""The identities of the random streams. With the seed they fix every number, on any ranks."""

from motifwalk.kernel.random import Stream, new_stream
from motifwalk.model.motifs.names import TRIADS, TRIANGLE
from motifwalk.model.settings import Settings

PILOT, DENSITY, SAMPLING, PROBES, PHASE = range(5)


def stream_for(settings: Settings, purpose: int, walker: int = 0) -> Stream:
    return new_stream(settings.seed, (TRIANGLE, *TRIADS).index(settings.motif), purpose, walker)
