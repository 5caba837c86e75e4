"""Writing and reading overrides in Hydra's grammar."""

import json
import re
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any

from experiments.console.secrets import without_secrets


def literal_text(text: object) -> str:
    """Any text as a value of a config, which would otherwise take `${` for an interpolation."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", str(text))


def quoted(text: object) -> str:
    """Any text, a path for instance, as the value of an override."""
    literal = literal_text(text)
    return "'" + re.sub(r"(\\*)('|\Z)", lambda found: found[1] * 2 + (found[2] and "\\'"), literal) + "'"


def key_of(override: str) -> str:
    """`ga.npop` of `+ga.npop=5`."""
    return override.partition("=")[0].lstrip("+~")


def value_of(override: str) -> str:
    """`5` of `ga.npop=5`, as in a `label`."""
    return label([override]).partition("=")[2]


def root_key(override: str) -> str:
    """`ga` of `ga.npop=5` and of `ga/selection=rank`."""
    return re.split(r"[./@]", key_of(override))[0]


def label(overrides: Iterable[str], *, whole_paths: bool = False) -> str:
    """Overrides as part of a name, by default with files by their names alone."""
    return " ".join(without_secrets(text if whole_paths else _shortened(text)) for text in overrides)


def _shortened(override: str) -> str:
    key, _, value = override.partition("=")
    if key_of(key) in ("instance", "start"):
        return f"{key}=" + PurePath(value.strip("'\"")).name
    return override


def overrides_for(key: str, value: Any) -> list[str]:
    """The overrides that set a key to a value; for a mapping, one for each entry."""
    if isinstance(value, Mapping):
        return [text for name, item in value.items() for text in overrides_for(f"{key}.{name}", item)]
    is_new = key.startswith("fields.")  # The root config lists none of an instance's fields.
    return [f"{'++' * is_new}{key}={_literal(value)}"]


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_literal, value))}]"
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{name}:{_literal(item)}" for name, item in value.items()) + "}"
    return quoted(value) if isinstance(value, str) else json.dumps(value)
