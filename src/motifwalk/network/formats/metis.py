"""METIS and Chaco: the numbers of nodes and edges, then a line of neighbours for each node."""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from motifwalk.errors import InputError
from motifwalk.network.adjacency import numbers
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.limits import check_size
from motifwalk.network.options import GIVE_EDGES, Options
from motifwalk.network.raw import RawNetwork

_SUFFIXES = (".graph", ".metis", ".chaco", ".mgraph")
_SIZES = re.compile(r"([0-9]{1,18}) ([0-9]{1,18})(?: 0*([01]{1,3})(?: ([0-9]{1,4}))?)?")
_AS_SPACES = str.maketrans(',;|"', "    ")


def _lines(source: Source) -> Iterator[tuple[int, list[str]]]:
    """From the first line with numbers on. An empty line is a node without neighbours."""
    begun = False
    for number, line in source.lines():
        words = line.translate(_AS_SPACES).split()
        if (words and words[0][0] not in "%#") or (begun and not words):
            begun = True
            yield number, words


def _check_returned(source: Source, pairs: NDArray[np.int64], lines: Sequence[int]) -> None:
    size = len(lines)
    lonely = ~np.isin(pairs[:, 1] * size + pairs[:, 0], pairs[:, 0] * size + pairs[:, 1])
    if lonely.any():
        tail, head = pairs[lonely.argmax()].tolist()
        raise source.error(
            lines[tail], f"node {tail + 1} lists {head + 1}, which does not list it in return"
        )


def _parse(source: Source) -> RawNetwork:
    lines = _lines(source)
    first, words = next(lines, (1, []))
    if not (sizes := _SIZES.fullmatch(" ".join(words))):
        found = shown(" ".join(words))
        raise source.error(first, f"expected METIS's numbers of nodes and edges, found {found}")
    size, edges = int(sizes[1]), int(sizes[2])
    check_size(source.place(first), size, edges)
    has_sizes, has_weights, has_edge_weights = map(int, (sizes[3] or "").zfill(3))
    skipped, step = has_sizes + has_weights * int(sizes[4] or 1), 1 + has_edge_weights
    heads, degrees, places, weights = array("i"), array("i"), array("i"), 0
    for number, words in lines:
        if len(degrees) == size:
            if words:
                raise source.error(number, f"there are more lines than the {size} nodes declared")
            continue
        if len(words) < skipped or (len(words) - skipped) % step:
            raise source.error(number, "a weight that the first line declares is missing")
        for word in (neighbours := words[skipped::step]):
            if not (word.isdecimal() and len(word) < 19 and 0 < int(word) <= size):
                raise source.error(number, f"{shown(word)} is not one of the nodes 1 to {size}")
        heads.extend(map(int, neighbours))
        if len(heads) > 2 * edges:
            raise source.error(number, f"there are more than the {edges} edges declared")
        weights += has_edge_weights and sum(word != "1" for word in words[skipped + 1 :: 2])
        degrees.append(len(neighbours))
        places.append(number)
    # Editors drop the empty lines at the end, which loses no edge if the count still holds.
    if len(heads) != 2 * edges:
        raise source.error(first, f"it declares {edges} edges but has {len(heads) / 2:.10g}")
    pairs = np.column_stack([np.repeat(np.arange(len(degrees)), degrees), np.array(heads, int) - 1])
    _check_returned(source, pairs, [*places, *[first] * (size - len(places))])
    once = pairs[pairs[:, 0] <= pairs[:, 1]]
    return RawNetwork(numbers(size), (), False, once, {"weights": weights // 2}, format="METIS")


def recognises(source: Source, options: Options) -> bool:
    """The format has no mark, and edge lists are named .graph too, so its rules must hold."""
    if options.format or options.columns is not None or options.header is not None:
        return options.format == "metis"
    top = [words for _, words in islice(_lines(source), 1000)]
    sizes = _SIZES.fullmatch(" ".join(top[0])) if top else None
    if source.suffix == ".metis" or not sizes:
        return source.suffix == ".metis"
    widths = {len(words) for words in top[1:] if words}
    if source.suffix in _SUFFIXES and (len(widths) > 2 or not widths <= {2, 3, 4}):
        return True
    if int(sizes[1]) < 3 or not 0.5 < source.text.count("\n") / int(sizes[1]) < 2 + 50 / int(
        sizes[1]
    ):
        return False
    try:
        return bool(np.size(_parse(source).two_way))
    except InputError:
        return False


def read(source: Source, options: Options) -> RawNetwork:
    try:
        return _parse(source)
    except InputError as error:
        raise InputError(f"{error}; this was read as METIS, so {GIVE_EDGES}") from None
