"""A graph with fixed degrees, as a matching of stubs with an index of who is linked to whom.

Each node owns a run of stubs, the outgoing ones first. `mate` pairs them and is the whole state:
the other mutable arrays follow from it through `rebuild`. An undirected stub is both outgoing
and incoming, and its dyad code is 0 or 1.
"""

from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifwalk.kernel.compiler import (
    class_constant,
    either,
    entry_point,
    inlined,
    lowest_bit,
    select,
    unchecked,
)
from motifwalk.kernel.graph.vectors import (
    BLOCK_WORDS,
    MATCH_LANES,
    WANTED_AT_ONCE,
    matches,
    matches_among,
    prefetch,
)

# How linked pairs are stored, and how common neighbours are found.
ROWS = 0  # a bit matrix, whose rows are intersected
# The smaller node's neighbours are sought in the other's list. A hub has a hash table instead, and
# the largest hubs a row of bits.
LISTS = 1
LONGEST_LIST = 2 * MATCH_LANES
LARGE_FROM = 20_000  # nodes, at which the tables of a walk take some 4 MB

# The columns of `Graph.nodes`. Only hubs use the last four, and ROW is -1 without a row.
FIRST_STUB, OUT_DEGREE, DEGREE, FIRST_SLOT, SLOT_MASK, MUTUAL_DEGREE, ROW = range(7)
NODE_COLUMNS = 8

UNLINKED = -1  # the neighbour of a stub between `unlink` and `link`

# The nodes (u, v, x, y) of a swap, which turns u→x and y→v into u→v and y→x.
Corners = tuple[int, int, int, int]


class _Arrays(NamedTuple):
    nodes: NDArray[np.int32]
    owner: NDArray[np.int32]
    out_stubs: NDArray[np.int32]  # empty if undirected
    mate: NDArray[np.int32]
    neighbour: NDArray[np.int32]  # owner[mate], padded for vector loads
    bits: NDArray[np.int64]  # rows of dyad codes, which take two bits if directed
    slots: NDArray[np.int32]  # 4 × neighbour + dyad code, or 0
    node_count: int
    stub_count: int
    words: int  # per row, a whole number of blocks


class Graph(_Arrays):
    """The subclass says which variant of the kernel is compiled."""

    directed: ClassVar[bool]
    layout: ClassVar[int]
    fixed_words: ClassVar[int] = 0  # `words`, where it is known when compiling


class UndirectedRows(Graph):
    directed, layout = False, ROWS


class UndirectedLists(Graph):
    directed, layout = False, LISTS


class DirectedRows(Graph):
    directed, layout = True, ROWS


class DirectedLists(Graph):
    directed, layout = True, LISTS


class UndirectedShortRows(Graph):
    directed, layout, fixed_words = False, ROWS, BLOCK_WORDS


class DirectedShortRows(Graph):
    directed, layout, fixed_words = True, ROWS, 2 * BLOCK_WORDS


is_directed = class_constant("directed")
layout_of = class_constant("layout")
_fixed_words = class_constant("fixed_words")


@inlined
def row_words(graph: Graph) -> int:
    return int(_fixed_words(graph) or graph.words)


@inlined
def node_field(graph: Graph, node: int, column: int) -> int:
    return int(graph.nodes[node * NODE_COLUMNS + column])


@inlined
def out_range(graph: Graph, node: int) -> tuple[int, int]:
    """The node's first outgoing stub, and how many it has."""
    return node_field(graph, node, FIRST_STUB), node_field(graph, node, OUT_DEGREE)


@inlined
def in_range(graph: Graph, node: int) -> tuple[int, int]:
    first, degree = out_range(graph, node)
    if is_directed(graph):
        return first + degree, node_field(graph, node, DEGREE) - degree
    return first, degree


def is_matrix(variant: type[Graph]) -> bool:
    return variant.layout == ROWS


@inlined
def has_table(graph: Graph, node: int) -> bool:
    return node_field(graph, node, SLOT_MASK) > 0


@inlined
def has_row(graph: Graph, node: int) -> bool:
    return node_field(graph, node, ROW) >= 0


@inlined
def _listed_dyad(graph: Graph, u: int, v: int) -> int:
    first, degree = node_field(graph, u, FIRST_STUB), node_field(graph, u, DEGREE)
    # A short list is read twice, which spares a branch and a cache line.
    second = first + MATCH_LANES * (degree > MATCH_LANES)
    found = matches(graph.neighbour, first, v) | matches(graph.neighbour, second, v) << MATCH_LANES
    found &= (1 << degree) - 1
    if found == 0:
        return 0
    incoming = found >> node_field(graph, u, OUT_DEGREE)
    return int(found != incoming << node_field(graph, u, OUT_DEGREE)) + 2 * int(incoming != 0)


@inlined
def maybe_linked(graph: Graph, first_stub: int, node: int) -> int:
    """A mask of the MATCH_LANES stubs from this one on that may lead to the node's neighbours.

    The node has no row. The mask has all that do. Reading past the end of its list may add a few.
    """
    if has_table(graph, node):
        return (1 << MATCH_LANES) - 1
    first, found = node_field(graph, node, FIRST_STUB), 0
    for wanted in range(first, first + node_field(graph, node, DEGREE), WANTED_AT_ONCE):
        found |= matches_among(graph.neighbour, first_stub, wanted)
    return found


@inlined
def fetch_list(graph: Graph, node: int) -> None:
    """In a large graph a step mostly waits for memory, so ask early for what it will read."""
    if layout_of(graph) == LISTS:
        first = node_field(graph, node, FIRST_STUB)
        prefetch(graph.neighbour, first)
        prefetch(graph.neighbour, first + MATCH_LANES - 1)


@inlined
def fetch_node(graph: Graph, node: int) -> None:
    prefetch(graph.nodes, node * NODE_COLUMNS)


@inlined
def fetch_arc(graph: Graph, stub: int) -> None:
    """Ask early for both ends of the stub's arc. Beside a matrix they are in the cache."""
    if layout_of(graph) == LISTS:
        fetch_node(graph, int(graph.owner[stub]))
        fetch_node(graph, int(graph.neighbour[stub]))
        prefetch(graph.mate, stub)


def _fetch_lists_around(graph: Graph, u: int, v: int) -> None:
    for turn in range(4 * (graph.node_count >= LARGE_FROM)):
        node = v if turn & 1 else u
        first = node_field(graph, node, FIRST_STUB)
        for stub in range(first, first + node_field(graph, node, DEGREE)):
            if turn < 2:
                fetch_node(graph, int(graph.neighbour[stub]))
            else:
                fetch_list(graph, int(graph.neighbour[stub]))


def _fetch_nothing(graph: Graph, u: int, v: int) -> None:
    pass


# Ask early for the neighbours of all neighbours of two nodes.
fetch_around = either(is_matrix, _fetch_nothing, _fetch_lists_around)


@inlined
def _home(neighbour: int) -> int:
    return (neighbour * 0x9E3779B1) >> 20


@inlined
def _find_slot(graph: Graph, node: int, neighbour: int) -> int:
    """The neighbour's slot in the node's table, or the empty slot where it would go."""
    first, mask = node_field(graph, node, FIRST_SLOT), node_field(graph, node, SLOT_MASK)
    position = _home(neighbour) & mask
    while True:
        entry = graph.slots[first + position]
        if (entry == 0) | (entry >> 2 == neighbour):
            return first + position
        position = (position + 1) & mask


@inlined
def _toggle_slot(graph: Graph, node: int, neighbour: int, bit: int) -> int:
    """Flip this bit of the dyad code in a hub's table, and return the code as it was."""
    slot = _find_slot(graph, node, neighbour)
    old_code = int(graph.slots[slot]) & 3
    code = old_code ^ bit
    if code:
        graph.slots[slot] = 4 * neighbour + code
        return old_code
    # Move later entries back into the hole, so that probing needs no tombstones.
    first, mask = node_field(graph, node, FIRST_SLOT), node_field(graph, node, SLOT_MASK)
    hole = slot - first
    position = (hole + 1) & mask
    while graph.slots[first + position]:
        entry = graph.slots[first + position]
        if (position - _home(entry >> 2)) & mask >= (position - hole) & mask:
            graph.slots[first + hole] = entry
            hole = position
        position = (position + 1) & mask
    graph.slots[first + hole] = 0
    return old_code


@inlined
def row_of(graph: Graph, node: int) -> int:
    return node * row_words(graph) if layout_of(graph) == ROWS else node_field(graph, node, ROW)


@inlined
def code_in(graph: Graph, row: int, node: int) -> int:
    position = node << int(is_directed(graph))
    return int(graph.bits[row + (position >> 6)] >> (position & 63) & 1 + 2 * is_directed(graph))


@inlined
def _toggle_in(graph: Graph, row: int, node: int, bit: int) -> None:
    position = node << int(is_directed(graph))
    graph.bits[row + (position >> 6)] ^= bit << (position & 63)


@inlined
def _toggle_square(graph: Graph, rows: tuple[int, int], columns: tuple[int, int], bit: int) -> None:
    first, second = row_of(graph, rows[0]), row_of(graph, rows[1])
    _toggle_in(graph, first, columns[0], bit)
    _toggle_in(graph, second, columns[0], bit)
    _toggle_in(graph, first, columns[1], bit)
    _toggle_in(graph, second, columns[1], bit)


@inlined
def _toggle_at_hub(graph: Graph, node: int, neighbour: int, bit: int) -> None:
    """Flip this bit of the dyad code, if the node is a hub."""
    if has_row(graph, node):
        old_code = code_in(graph, row_of(graph, node), neighbour)
        _toggle_in(graph, row_of(graph, node), neighbour, bit)
    elif has_table(graph, node):
        old_code = _toggle_slot(graph, node, neighbour, bit)
    else:
        return
    if is_directed(graph):
        graph.nodes[node * NODE_COLUMNS + MUTUAL_DEGREE] += (old_code ^ bit == 3) - (old_code == 3)


def _dyad_by_matrix(graph: Graph, u: int, v: int) -> int:
    return code_in(graph, row_of(graph, u), v)


def _dyad_by_lists(graph: Graph, u: int, v: int) -> int:
    if has_row(graph, u):
        return code_in(graph, row_of(graph, u), v)
    if has_table(graph, u):
        return int(graph.slots[_find_slot(graph, u, v)] & 3)
    return _listed_dyad(graph, u, v)


def _toggle_in_matrix(graph: Graph, u: int, v: int) -> None:
    _toggle_in(graph, row_of(graph, u), v, 1)
    _toggle_in(graph, row_of(graph, v), u, 1 + is_directed(graph))


def _toggle_at_hubs(graph: Graph, u: int, v: int) -> None:
    _toggle_at_hub(graph, u, v, 1)
    _toggle_at_hub(graph, v, u, 1 + is_directed(graph))


def _swap_in_matrix(graph: Graph, corners: Corners) -> None:
    """The tails' rows before the heads', so that the places and the masks fit in the registers."""
    u, v, x, y = corners
    _toggle_square(graph, (u, y), (v, x), 1)
    _toggle_square(graph, (v, x), (u, y), 1 + is_directed(graph))


def _swap_at_hubs(graph: Graph, corners: Corners) -> None:
    u, v, x, y = corners
    toggle(graph, u, x)
    toggle(graph, y, v)
    toggle(graph, u, v)
    toggle(graph, y, x)


# Bit 0 is the arc u→v, or the undirected edge; bit 1 is the arc v→u.
dyad = either(is_matrix, _dyad_by_matrix, _dyad_by_lists)
# Enter the arc u→v in the index if it is absent, and remove it if it is present.
toggle = either(is_matrix, _toggle_in_matrix, _toggle_at_hubs)
_swap_in_index = either(is_matrix, _swap_in_matrix, _swap_at_hubs)


@inlined
def join(graph: Graph, stub: int, other: int) -> None:
    graph.mate[stub], graph.neighbour[stub] = other, graph.owner[other]
    graph.mate[other], graph.neighbour[other] = stub, graph.owner[stub]


@inlined
def unlink(graph: Graph, out_stub: int) -> None:
    """Take an arc out for a moment. Its stubs must be linked again before the step ends."""
    toggle(graph, int(graph.owner[out_stub]), int(graph.neighbour[out_stub]))
    graph.neighbour[out_stub] = graph.neighbour[graph.mate[out_stub]] = UNLINKED


@inlined
def link(graph: Graph, out_stub: int, in_stub: int) -> None:
    toggle(graph, int(graph.owner[out_stub]), int(graph.owner[in_stub]))
    join(graph, out_stub, in_stub)


@inlined
def corners_of(graph: Graph, out_stub: int, in_stub: int) -> Corners:
    u, x = int(graph.owner[out_stub]), int(graph.neighbour[out_stub])
    v, y = int(graph.owner[in_stub]), int(graph.neighbour[in_stub])
    fetch_list(graph, x)
    fetch_list(graph, y)
    fetch_list(graph, v)
    return u, v, x, y


@inlined
def _first_to(graph: Graph, stub: int, node: int) -> int:
    """The first stub from this one on that leads to the node. There must be one."""
    found = matches(graph.neighbour, stub, node)
    while not found:
        stub += MATCH_LANES
        found = matches(graph.neighbour, stub, node)
    return stub + int(lowest_bit(found))


@inlined
def stub_of_arc(graph: Graph, u: int, v: int) -> int:
    """The outgoing stub of the arc u→v, searched for at its smaller end."""
    (out_stub, out_degree), (in_stub, in_degree) = out_range(graph, u), in_range(graph, v)
    at_tail = out_degree <= in_degree
    stub = _first_to(graph, select(at_tail, out_stub, in_stub), select(at_tail, v, u))
    return int(select(at_tail, stub, graph.mate[stub]))


@inlined
def arc_count(graph: Graph) -> int:
    """An undirected edge counts in both directions."""
    return graph.stub_count >> int(is_directed(graph))


@inlined
def is_mutual(graph: Graph, stub: int) -> int:
    return int(dyad(graph, int(graph.owner[stub]), int(graph.neighbour[stub])) == 3)


@inlined
def swap(graph: Graph, out_stub: int, in_stub: int) -> None:
    """Join two stubs, and their former mates: u→x and y→v become u→v and y→x."""
    u, x = int(graph.owner[out_stub]), int(graph.neighbour[out_stub])
    v, y = int(graph.owner[in_stub]), int(graph.neighbour[in_stub])
    # All is read before anything is written, which the compiler cannot arrange by itself.
    y_stub, x_stub = int(graph.mate[in_stub]), int(graph.mate[out_stub])
    graph.mate[y_stub], graph.neighbour[y_stub] = x_stub, x
    graph.mate[x_stub], graph.neighbour[x_stub] = y_stub, y
    graph.mate[out_stub], graph.neighbour[out_stub] = in_stub, v
    graph.mate[in_stub], graph.neighbour[in_stub] = out_stub, u
    _swap_in_index(graph, (u, v, x, y))


@inlined
def swap_links(graph: Graph, out_stub: int, in_stub: int, mutual: int) -> None:
    """A swap of two single arcs, or of two whole mutual pairs."""
    corners = corners_of(graph, out_stub, in_stub)
    for turn in range(1 + mutual):
        if turn:
            out_stub, in_stub = returning_stubs(graph, corners)
        swap(graph, out_stub, in_stub)


@inlined
def returning_stubs(graph: Graph, corners: Corners) -> tuple[int, int]:
    """The stubs of the swap that turns x→u and v→y into x→y and v→u."""
    u, v, x, y = corners
    return stub_of_arc(graph, x, u), int(graph.mate[stub_of_arc(graph, v, y)])


@entry_point
def rebuild(arrays: Graph) -> None:
    """Bring every other array in line with `mate`."""
    graph = unchecked(arrays)
    for word in range(len(arrays.bits)):
        graph.bits[word] = 0
    for slot in range(len(arrays.slots)):
        graph.slots[slot] = 0
    for node in range(graph.node_count):
        graph.nodes[node * NODE_COLUMNS + MUTUAL_DEGREE] = 0
    for stub in range(graph.stub_count):
        graph.neighbour[stub] = graph.owner[graph.mate[stub]]
    for node in range(graph.node_count):
        first, out_degree = out_range(graph, node)
        for stub in range(first, first + out_degree):
            if is_directed(graph) or node < graph.neighbour[stub]:
                toggle(graph, node, int(graph.neighbour[stub]))
