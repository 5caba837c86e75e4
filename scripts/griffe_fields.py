"""Give each field of an instance, in the API reference, the meaning, unit and axes that it declares."""

from typing import Any

import griffe

from dairy.instance import GROUPS
from dairy.instance.fields import ArraySpec

SPECS: dict[str, ArraySpec] = {
    f"{group.__module__}.{group.__name__}.{name}": field.metadata["array"]
    for group in GROUPS.values()
    for name, field in group.__dataclass_fields__.items()
    if "array" in field.metadata
}


class DeclaredFields(griffe.Extension):
    """Writes a docstring in place of the call that declares a field."""

    def on_attribute_instance(self, *, attr: griffe.Attribute, **_: Any) -> None:
        if spec := SPECS.get(attr.path):
            text = f"{spec.meaning} Unit: {spec.unit.label}. Axes: {', '.join(spec.axes)}."
            attr.docstring = griffe.Docstring(text, parent=attr)
            attr.value = None
