"""Count what a layout fixes, such as its lots, visits and km, in the rows of a user's constraints."""

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import differ, place_at
from evo.memetic.data.tables import Plant, Usage
from evo.memetic.quantities.route_updates import whole_day
from evo.memetic.simplex.journal import set_bounds
from evo.memetic.simplex.program import Program


@helper
def count_lots(usage: Usage, plant: Plant, lp: Program, day: int, runs: Ints, sign: float) -> None:
    """Add a day's lots, lines and batches, or with a `sign` of -1 take them off."""
    goods, batches = plant.goods[day], plant.batches[day]
    for line in range(len(runs)):
        _count(usage, lp, usage.lines, day * len(runs) + line, sign * (runs[line, 0] > 0))
        for at in range(1, runs[line, 0] + 1):
            _count(usage, lp, usage.lots, (day * len(runs) + line) * len(goods) + runs[line, at], sign)
            batches[goods[runs[line, at]].recipe].used = True
    for recipe in range(len(batches)):
        _count(usage, lp, usage.batches, day * len(batches) + recipe, sign * batches[recipe].used)
        batches[recipe].used = False


@helper
def count_routes(
    usage: Usage, fleet: Fleet, lp: Program, day: int, routes: Ints, others: Ints, sign: float
) -> None:
    """Likewise for those of a day's routes that differ from the `others`."""
    for vehicle in range(len(routes)):
        route, tour, km, trips = routes[vehicle], day * len(routes) + vehicle, 0.0, 0.0
        if not route[0] or not differ(route, others[vehicle]):
            continue
        for at in range(1, route[0] + 2):
            place = place_at(route, at)
            km += usage.distances[place_at(route, at - 1), place] if usage.km != NONE else 0.0
            trips += place == 0
            _count(usage, lp, usage.visits, tour * fleet.nearest.shape[2] + place - 1, sign * (place > 0))
        _count(usage, lp, usage.vehicles, tour, sign)
        _count(usage, lp, usage.trips, tour, sign * trips)
        _count(usage, lp, usage.km, tour, sign * km)
        if usage.duty != NONE:
            minutes = whole_day(fleet, day, vehicle, route)[0] - fleet.trucks[day, vehicle].reload
            _count(usage, lp, usage.duty, tour, sign * minutes)


@helper
def _count(usage: Usage, lp: Program, quantity: int, cell: int, amount: float) -> None:
    if quantity != NONE and amount:
        for at in range(usage.first[quantity + cell], usage.first[quantity + cell + 1]):
            total = lp.variables[usage.entries[at].column].low + amount * usage.entries[at].weight
            set_bounds(lp, usage.entries[at].column, total, total)
