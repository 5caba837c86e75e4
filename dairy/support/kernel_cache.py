"""Machine code on disk, in one file for each `kernel_key`.

There is no index that could disagree with the data. A file appears whole or not at all, and carries a
checksum, so neither a full disk nor two processes that write at once can lead to the wrong code.
"""

import contextlib
import functools
import hashlib
import logging
import os
import pickle
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from dairy.support.atomic import write_atomically
from dairy.support.compile_progress import report
from dairy.support.kernel_key import UnknownDependencyError, kernel_key

log = logging.getLogger(__name__)

_UNUSABLE = (
    UnknownDependencyError,
    OSError,
    EOFError,
    ValueError,
    AttributeError,
    ImportError,
    pickle.PickleError,
)
_KEPT = 8
"""Versions of one kernel. Several let a developer move between branches without compiling."""
_CHECKSUM_BYTES = 32


class KernelCache(NullCache):
    """Takes the place of a dispatcher's own cache."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher, function = dispatcher, dispatcher.py_func
        self._name = f"{function.__module__}.{function.__qualname__}".replace("<", "").replace(">", "")

    @functools.cached_property
    def _impl(self) -> Any:
        """Numba's reader and writer, or None if it finds no folder to write to."""
        try:
            return CompileResultCacheImpl(self._dispatcher.py_func)
        except RuntimeError:
            return None

    @property
    def cache_path(self) -> str | None:
        if self._impl is None:
            return None
        # Keys do not depend on the source's path, so clones that name one folder share their kernels.
        own, named = self._impl.locator.get_cache_path(), numba.config.CACHE_DIR
        return named if named and own.startswith(named) else own

    def lacks(self, sig: Any) -> bool:
        """Whether this version is not stored, but could be."""
        return self._impl is not None and not self._path(sig).exists()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with contextlib.suppress(*_UNUSABLE):
            if self._impl and (path := self._path(sig)).exists():
                stored = path.read_bytes()
                checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == _checksum(path, data):
                    with contextlib.suppress(OSError):
                        os.utime(path)
                    # Machine code needs only the runtime. Numba's own cache imports the whole compiler.
                    rtsys.initialize(target_context)
                    return self._impl.rebuild(target_context, pickle.loads(data))
        report(f"compiling {self._name}")
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if self._impl is None:
            _warn_once("no folder for them is writable")
            return
        try:
            if self._impl.check_cachable(cres):
                path, data = self._path(sig), dumps(self._impl.reduce(cres))
                write_atomically(path, _checksum(path, data) + data)
                with contextlib.suppress(OSError):
                    versions = sorted(path.parent.glob(f"{self._name}-*.kernel"), key=os.path.getmtime)
                    for old in versions[:-_KEPT]:
                        old.unlink()
        except OSError as error:
            _warn_once(f"{self.cache_path}: {error.strerror}")
        except _UNUSABLE:
            log.debug("%s cannot be cached", self._name, exc_info=True)

    def _path(self, sig: Any) -> Path:
        argument_types, _ = numba.core.sigutils.normalize_signature(sig)
        key = kernel_key(self._dispatcher, argument_types, self._dispatcher.targetctx.codegen().magic_tuple())
        return Path(str(self.cache_path), f"{self._name}-{key[:32]}.kernel")


@functools.cache
def _warn_once(cause: str) -> None:
    log.warning(
        "compiled kernels cannot be stored (%s), so every run compiles them again; "
        "set NUMBA_CACHE_DIR to a folder that you can write to",
        cause,
    )


def _checksum(path: Path, data: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + data).digest()
