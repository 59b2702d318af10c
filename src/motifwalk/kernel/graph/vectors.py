"""Sums over the rows of a bit matrix, and searches of short lists, as vector instructions.

LLVM does not vectorise loops as short as a row, so the vectors are spelled out. It lowers them
to whatever the processor has. An undirected row has a bit for each node, and a directed row the
two bits of its dyad code. Both are a whole number of blocks of BLOCK_NODES nodes.

Only on AMD's processors is a vector longer than 256 bits. One instruction of 512 slows many Xeons
down for a millisecond, and with them the whole step by a quarter.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import product
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target

from motifwalk.kernel.compiler import intrinsic

BLOCK_NODES = 256
BLOCK_WORDS = BLOCK_NODES // 64  # if undirected; twice as many if directed
MATCH_LANES = 16
WANTED_AT_ONCE = 8
# A byte sums 8 nodes of a block for each of a swap's 4 arcs, and must stay within ±127.
LARGEST_GAIN = 3
_LOW_BITS = 0x5555555555555555  # of the codes in a word
_CODES_IN_WORD = 32
_TOTAL_BITS = 20
MOST_IN_ROW = (1 << _TOTAL_BITS) - 1  # neighbours, so that a count of them fits in those bits

_BYTE, _LANE, _WORD = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_WORDS, _BYTES = ir.VectorType(_WORD, BLOCK_WORDS), ir.VectorType(_BYTE, 8 * BLOCK_WORDS)
_TABLE = ir.VectorType(_BYTE, 16)
_Pair = tuple[int, int, Any]  # two of an intrinsic's rows, and their table
_Sum = tuple[Sequence[_Pair], Sequence[_Pair]]  # what is added, and what is taken away
# By 4 dyad(u, w) + dyad(v, w), for a shared neighbour w: the arc u→w, and 16 × the arc w→v.
_TIES = [(p & 1) + 16 * (q >> 1) if p and q else 0 for p in range(4) for q in range(4)]


class Instructions(NamedTuple):
    """Those for which LLVM has no word that suits every processor."""

    look_up: str  # each byte of a vector in a table of 16
    bytes: int  # that it takes at once
    sum_by_word: str | None = None  # of the distances between two vectors' bytes
    ignores_high_bits: bool = False  # of a key


_BY_FEATURE = {
    "+avx512vbmi": Instructions("x86.avx512.permvar.qi.256", 32, "x86.avx2.psad.bw", True),
    "+avx2": Instructions("x86.avx2.pshuf.b", 32, "x86.avx2.psad.bw"),
    "+ssse3": Instructions("x86.ssse3.pshuf.b.128", 16),
}
_ZEN = Instructions("x86.avx512.permvar.qi.512", 64, "x86.avx2.psad.bw", True)
_NEON = Instructions("aarch64.neon.tbl1.v16i8", 16)


def target() -> tuple[str, str, str]:
    """The triple, the processor and the features that numba compiles for."""
    triple, processor, features = cpu_target.target_context.codegen().magic_tuple()
    return triple, processor, features


def table_instructions() -> Instructions | None:
    """None on a processor that cannot look bytes up in a vector."""
    triple, processor, features = target()
    if triple.startswith(("aarch64", "arm64")):
        return _NEON
    has = features.split(",")
    if processor.startswith("znver") and "+avx512vbmi" in has:
        return _ZEN
    return next((each for feature, each in _BY_FEATURE.items() if feature in has), None)


def _filled(kind: Any, value: int) -> Any:
    return kind([value] * kind.count)


def _lanes(numbers: Any) -> Any:
    return ir.VectorType(_LANE, len(numbers))(list(numbers))


class _Vectors:
    """The few vector operations that the intrinsics below are made of."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.builder = context, builder

    def address(self, kind: Any, array: Any, index: Any) -> Any:
        if isinstance(kind, types.Array):
            array = self.context.make_array(kind)(self.context, self.builder, array).data
        return self.builder.gep(array, [index])

    def load(self, vector: Any, kind: Any, array: Any, index: Any) -> Any:
        address = self.builder.bitcast(self.address(kind, array, index), vector.as_pointer())
        return self.builder.load(address, align=1)

    def call(self, name: str, result: Any, *arguments: Any) -> Any:
        signature = ir.FunctionType(result, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(self.builder.module, signature, f"llvm.{name}")
        return self.builder.call(function, arguments)

    def opaque(self, word: Any) -> Any:
        """The same word, through which LLVM cannot see to join two vectors into a longer one."""
        return self.builder.asm(ir.FunctionType(_WORD, [_WORD]), "", "=r,0", [word], False)

    def population(self, words: Any) -> Any:
        return self.call(f"ctpop.v{BLOCK_WORDS}i64", _WORDS, words)

    def sum_of_words(self, words: Any) -> Any:
        return self.call(f"vector.reduce.add.v{words.type.count}i64", _WORD, words)

    def sums(self, words: Any, step: int, zeros: list[Any], terms: Callable[[Any], Any]) -> Any:
        """Add up the lists `terms(offset)` over a row of this many words."""
        builder = self.builder
        slots = [cgutils.alloca_once_value(builder, zero) for zero in zeros]
        with cgutils.for_range_slice(builder, _WORD(0), words, _WORD(step)) as (offset, _):
            for slot, term in zip(slots, terms(offset), strict=True):
                builder.store(builder.add(builder.load(slot), term), slot)
        return [builder.load(slot) for slot in slots]


class _Rows(_Vectors):
    """The rows that an intrinsic reads. Its first arguments are the bits, their starts and size."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        super().__init__(context, builder)
        self.kind, (self.bits, starts, self.words) = signature.args[0], arguments[:3]
        self.starts = cgutils.unpack_tuple(builder, starts)

    def at(self, offset: Any, vector: Any = _WORDS) -> list[Any]:
        return [
            self.load(vector, self.kind, self.bits, self.builder.add(start, offset))
            for start in self.starts
        ]

    def sum_of(self, term: Callable[..., Any]) -> Any:
        """Σ term(a vector from each row), which is a vector of words."""
        (total,) = self.sums(
            self.words, BLOCK_WORDS, [_WORDS(None)], lambda offset: [term(*self.at(offset))]
        )
        return self.sum_of_words(total)


class _DirectedRows(_Rows):
    """Rows of dyad codes, of which two at a time are the key to a table.

    An intrinsic's fourth argument is the number of nodes.
    """

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        super().__init__(context, builder, signature, arguments)
        self.instructions, self.nodes = table_instructions(), arguments[3]
        self.sum_by_word = self.instructions and self.instructions.sum_by_word

    def field(self, values: Any, shift: int, mask: int) -> Any:
        """Each byte's bits under the mask, after a shift to the right; or to the left, if < 0."""
        builder, words = self.builder, ir.VectorType(_WORD, values.type.count // 8)
        move = builder.lshr if shift >= 0 else builder.shl
        moved = move(builder.bitcast(values, words), _filled(words, abs(shift)))
        return builder.and_(builder.bitcast(moved, values.type), _filled(values.type, mask))

    def _part(self, values: Any, first: int, size: int) -> Any:
        return self.builder.shuffle_vector(values, values, _lanes(range(first, first + size)))

    def _look_up(self, table: Any, keys: Any) -> Any:
        """table[key] for each byte. Without an instruction for it, this must be dead code."""
        if self.instructions is None:
            return keys.type(ir.Undefined)
        builder, (name, size, *_) = self.builder, self.instructions
        table = builder.shuffle_vector(table, table, _lanes([n % 16 for n in range(size)]))
        parts = [
            self.call(name, table.type, table, self._part(keys, first, size))
            for first in range(0, keys.type.count, size)
        ]
        return builder.shuffle_vector(parts[0], parts[-1], _lanes(range(keys.type.count)))

    def _keys(self, left: Any, right: Any, shift: int) -> Any:
        """4 × left's code + right's, of the node whose bits start at this place in each byte."""
        if not (self.instructions and self.instructions.ignores_high_bits):
            return self.builder.or_(self.field(left, shift - 2, 12), self.field(right, shift, 3))
        # Both halves of a byte can then hold a key, and LLVM builds the two only once.
        high = self.field(left, shift % 4 - 2, 0b11001100)
        both = self.builder.or_(high, self.field(right, shift % 4, 0b00110011))
        return self.field(both, shift // 4 * 4, 255)

    def _terms(self, rows: list[Any], pairs: Sequence[_Pair]) -> Iterator[Any]:
        for shift, (left, right, table) in product(range(0, 8, 2), pairs):
            yield self._look_up(table, self._keys(rows[left], rows[right], shift))

    def looked_up(self, offset: Any, *sums: _Sum) -> list[Any]:
        """Each Σ ±table[4 code in one row + code in another] over a block, as bytes."""
        builder, half = self.builder, _BYTES.count
        kind = ir.VectorType(_BYTE, max(self.instructions.bytes if self.instructions else 0, half))

        def of_vector(first_word: Any) -> Iterator[Any]:
            rows = self.at(first_word, kind)
            for sides in sums:
                yield builder.sub(
                    *(reduce(builder.add, self._terms(rows, pairs), kind(None)) for pairs in sides)
                )

        if kind.count > half:
            return [
                builder.add(self._part(total, 0, half), self._part(total, half, half))
                for total in of_vector(offset)
            ]
        # A block takes two vectors, of which the second may hold no node.
        slots = [cgutils.alloca_once_value(builder, total) for total in of_vector(offset)]
        second = builder.add(offset, _WORD(BLOCK_WORDS))
        has_nodes = builder.icmp_signed("<", builder.mul(second, _WORD(_CODES_IN_WORD)), self.nodes)
        with builder.if_then(has_nodes, likely=True):
            for slot, total in zip(slots, of_vector(second), strict=True):
                builder.store(builder.add(builder.load(slot), total), slot)
        return [builder.load(slot) for slot in slots]

    def _as_sums(self, values: Any) -> Any:
        """Words that add up to the sum of these unsigned bytes."""
        if name := self.sum_by_word:
            return self.call(name, _WORDS, values, _BYTES(None))
        wide = self.builder.zext(values, ir.VectorType(_LANE, values.type.count))
        total = self.call(f"vector.reduce.add.v{values.type.count}i32", _LANE, wide)
        return self.builder.bitcast(self.builder.zext(total, _WORD), ir.VectorType(_WORD, 1))

    def totals(self, count: int, terms: Callable[[Any], list[Any]]) -> list[Any]:
        """Σ over the blocks and bytes of each of `terms(offset)`. Only the first is signed.

        A sum across a vector is slow, so the totals share one: each takes _TOTAL_BITS of a word.
        """
        builder, raising = self.builder, _filled(_BYTES, 128)

        def packed(offset: Any) -> list[Any]:
            signed, *others = terms(offset)
            total = self._as_sums(builder.xor(signed, raising))
            for term in others:
                total = builder.shl(total, _filled(total.type, _TOTAL_BITS))
                total = builder.add(total, self._as_sums(term))
            return [total]

        words = _WORDS if self.sum_by_word else ir.VectorType(_WORD, 1)
        total = self.sum_of_words(self.sums(self.words, 2 * BLOCK_WORDS, [words(None)], packed)[0])
        # On a long row the raised sum overflows the word, which this subtraction undoes.
        for_each_word = 128 * _BYTES.count // (2 * BLOCK_WORDS) << _TOTAL_BITS * (count - 1)
        total = builder.sub(total, builder.mul(self.words, _WORD(for_each_word)))
        unsigned: list[Any] = []
        for _ in range(count - 1):
            unsigned.insert(0, builder.and_(total, _WORD((1 << _TOTAL_BITS) - 1)))
            total = builder.ashr(total, _WORD(_TOTAL_BITS))
        return [total, *unsigned]


def _indices(count: int) -> Any:
    return types.UniTuple(types.int64, count)


@intrinsic
def overlap(typing_context: Any, bits: Any, starts: Any, words: Any) -> Any:
    """How many bits two rows have in common."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = _Rows(context, builder, signature, arguments)
        return rows.sum_of(lambda u, v: rows.population(builder.and_(u, v)))

    return types.int64(bits, _indices(2), types.int64), generate


@intrinsic
def swap_overlap(typing_context: Any, bits: Any, starts: Any, words: Any) -> Any:
    """Σ (u − y)(v − x) over the bits of the rows u, v, x and y: four overlaps in two counts."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = _Rows(context, builder, signature, arguments)

        def term(u: Any, v: Any, x: Any, y: Any) -> Any:
            nonzero = builder.and_(builder.xor(u, y), builder.xor(v, x))
            negative = builder.and_(nonzero, builder.xor(u, v))
            return builder.sub(
                rows.population(builder.xor(nonzero, negative)), rows.population(negative)
            )

        return rows.sum_of(term)

    return types.int64(bits, _indices(4), types.int64), generate


@intrinsic
def mutual_codes(typing_context: Any, bits: Any, starts: Any, words: Any) -> Any:
    """How many codes of one directed row are 3."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = _Rows(context, builder, signature, arguments)

        def term(codes: Any) -> Any:
            both = builder.and_(codes, builder.lshr(codes, _filled(_WORDS, 1)))
            return rows.population(builder.and_(both, _filled(_WORDS, _LOW_BITS)))

        return rows.sum_of(term)

    return types.int64(bits, _indices(1), types.int64), generate


@intrinsic
def with_codes(typing_context: Any, bits: Any, starts: Any, words: Any, codes: Any) -> Any:
    """How many nodes have these three codes, which are not all 0, in three directed rows."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows, low = _Rows(context, builder, signature, arguments), _filled(_WORDS, _LOW_BITS)
        lanes = [
            builder.insert_element(_WORDS(None), builder.mul(code, _WORD(_LOW_BITS)), _LANE(0))
            for code in cgutils.unpack_tuple(builder, arguments[3])
        ]
        wanted = [builder.shuffle_vector(lane, lane, _lanes([0] * BLOCK_WORDS)) for lane in lanes]

        def fitting(offset: Any) -> Any:
            wrong = reduce(builder.or_, map(builder.xor, rows.at(offset), wanted))
            wrong = builder.or_(wrong, builder.lshr(wrong, _filled(_WORDS, 1)))
            return builder.and_(builder.not_(wrong), low)

        def terms(offset: Any) -> list[Any]:
            """The two halves of a block share one count."""
            one, other = fitting(offset), fitting(builder.add(offset, _WORD(BLOCK_WORDS)))
            return [rows.population(builder.or_(one, builder.add(other, other)))]

        return rows.sum_of_words(rows.sums(rows.words, 2 * BLOCK_WORDS, [_WORDS(None)], terms)[0])

    return types.int64(bits, _indices(3), types.int64, _indices(3)), generate


@intrinsic
def directed_overlap(
    typing_context: Any, bits: Any, starts: Any, words: Any, nodes: Any, gains: Any, first: Any
) -> Any:
    """Three sums over the neighbours w shared by the nodes u and v of two directed rows.

    They are Σ gains[first + 4 dyad(u, w) + dyad(v, w)], the number of arcs u→w, and the number
    of arcs w→v. The first takes in all other nodes too, so the gain at two codes of 0 must be 0.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = _DirectedRows(context, builder, signature, arguments)
        table, tied = rows.load(_TABLE, gains, *arguments[4:]), _TABLE(_TIES)

        def terms(offset: Any) -> list[Any]:
            gain, ties = rows.looked_up(offset, ([(0, 1, table)], []), ([(0, 1, tied)], []))
            return [gain, rows.field(ties, 0, 15), rows.field(ties, 4, 15)]

        return context.make_tuple(builder, signature.return_type, rows.totals(3, terms))

    return _indices(3)(bits, _indices(2), types.int64, types.int64, gains, types.int64), generate


@intrinsic
def directed_swap_overlap(
    typing_context: Any, bits: Any, starts: Any, words: Any, nodes: Any, gains: Any, firsts: Any
) -> Any:
    """For the rows u, v, x and y: the gains of the pairs uv and yx, less those of ux and yv."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows, (u, v, x, y) = _DirectedRows(context, builder, signature, arguments), range(4)
        uv, yx, ux, yv = (
            rows.load(_TABLE, gains, arguments[4], first)
            for first in cgutils.unpack_tuple(builder, arguments[5])
        )
        pairs = [(u, v, uv), (y, x, yx), (u, x, ux), (y, v, yv)]
        return rows.totals(1, lambda offset: rows.looked_up(offset, (pairs[:2], pairs[2:])))[0]

    return types.int64(bits, _indices(4), types.int64, types.int64, gains, _indices(4)), generate


def _matcher(wanted_values: Callable[..., list[Any]]) -> Callable[..., Any]:
    """Code for a mask of which of the MATCH_LANES values from values[first] on are wanted."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors, kind = _Vectors(context, builder), ir.VectorType(_LANE, 2 * BLOCK_WORDS)
        values, first, wanted = arguments
        load, mask = partial(vectors.load, kind=signature.args[0], array=values), _WORD(0)
        sought = [
            builder.shuffle_vector(lane, lane, kind(None))
            for value in wanted_values(builder, load, wanted)
            for lane in [builder.insert_element(kind(None), value, _LANE(0))]
        ]
        for place in map(_WORD, range(0, MATCH_LANES, kind.count)):
            lanes = load(kind, index=builder.add(first, place))
            found = reduce(builder.or_, [builder.icmp_signed("==", lanes, each) for each in sought])
            bits = builder.zext(builder.bitcast(found, ir.IntType(kind.count)), _WORD)
            mask = builder.or_(mask, builder.shl(vectors.opaque(bits), place))
        return mask

    return generate


@intrinsic
def matches(typing_context: Any, values: Any, first: Any, wanted: Any) -> Any:
    """A mask of which of the MATCH_LANES values from values[first] on equal the wanted one."""
    generate = _matcher(lambda builder, _, value: [builder.trunc(value, _LANE)])
    return types.int64(values, types.int64, types.int64), generate


@intrinsic
def matches_among(typing_context: Any, values: Any, first: Any, first_wanted: Any) -> Any:
    """As `matches`, for any of the WANTED_AT_ONCE values from values[first_wanted] on."""

    def wanted_values(builder: Any, load: Any, start: Any) -> list[Any]:
        places = (builder.add(start, _WORD(place)) for place in range(WANTED_AT_ONCE))
        return [load(_LANE, index=place) for place in places]

    return types.int64(values, types.int64, types.int64), _matcher(wanted_values)


@intrinsic
def prefetch(typing_context: Any, values: Any, index: Any) -> Any:
    """Start to bring values[index] into the cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = _Vectors(context, builder)
        address = builder.bitcast(vectors.address(values, *arguments), _BYTE.as_pointer())
        for_reading, keep_close, is_data = _LANE(0), _LANE(3), _LANE(1)
        vectors.call("prefetch.p0", ir.VoidType(), address, for_reading, keep_close, is_data)
        return context.get_dummy_value()

    return types.none(values, types.int64), generate
