"""`int`, `min` and `max` as instructions. numba would compile a function for each type."""

import operator
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.extending import intrinsic


def _as_integer(typing_context: Any, value: Any) -> Any:
    kind = value if isinstance(value, types.Integer) else types.intp

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        return context.cast(builder, given[0], value, kind)

    return kind(value), generate


def _second_if(comparison: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    def definition(typing_context: Any, first: Any, second: Any) -> Any:
        kind = typing_context.unify_types(types.unliteral(first), types.unliteral(second))

        def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
            compare = context.get_function(comparison, types.boolean(kind, kind))
            return builder.select(compare(builder, given[::-1]), given[1], given[0])

        return kind(kind, kind), generate

    return definition


# By the name of the builtin and its number of arguments.
_DIRECT = {
    ("int", 1): intrinsic(_as_integer),
    ("min", 2): intrinsic(_second_if(operator.lt)),
    ("max", 2): intrinsic(_second_if(operator.gt)),
}


@register_pass(mutates_CFG=False, analysis_only=False)
class DirectBuiltins(FunctionPass):  # type: ignore[misc]
    _name = "motifwalk_direct_builtins"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        blocks = state.func_ir.blocks.values()
        builtins = {
            each.target.name: each.value
            for block in blocks
            for each in block.find_insts(ir.Assign)
            if isinstance(each.value, ir.Global)
            and any(each.value.value is builtin for builtin in (int, min, max))
            and each.target.is_temp  # so that it serves only one call
        }
        for call in (call for block in blocks for call in block.find_exprs("call")):
            if (found := builtins.get(call.func.name)) and not call.kws:
                found.value = _DIRECT.get((found.value.__name__, len(call.args)), found.value)
        return True
