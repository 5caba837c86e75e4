"""Bookkeeping of lots: adding to one within every limit, dropping one, and a line's clock."""

from dairy.support.jit import helper
from evo.paper.decoding.greedy.arrays import NOTHING, Output, Plant


@helper
def add_to_lot(
    plant: Plant,
    output: Output,
    day: int,
    line: int,
    product: int,
    least: float,
    wanted: float,
    most: float,
    closing: float,
) -> float:
    """Start or enlarge a lot by `wanted`, or by as much as fits; return the amount added.

    The amount is rounded up to `least` and to the minimum lot, and is 0 if that does not fit.
    It is at most `most`, and the line ends by minute `closing`.
    """
    rate, family = plant.rate[line, product], plant.family[product]
    if rate <= 0:
        return 0.0
    have, clock = output.quantity[day, line, product], output.end[day, line]
    joins = have == 0 and not _runs(output, day, line, family)
    if have == 0:
        if not plant.split_lots and output.made[day, product] > 0:
            return 0.0
        if joins:
            if not plant.split_families and _runs_anywhere(output, day, family):
                return 0.0
            clock = _family_start(plant, output, day, line, output.length[day, line], family, clock)
        clock += plant.setup_minutes[line, product]
    recipe = plant.recipe[product]
    room = min((closing - clock) * rate, plant.max_lot[product] - have)
    room = min(
        room, (plant.max_batch[day, recipe] - output.batch[day, recipe]) / plant.base_per_unit[product]
    )
    room = min(room, plant.capacity[day] - output.total[day], most)
    least = max(least, plant.min_lot[product] - have)
    if room <= NOTHING or room < least:
        return 0.0
    amount = min(max(wanted, least), room)
    if joins:
        output.sequence[day, line, output.length[day, line]] = family
        output.length[day, line] += 1
    # Waiting for a later recipe may absorb some of this time, so the end is safe rather than exact.
    output.end[day, line] = clock + amount / rate
    change_lot(plant, output, day, line, product, amount)
    return amount


@helper
def change_lot(plant: Plant, output: Output, day: int, line: int, product: int, amount: float) -> None:
    """Add `amount` to a lot and to the day's totals."""
    output.quantity[day, line, product] += amount
    output.made[day, product] += amount
    output.batch[day, plant.recipe[product]] += amount * plant.base_per_unit[product]
    output.total[day] += amount
    output.pallets[day] += amount * plant.pallets_per_unit[product]


@helper
def drop_short_batches(plant: Plant, output: Output, day: int) -> None:
    """Drop every lot of a recipe that stays below its minimum batch."""
    dropped = False
    for product in range(len(plant.family)):
        recipe = plant.recipe[product]
        if output.made[day, product] > 0 and is_short(plant, output, day, recipe):
            for line in range(len(plant.rate)):
                output.quantity[day, line, product] = 0.0
            dropped = True
    if dropped:
        recount(plant, output, day)


@helper
def is_short(plant: Plant, output: Output, day: int, recipe: int) -> bool:
    """Whether a recipe's batch is below its minimum."""
    return output.batch[day, recipe] < plant.min_batch[day, recipe] - NOTHING


@helper
def recount(plant: Plant, output: Output, day: int) -> None:
    """Work out a day's totals, sequences and exact ends afresh from its lots."""
    output.total[day] = output.pallets[day] = 0.0
    for recipe in range(output.batch.shape[1]):
        output.batch[day, recipe] = 0.0
    for product in range(len(plant.family)):
        made = 0.0
        for line in range(len(plant.rate)):
            made += output.quantity[day, line, product]
        output.made[day, product] = made
        output.batch[day, plant.recipe[product]] += made * plant.base_per_unit[product]
        output.total[day] += made
        output.pallets[day] += made * plant.pallets_per_unit[product]
    for line in range(len(plant.rate)):
        _retime(plant, output, day, line)


@helper
def _retime(plant: Plant, output: Output, day: int, line: int) -> None:
    kept, clock = 0, 0.0
    for position in range(output.length[day, line]):
        family, minutes = output.sequence[day, line, position], 0.0
        for member in range(plant.first_member[family], plant.first_member[family + 1]):
            product = plant.members[member]
            quantity = output.quantity[day, line, product]
            if quantity > 0:
                minutes += plant.setup_minutes[line, product] + quantity / plant.rate[line, product]
        if minutes > 0:
            clock = _family_start(plant, output, day, line, kept, family, clock) + minutes
            output.sequence[day, line, kept] = family
            kept += 1
    output.length[day, line] = kept
    output.end[day, line] = clock


@helper
def _family_start(
    plant: Plant, output: Output, day: int, line: int, position: int, family: int, clock: float
) -> float:
    start = max(clock, plant.ready[day, line, family])
    if position > 0:
        start += plant.changeover_minutes[line, output.sequence[day, line, position - 1], family]
    return start


@helper
def _runs(output: Output, day: int, line: int, family: int) -> bool:
    found = False
    for position in range(output.length[day, line]):
        found |= output.sequence[day, line, position] == family
    return found


@helper
def _runs_anywhere(output: Output, day: int, family: int) -> bool:
    found = False
    for line in range(output.length.shape[1]):
        found |= _runs(output, day, line, family)
    return found
