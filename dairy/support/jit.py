"""The `kernel` and `helper` decorators: Numba, with a cache that is never stale and never fatal."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, overload

import numba
from numba.extending import register_jitable

from dairy.support.kernel_cache import KernelCache
from dairy.support.linking import HelperPipeline, KernelPipeline

Function = TypeVar("Function", bound=Callable[..., Any])


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, **options: Any) -> Any:
    """Compile a function with `numba.njit`. Use it bare, or with its options, as `@kernel(_nrt=False)`."""
    if function is None:
        return functools.partial(kernel, **options)
    if numba.config.DISABLE_JIT:
        return function
    defaults = {"nogil": True, "no_cfunc_wrapper": True, "pipeline_class": KernelPipeline}
    dispatcher: Any = numba.njit(**defaults | options)(function)
    dispatcher._cache = KernelCache(dispatcher)
    return dispatcher


def helper(function: Function) -> Function:
    """Mark a function that only kernels call and that allocates no array.

    It compiles much faster than a kernel, having no wrapper for Python, and runs faster, as it
    skips counting references to each array of a named tuple. Called from Python, it is not compiled.
    """
    return _register(function)


def inlined(function: Function) -> Function:
    """Mark a `helper` of an inner loop, whose call would cost as much as its work."""
    return _register(function, forceinline=True)


def _register(function: Function, **options: Any) -> Function:
    fixed = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    return register_jitable(pipeline_class=HelperPipeline, **fixed, **options)(function)
