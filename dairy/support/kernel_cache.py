"""Machine code on disk, in one file for each `kernel_key`.

There is no index that could disagree with the data. A file appears whole or not at all, and carries a
checksum, so neither a full disk nor two processes that write at once can lead to the wrong code.
"""

import contextlib
import hashlib
import os
import pickle
import uuid
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.serialize import dumps

from dairy.support.kernel_key import UnknownDependencyError, kernel_key

_UNUSABLE = (OSError, EOFError, ValueError, AttributeError, ImportError, pickle.PickleError)
_KEPT = 8
"""Versions of one kernel. Several let a developer move between branches without compiling."""
_CHECKSUM_BYTES = 32


class KernelCache(NullCache):
    """Takes the place of a dispatcher's own cache."""

    def __init__(self, dispatcher: Any) -> None:
        function = dispatcher.py_func
        self._dispatcher, self._impl = dispatcher, CompileResultCacheImpl(function)
        self._name = f"{function.__module__}.{function.__qualname__}".replace("<", "").replace(">", "")
        # Keys do not depend on the source's path, so clones that name one folder share their kernels.
        chosen = numba.config.CACHE_DIR and self._impl.locator.get_cache_path().startswith(
            numba.config.CACHE_DIR
        )
        self._folder = Path(numba.config.CACHE_DIR if chosen else self._impl.locator.get_cache_path())

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with contextlib.suppress(UnknownDependencyError, *_UNUSABLE):
            target_context.refresh()
            path = self._path(sig, target_context.codegen())
            stored = path.read_bytes()
            checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(path, data):
                with contextlib.suppress(OSError):
                    os.utime(path)
                return self._impl.rebuild(target_context, pickle.loads(data))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        with contextlib.suppress(UnknownDependencyError, *_UNUSABLE):
            if self._impl.check_cachable(cres):
                path, data = self._path(sig, cres.codegen), dumps(self._impl.reduce(cres))
                _write_whole(path, _checksum(path, data) + data)
                versions = sorted(self._folder.glob(f"{self._name}-*.kernel"), key=os.path.getmtime)
                for old in versions[:-_KEPT]:
                    old.unlink(missing_ok=True)

    def _path(self, sig: Any, codegen: Any) -> Path:
        argument_types, _ = numba.core.sigutils.normalize_signature(sig)
        key = kernel_key(self._dispatcher, argument_types, codegen.magic_tuple())
        return self._folder / f"{self._name}-{key[:32]}.kernel"


def _checksum(path: Path, data: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + data).digest()


def _write_whole(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
