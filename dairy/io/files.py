"""Reading and writing whole files safely."""

import json
import os
from collections import Counter
from pathlib import Path
from typing import Any

from dairy.errors import InputError
from dairy.io.limits import MAX_CONTAINERS, MAX_FILE_BYTES, MAX_NESTING, MAX_VALUES
from dairy.support.atomic import FilePath as FilePath
from dairy.support.atomic import write_atomically as write_atomically


def read_bytes(path: FilePath) -> bytes:
    """The content of a user's file, if it is within the size limit."""
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            too_large = size > MAX_FILE_BYTES
            content = b"" if too_large else file.read(size or MAX_FILE_BYTES + 1)  # A pipe has no size.
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if too_large or len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    return content


def read_json(path: FilePath) -> Any:
    """Parse a user's JSON file in UTF-8, UTF-16 or UTF-32."""
    content = read_bytes(path)
    if content.count(b"[") + content.count(b"{") > MAX_CONTAINERS:
        raise InputError(f"{path}: more than {MAX_CONTAINERS:,} lists and objects")
    if content.count(b",") > MAX_VALUES:
        raise InputError(f"{path}: more than {MAX_VALUES:,} values")
    try:
        return _shallow(json.loads(content, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        problem = f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}"
    except UnicodeDecodeError as error:
        problem = f"byte {error.start}: not UTF-8 text; save the file as UTF-8"
    except RecursionError:
        problem = f"nested more than {MAX_NESTING} levels deep"
    except ValueError as error:
        problem = str(error)
    raise InputError(f"{path}: {problem}")


def _shallow(document: Any) -> Any:
    """Refuse deep nesting that the parser got through, since later code would recurse into it."""
    level: list[Any] = [[document]]
    for _ in range(MAX_NESTING + 1):
        children = (part.values() if isinstance(part, dict) else part for part in level)
        level = [child for part in children for child in part if isinstance(child, list | dict)]
    if level:
        raise RecursionError
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {key!r} stands twice in one object")
    return entries


def write_json(path: FilePath, document: dict[str, Any]) -> None:
    write_atomically(path, json_text(document))


def json_text(document: dict[str, Any]) -> str:
    """One field or record a line, which keeps files short and diffs readable."""
    return _laid_out(document, "") + "\n"


def _laid_out(value: Any, indent: str) -> str:
    inner = indent + " "
    if isinstance(value, dict) and value:
        rows = [f"{inner}{_compact(key)}: {_laid_out(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _compact(item) for item in value) + f"\n{indent}]"
    return _compact(value)


def _compact(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def require_format(document: Any, newest: str) -> int:
    """Accept only a document of the format `newest`, such as `instance/2`, or of an older version of it.

    Returns:
        The version that the document states, so that the caller can migrate an older one.
    """
    if not isinstance(document, dict):
        raise InputError(f'expected a JSON object with "format": "{newest}"')
    stated = document.get("format")
    kind, version = newest.split("/")
    known = [f"{kind}/{number}" for number in range(1, int(version) + 1)]
    if stated in known:
        return known.index(stated) + 1
    stated_kind, _, stated_version = str(stated).partition("/")
    if stated_kind == kind and stated_version.isdecimal() and float(stated_version) > int(version):
        raise InputError(f"format: {stated:.60} is newer than this release, which reads {newest}; upgrade it")
    raise InputError(f"format: expected {' or '.join(map(repr, known))}, found {stated!r:.60}")
