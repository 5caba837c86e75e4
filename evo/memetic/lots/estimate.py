"""What a layout of lots costs, estimated in a hundredth of the time that the linear program takes.

It goes backwards through the days. Each lot makes what later lots have left open, as far as its line's time
allows, and leaves the rest to earlier lots.
"""

import math
from typing import NamedTuple

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from dairy.support.jit import helper
from evo.memetic.data.records import Records, records
from evo.memetic.data.segments import positive
from evo.memetic.data.tables import Plant
from evo.memetic.quantities.lot_updates import is_split

_NEVER = -(10**6)
_SURPLUS = 0.3
"""What a minimum makes beyond the need costs this share of its goods, as later lots can often shrink."""


class Estimator(NamedTuple):
    goods: Records
    """`[days, products]`: the `need` up to each day, the cost of `holding`, and the day made `before`."""
    products: Records
    """`[products]`. `open` is the need that no later lot has met, and `wanted` what this day can meet."""
    minutes: Floats
    """`[lines, products]`: for one unit."""
    sizes: Floats
    """`[lines, products]`: of one day's lots, by their position."""
    ends: Floats
    """`[lines]`"""
    days: Records
    prices: Floats
    """`[days, lines, products + 1]`: what multipliers add to a line that runs, and then to each lot."""
    cooling: int


def estimator_of(instance: Instance) -> Estimator:
    products, rate, calendar = instance.products, instance.lines.rate, instance.calendar
    own = {
        "unit_cost": products.unit_cost,
        "pallets": products.pallets_per_unit,
        "base_per_unit": products.base_per_unit,
    }
    scratch = dict.fromkeys(("margin", "open", "wanted", "room"), 0.0)
    return Estimator(
        records(products.holding_cost.shape, need=0.0, holding=products.holding_cost, before=0),
        records(rate.shape[1], **own, **scratch, max_age=instance.max_age, lines=0, last=0),
        np.divide(1, rate, out=np.zeros(rate.shape), where=rate > 0),
        np.zeros((len(rate), rate.shape[1] + 1)),
        np.zeros(len(rate)),
        records(
            instance.days,
            regular=calendar.regular_minutes,
            overtime_cost=calendar.overtime_cost,
            capacity=calendar.plant_capacity,
            store=float(instance.storage_capacity),
        ),
        np.zeros((instance.days, len(rate), rate.shape[1] + 1)),
        int(instance.cooling_days),
    )


@helper
def estimate(plant: Plant, estimator: Estimator, lots: Ints) -> float:
    """Without what is the same for all layouts. It is infinite if the lots cannot run."""
    products, goods, last = estimator.products, estimator.goods, len(lots) - 1
    for number in range(len(products)):
        products[number].open, products[number].last = goods[last, number].need, _NEVER
    for day in range(len(lots)):
        _note_earlier_lots(estimator, day, lots[day])
    cost = 0.0
    for day in range(last, -1, -1):
        pallets, cooled = 0.0, min(day + estimator.cooling - 1, last)
        for number in range(len(products)):
            product = products[number]
            expired = positive(product.open - goods[min(day + product.max_age, last), number].need)
            product.open -= expired
            held = positive(product.open - goods[day, number].need)
            cost += expired * product.margin + held * goods[day, number].holding
            pallets += held * product.pallets
            product.wanted = positive(product.open - (goods[cooled, number].need if cooled >= 0 else 0.0))
        if pallets > estimator.days[day].store:
            cost += _overflow(estimator, day, 1 - estimator.days[day].store / pallets)
        cost += _setups(plant, estimator, day, lots[day])
        if cost == math.inf:
            return cost
        cost += _make(plant, estimator, day, lots[day])
    for number in range(len(products)):
        cost += products[number].open * products[number].margin
    return cost


@helper
def _note_earlier_lots(estimator: Estimator, day: int, runs: Ints) -> None:
    for line in range(len(runs)):
        for at in range(1, runs[line, 0] + 1):
            product = estimator.products[runs[line, at]]
            if product.last != day:
                estimator.goods[day, runs[line, at]].before, product.last = product.last, day


@helper
def _overflow(estimator: Estimator, day: int, share: float) -> float:
    """The cost of losing that share of the evening's stock."""
    cost = 0.0
    for number in range(len(estimator.products)):
        product = estimator.products[number]
        cost += share * positive(product.open - estimator.goods[day, number].need) * product.margin
    return cost


@helper
def _setups(plant: Plant, estimator: Estimator, day: int, runs: Ints) -> float:
    """The cost of a day's lines and changeovers. It also notes their minutes, and each product's lines."""
    cost = 0.0
    for line in range(len(runs)):
        end, shortest, family = 0.0, 0.0, -1
        for at in range(1, runs[line, 0] + 1):
            lot = plant.lots[day, line, runs[line, at]]
            end = max(end, lot.ready) + lot.setup if at == 1 else end + lot.setup
            if family >= 0 and family != lot.family:
                changeover = plant.changeovers[day, line, family, lot.family]
                end, cost = end + changeover.minutes, cost + changeover.cost
            family, shortest = lot.family, shortest + lot.shortest
            estimator.products[runs[line, at]].lines += 1
            cost += (
                estimator.prices[day, line, runs[line, at] + 1] + (at == 1) * estimator.prices[day, line, 0]
            )
        estimator.ends[line] = end
        if runs[line, 0]:
            is_late = end + shortest > plant.line_days[day, line].deadline + 1e-9
            cost += (
                math.inf if is_late or is_split(plant, day, line, runs) else plant.line_days[day, line].cost
            )
    for line in range(len(runs) if cost == math.inf else 0):
        for at in range(1, runs[line, 0] + 1):
            estimator.products[runs[line, at]].lines = 0
    return cost


@helper
def _make(plant: Plant, estimator: Estimator, day: int, runs: Ints) -> float:
    """Size the day's lots and take them off the open need. Returns what that costs, holding apart."""
    _share_out(plant, estimator, day, runs)
    output, latest, cost = 0.0, 0.0, 0.0
    for line in range(len(runs)):
        if estimator.ends[line] > plant.line_days[day, line].regular:
            _shorten(plant, estimator, day, line, runs[line])
        latest = max(latest, estimator.ends[line])
        for at in range(1, runs[line, 0] + 1):
            output += estimator.sizes[line, at]
    today, batches = estimator.days[day], plant.batches[day]
    share = today.capacity / output if output > today.capacity else 1.0
    for line in range(len(runs)):
        for at in range(1, runs[line, 0] + 1):
            product, size = estimator.products[runs[line, at]], share * estimator.sizes[line, at]
            least, batch = (
                plant.lots[day, line, runs[line, at]].least,
                batches[plant.goods[day, runs[line, at]].recipe],
            )
            product.open, product.lines = product.open - size, 0
            cost += _SURPLUS * product.unit_cost * positive(least - size)
            batch.used, batch.output = True, batch.output + max(size, least) * product.base_per_unit
            batch.unit_cost, batch.margin = (
                product.unit_cost / product.base_per_unit,
                product.margin / product.base_per_unit,
            )
    for recipe in range(len(batches)):
        batch = batches[recipe]
        if batch.used:
            cost += batch.cost + _SURPLUS * batch.unit_cost * positive(
                batch.least * batch.unit - batch.output
            )
            cost += _SURPLUS * batch.margin * positive(batch.output - batch.most * batch.unit)
            batch.used, batch.output = False, 0.0
    return cost + today.overtime_cost * positive(latest - today.regular)


@helper
def _share_out(plant: Plant, estimator: Estimator, day: int, runs: Ints) -> None:
    """A product that runs on several lines is shared by the time that their other lots leave."""
    ends, has_shared = estimator.ends, False
    for line in range(len(runs)):
        for at in range(1, runs[line, 0] + 1):
            product = estimator.products[runs[line, at]]
            has_shared |= product.lines > 1
            size = min(product.wanted, plant.lots[day, line, runs[line, at]].most) * (product.lines == 1)
            estimator.sizes[line, at], product.room = size, 0.0
            ends[line] += size * estimator.minutes[line, runs[line, at]]
    for step in range(2 * len(runs) if has_shared else 0):
        line = step % len(runs)
        spare = max(
            plant.line_days[day, line].regular - ends[line], 0.05 * plant.line_days[day, line].deadline
        )
        for at in range(1, runs[line, 0] + 1):
            product, minutes = estimator.products[runs[line, at]], estimator.minutes[line, runs[line, at]]
            if product.lines > 1 and step < len(runs):
                product.room += spare / minutes
            elif product.lines > 1:
                size = product.wanted * spare / minutes / product.room
                estimator.sizes[line, at] = min(size, plant.lots[day, line, runs[line, at]].most)
                ends[line] += estimator.sizes[line, at] * minutes


@helper
def _shorten(plant: Plant, estimator: Estimator, day: int, line: int, run: Ints) -> None:
    """Leave to earlier lots what would be overtime, if that is cheaper, and cut what passes the deadline."""
    hours, sizes, filling, movable, holding = plant.line_days[day, line], estimator.sizes[line], 0.0, 0.0, 0.0
    for at in range(1, run[0] + 1):
        minutes, goods = sizes[at] * estimator.minutes[line, run[at]], estimator.goods[day, run[at]]
        filling += minutes
        if _can_move(estimator, day, run[at]):
            movable, holding = movable + minutes, holding + sizes[at] * goods.holding * (day - goods.before)
    is_cheaper = holding < estimator.days[day].overtime_cost * movable
    moved = min(positive(estimator.ends[line] - (hours.regular if is_cheaper else hours.deadline)), movable)
    cut = min(positive(estimator.ends[line] - moved - hours.deadline), filling - moved)
    for at in range(1, run[0] + 1):
        sizes[at] *= 1 - moved / movable if moved and _can_move(estimator, day, run[at]) else 1.0
        sizes[at] *= 1 - cut / (filling - moved) if cut else 1.0
    estimator.ends[line] -= moved + cut


@helper
def _can_move(estimator: Estimator, day: int, product: int) -> bool:
    return (
        estimator.goods[day, product].before + estimator.products[product].max_age >= day + estimator.cooling
    )
