"""The third step of both decoders: make nothing that no route carries, beyond what a minimum forces."""

from dairy.support.jit import helper
from evo.paper.decoding.greedy.arrays import NOTHING, Output, Plant, Stock, Store
from evo.paper.decoding.greedy.lots import change_lot, drop_short_batches, recount


@helper
def trim(plant: Plant, store: Store, output: Output, stock: Stock) -> None:
    """Cut each day's lots down towards what was shipped of them."""
    for day in range(len(output.made)):
        cohort = len(store.opening) + day
        _drop_unused_batches(plant, output, stock, day, cohort)
        _cut_lots(plant, output, stock, day, cohort, True)
        _cut_lots(plant, output, stock, day, cohort, False)
        recount(plant, output, day)


@helper
def _drop_unused_batches(plant: Plant, output: Output, stock: Stock, day: int, cohort: int) -> None:
    for recipe in range(output.batch.shape[1]):
        unused = 0.0
        for product in range(len(plant.family)):
            if plant.recipe[product] == recipe:
                unused += stock.on_hand[cohort, product] * plant.base_per_unit[product]
        if unused > 0 and unused >= output.batch[day, recipe] - NOTHING:
            for product in range(len(plant.family)):
                if plant.recipe[product] == recipe:
                    stock.on_hand[cohort, product] = 0.0
                    for line in range(len(plant.rate)):
                        output.quantity[day, line, product] = 0.0


@helper
def _cut_lots(plant: Plant, output: Output, stock: Stock, day: int, cohort: int, whole: bool) -> None:
    """Drop `whole` lots, or shrink lots towards their minimum, as far as the minimum batch allows."""
    for product in range(len(plant.family)):
        recipe = plant.recipe[product]
        for line in range(len(plant.rate) - 1, -1, -1):
            above_minimum = output.batch[day, recipe] - plant.min_batch[day, recipe]
            spare = min(stock.on_hand[cohort, product], above_minimum / plant.base_per_unit[product])
            if spare <= NOTHING:
                break
            quantity = output.quantity[day, line, product]
            if whole:
                cut = quantity if quantity <= spare + NOTHING else 0.0
            else:
                cut = min(spare, quantity - plant.min_lot[product])
            if cut > 0:
                change_lot(plant, output, day, line, product, -cut)
                stock.on_hand[cohort, product] -= cut


@helper
def drop_late_family(plant: Plant, output: Output) -> bool:
    """Drop the last family of a line that ends too late; return whether there was one.

    Dropping a family lengthens the day if the changeover past it is slower than the two that it replaces.
    """
    for day in range(len(output.made)):
        for line in range(len(plant.rate)):
            if output.length[day, line] and output.end[day, line] > plant.deadline[day, line] + NOTHING:
                family = output.sequence[day, line, output.length[day, line] - 1]
                for member in range(plant.first_member[family], plant.first_member[family + 1]):
                    output.quantity[day, line, plant.members[member]] = 0.0
                _mend_day(plant, output, day)
                return True
    return False


@helper
def drop_bulkiest_lot(plant: Plant, store: Store, output: Output, stock: Stock, night: int) -> bool:
    """Drop a lot of the goods that take most room on `night`; return False if all are opening stock."""
    most, worst_day, worst_product = 0.0, 0, 0
    for product in range(len(plant.family)):
        for cohort in range(max(stock.oldest[product], len(store.opening)), len(store.opening) + night + 1):
            pallets = stock.on_hand[cohort, product] * plant.pallets_per_unit[product]
            if pallets > most:
                most, worst_day, worst_product = pallets, store.made_day[cohort], product
    for line in range(len(plant.rate) - 1, -1, -1):
        if most > 0 and output.quantity[worst_day, line, worst_product] > 0:
            output.quantity[worst_day, line, worst_product] = 0.0
            _mend_day(plant, output, worst_day)
            return True
    return False


@helper
def _mend_day(plant: Plant, output: Output, day: int) -> None:
    recount(plant, output, day)
    drop_short_batches(plant, output, day)
