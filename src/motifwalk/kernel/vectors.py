"""Population counts over bit rows, and searches of short lists, as vector instructions.

LLVM does not vectorise loops as short as a row, so the vectors are spelled out. It lowers them
to whatever the processor has.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from motifwalk.kernel.compiler import intrinsic

BLOCK_WORDS = 4
MATCH_LANES = 16

_LANES = 2 * BLOCK_WORDS
_LANE = ir.IntType(32)
_BLOCK = ir.VectorType(_LANE, _LANES)


class _Vectors:
    """The few vector operations that the intrinsics below are made of."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.builder = context, builder

    def address(self, kind: Any, array: Any, index: Any) -> Any:
        if isinstance(kind, types.Array):
            array = self.context.make_array(kind)(self.context, self.builder, array).data
        return self.builder.gep(array, [index])

    def load(self, kind: Any, array: Any, index: Any) -> Any:
        address = self.builder.bitcast(self.address(kind, array, index), _BLOCK.as_pointer())
        return self.builder.load(address, align=4)

    def _call(self, name: str, result: Any, block: Any) -> Any:
        signature = ir.FunctionType(result, [_BLOCK])
        name = f"llvm.{name}.v{_LANES}i32"
        return self.builder.call(
            cgutils.get_or_insert_function(self.builder.module, signature, name), [block]
        )

    def overlap(self, left: Any, right: Any) -> Any:
        return self._call("ctpop", _BLOCK, self.builder.and_(left, right))

    def total(self, block: Any) -> Any:
        return self.builder.sext(self._call("vector.reduce.add", _LANE, block), ir.IntType(64))

    def sum_over_blocks(self, words: Any, terms: Any, sums: int) -> list[Any]:
        """Add up `terms(offset)`, a list of blocks, over a row of this many words."""
        builder = self.builder
        slots = [cgutils.alloca_once_value(builder, _BLOCK(None)) for _ in range(sums)]
        zero, step = words.type(0), words.type(BLOCK_WORDS)
        with cgutils.for_range_slice(builder, zero, words, step) as (offset, _):
            for slot, term in zip(slots, terms(offset), strict=True):
                builder.store(builder.add(builder.load(slot), term), slot)
        return [self.total(builder.load(slot)) for slot in slots]


@intrinsic
def overlap(typing_context: Any, bits: Any, left: Any, right: Any, words: Any) -> Any:
    """How many bits the rows that start at bits[left] and bits[right] have in common."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = _Vectors(context, builder)
        array, *rows, length = arguments

        def terms(offset: Any) -> list[Any]:
            blocks = (vectors.load(bits, array, builder.add(row, offset)) for row in rows)
            return [vectors.overlap(*blocks)]

        return vectors.sum_over_blocks(length, terms, 1)[0]

    return types.int64(bits, types.int64, types.int64, types.int64), generate


@intrinsic
def directed_overlap(
    typing_context: Any, bits: Any, left: Any, right: Any, words: Any, table: Any, start: Any
) -> Any:
    """Three sums over the neighbours w shared by two nodes, each with an out-row and an in-row.

    They are Σ table[start + 4 dyad(left, w) + dyad(right, w)], the number of arcs left→w, and
    the number of arcs w→right.
    """
    result = types.UniTuple(types.int64, 3)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = _Vectors(context, builder)
        array, left_row, right_row, length, coefficients, first = arguments

        def coefficient(key: int) -> Any:
            address = vectors.address(table, coefficients, builder.add(first, first.type(key)))
            lane = builder.insert_element(_BLOCK(None), builder.load(address), _LANE(0))
            return builder.shuffle_vector(lane, lane, _BLOCK(None))

        def sides(row: Any) -> tuple[Any, Any]:
            return vectors.load(bits, array, row), vectors.load(
                bits, array, builder.add(row, length)
            )

        def by_code(out: Any, into: Any) -> dict[int, Any]:
            mutual = builder.and_(out, into)
            return {1: builder.xor(out, mutual), 2: builder.xor(into, mutual), 3: mutual}

        def terms(offset: Any) -> list[Any]:
            u, v = sides(builder.add(left_row, offset)), sides(builder.add(right_row, offset))
            gain, v_codes = _BLOCK(None), by_code(*v)
            for p, u_bits in by_code(*u).items():
                for q, v_bits in v_codes.items():
                    shared = vectors.overlap(u_bits, v_bits)
                    gain = builder.add(gain, builder.mul(shared, coefficient(4 * p + q)))
            tied_out = vectors.overlap(u[0], builder.or_(*v))
            return [gain, tied_out, vectors.overlap(v[1], builder.or_(*u))]

        return context.make_tuple(builder, result, vectors.sum_over_blocks(length, terms, 3))

    index = types.int64
    return result(bits, index, index, index, table, index), generate


@intrinsic
def matches(typing_context: Any, values: Any, first: Any, wanted: Any) -> Any:
    """A mask of which of the MATCH_LANES values from values[first] on equal the wanted one."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.VectorType(_LANE, MATCH_LANES)
        address = _Vectors(context, builder).address(values, *arguments[:2])
        lanes = builder.load(builder.bitcast(address, kind.as_pointer()), align=4)
        lane = builder.insert_element(kind(None), builder.trunc(arguments[2], _LANE), _LANE(0))
        equal = builder.icmp_signed("==", lanes, builder.shuffle_vector(lane, lane, kind(None)))
        return builder.zext(builder.bitcast(equal, ir.IntType(MATCH_LANES)), ir.IntType(64))

    return types.int64(values, types.int64, types.int64), generate
