"""The settings of an instance's tables: one row for each."""

from dairy.io.limits import MAX_COUNT
from dairy.tables.language.phrases import measure_of
from dairy.tables.parsing.cells import Between, amount, choice, clock, date, flag, limit, text, whole
from dairy.tables.parsing.schema import Column
from dairy.tables.parsing.spelling import CellError, Spelling

FORMAT = "tables/3"
PLANT = "Plant"
DEFAULT_SPEED_KMH = 50


def measure(cell: object, spelling: Spelling) -> str:
    """A cell that says what goods are counted in."""
    if found := measure_of(text(cell, spelling)):
        return found
    raise CellError(f"expected a unit such as kg, pieces or cases, found {str(cell)[:60]!r}")


# fmt: off
SETTINGS = (
    Column("format", text, "The version of these tables. Leave it as it is."),
    Column("name", text, "What this plan is called. Empty: the file's name."),
    Column("start_date", date, "The date of day 1. Empty: the earliest date in the calendar or the orders.",
           unit="day"),
    Column("days", whole(1, MAX_COUNT["days"]), "How many days to plan. Empty: up to the last day listed.",
           unit="day"),
    Column("shift_start", clock, "The clock time at which a working day begins. Empty: 06:00.",
           unit="minute day"),
    Column("cooling_days", whole(0, MAX_COUNT["days"]), "Days from making goods until they may ship.", True,
           unit="day"),
    Column("storage_capacity", limit(amount), "Pallets that the cold store holds. Empty: no limit.",
           unit="pallet"),
    Column("split_lots", flag, "May a product run on two lines in one day? Empty: yes."),
    Column("split_families", flag, "May a family run on two lines in one day? Empty: yes."),
    Column("plant", text, f"What the plant is called among the centers and distances. Empty: {PLANT}."),
    Column("speed_kmh", Between(1, 1000, "a speed of 1 km an hour or more, since a truck has to arrive",
           "km/h"),
           f"The trucks' mean speed, where no driving times are given. Empty: {DEFAULT_SPEED_KMH}.",
           unit="km per hour", since=2),
    Column("detour_factor", Between(1, 10,
           "a factor from 1 to 10, since no road is shorter than a straight line"),
           "How much longer roads are than straight lines between coordinates, as 1.3. Empty: 1.", since=2),
    Column("leg_costs", choice({"replace": "replace", "add": "add"}, "replace or add"),
           "Do trip_costs and load_costs replace the costs by the km, or add to them? Empty: replace.",
           since=2),
    Column("night_windows", flag, "Is a window that only a shift across midnight can reach, such as "
           "02:00-05:00 for 22:00-06:00, moved into that shift? Empty: yes.", since=3),
    Column("statuses_used", text, "Statuses and types of orders or stock to plan with, as Closed; ZOR.",
           since=3),
    Column("statuses_left_out", text, "Those to leave out, beside Cancelled and the like.", since=3),
    Column("statuses_forecast", text, "Those of forecasts, which firm orders consume.", since=3),
)
# These say how the source was saved, so a converted copy does not need them.
SPELLING_SETTINGS = (
    Column("decimal_mark", choice({"point": ".", ".": ".", "comma": ",", ",": ","}, "point or comma"),
           "point or comma. Needed only if a number such as 1.234 could be read in two ways."),
    Column("date_order", choice({"day_first": True, "month_first": False}, "day first or month first"),
           "day first or month first. Needed only if a date such as 03/04/2024 could be read in two ways."),
    Column("encoding", text, "The code page of CSV files that are not Unicode, such as cp1251."),
    Column("order_unit", measure, "What orders are counted in, such as cases, if their heading does not say.",
           since=2),
    Column("empty_keys", choice({"repeat": True}, "repeat"),
           "repeat, if an empty day, center or product always repeats the row above.", since=3),
)
# fmt: on
