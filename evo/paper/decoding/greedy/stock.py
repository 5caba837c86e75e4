"""The store from day to day. The oldest goods ship first."""

from dairy.support.jit import helper
from evo.paper.decoding.greedy.arrays import Output, Stock, Store


@helper
def may_ship(store: Store, cohort: int, product: int, day: int) -> bool:
    """Whether a cohort's goods are cooled and still fresh."""
    return store.ships_from[cohort, product] <= day < store.ships_before[cohort, product]


@helper
def fill_store(store: Store, output: Output, stock: Stock) -> None:
    """Start the days afresh, with each cohort whole."""
    opening = len(store.opening)
    for product in range(len(store.max_age)):
        stock.oldest[product] = 0
        for cohort in range(opening):
            stock.on_hand[cohort, product] = store.opening[cohort, product]
        for day in range(len(output.made)):
            stock.on_hand[opening + day, product] = output.made[day, product]


@helper
def count_available(store: Store, stock: Stock, day: int) -> None:
    """Add up the goods that are cooled and still fresh."""
    for product in range(len(store.max_age)):
        total = 0.0
        for cohort in range(stock.oldest[product], len(store.opening) + day + 1):
            if may_ship(store, cohort, product, day):
                total += stock.on_hand[cohort, product]
        stock.available[product] = total


@helper
def close_day(store: Store, stock: Stock, day: int, product: int) -> tuple[float, float]:
    """Ship a product's goods, then write off the old ones; return the units kept and written off.

    What is written off stays in `on_hand`, behind `oldest`, which so ends up with all that never shipped.
    """
    due, kept, wasted = stock.shipped[day, product], 0.0, 0.0
    for cohort in range(stock.oldest[product], len(store.opening) + day + 1):
        age, left = day - store.made_day[cohort], stock.on_hand[cohort, product]
        if may_ship(store, cohort, product, day):
            taken = min(due, left)
            due -= taken
            left -= taken
            stock.on_hand[cohort, product] = left
        if age >= store.max_age[product]:
            wasted += left
        else:
            kept += left
        if kept == 0:
            stock.oldest[product] = cohort + 1
    return kept, wasted
