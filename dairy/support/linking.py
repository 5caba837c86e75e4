"""Compile a kernel and all its helpers as one program.

Numba optimises each function together with copies of all that it calls, so deep call trees take minutes.
Here helpers are only translated, and the kernel optimises them once, as functions private to itself. LLVM
can then also drop the arguments that a helper does not use, such as most arrays of a named tuple.
"""

from typing import Any, ClassVar

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# An override of a method that Numba has dropped would never be called, and nothing would say so.
for _hook in (
    "add_linking_library",
    "_optimize_functions",
    "_optimize_final_module",
    "_verify_declare_only_symbols",
    "_finalize_final_module",
):
    getattr(JITCodeLibrary, _hook)


class _HelperLibrary(JITCodeLibrary):
    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(codegen, name)
        self.callees: list[Any] = []

    def add_linking_library(self, library: Any) -> None:
        """Left to the kernel, or each helper would copy the code of all below it."""
        library._ensure_finalized()
        self.callees.append(library)

    def _verify_declare_only_symbols(self) -> None:
        """The kernel does so, once it has the callees."""

    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.data_layout = self.codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Left to the kernel."""

    def _finalize_final_module(self) -> None:
        # Numba needs the module's globals in memory, but nothing ever calls this copy of its code.
        code: Any = vars(self)["_final_module"]
        self._final_module = code.clone()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = Linkage.available_externally
        super()._finalize_final_module()
        self._final_module = code


class _KernelLibrary(JITCodeLibrary):
    def add_linking_library(self, library: Any) -> None:
        if library not in self._linking_libraries:
            super().add_linking_library(library)
            for callee in library.callees if isinstance(library, _HelperLibrary) else ():
                self.add_linking_library(callee)

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _Pipeline(Compiler):
    library: ClassVar[type]

    def compile_extra(self, func: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class HelperPipeline(_Pipeline):
    library = _HelperLibrary


class KernelPipeline(_Pipeline):
    library = _KernelLibrary
