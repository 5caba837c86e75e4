"""The sheets of a plan's workbook that are read back, and the names of those that are not."""

from dataclasses import replace

from dairy.tables.instances.sheets import CENTER, DAY, LINE, PRODUCT, VEHICLE
from dairy.tables.parsing import cells
from dairy.tables.parsing.schema import Column, Sheet

FORMAT = "plan-workbook/3"
FIRST_DAY, LAST_DAY, NOW = "first day", "last day", "has happened until"

_QUANTITY = Column("quantity", cells.signed, "A number of units.", True)
_ORDER = "The order, lowest first; 1.5 goes between 1 and 2. Empty: last."
_LATER = "Set where the day was planned again while under way."
ANNOTATIONS = ("not_before", "leaves", "pinned")
"""These columns stand last, after those that follow from the rest."""

SUMMARY = Sheet("summary", "", (Column("item", cells.as_typed, ""), Column("value", cells.as_typed, "")))
TIMETABLE = Sheet(
    "timetable",
    "The lots of each line.",
    (
        *(DAY, LINE, Column("position", cells.signed, _ORDER), PRODUCT, _QUANTITY),
        Column("not_before", cells.clock_minute, f"When the line can turn to this lot. {_LATER}"),
        Column(
            "pinned", cells.flag, "Put an x to keep this lot at this size when you plan again with --start."
        ),
    ),
    required=True,
    derived=("changeover_at", "start", "end", "family", "description", "cases", "best_before"),
)
ROUTES = Sheet(
    "routes",
    "What each truck leaves at each stop.",
    (
        *(DAY, VEHICLE),
        Column(
            "trip", cells.signed, "The truck's trips of a day, lowest first. Empty: as this center's, or 1."
        ),
        *(Column("stop", cells.signed, _ORDER), CENTER),
        replace(PRODUCT, required=False, hint="Empty where the truck only passes through."),
        replace(_QUANTITY, required=False),
        Column("leaves", cells.clock_minute, f"When the trip leaves the plant. {_LATER}"),
        Column("pinned", cells.flag, "Put an x to keep this truck's stop when you plan again with --start."),
    ),
    required=True,
)
SHIPMENTS = Sheet(
    "shipments",
    "Which day's goods leave the store.",
    (
        DAY,
        PRODUCT,
        Column("made_day", cells.day, "The day on which the goods were made.", True, "days"),
        _QUANTITY,
    ),
)
EDITABLE = {sheet.name: sheet for sheet in (TIMETABLE, ROUTES, SHIPMENTS)}

DRIVERS, FLOOR, BASE, CHECKSUMS = "drivers", "floor", "base", "checksums"
MADE = "Made"
DERIVED = (
    *("notices", "trips", "stops", "loading", "stock", "safety_stock", "center_stock"),
    *("waste", "shortages", "changes", "constraints", "input"),
)
