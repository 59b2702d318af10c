"""Random numbers from a state array: SFC64, word for word the same stream as NumPy's."""

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import entry_point, inlined, wide_product

Stream = NDArray[np.uint64]
STREAM_SIZE = 4


def new_stream(seed: int, *identity: int) -> Stream:
    """The stream that belongs to this seed and this identity, independent of all others."""
    generator = np.random.SFC64(np.random.SeedSequence(seed, spawn_key=identity))
    return np.array(generator.state["state"]["state"], dtype=np.uint64)


@inlined
def word_from(states: Stream, first: int) -> np.uint64:
    """The next word of the stream whose state starts at this place."""
    a, b, c, counter = states[first], states[first + 1], states[first + 2], states[first + 3]
    word: np.uint64 = a + b + counter
    states[first] = b ^ (b >> np.uint64(11))
    states[first + 1] = c + (c << np.uint64(3))
    states[first + 2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + word
    states[first + 3] = counter + np.uint64(1)
    return word


@inlined
def next_word(stream: Stream) -> np.uint64:
    return word_from(stream, 0)


@inlined
def below(word: np.uint64, bound: int) -> tuple[int, np.uint64]:
    """An integer in [0, bound), and the rest of the word for a further draw.

    Draws that share a word are uniform to within (the product of their bounds) / 2^64.
    """
    drawn: tuple[int, np.uint64] = wide_product(word, bound)
    return drawn


@inlined
def fraction(word: np.uint64) -> float:
    """A number in [0, 1)."""
    return float(np.int64(word >> np.uint64(11))) * 2.0**-53


@entry_point
def draw_fraction(stream: Stream) -> float:
    return fraction(next_word(stream))
