"""The decoders PBD and PBA: a chromosome in, a valid plan and its cost out."""

import math

from dairy.instance import Floats
from dairy.support.jit import helper, kernel
from evo.paper.chromosome import Genes
from evo.paper.decoding.greedy.arrays import NOTHING, Draft, Output, Plant, Prices, Problem, Stock, Store
from evo.paper.decoding.greedy.production import produce
from evo.paper.decoding.greedy.routing import distribute, distribution_cost
from evo.paper.decoding.greedy.stock import close_day, fill_store
from evo.paper.decoding.greedy.trimming import drop_bulkiest_lot, drop_late_family, trim

METHODS = ("PBD", "PBA")

_MOST_CANCELLED = 1e7
"""With the idle plan this many times as dear, a cost that is found as a saving from it is too coarse."""


@kernel(_nrt=False)
def decode_all(
    problem: Problem, draft: Draft, lines: Genes, vehicles: Genes, method: int, costs: Floats
) -> None:
    """Fill `costs` for a stack of chromosomes by one of `METHODS`. `draft` keeps the last one's plan.

    `problem` and `draft` are `packed`.
    """
    for index in range(len(costs)):
        costs[index] = _decode(problem, draft, lines[index], vehicles[index], method == 1)


@helper
def _decode(problem: Problem, draft: Draft, lines: Genes, vehicles: Genes, averaged: bool) -> float:
    """The plan's cost, or infinity if opening stock overfills the store whatever these routes ship."""
    plant, prices, store, roads = problem.plant, problem.prices, problem.store, problem.roads
    output, needs, stock, tours = draft.output, draft.needs, draft.stock, draft.tours
    produce(plant, store, output, needs, lines, averaged)
    forced_days = 0
    while True:  # Each further round has fewer lots or more forced days, so this ends.
        gain = distribute(roads, store, output, stock, tours, vehicles, averaged, forced_days)
        trim(plant, store, output, stock)
        if drop_late_family(plant, output):
            continue
        storage, overfull = _storage_cost(plant, store, output, stock)
        if overfull < 0:
            at_plant = _production_cost(plant, prices, output) + storage
            cost = at_plant + (roads.all_short - gain)
            if cost * _MOST_CANCELLED < roads.all_short:
                return at_plant + distribution_cost(roads, store, tours)
            return cost
        if not drop_bulkiest_lot(plant, store, output, stock, overfull):
            if overfull < forced_days:
                return math.inf
            forced_days = overfull + 1


@helper
def _storage_cost(plant: Plant, store: Store, output: Output, stock: Stock) -> tuple[float, int]:
    """Holding and waste, and the first day on which the store is overfull, or -1."""
    cost = 0.0
    fill_store(store, output, stock)
    for day in range(len(output.made)):
        pallets = 0.0
        for product in range(len(plant.family)):
            kept, wasted = close_day(store, stock, day, product)
            cost += kept * store.holding_cost[day, product] + wasted * store.waste_cost[product]
            pallets += kept * plant.pallets_per_unit[product]
        if pallets > store.capacity + NOTHING:
            return cost, day
    return cost, -1


@helper
def _production_cost(plant: Plant, prices: Prices, output: Output) -> float:
    cost = 0.0
    for day in range(len(output.made)):
        for product in range(len(plant.family)):
            cost += output.made[day, product] * prices.unit[product]
        for recipe in range(output.batch.shape[1]):
            cost += prices.batch[day, recipe] if output.batch[day, recipe] > 0 else 0.0
        latest = plant.regular_minutes[day]
        for line in range(len(plant.rate)):
            cost += _line_cost(prices, output, day, line)
            latest = max(latest, output.end[day, line])
        cost += (latest - plant.regular_minutes[day]) * prices.overtime[day]
    return cost


@helper
def _line_cost(prices: Prices, output: Output, day: int, line: int) -> float:
    cost = prices.line[day, line] if output.length[day, line] else 0.0
    for position in range(1, output.length[day, line]):
        before, after = output.sequence[day, line, position - 1], output.sequence[day, line, position]
        cost += prices.changeover[day, line, before, after]
    return cost
