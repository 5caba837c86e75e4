"""Keeping what can be kept of an earlier plan: a change must save more than it disturbs.

A search sees the charges only roughly. So its plan and the earlier one are blended afterwards, by a descent
on the cost plus a charge for each change, from the largest parts down to single trucks and products.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dairy.evaluation.checker import check, known_part
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.stock import delivered
from dairy.instance import Instance
from dairy.plan import Lot, Plan, Route
from dairy.scenarios import blending
from dairy.scenarios.changes import differences, facts
from dairy.scenarios.mending import with_drivable_routes
from dairy.scenarios.relabelling import relabelled

DEFAULT_SHARE = 0.05
"""Of the mean cost of a center's orders on a day: what a change must save by default."""
NEXT_DAYS = (4.0, 3.0, 2.0)
"""How many times as much a change on each of the next days must save."""

_NOISE = 1e-6


def default_change_cost(instance: Instance, plan: Plan) -> float:
    """A threshold in the instance's own money, from a plan for it."""
    costs = check(instance, plan).costs
    return (
        DEFAULT_SHARE
        * (costs.total - costs.shortage)
        / max(int(instance.centers.demand.any(axis=2).sum()), 1)
    )


def by_day(change_cost: float, days: int) -> list[float]:
    """The default threshold on each day: the floor and the drivers are already set for the next ones."""
    return [change_cost * factor for factor in (*NEXT_DAYS, *[1.0] * days)[:days]]


def keep_what_pays(
    instance: Instance,
    earlier: Plan,
    new: Plan,
    change_cost: float | Sequence[float],
    *,
    days: Collection[int] | None = None,
    candidates: Iterable[Plan] = (),
    requantify: Callable[[Plan], Iterable[Plan]] = lambda plan: (),
    admissible: Callable[[Plan], bool] = lambda plan: True,
    should_stop: Callable[[], bool] = lambda: False,
) -> Plan:
    """Undo the changes from an earlier plan that do not pay.

    Args:
        instance: The data as they are now.
        earlier: A plan with the instance's day numbers. It may break rules, or name what is gone.
        new: A valid plan.
        change_cost: What each change must save: one figure, or one for each day.
        days: The days that the earlier plan covered; by default, all. On other days nothing is a change.
        candidates: Further plans to choose from, such as that of a search that knew the charges.
        requantify: Proposes quantities near the earlier ones for the lots and routes of a plan.
        admissible: A further test that the answer must pass, unless it is `new`.
        should_stop: Polled between proposals.

    Returns:
        A valid plan at the checker's cost. With `change_cost` added for each change, it is no dearer than
        `new`, nor than `earlier` if that is still valid and admissible.
    """
    days = range(1, instance.days + 1) if days is None else days
    descent = _Descent(instance, earlier, new, change_cost, days, admissible)
    old, new = descent.old, relabelled(instance, new, descent.old)
    descent.offer(new)
    for candidate in (old, *candidates):
        descent.offer(candidate)
    tried: set[Hashable] = set()

    def refilled(structures: Iterable[Plan]) -> Iterator[Plan]:
        for structure in structures:
            if _outline(structure) not in tried:
                tried.add(_outline(structure))
                yield replace(structure, shipments=())
                for found in requantify(structure):
                    # An empty lot would spare a change of the running order, but nobody runs one.
                    plan = replace(found, lots=tuple(lot for lot in found.lots if lot.quantity > _NOISE))
                    yield from (plan, blending.without_empty_stops(plan))

    def proposals() -> Iterator[Plan]:
        yield from refilled(_structures(descent, days))
        for donor in (old, new):
            yield from (replace(plan, shipments=()) for plan in _Parts(descent, donor))
        yield from refilled([descent.best.plan])
        for day in days:
            yield from refilled(_structures(descent, [day]))

    before = None
    while descent.best is not before and descent.best.changes:
        before = descent.best
        for proposal in proposals():
            descent.offer(proposal)
            if should_stop() or not descent.best.changes:
                return descent.best.plan
    return descent.best.plan


@dataclass(frozen=True)
class _Judged:
    plan: Plan
    changes: int
    charge: float


class _Descent:
    """The best valid plan so far, by its cost with the charge for its changes."""

    def __init__(
        self,
        instance: Instance,
        earlier: Plan,
        new: Plan,
        change_cost: float | Sequence[float],
        days: Collection[int],
        admissible: Callable[[Plan], bool],
    ) -> None:
        self.instance, self.days, self.admissible = instance, days, admissible
        self.charges = np.broadcast_to(change_cost, instance.days).tolist()
        self.old = with_drivable_routes(instance, known_part(instance, earlier)[0])
        self.old_facts = facts(earlier)
        self.sources = [self.old] * check(instance, self.old).valid
        self.best = self._judged(new)

    def _judged(self, plan: Plan) -> _Judged:
        found = differences(self.old_facts, facts(plan), self.days)
        return _Judged(plan, len(found), sum(self.charges[change.day - 1] for change in found))

    def offer(self, plan: Plan) -> None:
        """Take the plan if it is better. One without shipments is given some."""
        best = self.best
        if _by_vehicle(plan) == _by_vehicle(best.plan) and _by_line(plan) == _by_line(best.plan):
            return
        if not plan.shipments:
            plan = blending.with_shipments(self.instance, plan, [*self.sources, best.plan])
        verdict = check(self.instance, plan)
        if not verdict.valid or verdict.cost - best.plan.cost > best.charge + _NOISE:
            return
        judged = self._judged(replace(plan, instance=self.instance.name, cost=verdict.cost))
        spared = best.changes - judged.changes
        gain = best.plan.cost - verdict.cost + best.charge - judged.charge
        # At equal cost, the fewer changes win, even if changes are free.
        if (gain > _NOISE or (spared > 0 and gain >= -_NOISE / 2)) and self.admissible(judged.plan):
            self.best = judged


def _by_line(plan: Plan) -> list[Lot]:
    return sorted(plan.lots, key=lambda lot: (lot.day, lot.line))


def _by_vehicle(plan: Plan) -> list[Route]:
    return sorted(plan.routes, key=lambda route: (route.day, route.vehicle))


def _structures(descent: _Descent, days: Collection[int]) -> Iterator[Plan]:
    """The best plan so far with the earlier lots and routes of some days, and with only one of the two."""
    instance, old = descent.instance, descent.old
    for lots, routes in ((True, True), (True, False), (False, True)):
        plan = base = descent.best.plan
        if lots:
            plan = blending.with_lots(instance, plan, old, lambda lot: lot.day in days)
        if routes:
            plan = blending.with_routes(plan, old, lambda route: route.day in days)
            lacking = Outcome(instance, plan).unmet - Outcome(instance, base).unmet
            plan = blending.with_visits(instance, plan, lacking.max(axis=2) > _NOISE, base)
        yield plan


def _outline(plan: Plan) -> Hashable:
    """A plan without its quantities."""
    lots = tuple((lot.day, lot.line, lot.product) for lot in _by_line(plan))
    return lots, tuple(
        (route.day, route.vehicle, *(stop.center for stop in route.stops)) for route in _by_vehicle(plan)
    )


class _Parts:
    """Proposals that put one part of `donor` into the best plan so far, the largest parts first."""

    def __init__(self, descent: _Descent, donor: Plan) -> None:
        self.descent, self.donor, self.instance, self.days = descent, donor, descent.instance, descent.days

    @property
    def base(self) -> Plan:
        return self.descent.best.plan

    def __iter__(self) -> Iterator[Plan]:
        instance, products = self.instance, self.instance.products.name
        yield from self._routes(self.days, instance.vehicles.name)
        yield self._lots(self.days, products)
        for day in self.days:
            yield from self._routes([day], instance.vehicles.name)
            yield self._lots([day], products)
        for recipe in range(len(instance.recipes.name)):
            yield self._lots(
                self.days, [products[at] for at in np.flatnonzero(instance.recipe_of_product == recipe)]
            )
        for product, name in enumerate(products):
            yield self._flow(product)
            yield self._lots(self.days, [name])
        for day in self.days:
            for trucks in blending.linked_trucks(self.base, self.donor, day):
                yield from self._routes([day], trucks)
            for line in instance.lines.name:
                yield blending.with_running_order(instance, self.base, self.donor, day, line)

    def _lots(self, days: Collection[int], products: Collection[str]) -> Plan:
        return blending.with_lots(
            self.instance, self.base, self.donor, lambda lot: lot.day in days and lot.product in products
        )

    def _routes(self, days: Collection[int], trucks: Collection[str]) -> Iterator[Plan]:
        """The donor's routes with the present deliveries, and with their own."""
        instance, base = self.instance, self.base
        swapped = blending.with_routes(
            base, self.donor, lambda route: route.day in days and route.vehicle in trucks
        )
        if _by_vehicle(swapped) != _by_vehicle(base):
            present = delivered(instance, base)
            yield blending.with_deliveries(instance, swapped, present, base)
            if not np.allclose(delivered(instance, swapped), present):
                for shrink in (False, True):
                    yield blending.with_lots_resized(instance, swapped, base, shrink=shrink)

    def _flow(self, product: int) -> Plan:
        """The donor's lots and deliveries of a product, on the present routes."""
        instance, covered = self.instance, [day - 1 for day in self.days]
        wanted = delivered(instance, self.base)
        wanted[covered, :, product] = delivered(instance, self.donor)[covered, :, product]
        lots = self._lots(self.days, [instance.products.name[product]])
        return blending.with_deliveries(instance, lots, wanted, self.donor)
