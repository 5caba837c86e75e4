"""The full MILP as an LP or MPS file, with the instance's own names in it."""

import re
import tempfile
from pathlib import Path
from typing import Any

from dairy import InputError, Instance, snap_limits
from dairy.io.files import FilePath
from dairy.support.atomic import write_atomically
from exact.core.preprocessing import Preprocessed
from exact.core.user_rules import Stage


def export(instance: Instance, path: FilePath) -> None:
    """Write the plain MILP, in the instance's own units and names.

    Args:
        instance: The problem to write.
        path: The file, whose suffix names the format: `.lp` or `.mps`.

    Raises:
        InputError: If the suffix is another, the model is too large, or the file cannot be written.
    """
    import pyomo.environ  # noqa: F401  Registers the writers. Pyomo is slow to import, so it waits until here.

    from exact.model import add_routing, build_core

    file_format, data = format_of(path), Preprocessed(snap_limits(instance))
    if reason := data.too_large(with_arcs=True):
        raise InputError(f"export is not possible for this instance: {reason}")
    model = build_core(data)
    add_routing(model, data)
    options = {"labeler": _Labeler(data)}
    if file_format == "mps":
        options["skip_objective_sense"] = True  # type: ignore[assignment]
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / f"model.{file_format}"
        model.write(str(draft), io_options=options)
        try:
            write_atomically(path, draft.read_bytes())
        except OSError as error:
            raise InputError(f"export cannot be written to {path}: {error.strerror}") from None


def format_of(path: object) -> str:
    """The format that a file's suffix names; raises `InputError` if it names none."""
    suffix = Path(str(path)).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"export must be a file name that ends in .lp or .mps, not {path!r}")
    return suffix[1:]


class _Labeler:
    """Gives labels such as `lot(day2,L1,Peach_500g)`."""

    def __init__(self, data: Preprocessed) -> None:
        instance = data.instance
        groups = {
            "expression": tuple(data.user_rules.sums),
            "constraint": tuple(each.expression for each in instance.constraints),
            "stage": tuple(stage.name.lower() for stage in Stage),
            "recipe": instance.recipes.name,
            "family": instance.families.name,
            "product": instance.products.name,
            "line": instance.lines.name,
            "center": instance.centers.name,
            "vehicle": instance.vehicles.name,
        }
        self._names = {axis: _spellable(names) for axis, names in groups.items()}
        centers = self._names["center"]
        self._names["place"] = ["plant.0" if "plant" in centers else "plant", *centers]

    def __call__(self, entry: Any) -> str:
        component = entry.parent_component()
        if not component.is_indexed():
            return component.name
        index = entry.index() if isinstance(entry.index(), tuple) else (entry.index(),)
        names = (self._name(axis, at) for axis, at in zip(component.doc.split(), index, strict=True))
        return f"{component.name}({','.join(names)})"

    def _name(self, axis: str, at: int) -> str:
        if axis == "day":
            return f"day{at + 1}".replace("-", "_minus")
        if axis == "age":
            return f"age{at}"
        if axis == "trip":
            number, vehicle = divmod(at, len(self._names["vehicle"]))
            return self._names["vehicle"][vehicle] + (f".trip{number + 1}" if number else "")
        return self._names[axis][at]


def _spellable(names: tuple[str, ...]) -> list[str]:
    """The formats allow few characters. Names that become alike are told apart by their position."""
    plain = [re.sub(r"\W", "_", name, flags=re.ASCII)[:40] for name in names]
    return [name if plain.count(name) == 1 else f"{name}.{at + 1}" for at, name in enumerate(plain)]
