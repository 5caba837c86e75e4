"""When each lot of a plan runs."""

from collections import defaultdict
from dataclasses import dataclass

from dairy.instance import Instance
from dairy.plan import Lot, Plan


@dataclass(frozen=True)
class Slot:
    """A lot's minutes of the day: a changeover until `start`, then setup and filling until `end`.

    Attributes:
        lot: The lot.
        family: Its product's family.
        previous_family: That of the lot before it on the line; None for the day's first.
        changeover_minutes: The changeover that ends at `start`.
        start: When its setup begins, in minutes from the start of the shift.
        end: When it is filled.
    """

    lot: Lot
    family: str
    previous_family: str | None
    changeover_minutes: float
    start: float
    end: float

    @property
    def changes_family(self) -> bool:
        """Whether it follows a lot of another family."""
        return self.previous_family not in (None, self.family)


def timetable(instance: Instance, plan: Plan) -> tuple[Slot, ...]:
    """The timetable of the lines.

    Args:
        instance: The problem.
        plan: A plan whose names and days the instance has.

    Returns:
        Every lot with its times, by day, line and running order.
    """
    runs: dict[tuple[int, int], list[Lot]] = defaultdict(list)
    for lot in plan.lots:
        runs[lot.day - 1, instance.position["lines"][lot.line]].append(lot)
    return tuple(
        slot for (day, line), lots in sorted(runs.items()) for slot in _run(instance, day, line, lots)
    )


def _run(instance: Instance, day: int, line: int, lots: list[Lot]) -> list[Slot]:
    slots: list[Slot] = []
    names = instance.families.name
    clock, previous = 0.0, None
    for lot in lots:
        product = instance.position["products"][lot.product]
        family = int(instance.family_of_product[product])
        changeover = 0.0
        if previous not in (None, family):
            changeover = float(instance.lines.changeover_minutes[line, previous, family])
        ready = float(instance.ready_minute[day, line, instance.recipe_of_family[family]])
        start = max(clock, ready) + changeover
        rate = float(instance.lines.rate[line, product])
        clock = (
            start + float(instance.lines.setup_minutes[line, product]) + (lot.quantity / rate if rate else 0)
        )
        slots.append(
            Slot(lot, names[family], None if previous is None else names[previous], changeover, start, clock)
        )
        previous = family
    return slots
