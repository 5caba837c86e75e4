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
        drop.worth = positive(missed_at(orders, level) - missed_at(orders, before) - goods)
        cost += goods + (orders[day + 1].missed - missed_at(orders, level) if level < day + 1 else 0.0)
    return cost


@helper
def draw_stock(schedules: Schedules, place: int, sign: float) -> float:
    """Count what a center holds against the plant's headroom, or with -1 give it back. Returns the cost."""
    cost = 0.0
    for evening in range(len(schedules.tight)):
        level, headroom = schedules.orders[place, evening].level, schedules.headroom[evening]
        day = evening + 1
        while day < level and schedules.tight[evening]:
            share, goods = sign * min(level - day, 1.0), schedules.goods[place, day]
            for product in range(len(goods)):
                left = headroom[product] - share * goods[product]
                if left < 0 or headroom[product] < 0:
                    cost += schedules.prices[product] * (positive(-left) - positive(-headroom[product]))
                headroom[product] = left
            day += 1
    return cost


@helper
def tabulate_overruns(schedules: Schedules, place: int) -> None:
    """What `draw_stock` would cost on each evening, for each whole level of a center."""
    days = len(schedules.tight)
    for evening in range(days):
        overruns, headroom = schedules.overruns[evening], schedules.headroom[evening]
        for ahead in range(len(overruns)):
            overruns[ahead] = 0.0
        if not schedules.tight[evening]:
            continue
        most = min(len(overruns), days - evening)
        for product in range(len(headroom)):
            excess = -positive(headroom[product])
            for ahead in range(1, most):
                excess += schedules.goods[place, evening + ahead, product]
                if excess > 0:
                    overruns[ahead] += schedules.prices[product] * excess
