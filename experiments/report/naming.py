"""Products, centers and days as a manager knows them, and the templates that use those names."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import jinja2

from dairy import Instance
from dairy.io.labels import amount_text, clock_text, date_of, day_text
from dairy.replanning.changes import Change
from dairy.replanning.entries import Labels

_BETWEEN = re.compile(r"( > | \| )")


class Names:
    """Descriptions and customers' names. Where two share one, each has its code as well.

    Attributes:
        products: By the name in the data.
        centers: Likewise.
    """

    def __init__(self, instance: Instance, labels: Labels) -> None:
        products = instance.products
        self.products = _unique(products.name, dict(zip(products.name, products.description, strict=True)))
        self.centers = _unique(instance.centers.name, labels.center_names)

    def in_change(self, change: Change) -> Change:
        """The change with these names."""

        def listed(text: str, names: Mapping[str, str]) -> str:
            return "".join(names.get(part, part) for part in _BETWEEN.split(text))

        kind, _, rest = change.subject.partition(" of ")
        if kind in ("Running order", "Route"):
            names = self.centers if kind == "Route" else self.products
            return replace(change, before=listed(change.before, names), after=listed(change.after, names))
        word, places = (" on ", {}) if kind == "Lot" else (" to ", self.centers)
        product = next((name for name in self.products if rest.startswith(name + word)), None)
        if product is None:
            return change
        place = rest.removeprefix(product + word)
        return replace(change, subject=f"{kind} of {self.products[product]}{word}{places.get(place, place)}")


def against(text: str, other: str) -> list[tuple[str, bool]]:
    """The parts of a running order or a route, each with whether the other one lacks it."""
    others = {*_BETWEEN.split(other), " > ", " | ", "none"}
    return [(part, part not in others) for part in _BETWEEN.split(text)]


def _unique(codes: Iterable[str], given: Mapping[str, str]) -> dict[str, str]:
    names = {code: given.get(code) or code for code in codes}
    uses = Counter(names.values())
    return {
        code: name if uses[name] == 1 or name == code else f"{name} ({code})" for code, name in names.items()
    }


def short_day(instance: Instance, day: int) -> str:
    """Such as `Tue 12 Jan`."""
    date = date_of(instance, day)
    return f"Day {day}" if isinstance(date, int) else f"{date:%a} {date.day} {date:%b}"


def rough(value: float) -> str:
    """A figure for a manager: without decimals, unless it is small."""
    return amount_text(round(value) if abs(value) >= 100 else round(value, 1) if abs(value) >= 1 else value)


def template(name: str, instance: Instance) -> jinja2.Template:
    """One of this folder's templates, in which all text is escaped."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "against": against,
        "amount": amount_text,
        "rough": rough,
        "clock": clock_text,
        "money": "{:z,.2f}".format,
        "day": lambda day: day_text(instance, day),
        "short_day": lambda day: short_day(instance, day),
        "counted": lambda count, noun: f"{count:,} {noun}{'s' * (count != 1)}",
    }
    return templates.get_template(name)
