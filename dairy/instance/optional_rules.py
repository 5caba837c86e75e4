"""The rules that only some instances have, so that each solver and bound can say which it knows."""

from collections.abc import Collection
from enum import Enum

import numpy as np

from dairy.errors import InputError
from dairy.instance.fields import Floats, compact
from dairy.instance.problem import Instance


class Rule(Enum):
    """A rule beyond the paper's model. Costs by the km are none, since `Instance.networks` includes them.

    Attributes:
        label: The rule in a few words.
        fields: The fields that bring it into use.
        widens: Whether it allows plans or savings that the paper's model lacks, so that a bound that ignores
            it is wrong. A bound that ignores any other rule is only looser. Safety stock is a cost that a
            bound may leave out, but one that charges it must allow lots beyond what can be sold.
    """

    TIME_WINDOWS = "time windows", ("centers.closes_minute", "vehicles.end_minute"), False
    DUTY_LIMIT = "a limit on duty time", ("vehicles.max_duty_minutes",), False
    DRIVER_COST = "a cost of duty time", ("vehicles.minute_cost",), False
    MULTIPLE_TRIPS = "several trips a day", ("vehicles.max_trips",), True
    DAYS_OFF = "vehicles with days off", ("vehicles.max_trips",), False
    ACCESS = "limits on which vehicle serves a center", ("vehicles.serves",), False
    SPLIT_DELIVERIES = "several visits to a center in a day", ("centers.max_visits",), True
    CLOSED_CENTERS = "centers that are closed on some days", ("centers.max_visits",), False
    LOAD_PER_UNIT = "a load per unit other than 1", ("products.load_per_unit",), True
    SAFETY_STOCK = "safety stock", ("products.safety_stock",), False
    CENTER_FRESHNESS = "a center's own freshness", ("centers.critical_rate",), False
    EARLY_DELIVERY = "early delivery", ("centers.early_days",), True
    CENTER_STOCK = "opening stock at centers", ("centers.opening_stock",), True
    BASE_PER_UNIT = "batches in another measure than units", ("products.base_per_unit",), True
    PRICES = "prices on expressions", ("expressions",), False
    MAX_CONSTRAINTS = "constraints with a max", ("constraints",), False
    MIN_CONSTRAINTS = "constraints with a min", ("constraints",), False
    HOLDING_BACK = (
        "early delivery where a later shortage counts for more than an earlier one",
        ("expressions", "constraints"),
        False,
    )

    def __init__(self, label: str, fields: tuple[str, ...], widens: bool) -> None:
        self.label = label
        self.fields = fields
        self.widens = widens


def rules_in_use(instance: Instance) -> frozenset[Rule]:
    """The optional rules that can change which plans are valid, or what they cost.

    A field that cannot matter brings no rule: driving times without a window, a duty limit or a cost of
    duty, a limit that no day of driving can reach, or a safety stock without a cost.

    Args:
        instance: The problem.

    Returns:
        The rules in use. A solver may ignore the fields of all others. Without `Rule.TIME_WINDOWS` no truck
        needs to wait, so a duty is the sum of its driving, service and reloading.
    """
    centers, vehicles, products = instance.centers, instance.vehicles, instance.products
    longest = _longest_duty(instance)
    latest_start = max(centers.opens_minute.max(), centers.picked_minute.max(), vehicles.start_minute.max())
    first_deadline = min(centers.closes_minute.min(), vehicles.end_minute.min())
    windows = first_deadline < latest_start + longest.max()
    duty = np.full_like(longest, np.inf) if windows else longest  # Waiting has no such limit.
    ordered_later = instance.net_demand[1:].any(axis=(0, 2))
    batch_limits = (instance.recipes.min_batch > 0) | np.isfinite(instance.recipes.max_batch)
    rows = [row for row in instance.constraint_rows if row.excess_cost]
    used = {
        Rule.TIME_WINDOWS: windows,
        Rule.DUTY_LIMIT: (vehicles.max_duty_minutes < duty).any(),
        Rule.DRIVER_COST: ((vehicles.minute_cost > 0) & (duty > 0)).any(),
        Rule.MULTIPLE_TRIPS: (vehicles.max_trips > 1).any(),
        Rule.DAYS_OFF: (vehicles.max_trips == 0).any(),
        Rule.ACCESS: (vehicles.serves == 0).any(),
        Rule.SPLIT_DELIVERIES: (
            (centers.max_visits > 1).any(axis=1) & (vehicles.max_trips.sum(axis=1) > 1)
        ).any(),
        Rule.CLOSED_CENTERS: (centers.max_visits == 0).any(),
        Rule.LOAD_PER_UNIT: (products.load_per_unit != 1).any(),
        Rule.SAFETY_STOCK: (products.safety_stock * products.safety_cost).any(),
        Rule.CENTER_FRESHNESS: (
            (instance.center_max_age < instance.max_age) & centers.demand.any(axis=0)
        ).any(),
        Rule.EARLY_DELIVERY: (
            (centers.early_days > 0) & (centers.storage_capacity > 0) & ordered_later
        ).any(),
        Rule.CENTER_STOCK: centers.opening_stock.any(),
        Rule.BASE_PER_UNIT: (
            (products.base_per_unit != 1) & batch_limits[:, instance.recipe_of_product]
        ).any(),
        Rule.PRICES: bool(instance.priced_terms),
        Rule.MAX_CONSTRAINTS: any(row.max < np.inf for row in rows),
        Rule.MIN_CONSTRAINTS: any(row.min > 0 for row in rows),
    }
    used[Rule.HOLDING_BACK] = used[Rule.EARLY_DELIVERY] and _holding_back_may_pay(instance)
    return frozenset(rule for rule in Rule if used[rule])


def _holding_back_may_pay(instance: Instance) -> bool:
    """Whether a price or a limit weighs a center's shortage more on some day than on the day before.

    A center may not keep goods for a later order while an earlier one is short. Otherwise that never pays, so
    that a solver need not forbid it.
    """
    early, days = instance.centers.early_days > 0, np.arange(instance.days)
    limited = {(row.expression, row.days) for row in instance.constraint_rows if row.excess_cost}
    sums = [(instance.priced_terms, range(instance.days))]
    sums += [(instance.expression(name).terms, summed) for name, summed in limited]
    for terms, summed in sums:
        for weights in instance.weights(term for term in terms if term.of == "short").values():
            if (np.diff(weights[:, early] * np.isin(days, summed)[:, None, None], axis=0) > 0).any():
                return True
    return False


def _longest_duty(instance: Instance) -> Floats:
    """`[vehicles]`: more minutes of driving, service and reloading than any day can hold."""
    longest_leg_to = np.broadcast_to(compact(instance.roads.minutes).max(axis=0), instance.size["places"])
    trip = longest_leg_to.sum() + instance.centers.service_minutes.sum()
    trips = instance.vehicles.max_trips.max(axis=0)
    return np.asarray(trips * trip + np.maximum(trips - 1, 0) * instance.vehicles.reload_minutes)


def require_supported(instance: Instance, supported: Collection[Rule], solver: str, remedy: str) -> None:
    """Decline an instance that uses a rule which a solver does not know.

    Args:
        instance: The problem.
        supported: The rules that the solver knows.
        solver: Its name in the message, such as `ga=paper`.
        remedy: What the user can do, such as `use ga=memetic`.

    Raises:
        InputError: With one problem for each such rule, which names its field.
    """
    unknown = rules_in_use(instance).difference(supported)
    if unknown:
        raise InputError(
            *(
                f"{_fields_given(instance, rule)}: {solver} cannot plan with {rule.label}; {remedy}"
                for rule in Rule
                if rule in unknown
            )
        )


def _fields_given(instance: Instance, rule: Rule) -> str:
    return ", ".join(
        path
        for path in rule.fields
        if (np.isfinite(instance.array(path)).any() if "." in path else getattr(instance, path))
    )
