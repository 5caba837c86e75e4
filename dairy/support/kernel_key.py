"""A digest of all that a kernel's machine code depends on.

It is taken from the objects in memory, not from files: the bytecode of each function that the kernel can
reach, and each constant that these name. So it does not matter where they are defined or how they are
imported, nor whether a file has changed since.
"""

import enum
import functools
import hashlib
import sys
import sysconfig
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

_PLAIN = (
    type(None),
    type(...),
    bool,
    int,
    float,
    complex,
    str,
    bytes,
    slice,
    np.generic,
    np.dtype,
    enum.Enum,
)
_VERSIONED = {"builtins", "numba", "numpy", "llvmlite"}


class UnknownDependencyError(Exception):
    """The kernel uses an object whose changes could not be noticed, so it must not be cached."""


def kernel_key(dispatcher: Any, argument_types: Any, processor: Any) -> str:
    """The same for two kernels only if they compile to the same code."""
    hasher = _Digest()
    hasher.add((_toolchain(), repr(processor), _type_names(tuple(argument_types))))
    hasher.add(dispatcher)
    return hasher.digest.hexdigest()


@functools.cache
def _toolchain() -> tuple[Any, ...]:
    ours = (Path(__file__).with_name(name).read_bytes() for name in ("jit.py", "linking.py", "packing.py"))
    switches = ("BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE")
    settings = (repr(getattr(numba.config, name, None)) for name in switches)
    return (sys.version, numba.__version__, llvmlite.__version__, np.__version__, *settings, *ours)


def _type_names(kind: Any) -> Any:
    """Numba's own name of a named tuple leaves out its fields, whose order the machine code relies on."""
    if isinstance(kind, tuple | numba.types.BaseTuple):
        owner = getattr(kind, "instance_class", tuple)
        fields = tuple(getattr(kind, "fields", ()))
        return owner.__module__, owner.__qualname__, fields, tuple(_type_names(item) for item in kind)
    return str(kind)


class _Digest:
    def __init__(self) -> None:
        self.digest = hashlib.sha256()
        self._seen: dict[Any, int] = {}

    def add(self, value: Any, names: tuple[str, ...] = ()) -> None:
        """`names` are those that the calling code mentions: the attributes of a module that it may read."""
        if isinstance(value, _PLAIN):
            self._write(type(value).__name__, repr(value), repr(getattr(value, "value", None)))
        elif isinstance(value, np.ndarray):
            self._write(repr(value.dtype), repr(value.shape), hashlib.sha256(value.tobytes()).hexdigest())
        elif isinstance(value, tuple | list):
            self._write(type(value).__name__, repr(getattr(value, "_fields", len(value))))
            for item in value:
                self.add(item, names)
        elif isinstance(value, frozenset | set):
            self.add(sorted(value, key=repr))
        elif isinstance(value, dict):
            self.add(sorted(value.items(), key=lambda item: repr(item[0])))
        elif isinstance(value, types.CodeType):
            shape = value.co_argcount, value.co_kwonlyargcount, value.co_varnames, value.co_exceptiontable
            self.add((value.co_code, value.co_names, value.co_consts, shape))
        else:
            self._add_object(value, names)

    def _add_object(self, value: Any, names: tuple[str, ...]) -> None:
        has_attributes = isinstance(value, types.ModuleType | type)
        visit = id(value), names if has_attributes else ()
        if visit in self._seen:
            self._write("again", str(self._seen[visit]))
            return
        self._seen[visit] = len(self._seen)
        if hasattr(value, "py_func") and not has_attributes:
            self.add((value.py_func, value.targetoptions, repr(value.locals)))
        elif _is_versioned(value):
            self._write(getattr(value, "__name__", None) or str(value))
        elif has_attributes:
            self.add((value.__name__, _attributes(value, names)), names)
        elif isinstance(value, types.FunctionType):
            self._add_function(value)
        else:
            raise UnknownDependencyError(repr(value))

    def _add_function(self, function: types.FunctionType) -> None:
        names = tuple(sorted(set(_names_in(function.__code__))))
        self._write(function.__module__, function.__qualname__)
        self.add((function.__code__, function.__defaults__, function.__kwdefaults__))
        self.add([cell.cell_contents for cell in function.__closure__ or ()], names)
        self.add(
            [(name, function.__globals__[name]) for name in names if name in function.__globals__], names
        )

    def _write(self, *words: str) -> None:
        self.digest.update(repr(words).encode())


def _names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names_in(constant)


def _attributes(owner: Any, names: tuple[str, ...]) -> list[tuple[str, Any]]:
    if hasattr(owner, "_fields"):
        names = ("_fields", "_field_defaults")
    return [(name, getattr(owner, name)) for name in names if hasattr(owner, name)]


def _is_versioned(value: Any) -> bool:
    """Whether this belongs to Python or to a library whose version is part of every key."""
    if isinstance(value, np.ufunc | numba.types.Type):
        return True
    is_module = isinstance(value, types.ModuleType)
    if not (is_module or callable(value)):
        return False
    package = (value.__name__ if is_module else getattr(value, "__module__", None) or "").partition(".")[0]
    if package in _VERSIONED:
        return is_module or not hasattr(value, "_defn")  # A user's intrinsic passes for one of Numba's.
    source = getattr(sys.modules.get(package), "__file__", None)
    in_library = source is None or Path(source).is_relative_to(sysconfig.get_path("stdlib"))
    return package in sys.stdlib_module_names and in_library
