"""Carry a day's edited lots into the program, and add up the costs that quantities do not change."""

import math

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.records import Records
from evo.memetic.data.sequences import differ, find
from evo.memetic.data.tables import Plant
from evo.memetic.simplex.journal import set_bounds
from evo.memetic.simplex.program import Program


@helper
def update_lots(plant: Plant, lp: Program, day: int, before: Ints, after: Ints) -> float:
    """The day's line, changeover and batch costs; infinite if its lots break a rule whatever their sizes."""
    cost = 0.0
    for line in range(len(after)):
        if differ(before[line], after[line]):
            _close_line(plant, lp, day, line, before[line])
            if is_split(plant, day, line, after) or not _open_line(plant, lp, day, line, after[line]):
                return math.inf
        if after[line, 0]:
            cost += plant.line_days[day, line].cost
            cost += changeover_cost(plant.changeovers[day, line], plant.goods[day], after[line], 0.0)
    return cost + _open_goods(plant, lp, day, after)


@helper
def changeover_cost(changeovers: Records, goods: Records, run: Ints, minute_cost: float) -> float:
    cost = 0.0
    for at in range(1, run[0]):
        family, following = goods[run[at]].family, goods[run[at + 1]].family
        if family != following:
            cost += changeovers[family, following].cost + minute_cost * changeovers[family, following].minutes
    return cost


@helper
def is_split(plant: Plant, day: int, line: int, runs: Ints) -> bool:
    """Whether something of this line runs on another too, and must not."""
    if plant.split_lots and plant.split_families:
        return False
    goods = plant.goods[day]
    for other in range(len(runs)):
        for at in range(1, runs[line, 0] + 1 if other != line else 0):
            if find(runs[other], runs[line, at]):
                return True
            for there in range(1, 0 if plant.split_families else runs[other, 0] + 1):
                if goods[runs[other, there]].family == goods[runs[line, at]].family:
                    return True
    return False


@helper
def _close_line(plant: Plant, lp: Program, day: int, line: int, run: Ints) -> None:
    for at in range(1, run[0] + 1):
        for tier in range(plant.line_days[day, line].tiers):
            set_bounds(lp, plant.lots[day, line, run[at]].column + tier, 0.0, 0.0)


@helper
def _open_line(plant: Plant, lp: Program, day: int, line: int, run: Ints) -> bool:
    """Each lot that may have to wait for its recipe starts a tier, whose rows time it and all later lots."""
    hours, lots = plant.line_days[day, line], plant.lots[day, line]
    overhead = 0.0
    for at in range(1, run[0] + 1):
        overhead += _overhead(lots, plant.changeovers[day, line], run, at)
    tier, earliest = -1, -math.inf
    for at in range(1, run[0] + 1):
        lot = lots[run[at]]
        if lot.ready > earliest and tier + 1 < hours.tiers:
            tier += 1
            _limit_tier(lp, hours, tier, min(lot.ready + overhead, hours.deadline))
        minutes = _overhead(lots, plant.changeovers[day, line], run, at)
        earliest = max(earliest, lot.ready) + minutes + lot.shortest
        if lot.most < lot.least or earliest > hours.deadline + 1e-9:
            return False
        overhead -= minutes
        set_bounds(lp, lot.column + tier, lot.least, lot.most)
    for unused in range(tier + 1, hours.tiers):
        _limit_tier(lp, hours, unused, 0.0)
    return True


@helper
def _overhead(lots: Records, changeovers: Records, run: Ints, at: int) -> float:
    """The minutes of changeover and setup before a lot starts filling."""
    lot = lots[run[at]]
    if at == 1 or lots[run[at - 1]].family == lot.family:
        return lot.setup
    return lot.setup + changeovers[lots[run[at - 1]].family, lot.family].minutes


@helper
def _limit_tier(lp: Program, hours: Records, tier: int, taken: float) -> None:
    for row, minutes in ((hours.deadline_row, hours.deadline), (hours.overtime_row, hours.regular)):
        set_bounds(lp, row + tier, lp.variables[row + tier].low, (minutes - taken) * hours.pace)


@helper
def _open_goods(plant: Plant, lp: Program, day: int, runs: Ints) -> float:
    """Open the batches and shipments of what the day makes, and close the others."""
    goods, batches = plant.goods[day], plant.batches[day]
    for line in range(len(runs)):
        for at in range(1, runs[line, 0] + 1):
            goods[runs[line, at]].made = True
            batches[goods[runs[line, at]].recipe].used = True
    for product in range(len(goods)):
        for at in range(goods[product].first_shipment, goods[product].end_shipment):
            most = plant.shipments[at].most if goods[product].made else 0.0
            if lp.variables[plant.shipments[at].column].high == most:
                break
            set_bounds(lp, plant.shipments[at].column, 0.0, most)
        goods[product].made = False
    cost = 0.0
    for recipe in range(len(batches)):
        batch = batches[recipe]
        set_bounds(lp, batch.row, batch.least * batch.used, batch.most)
        cost += batch.cost * batch.used
        batch.used = False
    return cost
