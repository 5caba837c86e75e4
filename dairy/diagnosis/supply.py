"""What it would cost to have more of a product ready to ship, on top of a plan."""

from collections import defaultdict
from collections.abc import Collection
from itertools import groupby

import numpy as np

from dairy.diagnosis.causes import Cause
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.timetable import Slot
from dairy.instance import TOLERANCE, Floats


def spare_stock(outcome: Outcome, oldest: float = np.inf) -> Floats:
    """Shippable goods up to an age that the plan never ships, as three arrays `[days, products]`.

    They are the quantity; the most that shipping a unit saves, were there no safety stock; and the most that
    it saves as things are, with the cost of the evenings that would then fall below the safety stock.
    """
    instance, products = outcome.instance, outcome.instance.products
    spare, saving, net_saving = found = np.zeros((3, *outcome.produced.shape))
    saving[:] = net_saving[:] = -np.inf
    at_target = (products.safety_stock > 0) & (outcome.kept < products.safety_stock + TOLERANCE)
    unused: dict[tuple[str, int], float] = {}
    still_to_pay, safety_cost = (
        defaultdict[tuple[str, int], float](float),
        defaultdict[tuple[str, int], float](float),
    )
    for row in reversed(outcome.ledger):
        goods, cell = (row.product, row.made_day), (row.day - 1, instance.position["products"][row.product])
        unused.setdefault(goods, row.kept + row.written_off)
        still_to_pay[goods] += products.holding_cost[cell] if row.kept else products.waste_cost[cell[1]]
        safety_cost[goods] += products.safety_cost[cell[1]] if row.kept and at_target[cell] else 0
        if unused[goods] > 1e-9 and row.age in instance.shippable_ages(cell[1]) and row.age <= oldest:
            spare[cell] += unused[goods]
            # Without a safety stock, what was made only to fill it would have to be paid for by the order.
            for_safety = safety_cost[goods] and row.made_day > 0
            gross = -products.unit_cost[cell[1]] if for_safety else still_to_pay[goods]
            net_saving[cell] = max(net_saving[cell], still_to_pay[goods] - safety_cost[goods])
            saving[cell] = max(saving[cell], net_saving[cell], gross)
    return found


def _fresh_to_spare(outcome: Outcome, oldest: int) -> Floats:
    """`[days, products]`: the shipments up to an age that go to centers which would take older goods."""
    instance = outcome.instance
    spare = -(outcome.delivered * (instance.center_max_age <= oldest)).sum(axis=1)
    for shipment in outcome.plan.shipments:
        if shipment.day - shipment.made_day <= oldest:
            spare[shipment.day - 1, instance.position["products"][shipment.product]] += shipment.quantity
    return np.asarray(spare)


class Supply:
    """Each way to get more: spare stock, or a larger or new lot. Lots are `[day made, lines, products]`.

    Less than `least`, `[days, products]`, does not count as more.
    """

    def __init__(self, outcome: Outcome, least: Floats, frozen_days: int) -> None:
        instance = outcome.instance
        self.outcome, self.instance, self.least = outcome, instance, least
        recipe, products = instance.recipe_of_product, instance.products
        self.possible = (instance.lines.rate > 0) & (instance.line_deadline > 0)[:, :, None]
        size = np.zeros(self.possible.shape)
        new = np.ones(self.possible.shape, dtype=bool)
        for lot in outcome.plan.lots:
            cell = (
                lot.day - 1,
                instance.position["lines"][lot.line],
                instance.position["products"][lot.product],
            )
            size[cell], new[cell] = lot.quantity, False
        batch = np.full(instance.recipes.batch_cost.shape, np.nan)
        for key, total in outcome.batches.items():
            batch[key] = total
        new_batch = np.isnan(batch)
        end, changeover_cost = _line_ends(outcome)
        self.end = end + new * instance.lines.setup_minutes
        self.fixed_cost = (
            changeover_cost
            + (new.all(axis=2) * instance.line_day_cost)[:, :, None]
            + (new_batch * instance.recipes.batch_cost)[:, None, recipe]
        )
        other_line = (~new).sum(axis=1, keepdims=True) > ~new
        same_family = instance.family_of_product[:, None] == instance.family_of_product
        plant_room = instance.calendar.plant_capacity - outcome.produced.sum(axis=1)
        self.room: dict[Cause, Floats] = {
            Cause.FROZEN: _barred(np.arange(instance.days) < frozen_days)[:, None, None],
            Cause.FAMILY_ON_ONE_LINE: _barred((other_line @ same_family) & (not instance.split_families)),
            Cause.PRODUCT_ON_ONE_LINE: _barred(other_line & (not instance.split_lots)),
            Cause.PLANT_FULL: plant_room[:, None, None],
            Cause.LINES_FULL: (instance.line_deadline[:, :, None] - self.end) * instance.lines.rate,
            Cause.MAX_BATCH: (instance.recipes.max_batch - np.nan_to_num(batch))[:, None, recipe],
            Cause.MAX_LOT: products.max_lot - size,
        }
        self.floor: dict[Cause, Floats] = {
            Cause.MIN_LOT: new * products.min_lot,
            Cause.MIN_BATCH: (new_batch * instance.recipes.min_batch)[:, None, recipe],
        }
        age = np.arange(instance.days) - np.arange(instance.days)[:, None]
        self.ships = (age[:, :, None] >= instance.cooling_days) & (age[:, :, None] <= instance.max_age)
        # Centers fall into classes by the oldest age that they accept; the last class accepts any.
        strict = instance.center_max_age < instance.max_age
        ages = np.unique(instance.center_max_age[strict])
        self.oldest = [*ages.tolist(), np.inf]
        self.class_of = np.where(strict, np.searchsorted(ages, instance.center_max_age), len(ages))
        self.spare = [spare_stock(outcome, oldest) for oldest in self.oldest]
        self.can_swap = [_fresh_to_spare(outcome, oldest) >= least for oldest in ages.tolist()]

    def unit_cost(self, wanted: Floats, in_reach: Floats, lifted: Collection[Cause]) -> Floats:
        """`[days, centers, products]`: the cheapest way within the limits not lifted; infinite if none.

        Days are those of shipping. A lot's fixed costs are spread over all that it could serve: the `wanted`
        orders of its shipping days, or those `in_reach` of an early delivery. Both are `[days, products]`.
        """
        sharing = (self.ships * wanted).sum(axis=1)[:, None, :]
        room, floor = np.full(self.possible.shape, np.inf), np.zeros(self.possible.shape)
        for cause in self.room.keys() - lifted:
            room = np.minimum(room, self.room[cause])
        for cause in self.floor.keys() - lifted:
            floor = np.maximum(floor, self.floor[cause])
        cost = np.array(
            [
                np.where(
                    spare >= self.least, -(saving if Cause.SAFETY_STOCK in lifted else net_saving), np.inf
                )
                for spare, saving, net_saving in self.spare
            ]
        )
        for day in np.flatnonzero(in_reach.any(axis=1)).tolist():
            store, for_surplus = (np.inf, np.inf) if Cause.STORE_FULL in lifted else self._store_room(day)
            served = np.maximum(sharing, in_reach[day])
            by_day_made = self._lot_costs(day, served, np.minimum(room, store), floor, for_surplus).min(
                axis=1
            )
            for of_class, oldest in zip(cost, self.oldest, strict=True):
                fresh = by_day_made[int(max(day - oldest, 0)) :]
                of_class[day] = np.minimum(of_class[day], fresh.min(axis=0, initial=np.inf))
        for at in reversed(range(len(self.can_swap))):  # A less strict center can give up its fresh goods.
            swap = self.can_swap[at] | (Cause.TOO_OLD_FOR_CENTER in lifted)
            cost[at] = np.where(swap, np.minimum(cost[at], cost[at + 1]), cost[at])
        return cost[self.class_of, :, np.arange(cost.shape[2])].transpose(2, 0, 1)

    def _store_room(self, day: int) -> tuple[Floats, Floats]:
        """`[day made, 1, products]`: the units that fit in the store until `day`, and on that night."""
        bulk = self.instance.products.pallets_per_unit
        free = self.instance.storage_capacity - self.outcome.kept @ bulk
        expired = np.arange(len(free))[:, None, None] + self.instance.max_age <= day
        that_night = np.where(expired, np.inf, max(free[day], 0))
        free[day:] = np.inf
        tightest = np.minimum.accumulate(free[::-1])[::-1, None, None]
        until, after = (
            np.where(bulk > 0, room / np.where(bulk > 0, bulk, 1), np.inf) for room in (tightest, that_night)
        )
        return until, after

    def _lot_costs(
        self, day: int, sharing: Floats, room: Floats, floor: Floats, for_surplus: Floats | float
    ) -> Floats:
        """The cost of each lot per unit that it serves, when the goods ship on `day`."""
        instance, products = self.instance, self.instance.products
        made_day = np.arange(instance.days)[:, None]
        held = np.vstack([np.zeros(len(products.name)), products.holding_cost.cumsum(axis=0)])
        expiry = made_day + instance.max_age
        served_cost = (products.unit_cost + held[day] - held[:-1])[:, None, :]
        surplus_cost = (
            products.unit_cost
            + np.take_along_axis(held, expiry.clip(0, instance.days), axis=0)
            - held[:-1]
            + products.waste_cost * (expiry < instance.days)
        )[:, None, :]
        paid_until = (instance.calendar.regular_minutes + self.outcome.overtime_minutes)[:, None, None]
        rate = np.where(instance.lines.rate > 0, instance.lines.rate, 1)
        most = np.minimum(room, sharing)
        best = np.full(self.possible.shape, np.inf)
        for served in (most, np.minimum(most, (paid_until - self.end) * rate)):  # with overtime, and without
            made = np.maximum(served, floor)
            overtime = (self.end + made / rate - paid_until).clip(0)
            total = self.fixed_cost + served * served_cost + (made - served) * surplus_cost
            total += overtime * instance.calendar.overtime_cost[:, None, None]
            fits = self.possible & self.ships[:, day, None] & (served >= self.least[day]) & (made <= room)
            fits &= made - served <= for_surplus
            best = np.minimum(best, np.where(fits, total / np.maximum(served, self.least[day]), np.inf))
        return best


def _barred(where: np.ndarray) -> Floats:
    return np.where(where, 0.0, np.inf)


def _line_ends(outcome: Outcome) -> tuple[Floats, Floats]:
    """`[days, lines, products]`: a line's end with the product's family in it, and the extra cost."""
    instance = outcome.instance
    end = instance.ready_minute[:, :, instance.recipe_of_family]
    cost = np.zeros(end.shape)
    for (day, name), slots in groupby(outcome.slots, lambda slot: (slot.lot.day - 1, slot.lot.line)):
        line = instance.position["lines"][name]
        end[day, line], cost[day, line] = _with_each_family(outcome, day, line, list(slots))
    return end[:, :, instance.family_of_product], cost[:, :, instance.family_of_product]


def _with_each_family(outcome: Outcome, day: int, line: int, slots: list[Slot]) -> tuple[Floats, Floats]:
    instance = outcome.instance
    minutes, price = instance.lines.changeover_minutes[line], instance.lines.changeover_cost[day, line]
    ready = instance.ready_minute[day, line, instance.recipe_of_family]
    family = [instance.position["families"][slot.family] for slot in slots]
    # Waits for a recipe are left out, since more work before one only shortens it.
    work = [slot.changeover_minutes + slot.end - slot.start for slot in slots]
    work_from = np.cumsum([0, *reversed(work)])[::-1]
    ends, costs = [ready + minutes[:, family[0]] + work_from[0]], [price[:, family[0]]]
    own_end = {}
    for at, (slot, before, after) in enumerate(zip(slots, family, [*family[1:], None], strict=True)):
        own_end[before] = slot.end + work_from[at + 1]
        if after != before:
            ends.append(np.maximum(slot.end, ready) + minutes[before] + work_from[at + 1])
            costs.append(price[before])
        if after not in (before, None):
            ends[-1] = ends[-1] + minutes[:, after] - minutes[before, after]
            costs[-1] = costs[-1] + price[:, after] - price[before, after]
    end, cost = np.min(ends, axis=0), np.min(costs, axis=0)
    end[list(own_end)], cost[list(own_end)] = list(own_end.values()), 0
    return end, cost
