"""Planning again: keeping the first days of an earlier plan."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from dairy.errors import InfeasibleError, InputError
from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.checker import certify, check, known_part
from dairy.evaluation.costs import price
from dairy.evaluation.outcome import Outcome
from dairy.instance import Instance, OpeningStock, array_fields
from dairy.io.instance_format import with_fields
from dairy.plan import Plan
from dairy.scenarios.alignment import between, shifted

_DUST = 1e-9


@dataclass(frozen=True)
class Freeze:
    """The first `days` are settled as `frozen`. `rest` is the problem that remains, if any days do.

    It opens with the stock that the frozen days leave, so any solver can take it, and costs add up.
    """

    instance: Instance
    days: int
    frozen: Plan
    rest: Instance | None

    def rest_of(self, plan: Plan) -> Plan:
        """The later days of a whole plan, as a plan for `rest`."""
        return shifted(between(plan, self.days + 1, self.instance.days), -self.days)

    def whole(self, rest: Plan | None) -> Plan:
        """The frozen days and a plan for `rest` as one checked plan."""
        frozen, later = self.frozen, shifted(rest or Plan("", 0.0), self.days)
        rows = frozen.lots + later.lots, frozen.routes + later.routes, frozen.shipments + later.shipments
        return certify(self.instance, Plan("", 0.0, *rows))


def freeze(instance: Instance, plan: Plan, days: int) -> Freeze:
    """Keep the lots and routes of a plan's first days, and pose the problem that remains.

    Args:
        instance: The data as they are now.
        plan: An earlier plan, with the instance's day numbers.
        days: How many days to keep.

    Returns:
        The frozen days, at their own cost, and the rest. It opens with the stock that they leave at the plant
        and at the centers.

    Raises:
        InputError: If `days` is outside the horizon.
        InfeasibleError: If the frozen days no longer fit the data.
    """
    if not 0 <= days <= instance.days:
        raise InputError(f"cannot freeze through day {days}: the days run from 1 to {instance.days}")
    if days == 0:
        return Freeze(instance, 0, Plan(instance.name, 0.0), instance)
    frozen = _fitting(instance, between(plan, 1, days))
    outcome = Outcome(instance, frozen)
    held = outcome.center_stock.held[days - 1]
    # Cut off there, the horizon would not charge the last night of the goods that came early.
    first_days = Outcome(_cut(instance, 0, days, {}), frozen)
    last_night = ((held - first_days.center_stock.held[-1]) * instance.centers.holding_cost).sum()
    frozen = replace(frozen, instance=instance.name, cost=price(first_days).total + float(last_night))
    if days == instance.days:
        return Freeze(instance, days, frozen, None)
    left = [
        asdict(OpeningStock(row.product, row.made_day - days, row.kept))
        for row in outcome.ledger
        if row.day == days and row.kept > 0
    ]
    changes = {"opening_stock": left, "centers.opening_stock": held * (held > _DUST), "start_date": None}
    return Freeze(instance, days, frozen, _cut(instance, days, instance.days, changes))


def _fitting(instance: Instance, frozen: Plan) -> Plan:
    """The frozen days, if they obey the rules. The whole horizon judges them, for their early deliveries."""
    # Which goods were picked is not frozen, so a recount of the stock need not spoil the plan.
    repicked = ship_oldest_first(instance, known_part(instance, frozen)[0])
    misfits = []
    for candidate in (frozen, replace(frozen, shipments=repicked.shipments)):
        verdict = check(instance, candidate)
        if verdict.valid:
            return candidate
        misfits.append(verdict.violations)
    fewest = min(misfits, key=len)
    raise InfeasibleError("\n  ".join(["the frozen days no longer fit the data:", *map(str, fewest)]))


def _cut(instance: Instance, start: int, stop: int, changes: dict[str, Any]) -> Instance:
    by_day = {
        f"{group}.{key}": instance.array(f"{group}.{key}")[start:stop]
        for group, key, spec in array_fields()
        if spec.axes[0] == "days"
    }
    return with_fields(instance, by_day | {"days": stop - start} | changes)
