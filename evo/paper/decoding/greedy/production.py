"""From a line string to lots: the first step of both decoders."""

import math

from dairy.support.jit import helper
from evo.paper.chromosome import Genes
from evo.paper.decoding.greedy.arrays import NOTHING, Needs, Output, Plant, Store
from evo.paper.decoding.greedy.lots import add_to_lot, drop_short_batches, is_short
from evo.paper.decoding.greedy.stock import may_ship


@helper
def produce(plant: Plant, store: Store, output: Output, needs: Needs, genes: Genes, averaged: bool) -> None:
    """Make each day what is due after cooling: by PBA if `averaged`, else by PBD."""
    _begin(plant, store, output, needs)
    for day in range(len(plant.capacity) - store.cooling_days):
        due, cohort = day + store.cooling_days, len(store.opening) + day
        for product in range(len(plant.family)):
            need = needs.uncovered[due, product] if may_ship(store, cohort, product, due) else 0.0
            needs.share[product] = need / plant.makers[product] if averaged else need
        for turn in range(len(genes)):
            line = turn if averaged else plant.line_order[turn]
            _run_line(plant, store, output, needs, genes, day, line, _closing(plant, day, line, averaged))
        _complete_batches(plant, store, output, needs, day, averaged)
        for product in range(len(plant.family)):
            _set_aside(plant, store, needs, product, day, due, output.made[day, product])
        if not averaged:
            _use_spare_capacity(plant, store, output, needs, genes, due)


@helper
def _begin(plant: Plant, store: Store, output: Output, needs: Needs) -> None:
    for day in range(len(plant.capacity)):
        output.total[day] = output.pallets[day] = needs.held[day] = 0.0
        for recipe in range(output.batch.shape[1]):
            output.batch[day, recipe] = 0.0
        for product in range(len(plant.family)):
            output.made[day, product] = 0.0
            needs.uncovered[day, product] = store.orders[day, product]
        for line in range(len(plant.rate)):
            output.length[day, line] = needs.cursor[line] = 0
            output.end[day, line] = 0.0
            for product in range(len(plant.family)):
                output.quantity[day, line, product] = 0.0
    for cohort in range(len(store.opening)):
        made_day = store.made_day[cohort]
        for product in range(len(plant.family)):
            cooled = made_day + store.cooling_days
            _set_aside(plant, store, needs, product, made_day, cooled, store.opening[cohort, product])


@helper
def _closing(plant: Plant, day: int, line: int, overtime: bool) -> float:
    deadline = plant.deadline[day, line]
    return deadline if overtime else min(deadline, plant.regular_minutes[day])


@helper
def _run_line(
    plant: Plant,
    store: Store,
    output: Output,
    needs: Needs,
    genes: Genes,
    day: int,
    line: int,
    closing: float,
) -> None:
    """Read the line's row for one lap at most, and leave its cursor after the last family that ran."""
    untried = len(needs.tried)
    for family in range(untried):
        needs.tried[family] = 0
    position = needs.cursor[line]
    for _ in range(genes.shape[1]):
        if not untried or output.end[day, line] >= closing or output.total[day] >= plant.capacity[day]:
            return
        family = genes[line, position]
        position = position + 1 if position + 1 < genes.shape[1] else 0
        if not needs.tried[family]:
            needs.tried[family] = 1
            untried -= 1
            if _run_family(plant, store, output, needs, day, line, family, closing):
                needs.cursor[line] = position


@helper
def _run_family(
    plant: Plant, store: Store, output: Output, needs: Needs, day: int, line: int, family: int, closing: float
) -> bool:
    ran, due = False, day + store.cooling_days
    for member in range(plant.first_member[family], plant.first_member[family + 1]):
        product = plant.members[member]
        wanted = min(needs.share[product], needs.uncovered[due, product] - output.made[day, product])
        if wanted > NOTHING and _has_room(plant, output, day, product):
            space = _space(plant, store, output, needs, product, day, due)
            ran |= add_to_lot(plant, output, day, line, product, 0.0, wanted, space, closing) > 0
    return ran


@helper
def _complete_batches(
    plant: Plant, store: Store, output: Output, needs: Needs, day: int, overtime: bool
) -> None:
    """Enlarge the lots of a batch that is below its minimum, and drop the batch if that is not enough."""
    for product in range(len(plant.family)):
        for line in range(len(plant.rate)):
            if not is_short(plant, output, day, plant.recipe[product]):
                break
            if output.quantity[day, line, product] > 0:
                gap, closing = _batch_gap(plant, output, day, product), _closing(plant, day, line, overtime)
                space = _space(plant, store, output, needs, product, day, day + store.cooling_days)
                add_to_lot(plant, output, day, line, product, 0.0, gap, space, closing)
    drop_short_batches(plant, output, day)


@helper
def _use_spare_capacity(
    plant: Plant, store: Store, output: Output, needs: Needs, genes: Genes, due: int
) -> None:
    """Cover what day `due` still lacks in the regular time left on earlier days, the latest first."""
    for day in range(due - store.cooling_days - 1, -1, -1):
        if plant.capacity[day] - output.total[day] < NOTHING:
            continue
        for product in plant.members:
            if not may_ship(store, len(store.opening) + day, product, due):
                continue
            for line in plant.line_order:
                lacking = needs.uncovered[due, product]
                if lacking <= NOTHING or not _has_room(plant, output, day, product):
                    break
                if _holds(genes, line, plant.family[product]):
                    gap, closing = _batch_gap(plant, output, day, product), _closing(plant, day, line, False)
                    space = _space(plant, store, output, needs, product, day, due)
                    added = add_to_lot(plant, output, day, line, product, gap, lacking, space, closing)
                    _set_aside(plant, store, needs, product, day, due, added)


@helper
def _set_aside(
    plant: Plant, store: Store, needs: Needs, product: int, made_day: int, due: int, quantity: float
) -> None:
    """Cover the orders from day `due` on while the goods stay fresh, and book their pallets till then."""
    last_day = made_day + store.max_age[product]
    for day in range(max(made_day, 0), min(last_day + 1, len(needs.held))):
        if quantity <= NOTHING:
            return
        if day >= due:
            taken = min(quantity, needs.uncovered[day, product])
            needs.uncovered[day, product] -= taken
            quantity -= taken
        if made_day < day < last_day:
            needs.held[day] += quantity * plant.pallets_per_unit[product]


@helper
def _space(
    plant: Plant, store: Store, output: Output, needs: Needs, product: int, day: int, due: int
) -> float:
    """The units that the store has room for from `day` until they ship."""
    if plant.pallets_per_unit[product] == 0:
        return plant.max_lot[product]
    free = math.inf
    for night in range(day, due):
        free = min(free, store.capacity - needs.held[night] - output.pallets[night])
    return free / plant.pallets_per_unit[product]


@helper
def _batch_gap(plant: Plant, output: Output, day: int, product: int) -> float:
    """The units of a product that would bring its recipe's batch up to the minimum."""
    recipe = plant.recipe[product]
    return (plant.min_batch[day, recipe] - output.batch[day, recipe]) / plant.base_per_unit[product]


@helper
def _has_room(plant: Plant, output: Output, day: int, product: int) -> bool:
    """Whether the plant has capacity left for the least that more of this product would take."""
    first_lot = 0.0 if output.made[day, product] > 0 else plant.min_lot[product]
    least = max(first_lot, _batch_gap(plant, output, day, product), NOTHING)
    return least <= plant.capacity[day] - output.total[day]


@helper
def _holds(genes: Genes, line: int, family: int) -> bool:
    position = 0
    while position < genes.shape[1] and genes[line, position] != family:
        position += 1
    return position < genes.shape[1]
