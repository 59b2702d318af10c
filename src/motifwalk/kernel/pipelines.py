"""Cuts in numba's compilation, which would otherwise do most of its work many times over."""

import gc
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import binding
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompilerBase, DefaultPassBuilder

NEWEST_TESTED = (0, 68)

# For what the kernel does not use: closures, `with`, array expressions and numba's own inlining.
_IDLE_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.DeadBranchPrune,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,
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
        builder = binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)

    def finalize(self) -> None:
        # The linker drops a function that nothing calls yet, so callers must come first.
        self._linking_libraries = [*_callees(self, set())][::-1]
        super().finalize()


class _Lean(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [each for each in manager.passes if each[0] not in _IDLE_PASSES]
        manager.finalize()
        return [manager]


class _ForInlining(_Lean):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _ForCalling(_Lean):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Linked(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        was_collecting = gc.isenabled()
        gc.disable()  # it would walk through all of numba's objects again and again
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


# The cuts reach into numba's private parts, so a newer numba compiles in its own way.
IS_TESTED = numba.version_info.short <= NEWEST_TESTED
ForInlining: Any = _ForInlining if IS_TESTED else Compiler
ForCalling: Any = _ForCalling if IS_TESTED else Compiler
