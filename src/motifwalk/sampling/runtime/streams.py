"""The identities of the random streams. With the seed they fix every number, on any ranks."""

from zlib import crc32

from motifwalk.kernel.random import Stream, new_stream
from motifwalk.model.motifs.names import TRIADS, TRIANGLE
from motifwalk.model.settings import Settings

PILOT, DENSITY, SAMPLING, PROBES, PHASE = range(5)
GRID, FIELDS, SWEEPS, ARRIVALS, MARGIN = range(16, 21)
METROPOLIS = 32
_NUMBERED = (TRIANGLE, *TRIADS)


def stream_for(settings: Settings, purpose: int, walker: int = 0, *more: int) -> Stream:
    name = settings.motif
    number = _NUMBERED.index(name) if name in _NUMBERED else crc32(name.encode())
    return new_stream(settings.seed, number, purpose, walker, *more)
