"""The reasons for which an order goes short."""

from enum import StrEnum


class Cause(StrEnum):
    """Why an order is short. Each value is the label that a planner reads."""

    NO_LINE = "No line makes it"
    NEVER_FRESH = "Too old once cooled"
    NOT_COOLED = "Not cooled in time"
    NOT_FRESH = "No open day is recent enough"
    LINES_CLOSED = "Lines closed"
    PART_OF_A_UNIT = "Less than a whole unit"
    FROZEN = "Frozen days"
    FAMILY_ON_ONE_LINE = "Family kept to one line"
    PRODUCT_ON_ONE_LINE = "Product kept to one line"
    TRUCK_FULL = "Truck full"
    PLANT_FULL = "Plant at capacity"
    STORE_FULL = "Cold store full"
    LINES_FULL = "Lines full"
    MAX_BATCH = "Batch at its maximum"
    MAX_LOT = "Lot at its maximum"
    MIN_LOAD = "Below the minimum load"
    MIN_LOT = "Below the minimum lot"
    MIN_BATCH = "Below the minimum batch"
    DEARER = "Dearer to serve than to miss"
    UNCLEAR = "No single cause"
    CENTER_CLOSED = "Center closed"
    NO_ACCESS = "No access"
    TRUCK_OFF = "Truck off"
    WINDOW = "Window out of reach"
    NO_DUTY_TIME = "No duty time left"
    NO_TRIP_LEFT = "No trip left"
    NO_VISIT_LEFT = "No visit left"
    TOO_OLD_FOR_CENTER = "Too old for this center"
    CENTER_FULL = "No room at the center"
    SAFETY_STOCK = "Kept as safety stock"
    CONSTRAINT = "Held back by a constraint"


# Causes that hold for every plan.
FACTS = {
    Cause.NEVER_FRESH: "Its freshness window ends before it has cooled.",
    Cause.NO_LINE: "No line has a rate for it, and no fresh stock is left.",
    Cause.NOT_COOLED: "What is made on the first open day has not cooled yet, and no cooled stock is left.",
    Cause.LINES_CLOSED: "Its lines are closed on every day so far, and no fresh stock is left.",
    Cause.NOT_FRESH: "Its lines are closed on the days whose goods could ship; earlier goods are too old.",
    Cause.PART_OF_A_UNIT: "Only a part of one is missing, and the plan is in whole units or cases.",
    Cause.TOO_OLD_FOR_CENTER: "Once cooled, it is already older than this center accepts (critical_rate).",
    Cause.CENTER_CLOSED: "The center takes no visit on that day (max_visits).",
    Cause.NO_ACCESS: "No vehicle serves this center (serves).",
    Cause.TRUCK_OFF: "Every vehicle that serves this center is off (max_trips).",
    Cause.WINDOW: "Even by the quickest way, no vehicle is there before it closes (closes_minute).",
    Cause.NO_DUTY_TIME: "No vehicle can get there and back within its day (max_duty_minutes, end_minute).",
}

# The limits that can be lifted, with how. Where lifting either of two would do, the earlier one is named.
LIMITS = {
    Cause.FROZEN: "fewer frozen days",
    Cause.FAMILY_ON_ONE_LINE: "its family on a second line (split_families)",
    Cause.PRODUCT_ON_ONE_LINE: "a lot on a second line (split_lots)",
    Cause.TRUCK_FULL: "a larger truck (max_load)",
    Cause.PLANT_FULL: "more output a day (plant_capacity)",
    Cause.STORE_FULL: "a larger store (storage_capacity)",
    Cause.LINES_FULL: "more line time (max_minutes, available_minutes)",
    Cause.MAX_BATCH: "a larger batch (max_batch)",
    Cause.MAX_LOT: "a larger lot (max_lot)",
    Cause.MIN_LOAD: "a truck that may leave with less (min_load)",
    Cause.MIN_LOT: "a smaller lot (min_lot)",
    Cause.MIN_BATCH: "a smaller batch (min_batch)",
    Cause.CENTER_CLOSED: "a center that is open for it (max_visits)",
    Cause.NO_ACCESS: "another truck that may stop there (serves)",
    Cause.TRUCK_OFF: "a truck that is off on that day (max_trips)",
    Cause.WINDOW: "wider windows (opens_minute, closes_minute, picked_minute)",
    Cause.NO_DUTY_TIME: "a longer day for the driver (max_duty_minutes, end_minute)",
    Cause.TOO_OLD_FOR_CENTER: "older goods than this center accepts (critical_rate)",
    Cause.CENTER_FULL: "more room at the center (storage_capacity)",
    Cause.SAFETY_STOCK: "a lower safety stock (safety_stock)",
    Cause.NO_TRIP_LEFT: "one more trip of a truck (max_trips)",
    Cause.NO_VISIT_LEFT: "one more visit to the center (max_visits)",
}

# With all of these lifted, any order can be brought. A further trip or visit only stands in for one of them.
SUFFICIENT = tuple(limit for limit in LIMITS if limit not in (Cause.NO_TRIP_LEFT, Cause.NO_VISIT_LEFT))
