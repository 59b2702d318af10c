"""How the kernel is compiled and cached, and the machine instructions that numba lacks.

Graphs, statistics, null models and biases reach compiled code as named tuples. numba tells those
apart by their class, so it compiles each combination by itself, with their methods inlined.
"""

import hashlib
import inspect
from collections.abc import Callable, Container, Iterable
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple, TypeVar, cast

import numba
from llvmlite import ir
from numba import types
from numba.core.caching import FunctionCache
from numba.extending import intrinsic as _numba_intrinsic
from numba.extending import overload_method

from motifwalk.kernel.pipelines import IS_TESTED, ForCalling, ForInlining

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, code that would allocate does not compile and nothing is ref-counted.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED = _OPTIONS | {
    "forceinline": True,
    "no_cpython_wrapper": True,
    "pipeline_class": ForInlining,
}

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES + bytes([bool(numba.config.BOUNDSCHECK)]))


class _RepairingCache(FunctionCache):  # type: ignore[misc]
    """numba raises on a cache file that a full disk or a crash has cut short (numba#10434)."""

    def load_overload(self, *key: Any) -> Any:
        try:
            # numba would first import all that it can compile, for a quarter of the start-up.
            return self._load_overload(*key) if IS_TESTED else super().load_overload(*key)
        except Exception:  # a damaged pickle can raise anything
            self._start_again()
            return None

    def _start_again(self) -> None:
        try:
            self.flush()
        except OSError:
            self.disable()

    def save_overload(self, *entry: Any) -> None:
        try:
            super().save_overload(*entry)
        except OSError:  # the next process compiles again, which beats failing this one
            self.disable()


def entry_point(function: Function, parts: Iterable[Any] = (), **names: Any) -> Function:
    """Compile a function that Python calls, and cache it on disk.

    `parts` are the classes and functions that it is specialised for, and `names` replace globals.
    """
    # numba's cache is filed by name and watches only the function's own file (numba#1833). The
    # digest makes an edit to any kernel file, or to a part's, a cache miss.
    digest = _DIGEST.copy()
    for part in parts:
        source = getattr(part, "py_func", part)
        digest.update(f"{source.__module__}.{source.__qualname__}".encode())
        digest.update(Path(inspect.getfile(source)).read_bytes())
    # Globals that follow the function's definition must be seen too, so only a copy is frozen.
    scope = function.__globals__ | names if names else function.__globals__
    own = FunctionType(function.__code__, scope, function.__name__)
    own.__qualname__ += f"_{digest.hexdigest()[:12]}"
    compiled = numba.njit(pipeline_class=ForCalling, **_OPTIONS)(own)
    compiled._cache = _RepairingCache(own)
    return cast(Function, compiled)


def _widened(kind: Any) -> Any:
    if isinstance(kind, types.Tuple | types.UniTuple):
        return types.Tuple([_widened(member) for member in kind])
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else kind


def inlined(function: Function, pipeline: type = ForInlining) -> Function:
    """Compile a function that only other compiled functions call."""
    compiled = numba.njit(**_INLINED | {"pipeline_class": pipeline})(function)
    # numba would compile it again for each constant argument, and each width of an integer.
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda kinds, named: template_for([*map(_widened, kinds)], named)
    return cast(Function, compiled)


class NoTables(NamedTuple):
    """For a record that needs none. numba cannot call a method of an empty tuple."""

    unused: int = 0


_METHODS: set[str] = set()


def method(function: Function) -> Function:
    """Let compiled code call this method of a named tuple, or a subclass's own of this name."""

    def choose(record: Any, *_: Any) -> Any:
        return getattr(record.instance_class, name, None)

    if (name := function.__name__) not in _METHODS:
        _METHODS.add(name)
        choose.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
        overload_method(types.BaseNamedTuple, name, jit_options=_INLINED, strict=False)(choose)
    return function


def either(is_first: Callable[[Any], bool], first: Function, second: Function) -> Function:
    """One of two functions, by the class of their first argument. The other is not compiled."""

    class Choosing(ForInlining):  # type: ignore[misc]
        def compile_extra(self, _: Any) -> Any:
            chosen = first if is_first(self.state.args[0].instance_class) else second
            return super().compile_extra(chosen)

    return inlined(first, Choosing)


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


def switch(branches: dict[Any, list[int]], usual: Container[Any]) -> Callable[..., Any]:
    """A function of (record, key, value) that hands them to the branch that lists the key.

    Written as nested functions, each level would have LLVM optimise all the others again. The
    `usual` branches get the registers, which LLVM would give to those with the deepest loops.
    """
    weights = [0, *(10_000 if each in usual else 1 for each in branches for _ in branches[each])]

    def definition(typing_context: Any, record: Any, key: Any, value: Any) -> Any:
        signature = types.int64(record, types.int64, types.int64)
        callees = [typing_context.resolve_value_type(branch) for branch in branches]
        calls = [typing_context.resolve_function_type(c, signature.args, {}) for c in callees]

        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            word, results = ir.IntType(64), []
            nowhere, end = (builder.append_basic_block(name) for name in ("nowhere", "end"))
            jump = builder.switch(arguments[1], nowhere)
            for keys, callee, call in zip(branches.values(), callees, calls, strict=True):
                builder.position_at_end(block := builder.append_basic_block("branch"))
                for each in keys:
                    jump.add_case(word(each), block)
                result = context.get_function(callee, call)(builder, arguments)
                result = context.cast(builder, result, call.return_type, types.int64)
                results.append((result, builder.block))
                builder.branch(end)
            jump.set_weights(weights)
            builder.position_at_end(nowhere)
            builder.unreachable()
            builder.position_at_end(end)
            chosen = builder.phi(word)
            for result, block in results:
                chosen.add_incoming(result, block)
            return chosen

        return signature, generate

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
def lowest_bit(typing_context: Any, word: Any) -> Any:
    """The place of the lowest bit that is set, of which there must be one."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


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


@intrinsic
def select(typing_context: Any, condition: Any, first: Any, second: Any) -> Any:
    """`first if condition else second`, of two integers, without a branch to mispredict."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen = builder.select(*arguments)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(types.boolean, types.int64, types.int64), generate


@intrinsic
def rarely(typing_context: Any, condition: Any) -> Any:
    """The condition, with a hint to keep what depends on it out of the usual path."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        kind = ir.FunctionType(bit, [bit, bit])
        expect = builder.module.declare_intrinsic("llvm.expect", [bit], kind)
        return builder.call(expect, [arguments[0], bit(0)])

    return types.boolean(types.boolean), generate


@intrinsic
def behind_branch(typing_context: Any, value: Any) -> Any:
    """The same integer. LLVM cannot turn the branch that leads here into a conditional move."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        return builder.asm(ir.FunctionType(word, [word]), "", "=r,0", arguments, side_effect=True)

    return types.int64(types.int64), generate
