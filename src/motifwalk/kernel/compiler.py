"""How the kernel is compiled and cached, and the machine instructions that numba lacks."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic as _numba_intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, code that would allocate does not compile and nothing is ref-counted.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES + bytes([bool(numba.config.BOUNDSCHECK)])).hexdigest()[:12]


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    # numba's cache is filed by name and watches only the function's own file. The digest makes
    # an edit to any kernel file a cache miss.
    function.__qualname__ += f"_{_DIGEST}"
    return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    options = {"forceinline": True, "no_cpython_wrapper": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], _numba_intrinsic(definition))


def class_constant(name: str) -> Callable[..., Any]:
    """A function that reads an integer attribute of a named tuple's class while compiling.

    Branches on its result cost nothing, so one source serves every class.
    """

    def definition(typing_context: Any, record: Any) -> Any:
        value = int(getattr(record.instance_class, name))
        return types.int64(record), lambda context, *_: context.get_constant(types.int64, value)

    definition.__name__ = f"class_constant_{name}"
    return intrinsic(definition)


@intrinsic
def unchecked(typing_context: Any, record: Any) -> Any:
    """The named tuple with bare pointers for its arrays, which drops numba's index wrapping.

    Under NUMBA_BOUNDSCHECK=1 the arrays stay, so that tests can check every index.
    """
    lowered = [
        isinstance(kind, types.Array) and kind.layout == "C" and not numba.config.BOUNDSCHECK
        for kind in record
    ]
    result = types.BaseTuple.from_types(
        [types.CPointer(k.dtype) if low else k for k, low in zip(record, lowered, strict=True)],
        record.instance_class,
    )

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = []
        for position, kind in enumerate(record):
            value = builder.extract_value(arguments[0], position)
            if lowered[position]:
                value = context.make_array(kind)(context, builder, value).data
            values.append(value)
        return context.make_tuple(builder, result, values)

    return result(record), generate


@intrinsic
def population(typing_context: Any, word: Any) -> Any:
    """How many bits are set."""
    return types.int64(types.int64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


@intrinsic
def wide_product(typing_context: Any, left: Any, right: Any) -> Any:
    """The high and the low word of a 128-bit product."""
    result = types.Tuple([types.int64, types.uint64])

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        halves = builder.lshr(product, ir.Constant(wide, 64)), product
        return context.make_tuple(builder, result, [builder.trunc(half, word) for half in halves])

    return result(types.uint64, types.uint64), generate
