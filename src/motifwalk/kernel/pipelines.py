"""Cuts in numba's compilation, which would otherwise do most of its work many times over."""

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import binding
from numba import types
from numba.core import ir, typed_passes, untyped_passes
from numba.core.analysis import must_use_alloca
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.datamodel import default_manager, models
from numba.core.lowering import Lower
from numba.core.types.functions import BaseFunction

from motifwalk.kernel.direct_builtins import DirectBuiltins

NEWEST_TESTED = (0, 68)

# For what the kernel does not use: closures, `with`, array expressions, numba's own inlining, and
# the ends of lifetimes, which only reference counts need.
_IDLE_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.DeadBranchPrune,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,
    typed_passes.IRLegalization,
)


class _Unoptimised(JITCodeLibrary):  # type: ignore[misc]
    """LLVM's code for a function that is only ever inlined.

    numba would link it with all that it calls, optimise that and make machine code, at every level
    of the calls. Only the entry point needs any of it.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """Without machine code there is no address at which to put Python's environment."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


def _callees(library: Any, seen: set[Any]) -> Iterator[Any]:
    """Each before the ones that it calls, if read backwards."""
    for callee in library._linking_libraries:
        if callee not in seen:
            seen.add(callee)
            if isinstance(callee, _Unoptimised):
                yield from _callees(callee, seen)
            yield callee


class _Linked(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout  # the module's passes will do it all again

    def _optimize_final_module(self) -> None:
        """Once. numba does it twice, to prune reference counts in between, and we have none."""
        options = binding.create_pipeline_tuning_options(speed_level=3)
        options.loop_unrolling = False  # it takes a quarter of the time, and gains a step nothing
        builder = binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)

    def finalize(self) -> None:
        # The linker drops a function that nothing calls yet, so callers must come first.
        self._linking_libraries = [*_callees(self, set())][::-1]
        super().finalize()


class _WholeRecord(models.TupleModel):  # type: ignore[misc]
    """One argument. numba would hand over some 50 fields one by one, at each level of the calls."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


def _model_of_record(manager: Any, record: Any) -> Any:
    """Named tuples of other programs stay as the code in their own caches expects them."""
    is_own = record.instance_class.__module__.startswith(f"{__package__}.")
    return (_WholeRecord if is_own else models.TupleModel)(manager, record)


class _Lowering(Lower):  # type: ignore[misc]
    def _find_singly_assigned_variable(self) -> None:
        """What the first block alone assigns, such as an argument, needs no place on the stack.

        numba would load a whole record from there at each use, for LLVM to take apart again.
        """
        super()._find_singly_assigned_variable()
        targets = {
            label: [each.target.name for each in block.find_insts(ir.Assign)]
            for label, block in self.blocks.items()
        }
        times = Counter(name for names in targets.values() for name in names)
        once = {name for name in targets[min(targets)] if times[name] == 1}
        self._singly_assigned_vars |= once - must_use_alloca(self.blocks)


@register_pass(mutates_CFG=True, analysis_only=False)
class _LoweringPass(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "motifwalk_lowering"
    lowering_class = _Lowering


class _Lean(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_LoweringPass if each is typed_passes.NativeLowering else each, description)
            for each, description in manager.passes
            if each not in _IDLE_PASSES
        ]
        manager.add_pass_after(DirectBuiltins, untyped_passes.FixupArgs)
        manager.finalize()
        return [manager]


class _ForInlining(_Lean):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


@contextmanager
def _calls_typed_once() -> Iterator[None]:
    """numba would search all overloads of an operator again at each use, several times over.

    It compiles under a lock, so no other program's function is typed meanwhile.
    """
    functions: Any = BaseFunction
    search, found = functions.get_call_type, dict[Any, Any]()

    def recall(function: Any, context: Any, arguments: Any, named: Any) -> Any:
        if (key := (function, *arguments, *dict(named).items())) not in found:
            signature = search(function, context, arguments, named)
            found[key] = signature, function._impl_keys[signature.args]
        signature, implementation = found[key]
        function._impl_keys[signature.args] = implementation
        return signature

    functions.get_call_type = recall
    try:
        yield
    finally:
        functions.get_call_type = search


class _ForCalling(_Lean):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Linked(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        was_collecting = gc.isenabled()
        gc.disable()  # it would walk through all of numba's objects again and again
        try:
            with _calls_typed_once():
                return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


# The cuts reach into numba's private parts, so a newer numba compiles in its own way.
IS_TESTED = numba.version_info.short <= NEWEST_TESTED
ForInlining: Any = _ForInlining if IS_TESTED else Compiler
ForCalling: Any = _ForCalling if IS_TESTED else Compiler
if IS_TESTED:
    default_manager.register(types.NamedTuple, _model_of_record)
