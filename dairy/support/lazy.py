"""A package's public names, each imported when it is first used, since start-up time matters."""

import ast
import importlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any


def lazy_names(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` of a package whose `from` imports stand under `if TYPE_CHECKING:`.

    Those imports are read from its source, so that type checkers, the docs and Python follow one list.
    """
    module = sys.modules[package]
    source = ast.parse(Path(str(module.__file__)).read_bytes())
    imports = [node for node in ast.walk(source) if isinstance(node, ast.ImportFrom)]
    home = {alias.name: str(node.module) for node in imports for alias in node.names}

    def load(name: str) -> Any:
        if name in home:
            setattr(module, name, value := getattr(importlib.import_module(home[name]), name))
            return value
        try:
            return importlib.import_module(f"{package}.{name}")
        except ModuleNotFoundError as error:
            if not f"{package}.{name}".startswith(str(error.name)):
                raise
        raise AttributeError(f"module {package!r} has no attribute {name!r}", name=name, obj=module)

    return load, lambda: sorted({*vars(module), *home})
