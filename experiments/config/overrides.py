"""Writing and reading overrides in Hydra's grammar."""

import json
import re
from collections.abc import Mapping
from typing import Any


def quoted(text: object) -> str:
    """Any text, a path for instance, as the value of an override."""
    literal = re.sub(r"(\\*)\$\{", r"\1\1\\${", str(text))
    return "'" + re.sub(r"(\\*)('|\Z)", lambda found: found[1] * 2 + (found[2] and "\\'"), literal) + "'"


def key_of(override: str) -> str:
    """`ga.npop` of `+ga.npop=5`."""
    return override.partition("=")[0].lstrip("+~")


def overrides_for(key: str, value: Any) -> list[str]:
    """The overrides that set a key to a value; for a mapping, one for each entry."""
    if isinstance(value, Mapping):
        return [text for name, item in value.items() for text in overrides_for(f"{key}.{name}", item)]
    return [f"{key}={_literal(value)}"]


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_literal, value))}]"
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{name}:{_literal(item)}" for name, item in value.items()) + "}"
    return quoted(value) if isinstance(value, str) else json.dumps(value)
