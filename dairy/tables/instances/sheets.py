"""The tables of an instance: the one description behind the reader, the writer and the workbook's help.

A column that fills a field takes its unit and range from that field's declaration.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from dairy.instance import QUANTITIES, ArraySpec, Unit, array_specs
from dairy.tables.instances.contents import are_measures, are_statuses, matters
from dairy.tables.instances.settings import PLANT, SETTINGS, SPELLING_SETTINGS
from dairy.tables.instances.vocabulary import COLUMNS, CONTEXT, TABLES
from dairy.tables.parsing import cells
from dairy.tables.parsing.cells import Kind, amount, as_typed, limit, signed, text
from dairy.tables.parsing.grid import slug
from dairy.tables.parsing.schema import Column, Sheet

# How a heading may state each unit, and what reads its cells if they are no plain amounts.
_UNITS: dict[Unit, tuple[str, Kind]] = {
    Unit.MONEY: ("money", amount),
    Unit.MONEY_PER_MINUTE: ("money per minute", amount),
    Unit.MONEY_PER_KM: ("money per km", amount),
    Unit.MONEY_PER_UNIT: ("money per unit per day", amount),
    Unit.MONEY_PER_LOAD: ("money per unit", amount),
    Unit.MONEY_PER_LOAD_KM: ("money per unit per km", amount),
    Unit.QUANTITY: ("unit", amount),
    Unit.QUANTITY_PER_MINUTE: ("unit per minute", amount),
    Unit.LOAD: ("unit", amount),
    Unit.LOAD_PER_UNIT: ("per unit", amount),
    Unit.BASE_PER_UNIT: ("kg per unit", amount),
    Unit.PALLETS_PER_UNIT: ("pallet per unit", amount),
    Unit.MINUTES: ("minute", cells.minutes),
    Unit.CLOCK: ("minute", cells.clock_minute),
    Unit.DAYS: ("day", cells.days),
    Unit.KM: ("km", cells.distance),
    Unit.SHARE: ("percent", cells.share),
    Unit.COUNT: ("", amount),
    Unit.FLAG: ("", cells.flag),
}


def spec_of(column: Column) -> ArraySpec | None:
    """The declaration of the field that a column fills."""
    group, _, name = (column.target or "").partition(".")
    return array_specs(group)[name] if column.target else None


def _field(target: str, hint: str = "", name: str = "", **traits: Any) -> Column:
    group, field = target.split(".")
    spec = array_specs(group)[field]
    unit, kind = _UNITS[spec.unit]
    if spec.unit is not Unit.FLAG:
        kind = cells.whole(0, 10**9) if spec.whole else cells.positive if spec.positive else kind
    if spec.absent == math.inf:
        kind, empty = limit(kind), " Empty: no limit."
    else:
        empty = f" Empty: {spec.absent:g}." if spec.absent else ""
    column = Column(
        name or field, kind, hint or spec.meaning + empty, target=target, unit=unit, since=spec.since
    )
    return replace(column, **traits)


def _key(
    name: str, axis: str, hint: str, aliases: str = "", *, required: bool = True, since: int = 1
) -> Column:
    kind, unit = (cells.day_or_weekday, "day") if axis == "days" else (text, "")
    return Column(name, kind, hint, required, axis, aliases=aliases, unit=unit, since=since)


def _worded(table: str, columns: tuple[Column, ...]) -> tuple[Column, ...]:
    phrases = COLUMNS["*"] | COLUMNS.get(table, {})
    return tuple(replace(column, phrases=phrases.get(column.name, "")) for column in columns)


def _sheet(name: str, hint: str, columns: tuple[Column, ...], **traits: Any) -> Sheet:
    phrases = TABLES.get(name, name.replace("_", " "))
    traits |= {"context": CONTEXT.get(name, ""), "matters": partial(matters, name)}
    return Sheet(name, hint, _worded(name, columns), phrases=phrases, **traits)


# fmt: off
_DAY = _key("day", "days", "The day's number, from 1, or its date. A weekday repeats every week.",
       "date period")
DAY = replace(_DAY, kind=cells.day, hint="The day's number, from 1, or its date.")
PRODUCT = _key("product", "products", "A name from the products.", "product_type product_name item sku")
CENTER = _key("center", "centers", "A name from the centers.", "centre customer dc distribution_center")
LINE = _key("line", "lines", "A name from the lines.", "production_line")
VEHICLE = _key("vehicle", "vehicles", "A name from the vehicles.", "truck")
_ANY_DAY = replace(_DAY, required=False,
                   hint="Empty for every day. A row with a day, date or weekday overrides that for its day.")
_ANY_VEHICLE = _key("vehicle", "vehicles", "Empty for every vehicle.", "truck", required=False)
_FROM = _key("from", "places", "Where the leg starts: the plant or a center.", "from_to origin")
_TO = _key("to", "places", "Where it ends. Or give each place a column of its own.", "destination")
_UNIT = Column("unit", text, "What this row's quantity is counted in, such as kg or cases.", since=2,
               recognises=are_measures)


SPANS = {"plan": "whole plan", "day": "each day", "so_far": "so far"}
_SPAN = cells.choice(
    {slug(words): span for span in SPANS for words in (span, SPANS[span])}
    | dict.fromkeys(("daily", "per_day", "every_day"), "day") | {"total": "plan", "cumulative": "so_far"},
    "whole plan, each day or so far",
)
_COUNTED = cells.choice({name: name for name in QUANTITIES}, f"one of {', '.join(QUANTITIES)}")


def _only(key: Column, also: str = "") -> Column:
    hint = f"Counts only this {key.name}{also}, or several with semicolons between. Empty: all."
    return Column(key.name, text, hint, aliases=f"{key.aliases} {key.axis}")


def _optional(key: Column, hint: str) -> Column:
    return replace(key, required=False, hint=hint)


SETTING_NAMES = Sheet("settings", "", _worded("settings", SPELLING_SETTINGS + SETTINGS), phrases="setting")

# In reading order: a sheet comes after those whose names it uses.
SHEETS = {sheet.name: sheet for sheet in (
    _sheet("settings", "One row for each setting.", (
        Column("setting", text, "The setting's name.", True, aliases="key name parameter"),
        Column("value", as_typed, "Its value."),
    ), required=True, derived=("meaning",)),
    _sheet("calendar", "The working hours of each day.", (
        _ANY_DAY,
        _field("calendar.regular_minutes", "Minutes of work before overtime; 8:00 works too.", required=True),
        _field("calendar.max_minutes", "Minutes with overtime; 0 closes the day. Empty: no overtime."),
        Column("overtime_minutes", cells.minutes, "Or the most minutes of overtime.", unit="minute", since=2),
        _field("calendar.overtime_cost", "Cost of a minute of overtime, for the whole plant."),
        _field("calendar.plant_capacity"),
    ), required=True),
    _sheet("recipes", "The base mixes. A recipe is made in one batch a day.", (
        _key("recipe", "recipes", "The recipe's name.", "name"),
        _ANY_DAY,
        _field("recipes.prep_minutes", "Minutes to prepare it before filling can start."),
        _field("recipes.release_minutes", "Minutes into the day before its batch is released."),
        _field("recipes.batch_cost"),
        _field("recipes.min_batch"),
        _field("recipes.max_batch"),
    ), declares="recipe"),
    _sheet("families", "Groups of products that follow each other without a changeover.", (
        _key("family", "families", "The family's name.", "name"),
        Column("recipe", text, "The recipe that it is made from. Empty: one of the family's own name."),
    ), declares="family"),
    _sheet("products", "What the plant makes. Use one unit for all quantities, and one currency.", (
        _key("product", "products", "The product's name or code.", f"name {PRODUCT.aliases}"),
        _ANY_DAY,
        Column("description", text, "Its name on the sheets for drivers and lines.", since=2),
        Column("family", text, "Its family. Without this column, each product is a family of its own."),
        _field("products.shelf_life_days", "Days from making to expiry.", required=True,
               aliases="shelf_life"),
        _field("products.critical_rate", "Share of the shelf life that must remain on shipping, as 0.3."),
        Column("min_life_days", cells.days, "Or the days that must remain.", unit="day", since=2),
        _field("centers.shortage_cost",
               "Cost of each ordered unit that is not delivered. Required here or in shortage_costs."),
        _field("products.unit_cost"),
        _field("products.holding_cost", "Cost of storing a unit for a night."),
        _field("products.waste_cost"),
        _field("products.min_lot", "Fewest units in one run on one line."),
        _field("products.max_lot", "Most units in one run on one line. Empty: no limit."),
        _field("products.pallets_per_unit", "Pallets that a unit takes in the cold store."),
        Column("units_per_pallet", amount, "The same, the other way round.", unit="unit per pallet", since=2),
        _field("products.case_size", "Units in a case. Orders may then be in cases.",
               kind=amount, unit="unit per case"),
        Column("unit_weight", amount, "Kilograms of a unit. Used only where a heading counts in kg and the "
               "orders do not.", unit="kg per unit", since=2),
        Column("net_weight", amount, "The same without packaging, for all but trucks. Empty: unit_weight.",
               unit="kg per unit", since=3),
        _field("products.load_per_unit", "What a unit takes of a truck's max_load. Empty: 1."),
        _field("products.base_per_unit", "What a unit takes of a batch, such as its kg. Empty: 1."),
        _field("products.safety_stock"),
        Column("closing_stock", amount, "Stock wanted on the last evening, to serve the days after the plan.",
               unit="unit", since=2),
        _field("products.safety_cost", "Cost of each unit below the safety or closing stock, for a night."),
    ), required=True, declares="product"),
    _sheet("lines", "The filling lines.", (
        _key("line", "lines", "The line's name.", f"name {LINE.aliases}"),
        _ANY_DAY,
        _field("lines.available_minutes", "Minutes it can run; 0 closes it. Empty: all day."),
        _field("lines.opening_minutes", "Minutes to start it up."),
        _field("lines.prep_minutes", "Minutes to prepare it after start-up."),
        _field("lines.shutdown_minutes", "Minutes to clean it and shut it down, within available_minutes."),
        _field("lines.fixed_cost"),
        _field("lines.operating_cost"),
    ), required=True, declares="line"),
    _sheet("rates", "Which line makes which product, and how fast. No row: the line cannot make it.", (
        LINE,
        PRODUCT,
        _field("lines.rate", "Units filled in a minute.", "units_per_minute", required=True, aliases="rate"),
        _field("lines.setup_minutes", "Minutes to set the line up for a run of this product."),
    ), required=True, spreads="units_per_minute"),
    _sheet("changeovers", "Going from one family to the next on a line. No row: it is free.", (
        _ANY_DAY,
        _key("line", "lines", "Empty for every line.", LINE.aliases, required=False),
        _key("from_family", "families", "The family that ends.", "from"),
        _key("to_family", "families", "The family that starts.", "to"),
        _field("lines.changeover_minutes", "Minutes that it takes.", "minutes", aliases="changeover_minutes"),
        _field("lines.changeover_cost", "What it costs.", "cost", aliases="changeover_cost"),
    )),
    _sheet("centers", f"Where goods go. With coordinates, add a row called {PLANT} for the plant.", (
        _key("center", "places", "The center's name or code.", f"name place {CENTER.aliases}"),
        replace(_ANY_DAY, since=2),
        Column("address", text, "Printed on the drivers' sheets.", joins=True, since=2),
        Column("phone", text, "Printed there too.", joins=True, since=3),
        Column("instructions", text, "For the driver.", joins=True, since=3),
        Column("x", signed, "Kilometres east on a plane. Give x and y, or latitude and longitude.",
               aliases="x_km", unit="km"),
        Column("y", signed, "Kilometres north on a plane.", aliases="y_km", unit="km"),
        Column("latitude", cells.latitude, "Degrees north, as 35.7.", aliases="lat"),
        Column("longitude", cells.longitude, "Degrees east, as 51.4.", aliases="lon lng long"),
        Column("coordinates", cells.position, "Latitude and longitude in one cell.", since=2),
        Column("window", cells.period,
               "When unloading may begin, as 06:00-11:00, or closed. Empty: any time.",
               unit="hour", since=2),
        _field("centers.opens_minute", "The window's start, if it has a column of its own.", "opens"),
        _field("centers.closes_minute", "The window's end, if it has a column of its own.", "closes"),
        _field("centers.service_minutes", "Minutes that a visit takes."),
        _field("centers.picked_minute", "The time at which its goods are ready to leave the plant.",
               "picked"),
        _field("centers.max_visits",
               "Most visits in a day; 0 closes it, 2 lets an order be split. Empty: 1."),
        Column("max_vehicle_load", limit(amount), "No truck with a larger max_load can get there.",
               unit="unit", since=2),
        _field("centers.critical_rate", "Share of the shelf life that it wants left on delivery, as 0.75."),
        _field("centers.early_days"),
        _field("centers.storage_capacity",
               "Most load that it holds overnight. 0 on a row with a day closes it. Empty: no limit."),
        _field("centers.holding_cost", "Cost of keeping a unit there for a night."),
    ), required=True, declares="center", aliases="centres"),
    _sheet("orders", "What each center wants on each day. Rows that repeat are added up.", (
        _DAY,
        PRODUCT,
        CENTER,
        _field("centers.demand", "Units ordered. Or give each center, product or day a column of its own.",
               "quantity", kind=signed, required=True, aliases="demand qty units"),
        _UNIT,
        Column("delivered_quantity", signed, "What has been delivered of it, and is taken off.", unit="unit",
               since=3),
        Column("order_number", text, "Printed on the drivers' sheets.", since=3, shared=True),
        Column("status", text, "Cancelled orders, quotes and returns are left out. Firm orders consume a "
               "forecast.", since=2, recognises=are_statuses, joins=True, shared=True),
        Column("cancelled", text, "An order with anything but no here is left out.", since=2, shared=True),
    ), required=True, spreads="quantity", repeats=True, aliases="demand"),
    _sheet("vehicles", "The trucks. One that has only rows with a day runs only on those days.", (
        _key("vehicle", "vehicles", "The truck's name.", "name truck"),
        replace(_ANY_DAY, since=2),
        _field("vehicles.max_load", "Most that it carries on a trip. 0 on a row with a day is a day off.",
               required=True, aliases="capacity"),
        _field("vehicles.min_load"),
        _field("vehicles.fixed_cost"),
        _field("vehicles.cost_per_km", since=1),
        _field("vehicles.cost_per_unit_km", since=1),
        _field("vehicles.minute_cost", "Cost of a minute of the driver's duty."),
        Column("shift", cells.period,
               "From the earliest departure to the latest return, as 04:00-18:00, or off.",
               unit="hour", since=2),
        _field("vehicles.start_minute", "The shift's start, if it has a column of its own.", "start"),
        _field("vehicles.end_minute", "The shift's end, if it has a column of its own.", "end"),
        _field("vehicles.max_duty_minutes"),
        _field("vehicles.max_trips"),
        _field("vehicles.reload_minutes", "Minutes at the plant between two trips."),
    ), required=True, declares="vehicle", aliases="trucks"),
    _sheet("distances", "Roads, from row to column. Without them: straight lines between coordinates.", (
        _FROM,
        _TO,
        _field("roads.km", "Kilometres. Every pair of places needs one, each way.",
               required=True, aliases="distance distance_km", since=1),
        _field("roads.minutes", "Minutes of driving, if they are not in travel_times."),
    ), spreads="km"),
    _sheet("travel_times", "Driving times, from row to column. Without them: the distances at speed_kmh.", (
        _FROM,
        _TO,
        _field("roads.minutes", "Minutes. Every pair of places needs one, each way.", required=True, since=1),
    ), spreads="minutes", since=2),
    _sheet("access", "Which truck can get to which center. No row: it can.", (
        CENTER,
        VEHICLE,
        _field("vehicles.serves", "yes or no.", "allowed", required=True, since=1),
    ), spreads="allowed", since=2),
    _sheet("opening_stock", "Goods in the cold store before day 1.", (
        PRODUCT,
        Column("made_day", cells.day,
               "The date it was made, or 0 for the eve of day 1, -1 for the day before.",
               axis="days", aliases="made_on made_date made", unit="day"),
        Column("best_before", cells.date, "Or its best-before date: the day made plus the shelf life.",
               axis="days", since=2),
        Column("quantity", signed, "Units in stock.", True, aliases="qty units", unit="unit"),
        _UNIT,
        Column("status", text, "Stock that is blocked, on hold or in quarantine is left out.", joins=True,
               since=3),
        Column("blocked", cells.flag, "Or yes, to leave it out.", since=3),
    ), repeats=True, aliases="stock"),
    _sheet("center_products", "What a center holds of a product, and its terms for that product.", (
        CENTER,
        PRODUCT,
        _field("centers.opening_stock", "Units that it holds before day 1."),
        _field("centers.critical_rate", "Overrides the center's own for this product."),
        _field("centers.holding_cost", "Overrides the center's own for this product."),
    ), since=2),
    _sheet("shortage_costs", "Shortage costs that differ by center. They override those of the products.", (
        PRODUCT,
        CENTER,
        _field("centers.shortage_cost", required=True),
    ), spreads="shortage_cost"),
    _sheet("trip_costs", "The cost of driving a leg, such as a toll road. It overrides cost_per_km.", (
        _ANY_VEHICLE,
        _FROM,
        _TO,
        _field("vehicles.trip_cost", required=True),
    ), spreads="trip_cost"),
    _sheet("load_costs", "The cost of carrying a unit over a leg. It overrides cost_per_unit_km.", (
        _ANY_VEHICLE,
        _FROM,
        _TO,
        _field("vehicles.load_cost", required=True),
    ), spreads="load_cost"),
    _sheet("expressions", "Your own sums of what a plan does. Each row adds one term to its expression.", (
        Column("expression", text, "Your name for the sum, such as co2 or cups.", True, aliases="name"),
        Column("counts", _COUNTED, f"What it counts: {', '.join(QUANTITIES)}.", True, aliases="of"),
        Column("weight", amount, "What each one of those adds to the sum. Empty: 1.", aliases="times factor"),
        Column("days", cells.several_days, "Counts only these days, dates or weekdays. Empty: all.",
               aliases="day date"),
        _only(LINE),
        _only(PRODUCT, " or family"),
        _only(_key("recipe", "recipes", "")),
        _only(CENTER),
        _only(VEHICLE),
        Column("unit", text, "What the sum is measured in. It only labels the output."),
        Column("price", amount, "The cost of each unit of the sum. Give it on any one of its rows."),
    ), since=3),
    _sheet("constraints", "Your own limits on an expression, or on anything that one can count.", (
        Column("expression", text, "One of the expressions, or a word of their column counts.", True,
               aliases="name"),
        Column("over", _SPAN, "whole plan, each day, or so far (up to each day). Empty: whole plan."),
        _ANY_DAY,
        Column("min", amount, "The least that is allowed. Empty: no limit.", aliases="minimum"),
        Column("max", limit(amount), "The most that is allowed. Empty: no limit.", aliases="maximum"),
        Column("excess_cost", amount, "The cost of each unit outside the limits. Empty: they must hold."),
    ), since=3),
    _sheet("pins", "What a new plan must keep: a lot on a line, or a truck's stop at a center.", (
        DAY,
        _optional(LINE, "The line of a lot."),
        _optional(PRODUCT, "The product of a lot."),
        _optional(VEHICLE, "The truck of a stop."),
        _optional(CENTER, "The center of a stop."),
        Column("quantity", amount, "The lot's size; 0 forbids it. Empty: any.", aliases="qty", unit="unit"),
        _UNIT,
    ), since=3),
    _sheet("actuals", "What was made, delivered or counted, whatever the plan said.", (
        DAY,
        _optional(LINE, "The line that made it."),
        _optional(CENTER, "Or the center that got it. With neither, it is the stock counted that evening."),
        PRODUCT,
        Column("quantity", amount, "How much.", True, aliases="qty", unit="unit"),
        _UNIT,
    ), since=3),
    _sheet("columns",
           "Your own names for tables and columns, where they are not guessed or guessed wrongly.", (
        Column("table", text, "Our name for the table. Empty: every table."),
        Column("sheet", text, "The name of your sheet or file that holds it; * stands for any text."),
        Column("heading", text, "Your heading, or your name for a setting or a unit."),
        Column("column", text, "Our name for it, or ignore."),
        Column("unit", text, "The unit of your figures, such as hours, per hour, miles or cases."),
    ), since=2),
)}
# fmt: on
