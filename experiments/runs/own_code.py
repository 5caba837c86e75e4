"""The user's own modules and config files that a run rests on. Its folder keeps a copy of each."""

import ast
import contextlib
import hashlib
import json
import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import resolve_name
from pathlib import Path

CODE = "code"
"""The subfolder of the copies, with `modules/` and `configs/` in it."""
MODULES, CONFIGS = "own_modules", "own_configs"
"""The tags that give each file's digest by its name, as JSON."""
OWN_TAGS = {MODULES, CONFIGS}

_SHIPPED = [Path(__file__).resolve().parents[2] / name for name in ("dairy", "evo", "exact", "experiments")]
_NOT_OWN = [*_SHIPPED, Path(sysconfig.get_path("stdlib")).resolve()]

Files = dict[str, bytes]


def own_modules(settings: Iterable[object]) -> Files:
    """The user's modules that settings such as `mine.select` name, and those that they import in turn."""
    named = (text for text in settings if isinstance(text, str) and re.fullmatch(r"\w+(\.\w+)+", text))
    waiting = [name for text in named for name in _with_parents(text) if name in sys.modules]
    seen, files = set[str](), Files()
    while waiting:
        if (name := waiting.pop()) in seen:
            continue
        seen.add(name)
        if (spec := _spec(name)) and spec.origin and _is_own(path := Path(spec.origin).resolve()):
            ending = "/__init__.py" if spec.submodule_search_locations else ".py"
            with contextlib.suppress(OSError, SyntaxError, ImportError):  # Its import will say what is wrong.
                files[name.replace(".", "/") + ending] = source = path.read_bytes()
                waiting += [part for found in _imports(source, spec.parent) for part in _with_parents(found)]
    return dict(sorted(files.items()))


def digests(files: Mapping[str, bytes]) -> str:
    """The value of either tag."""
    return json.dumps({name: hashlib.sha256(text).hexdigest()[:12] for name, text in files.items()})


def changed_files(then: str, now: str) -> list[str]:
    """The files that two values of a tag both have, with other contents."""
    old, new = json.loads(then), json.loads(now)
    return [name for name in new if old.get(name, new[name]) != new[name]]


def _with_parents(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[: count + 1]) for count in range(len(parts))]


def _imports(source: bytes, package: str | None) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def _spec(name: str) -> ModuleSpec | None:
    """Found without importing anything, since a function may not have run its own imports yet."""
    if name in sys.modules:
        return getattr(sys.modules[name], "__spec__", None)
    if not (parent := name.rpartition(".")[0]):
        return PathFinder.find_spec(name)
    folders = getattr(_spec(parent), "submodule_search_locations", None)
    with contextlib.suppress(KeyError):  # A namespace package below one that is not imported
        return PathFinder.find_spec(name, list(folders)) if folders else None
    return None


def _is_own(path: Path) -> bool:
    installed = {"site-packages", "dist-packages"} & set(path.parts)
    return path.suffix == ".py" and not installed and not any(map(path.is_relative_to, _NOT_OWN))
