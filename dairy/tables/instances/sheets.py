"""The tables of an instance: the one description behind the reader, the writer and the workbook's help."""

from dairy.io.limits import MAX_COUNT
from dairy.tables.parsing.cells import (
    Kind,
    amount,
    as_typed,
    between,
    choice,
    clock,
    date,
    day,
    distance,
    flag,
    limit,
    minutes,
    share,
    signed,
    text,
    whole,
)
from dairy.tables.parsing.schema import Column, Sheet

FORMAT = "tables/1"
PLANT = "Plant"


def _field(target: str, kind: Kind, hint: str, *, required: bool = False, aliases: str = "") -> Column:
    return Column(target.partition(".")[2], kind, hint, required, target=target, aliases=aliases)


def _key(name: str, axis: str, hint: str, aliases: str = "", *, required: bool = True) -> Column:
    return Column(name, day if axis == "days" else text, hint, required, axis, aliases=aliases)


# fmt: off
DAY = _key("day", "days", "The day's number, from 1, or its date.", "date period")
PRODUCT = _key("product", "products", "A name from the products.", "product_type product_name item sku")
CENTER = _key("center", "centers", "A name from the centers.", "centre customer dc distribution_center")
LINE = _key("line", "lines", "A name from the lines.", "production_line")
VEHICLE = _key("vehicle", "vehicles", "A name from the vehicles.", "truck")
_ANY_DAY = _key("day", "days", "Empty for every day. A row with a day or date overrides that for its day.",
                DAY.aliases, required=False)
_ANY_VEHICLE = _key("vehicle", "vehicles", "Empty for every vehicle.", "truck", required=False)
_FROM = _key("from", "places", "Where the leg starts: the plant or a center.", "from_to origin")
_TO = _key("to", "places", "Where it ends. Or give each place a column of its own.", "destination")

SETTINGS = (
    Column("format", text, "The version of these tables. Leave it as it is."),
    Column("name", text, "What this plan is called. Empty: the file's name."),
    Column("start_date", date, "The date of day 1. Empty: the earliest date in the calendar or the orders."),
    Column("days", whole(1, MAX_COUNT["days"]), "How many days to plan. Empty: up to the last day listed."),
    Column("shift_start", clock, "The clock time at which a working day begins. Empty: 06:00."),
    Column("cooling_days", whole(0, MAX_COUNT["days"]), "Days from making goods until they may ship.", True),
    Column("storage_capacity", limit(amount), "Pallets that the cold store holds. Empty: no limit."),
    Column("split_lots", flag, "May a product run on two lines in one day? Empty: yes."),
    Column("split_families", flag, "May a family run on two lines in one day? Empty: yes."),
    Column("plant", text, f"What the plant is called among the centers and distances. Empty: {PLANT}."),
)
# These say how the source was saved, so a converted copy does not need them.
SPELLING_SETTINGS = (
    Column("decimal_mark", choice({"point": ".", ".": ".", "comma": ",", ",": ","}, "point or comma"),
           "point or comma. Needed only if a number such as 1.234 could be read in two ways."),
    Column("date_order", choice({"day_first": True, "month_first": False}, "day first or month first"),
           "day first or month first. Needed only if a date such as 03/04/2024 could be read in two ways."),
    Column("encoding", text, "The code page of CSV files that are not Unicode, such as cp1251."),
)

# In reading order: a sheet comes after those whose names it uses.
SHEETS = {sheet.name: sheet for sheet in (
    Sheet("settings", "One row for each setting.", (
        Column("setting", text, "The setting's name.", True, aliases="key name parameter"),
        Column("value", as_typed, "Its value."),
    ), required=True, derived=("meaning",)),
    Sheet("calendar", "The working hours of each day.", (
        _ANY_DAY,
        _field("calendar.regular_minutes", minutes, "Minutes of work before overtime; 8:00 works too.",
               required=True),
        _field("calendar.max_minutes", minutes,
               "Minutes with overtime; 0 closes the day. Empty: no overtime."),
        _field("calendar.overtime_cost", amount, "Cost of a minute of overtime, for the whole plant."),
        _field("calendar.plant_capacity", limit(amount), "Most units made in the day. Empty: no limit."),
    ), required=True),
    Sheet("recipes", "The base mixes. A recipe is made in one batch a day.", (
        _key("recipe", "recipes", "The recipe's name.", "name"),
        _ANY_DAY,
        _field("recipes.prep_minutes", minutes, "Minutes to prepare it before filling can start."),
        _field("recipes.release_minutes", minutes, "Minutes into the day before its batch is released."),
        _field("recipes.batch_cost", amount, "Cost of making it on a day."),
        _field("recipes.min_batch", amount, "Fewest units in a day's batch."),
        _field("recipes.max_batch", limit(amount), "Most units in a day's batch. Empty: no limit."),
    ), declares="recipe"),
    Sheet("families", "Groups of products that follow each other without a changeover.", (
        _key("family", "families", "The family's name.", "name"),
        Column("recipe", text, "The recipe that it is made from. Empty: one of the family's own name."),
    ), declares="family"),
    Sheet("products", "What the plant makes. Use one unit for all quantities, and one currency.", (
        _key("product", "products", "The product's name.", f"name {PRODUCT.aliases}"),
        _ANY_DAY,
        Column("family", text, "Its family. Without this column, each product is a family of its own."),
        _field("products.shelf_life_days", amount, "Days from making to expiry.", required=True,
               aliases="shelf_life"),
        _field("products.critical_rate", share,
               "Share of the shelf life that must remain on shipping, as 0.3."),
        Column("shortage_cost", amount, "Cost of each ordered unit that is not delivered. Required here or "
               "in shortage_costs.", target="centers.shortage_cost"),
        _field("products.unit_cost", amount, "Cost of making a unit."),
        _field("products.holding_cost", amount, "Cost of storing a unit for a night."),
        _field("products.waste_cost", amount, "Cost of throwing a unit away."),
        _field("products.min_lot", amount, "Fewest units in one run on one line."),
        _field("products.max_lot", limit(amount), "Most units in one run on one line. Empty: no limit."),
        _field("products.pallets_per_unit", amount, "Pallets that a unit takes in the cold store."),
    ), required=True, declares="product"),
    Sheet("lines", "The filling lines.", (
        _key("line", "lines", "The line's name.", f"name {LINE.aliases}"),
        _ANY_DAY,
        _field("lines.available_minutes", limit(minutes), "Minutes it can run; 0 closes it. Empty: all day."),
        _field("lines.opening_minutes", minutes, "Minutes to start it up."),
        _field("lines.prep_minutes", minutes, "Minutes to prepare it after start-up."),
        _field("lines.shutdown_minutes", minutes, "Minutes to shut it down, within available_minutes."),
        _field("lines.fixed_cost", amount, "Cost of using it on a day."),
        _field("lines.operating_cost", amount, "A further cost of using it on a day."),
    ), required=True, declares="line"),
    Sheet("rates", "Which line makes which product, and how fast. No row: the line cannot make it.", (
        LINE,
        PRODUCT,
        Column("units_per_minute", amount, "Units filled in a minute.", True, target="lines.rate",
               aliases="rate"),
        _field("lines.setup_minutes", minutes, "Minutes to set the line up for a run of this product."),
    ), required=True, spreads="units_per_minute"),
    Sheet("changeovers", "Going from one family to the next on a line. No row: it is free.", (
        _ANY_DAY,
        _key("line", "lines", "Empty for every line.", LINE.aliases, required=False),
        _key("from_family", "families", "The family that ends.", "from"),
        _key("to_family", "families", "The family that starts.", "to"),
        Column("minutes", minutes, "Minutes that it takes.", target="lines.changeover_minutes",
               aliases="changeover_minutes"),
        Column("cost", amount, "What it costs.", target="lines.changeover_cost", aliases="changeover_cost"),
    )),
    Sheet("centers", f"Where goods go. With coordinates, add a row called {PLANT} for the plant.", (
        _key("center", "places", "The center's name.", f"name place {CENTER.aliases}"),
        Column("x", signed, "Kilometres east on a plane. Give x and y, or latitude and longitude.",
               aliases="x_km"),
        Column("y", signed, "Kilometres north on a plane.", aliases="y_km"),
        Column("latitude", between(-90, 90, "degrees from -90 to 90"), "Degrees north, as 35.7.",
               aliases="lat"),
        Column("longitude", between(-180, 180, "degrees from -180 to 180"), "Degrees east, as 51.4.",
               aliases="lon lng long"),
    ), required=True, declares="center", aliases="centres"),
    Sheet("orders", "What each center wants on each day. Rows that repeat are added up.", (
        DAY,
        PRODUCT,
        CENTER,
        Column("quantity", amount, "Units ordered. Or give each center, product or day a column of its own.",
               True, target="centers.demand", aliases="demand qty units"),
    ), required=True, spreads="quantity", repeats=True, aliases="demand"),
    Sheet("vehicles", "The trucks. Each makes at most one trip a day.", (
        _key("vehicle", "vehicles", "The truck's name.", "name truck"),
        _field("vehicles.max_load", amount, "Most units that it carries.", required=True, aliases="capacity"),
        _field("vehicles.min_load", amount, "Fewest units that it leaves with."),
        _field("vehicles.fixed_cost", amount, "Cost of sending it out on a day."),
        Column("cost_per_km", amount, "Cost of driving a kilometre."),
        Column("cost_per_unit_km", amount, "Further cost of carrying one unit for a kilometre."),
    ), required=True, declares="vehicle", aliases="trucks"),
    Sheet("distances", "Roads, from row to column. Without them: straight lines between coordinates.", (
        _FROM,
        _TO,
        Column("km", distance, "Kilometres. Every pair of places needs one, each way.", True,
               aliases="distance distance_km"),
    ), spreads="km"),
    Sheet("opening_stock", "Goods in the cold store before day 1.", (
        PRODUCT,
        _key("made_day", "days", "The date it was made, or 0 for the eve of day 1, -1 for the day before.",
             "made_on made_date made"),
        Column("quantity", amount, "Units in stock.", True, aliases="qty units"),
    ), repeats=True, aliases="stock"),
    Sheet("shortage_costs", "Shortage costs that differ by center. They override those of the products.", (
        PRODUCT,
        CENTER,
        _field("centers.shortage_cost", amount, "Cost of each unit that is not delivered.", required=True),
    ), spreads="shortage_cost"),
    Sheet("trip_costs", "The cost of driving a leg, such as a toll road. It overrides cost_per_km.", (
        _ANY_VEHICLE,
        _FROM,
        _TO,
        _field("vehicles.trip_cost", amount, "Cost of driving the leg.", required=True),
    ), spreads="trip_cost"),
    Sheet("load_costs", "The cost of carrying a unit over a leg. It overrides cost_per_unit_km.", (
        _ANY_VEHICLE,
        _FROM,
        _TO,
        _field("vehicles.load_cost", amount, "Cost of carrying one unit over the leg.", required=True),
    ), spreads="load_cost"),
)}
# fmt: on
