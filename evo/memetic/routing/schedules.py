"""A center's schedule as levels of settled orders, and what it costs in goods, holding and shortage."""

import numpy as np

from dairy.support.jit import helper, inlined
from evo.memetic.data.records import Records
from evo.memetic.data.segments import positive
from evo.memetic.routing.state import Routing, Schedules


@inlined
def load_at(orders: Records, level: float) -> float:
    """The load of all orders up to a level."""
    day = min(int(level), len(orders) - 2)
    return orders[day].load + (level - day) * (orders[day + 1].load - orders[day].load)


@inlined
def level_at(orders: Records, first: int, load: float) -> float:
    """The highest level up to which the orders weigh no more than `load`."""
    for day in range(first, len(orders) - 1):
        if orders[day + 1].load > load:
            return day + positive(load - orders[day].load) / (orders[day + 1].load - orders[day].load)
    return len(orders) - 1.0


@inlined
def missed_at(orders: Records, level: float) -> float:
    day = min(int(level), len(orders) - 2)
    return orders[day].missed + (level - day) * (orders[day + 1].missed - orders[day].missed)


@inlined
def between(table: np.ndarray, position: float) -> float:
    whole = min(int(position), len(table) - 2)
    return table[whole] + (position - whole) * (table[whole + 1] - table[whole])


@helper
def apply_levels(routing: Routing, schedules: Schedules, place: int) -> float:
    """Give a center's drops the weight and worth that its levels ask for. Returns the schedule's cost."""
    orders, cost, level = schedules.orders[place], 0.0, 0.0
    for day in range(len(orders) - 1):
        before, level = max(level, day), orders[day].level
        drop, serving = routing.drops[day * routing.state[0].parts + place], schedules.serving[place, day]
        goods = between(serving, level - day) - between(serving, before - day)
        drop.weight = load_at(orders, level) - load_at(orders, before)
        drop.worth = positive(missed_at(orders, level) - missed_at(orders, before) - goods) + drop.reward
        cost += goods + (orders[day + 1].missed - missed_at(orders, level) if level < day + 1 else 0.0)
    return cost


@helper
def draw_stock(schedules: Schedules, place: int, sign: float) -> float:
    """Count what a center holds against the limits, or with -1 give it back. Returns the change in cost."""
    cost, goods = 0.0, schedules.goods[place]
    for evening in range(len(goods)):
        level = schedules.orders[place, evening].level
        for at in range(
            schedules.first_limit[evening], schedules.first_limit[evening + 1] * (level > evening + 1)
        ):
            limit, held, day = schedules.limits[at], 0.0, evening + 1
            while day < level:
                held += min(level - day, 1.0) * goods[day, limit.product]
                day += 1
            cost += limit.surcharge * (positive(sign * held - limit.room) - positive(-limit.room))
            limit.room -= sign * held
    return cost


@helper
def tabulate_overruns(schedules: Schedules, place: int) -> None:
    """What `draw_stock` would cost on each evening, for each whole level of a center."""
    goods = schedules.goods[place]
    for evening in range(len(goods)):
        overruns = schedules.overruns[evening]
        for ahead in range(len(overruns)):
            overruns[ahead] = 0.0
        most = min(int(schedules.orders[place, evening].most_ahead), len(goods) - 1 - evening)
        for at in range(schedules.first_limit[evening], schedules.first_limit[evening + 1]):
            limit = schedules.limits[at]
            excess = -positive(limit.room)
            for ahead in range(1, most + 1):
                excess += goods[evening + ahead, limit.product]
                overruns[ahead] += limit.surcharge * positive(excess)
