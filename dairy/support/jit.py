"""The `kernel` and `helper` decorators: Numba, with a cache that is never stale and never fatal."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any, TypeVar, overload

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Both modules build on Numba's private classes. Without those, kernels compile slowly and in each process.
try:
    from dairy.support.kernel_cache import KernelCache
    from dairy.support.linking import HelperPipeline, KernelPipeline
except (ImportError, AttributeError):
    _HAS_HOOKS = False
else:
    _HAS_HOOKS = True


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
    options = {"nogil": True, **options}
    if not _HAS_HOOKS:
        return numba.njit(**options)(function)
    dispatcher: Any = numba.njit(**{"pipeline_class": KernelPipeline, **options})(function)
    # With no writable cache folder, or no source file, each process compiles for itself.
    with contextlib.suppress(RuntimeError, OSError, AttributeError):
        dispatcher._cache = KernelCache(dispatcher)
    return dispatcher


def helper(function: Function) -> Function:
    """Mark a function that only kernels call and that allocates no array.

    It compiles much faster than a kernel, having no wrapper for Python, and runs faster, as it
    skips counting references to each array of a named tuple. Called from Python, it is not compiled.
    """
    return _register(function)


def inlined(function: Function) -> Function:
    """Mark a `helper` of an inner loop. A call would copy each array of its named tuples to the stack."""
    return _register(function, forceinline=True)


def _register(function: Function, **options: Any) -> Function:
    linking = {"pipeline_class": HelperPipeline} if _HAS_HOOKS else {}
    return register_jitable(_nrt=False, error_model="numpy", **linking, **options)(function)
