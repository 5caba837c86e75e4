"""Planning again: keeping the first days of an earlier plan."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from dairy.errors import InfeasibleError, InputError
from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.checker import certify, check, known_part
from dairy.evaluation.stock import stock_by_age
from dairy.instance import Instance, OpeningStock
from dairy.io.instance_format import GROUPS, array_specs, with_fields
from dairy.plan import Plan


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
        return _shifted(_between(plan, self.days + 1, self.instance.days), -self.days)

    def whole(self, rest: Plan | None) -> Plan:
        """The frozen days and a plan for `rest` as one checked plan."""
        frozen, later = self.frozen, _shifted(rest or Plan("", 0.0), self.days)
        rows = frozen.lots + later.lots, frozen.routes + later.routes, frozen.shipments + later.shipments
        return certify(self.instance, Plan("", 0.0, *rows))


def freeze(instance: Instance, plan: Plan, days: int) -> Freeze:
    """Keep the lots and routes of the first `days`. Raises `InfeasibleError` if they no longer fit."""
    if not 0 <= days <= instance.days:
        raise InputError(f"cannot freeze through day {days}: the days run from 1 to {instance.days}")
    if days == 0:
        return Freeze(instance, 0, Plan(instance.name, 0.0), instance)
    first_days, frozen = _cut(instance, 0, days, {}), _between(plan, 1, days)
    # Which goods were picked is not frozen, so a recount of the stock need not spoil the plan.
    repicked = ship_oldest_first(first_days, known_part(first_days, frozen)[0])
    candidates = frozen, replace(frozen, shipments=repicked.shipments)
    verdicts = [check(first_days, candidate) for candidate in candidates]
    if not any(verdict.valid for verdict in verdicts):
        misfits = min((verdict.violations for verdict in verdicts), key=len)
        raise InfeasibleError("\n  ".join(["the frozen days no longer fit the data:", *map(str, misfits)]))
    frozen = certify(first_days, candidates[0 if verdicts[0].valid else 1])
    if days == instance.days:
        return Freeze(instance, days, frozen, None)
    left = [
        asdict(OpeningStock(row.product, row.made_day - days, row.kept))
        for row in stock_by_age(first_days, frozen)
        if row.day == days and row.kept > 0
    ]
    changes = {"opening_stock": left, "start_date": None}
    return Freeze(instance, days, frozen, _cut(instance, days, instance.days, changes))


def _cut(instance: Instance, start: int, stop: int, changes: dict[str, Any]) -> Instance:
    by_day = {
        f"{group}.{key}": getattr(getattr(instance, group), key)[start:stop]
        for group in GROUPS
        for key, spec in array_specs(group).items()
        if spec.axes[0] == "days"
    }
    return with_fields(instance, by_day | {"days": stop - start} | changes)


def _between(plan: Plan, first: int, last: int) -> Plan:
    def kept(rows: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(row for row in rows if first <= row.day <= last)

    return replace(plan, lots=kept(plan.lots), routes=kept(plan.routes), shipments=kept(plan.shipments))


def _shifted(plan: Plan, days: int) -> Plan:
    return replace(
        plan,
        lots=tuple(replace(lot, day=lot.day + days) for lot in plan.lots),
        routes=tuple(replace(route, day=route.day + days) for route in plan.routes),
        shipments=tuple(
            replace(shipment, day=shipment.day + days, made_day=shipment.made_day + days)
            for shipment in plan.shipments
        ),
    )
