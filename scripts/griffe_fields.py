"""List in the API reference the fields and enum members that have no docstring of their own."""

import dataclasses
import inspect
from collections.abc import Iterator
from typing import Any

import griffe

from dairy.instance import GROUPS

GROUP_AT = {f"{group.__module__}.{group.__name__}": group for group in GROUPS.values()}


class ListFields(griffe.Extension):
    """Adds the list to the docstring of the class."""

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        if cls.docstring is None:
            return
        bases = {str(base) for base in cls.bases}
        bare = [member for member in cls.members.values() if member.is_attribute and not member.docstring]
        if cls.path in GROUP_AT:
            lines = list(_declared_fields(GROUP_AT[cls.path]))
        elif bases & {"Enum", "StrEnum"}:
            lines = [f"- `{member.name} = {member.value}`" for member in bare]
        elif "NamedTuple" in bases and "Attributes:" not in cls.docstring.value:
            lines = [f"- `{member.name}: {member.annotation}`" for member in bare]
        else:
            return
        cls.docstring.value = "\n".join([inspect.cleandoc(cls.docstring.value), "", *lines])


def _declared_fields(group: Any) -> Iterator[str]:
    specs = {field.name: field.metadata.get("array") for field in dataclasses.fields(group)}
    if others := [f"`{name}`" for name, spec in specs.items() if not spec]:
        yield f"Fields beside the arrays: {', '.join(others)}.\n"
    if any(specs.values()):
        yield "| Array | Meaning | Unit | Axes |"
        yield "| --- | --- | --- | --- |"
    for name, spec in specs.items():
        if spec:
            yield f"| `{name}` | {spec.meaning} | {spec.unit.label} | {', '.join(spec.axes)} |"
