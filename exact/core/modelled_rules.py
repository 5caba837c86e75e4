"""The optional rules that the MILP has, and under which its preprocessing keeps an optimal plan.

They are listed one by one, so that a rule which `dairy` gains is declined until it is modelled.
"""

from dairy import Instance, Rule, require_supported

ROAD_RULES = frozenset(
    {
        Rule.TIME_WINDOWS,
        Rule.DUTY_LIMIT,
        Rule.DRIVER_COST,
        Rule.MULTIPLE_TRIPS,
        Rule.DAYS_OFF,
        Rule.ACCESS,
        Rule.SPLIT_DELIVERIES,
        Rule.CLOSED_CENTERS,
        Rule.LOAD_PER_UNIT,
    }
)
"""They bear only on which trips can bring a day's deliveries, and at what cost."""

PLANT_RULES = frozenset(
    {
        *(Rule.SAFETY_STOCK, Rule.CENTER_FRESHNESS, Rule.BASE_PER_UNIT),
        *(Rule.PRICES, Rule.MAX_CONSTRAINTS, Rule.MIN_CONSTRAINTS),
    }
)
"""The core has them, so every method that is built on it holds under them. A price or a constraint that
counts something on the road is only relaxed there."""

MODELLED_RULES = ROAD_RULES | PLANT_RULES | {Rule.EARLY_DELIVERY, Rule.CENTER_STOCK, Rule.HOLDING_BACK}


def require_modelled(instance: Instance) -> None:
    """Raises `InputError`, naming the field, if the instance uses a rule that the MILP lacks."""
    require_supported(instance, MODELLED_RULES, "the MILP", "use exact=none")
