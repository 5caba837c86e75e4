"""Named tuples that kernels get by reference.

Numba passes a named tuple by value, and each array in it as seven or more numbers. With dozens of arrays,
that is most of the code to compile, and much of the time of a call from Python.
"""

import hashlib
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, unbox
from numba.np.arrayobj import make_array, populate_array

Tuple = TypeVar("Tuple", bound=tuple[Any, ...])

_WORD = ir.IntType(64)
_ARRAY_TYPES: dict[Any, Any] = {}


def packed(fields: Tuple) -> Tuple:
    """A stand-in for a named tuple of arrays, numbers, None and further named tuples.

    Kernels and Python read its fields by name. The arrays are shared, and the numbers are fixed from now on.
    """
    return fields if numba.config.DISABLE_JIT else _Packed(fields)  # type: ignore[return-value]


class _Packed:
    def __init__(self, fields: Any) -> None:
        vars(self).update(fields._asdict())
        words: list[int] = []
        self._numba_type_ = _describe(fields, words)
        self._words = np.array(words, np.int64)
        self._address = self._words.ctypes.data


class PackedType(types.Type):
    """A pointer to 64-bit words. `members` has each field's type and its first word."""

    def __init__(self, owner: str, members: dict[str, tuple[Any, int]]) -> None:
        self.members = members
        # The name is part of each cache key, so it must change with the layout.
        super().__init__(f"{owner}_{hashlib.sha256(repr(members).encode()).hexdigest()[:24]}")


def _array_type(array: np.ndarray) -> Any:
    """Numba takes a millisecond to type an array of records, and a search for a front packs thousands."""
    key = array.dtype, array.dtype.isalignedstruct, array.ndim, array.flags.num
    if key not in _ARRAY_TYPES:
        _ARRAY_TYPES[key] = numba.typeof(array)
    return _ARRAY_TYPES[key]


def _describe(fields: Any, words: list[int]) -> PackedType:
    """Append the words of `fields`: a number as its bits, and an array as its address, shape and strides."""
    members, first = {}, len(words)
    for name, value in fields._asdict().items():
        start = len(words)
        if isinstance(value, tuple):
            kind = _describe(value, words)
        elif isinstance(value, np.ndarray):
            kind = _array_type(np.asarray(value))
            words += [value.ctypes.data, *value.shape, *value.strides]
        elif value is None:
            kind = types.none
        else:
            kind = numba.typeof(value)
            words.append(int(np.float64(value).view(np.int64) if kind == types.float64 else value))
        members[name] = kind, start - first
    return PackedType(type(fields).__name__, members)


@register_model(PackedType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: PackedType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(PackedType)
def _unbox(kind: PackedType, value: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(value, "_address")
    pointer = context.builder.bitcast(context.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    context.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _Members(AttributeTemplate):
    key = PackedType

    def generic_resolve(self, kind: PackedType, name: str) -> Any:
        return kind.members[name][0] if name in kind.members else None


@lower_getattr_generic(PackedType)
def _read_member(context: Any, builder: Any, kind: PackedType, pointer: Any, name: str) -> Any:
    member, start = kind.members[name]

    def read(offset: int, as_type: Any = _WORD) -> Any:
        place = builder.gep(pointer, [_WORD(start + offset)], inbounds=True)
        value = builder.load(builder.bitcast(place, as_type.as_pointer()))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(member, PackedType):
        return builder.gep(pointer, [_WORD(start)], inbounds=True)
    if member == types.none:
        return context.get_dummy_value()
    if member == types.boolean:
        return cgutils.is_true(builder, read(0))
    if not isinstance(member, types.Array):
        return read(0, context.get_value_type(member))
    array, axes = make_array(member)(context, builder), range(member.ndim)
    populate_array(
        array,
        data=read(0, array.data.type),
        shape=[read(1 + axis) for axis in axes],
        strides=[read(1 + member.ndim + axis) for axis in axes],
        itemsize=context.get_abi_sizeof(context.get_data_type(member.dtype)),
        meminfo=None,
    )
    return array._getvalue()
