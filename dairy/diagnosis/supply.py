"""What it would cost to have more of a product ready to ship, on top of a plan."""

from collections.abc import Collection, Sequence
from itertools import groupby

import numpy as np

from dairy.diagnosis.causes import Cause
from dairy.diagnosis.headroom import Headroom, Limit
from dairy.diagnosis.reach import Mask
from dairy.diagnosis.stock_on_hand import fresh_to_spare, may_ship, replaceable_stock, spare_stock
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.timetable import Slot
from dairy.instance import Floats, Weights

_OF_LOTS = {"made", "lots", "lines", "batches", "overtime", "stock", "waste", "age"}
_OTHER_LIMITS = Cause.STORE_FULL, Cause.SAFETY_STOCK, Cause.TOO_OLD_FOR_CENTER


class Supply:
    """Each way to get more: spare stock, a larger or new lot, or stock that such a lot can replace later.

    Lots are `[day made, lines, products]`. Less than `least`, `[days, products]`, does not count as more.
    """

    def __init__(
        self, outcome: Outcome, least: Floats, frozen_days: int, constraints: Sequence[Headroom]
    ) -> None:
        instance = outcome.instance
        self.outcome, self.instance, self.least = outcome, instance, least
        recipe, products, base = (
            instance.recipe_of_product,
            instance.products,
            instance.products.base_per_unit,
        )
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
        self.begins = {
            "lots": new,
            "lines": new.all(axis=2, keepdims=True),
            "batches": new_batch[:, None, recipe],
        }
        self.constraints = [each for each in constraints if each.weights.keys() & _OF_LOTS]
        self._constraint_rooms: dict[int, list[Floats]] = {}
        self.paid_until = (instance.calendar.regular_minutes + outcome.overtime_minutes)[:, None, None]
        self.room: dict[Limit, Floats] = {
            Cause.FROZEN: _barred(np.arange(instance.days) < frozen_days)[:, None, None],
            Cause.FAMILY_ON_ONE_LINE: _barred((other_line @ same_family) & (not instance.split_families)),
            Cause.PRODUCT_ON_ONE_LINE: _barred(other_line & (not instance.split_lots)),
            Cause.PLANT_FULL: plant_room[:, None, None],
            Cause.LINES_FULL: (instance.line_deadline[:, :, None] - self.end) * instance.lines.rate,
            Cause.MAX_BATCH: (instance.recipes.max_batch - np.nan_to_num(batch))[:, None, recipe] / base,
            Cause.MAX_LOT: products.max_lot - size,
        }
        self.floor: dict[Limit, Floats] = {
            Cause.MIN_LOT: new * products.min_lot,
            Cause.MIN_BATCH: (new_batch * instance.recipes.min_batch)[:, None, recipe] / base,
        }
        self.ships = may_ship(instance)
        # Centers fall into classes by the oldest age that they accept; the last class accepts any.
        strict = instance.center_max_age < instance.max_age
        ages = np.unique(instance.center_max_age[strict])
        self.oldest = [*ages.tolist(), np.inf]
        self.class_of = np.where(strict, np.searchsorted(ages, instance.center_max_age), len(ages))
        self.spare = [spare_stock(outcome, oldest) for oldest in self.oldest]
        self.replaceable = [replaceable_stock(outcome, oldest) >= least[:, None] for oldest in self.oldest]
        self.held = _running_total(products.holding_cost)
        self.limits = {*self.room, *self.floor, *_OTHER_LIMITS, *(each.row for each in self.constraints)}
        self.can_swap = [fresh_to_spare(outcome, oldest) >= least for oldest in ages.tolist()]

    def unit_cost(self, wanted: Floats, in_reach: Floats, lifted: Collection[Limit]) -> Floats:
        """`[classes, days, products]`: the cheapest way within the limits not lifted; infinite if none.

        Days are those of shipping. A lot's fixed costs are spread over all that it could serve: the `wanted`
        orders of its shipping days, or those `in_reach` of an early delivery. Both are `[days, products]`.
        """
        sharing = (self.ships * wanted).sum(axis=1)[:, None, :]
        room, floor = np.full(self.possible.shape, np.inf), np.zeros(self.possible.shape)
        for cause in self.room.keys() - lifted:
            room = np.minimum(room, self.room[cause])
        for cause in self.floor.keys() - lifted:
            floor = np.maximum(floor, self.floor[cause])

        def lot_costs(day: int, needed: Floats, least: Floats) -> Floats:
            """`[day made, products]`"""
            store, for_surplus = (np.inf, np.inf) if Cause.STORE_FULL in lifted else self._store_room(day)
            fits = np.minimum(room, store)
            for each, left in zip(self.constraints, self._rooms_under_constraints(day), strict=True):
                fits = fits if each.row in lifted else np.minimum(fits, left)
            return self._lot_costs(day, np.maximum(sharing, needed), least, fits, floor, for_surplus).min(
                axis=1
            )

        free = self._free_to_ship(lifted)
        cost = np.array(
            [
                np.where(
                    free & (spare >= self.least), -(gross if Cause.SAFETY_STOCK in lifted else net), np.inf
                )
                for spare, gross, net in self.spare
            ]
        )
        for day in np.flatnonzero(in_reach.any(axis=1)).tolist():
            by_day_made = lot_costs(day, in_reach[day], self.least[day])
            for of_class, oldest in zip(cost, self.oldest, strict=True):
                fresh = by_day_made[int(max(day - oldest, 0)) :]
                of_class[day] = np.minimum(of_class[day], fresh.min(axis=0, initial=np.inf))
            for later in np.flatnonzero((self.replaceable[-1][day] * in_reach[day]).any(axis=1)).tolist():
                nights_saved = self.held[later] - self.held[day]
                replaced = lot_costs(later, in_reach[day], self.least[day]).min(axis=0) - nights_saved
                for of_class, replaceable in zip(cost, self.replaceable, strict=True):
                    of_class[day] = np.minimum(
                        of_class[day], np.where(replaceable[day, later], replaced, np.inf)
                    )
        for at in reversed(range(len(self.can_swap))):  # A less strict center can give up its fresh goods.
            swap = self.can_swap[at] | (Cause.TOO_OLD_FOR_CENTER in lifted)
            cost[at] = np.where(swap, np.minimum(cost[at], cost[at + 1]), cost[at])
        return cost

    def by_center(self, cost: Floats) -> Floats:
        """`unit_cost` as `[days, centers, products]`."""
        return cost[self.class_of, :, np.arange(cost.shape[2])].transpose(2, 0, 1)

    def _free_to_ship(self, lifted: Collection[Limit]) -> Mask:
        """`[days, products]`: where no constraint on stock or age keeps spare goods in the store."""
        free = np.ones(self.least.shape, dtype=bool)
        for row, weights, to_max, to_min in self.constraints:
            if row not in lifted and "stock" in weights:
                free &= weights["stock"][::-1].cumsum(axis=0)[::-1] * self.least <= to_min
            if row not in lifted and "age" in weights:
                free &= weights["age"] * self.instance.cooling_days * self.least <= to_max
        return free

    def _usage(self, weights: Weights, day: int) -> tuple[Floats, Floats]:
        """What each lot adds to an expression if its goods ship on `day`: once, and for each unit."""
        instance = self.instance
        fixed, per_unit = np.zeros((2, *self.possible.shape))
        fixed += self.begins["lots"] * weights.get("lots", 0.0)
        per_unit += weights.get("made", 0.0)
        if "lines" in weights:
            fixed += self.begins["lines"] * weights["lines"][:, :, None]
        if "batches" in weights:
            fixed += self.begins["batches"] * weights["batches"][:, None, instance.recipe_of_product]
        if "stock" in weights:
            nights = _running_total(weights["stock"])
            per_unit += (nights[day] - nights[:-1])[:, None]
        if "age" in weights:
            per_unit += (day - np.arange(instance.days))[:, None, None] * weights["age"][day]
        return fixed, per_unit

    def _rooms_under_constraints(self, day: int) -> list[Floats]:
        """For each constraint, the units of each lot that it lets ship on `day`."""
        if day not in self._constraint_rooms:
            rooms = self._constraint_rooms[day] = []
            for each in self.constraints:
                rooms.append(each.room(*self._usage(each.weights, day)))
                if "overtime" in each.weights:
                    minutes = each.room(np.zeros(()), each.weights["overtime"][:, None, None])
                    in_time = (self.paid_until + minutes - self.end) * self._rate
                    rooms[-1] = np.minimum(rooms[-1], in_time)
        return self._constraint_rooms[day]

    @property
    def _rate(self) -> Floats:
        return np.where(self.instance.lines.rate > 0, self.instance.lines.rate, 1)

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
        self,
        day: int,
        sharing: Floats,
        least: Floats,
        room: Floats,
        floor: Floats,
        for_surplus: Floats | float,
    ) -> Floats:
        """The cost of each lot per unit that it serves, when the goods ship on `day`."""
        instance, products = self.instance, self.instance.products
        made_day = np.arange(instance.days)[:, None]
        held, (priced_once, priced_each) = self.held, self._usage(instance.prices, day)
        expiry = made_day + instance.max_age
        served_cost = (products.unit_cost + held[day] - held[:-1])[:, None, :]
        surplus_cost = (
            products.unit_cost
            + np.take_along_axis(held, expiry.clip(0, instance.days), axis=0)
            - held[:-1]
            + products.waste_cost * (expiry < instance.days)
        )[:, None, :]
        paid_until, rate = self.paid_until, self._rate
        most = np.minimum(room, sharing)
        best = np.full(self.possible.shape, np.inf)
        for served in (most, np.minimum(most, (paid_until - self.end) * rate)):  # with overtime, and without
            made = np.maximum(served, floor)
            overtime = (self.end + made / rate - paid_until).clip(0)
            total = self.fixed_cost + served * served_cost + (made - served) * surplus_cost
            total += priced_once + served * priced_each
            total += overtime * instance.calendar.overtime_cost[:, None, None]
            fits = self.possible & self.ships[:, day, None] & (served >= least) & (made <= room)
            fits &= made - served <= for_surplus
            best = np.minimum(best, np.where(fits, total / np.maximum(served, least), np.inf))
        return best


def _running_total(by_day: Floats) -> Floats:
    """`[days + 1, products]`: the sum of all earlier days."""
    return np.vstack([np.zeros(by_day.shape[1]), by_day.cumsum(axis=0)])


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
