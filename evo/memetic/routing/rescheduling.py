"""Choose all of a center's visits anew, by dynamic programming over the level of its settled orders.

One such move can shift, merge and split visits across days. A visit costs its cheapest insertion, the goods
at that day's price, and their holding at the center.
"""

import math

import numpy as np

from dairy.support.jit import helper, inlined
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.routing.insertion import offer_cost, seek_offers, take_offer
from evo.memetic.routing.schedules import (
    apply_levels,
    between,
    draw_stock,
    level_at,
    load_at,
    missed_at,
    tabulate_overruns,
)
from evo.memetic.routing.state import Routing, Schedules
from evo.memetic.routing.tours import loosen

_WHOLE = 1e-9


@helper
def release(routing: Routing, schedules: Schedules, place: int) -> None:
    """Loosen a center's drops of all days, and set its schedule aside."""
    center, orders, state = schedules.centers[place], schedules.orders[place], routing.state[0]
    if center.noted:
        return
    center.noted, center.old_cost = True, center.cost
    state.schedule_change += draw_stock(schedules, place, -1.0) - center.cost
    for day in range(len(orders) - 1):
        index = day * state.parts + place
        loosen(routing, index)
        routing.drops[index].weight = routing.drops[index].worth = 0.0
        orders[day].old_level, orders[day].level = orders[day].level, NONE


@inlined
def is_released(schedules: Schedules, place: int) -> bool:
    return schedules.orders[place, 0].level == NONE


@helper
def close_schedules(routing: Routing, schedules: Schedules, keep: bool) -> None:
    """End a move: keep the new schedules, or go back to the old ones."""
    for item in range(routing.state[0].noted):
        place = routing.drops[routing.journal[item].drop].place
        center, orders = schedules.centers[place], schedules.orders[place]
        if center.noted and not keep:
            draw_stock(schedules, place, -1.0)
            for day in range(len(orders) - 1):
                orders[day].level = orders[day].old_level
            draw_stock(schedules, place, 1.0)
            center.cost = center.old_cost
        center.noted = False


@helper
def reschedule(
    fleet: Fleet, routing: Routing, schedules: Schedules, rng: np.random.Generator, place: int, closed: int
) -> None:
    """Give a released center its cheapest schedule that has no visit on the day `closed`."""
    orders, labels, state = schedules.orders[place], schedules.labels, routing.state[0]
    days = len(orders) - 1
    tabulate_overruns(schedules, place)
    _clear(schedules, 0)
    labels[0, 0].cost, labels[0, 0].level = 0.0, 0.0
    for day in range(days):
        most, offers = load_at(orders, orders[day].reach) - orders[day].load, 0
        if most > 0 and day != closed:
            worth = missed_at(orders, orders[day].reach) - orders[day].missed
            worth += routing.drops[day * state.parts + place].reward
            offers = seek_offers(fleet, routing, rng, day * state.parts + place, 0.0, most, worth)
        _extend_labels(routing, schedules, place, day, offers)
    chosen = 0
    for day in range(days - 1, -1, -1):
        label = labels[day + 1, chosen]
        orders[day].level, labels[day + 1, 0].offer, chosen = label.level, label.offer, label.parent
    center = schedules.centers[place]
    center.cost = apply_levels(routing, schedules, place)
    state.schedule_change += center.cost + draw_stock(schedules, place, 1.0)
    for day in range(days):
        if labels[day + 1, 0].offer != NONE:
            take_offer(
                fleet, routing, day * state.parts + place, routing.offers[day, labels[day + 1, 0].offer]
            )


@inlined
def _clear(schedules: Schedules, day: int) -> None:
    for state in range(schedules.labels.shape[1]):
        schedules.labels[day, state].cost = math.inf


@inlined
def _extend_labels(routing: Routing, schedules: Schedules, place: int, day: int, offers: int) -> None:
    """A label is passed over if another has settled more at no greater cost.

    A visit is best made from the label that costs least without the goods that it would bring anyway. One
    that has settled less is of use only below that one's level, and one that has settled more only if the
    truck is full.
    """
    labels, serving, orders = schedules.labels[day], schedules.serving[place, day], schedules.orders[place]
    cheapest, best, least, only = math.inf, 0, math.inf, routing.offers[day, 0]
    reward = routing.drops[day * routing.state[0].parts + place].reward
    _clear(schedules, day + 1)
    for parent in range(len(labels) - 1, -1, -1):
        label = labels[parent]
        if label.cost >= cheapest:
            label.cost = math.inf
            continue
        cheapest, level = label.cost, max(label.level, day)
        _note_label(routing, schedules, place, day, parent, NONE, level, cheapest + reward)
        without = (
            cheapest - between(serving, level - day) - only.unit_cost * load_at(orders, level) * (offers == 1)
        )
        if without < least:
            best, least = parent, without
    if not offers:
        return
    settled, reach = max(labels[best].level, day), orders[day].reach
    is_roomy = offers == 1 and load_at(orders, settled) + only.room >= load_at(orders, reach)
    for parent in range(best + 1 if is_roomy else len(labels)):
        if labels[parent].cost < math.inf:
            _visit(
                routing,
                schedules,
                place,
                day,
                parent,
                offers,
                min(settled, reach) if parent < best else reach,
            )


@inlined
def _visit(
    routing: Routing, schedules: Schedules, place: int, day: int, parent: int, offers: int, reach: float
) -> None:
    """Try each whole level within reach, and each level that fills a truck."""
    orders, serving, label = (
        schedules.orders[place],
        schedules.serving[place, day],
        schedules.labels[day, parent],
    )
    before, penalty = max(label.level, day), routing.state[0].load_penalty
    held, base = load_at(orders, before), label.cost - between(serving, before - day)
    level, weight = before, 0.0
    while level < reach:
        level = min(int(level) + 1.0, reach)
        weight, best, least = load_at(orders, level) - held, NONE, math.inf
        for number in range(offers):
            cost = offer_cost(routing.offers[day, number], weight, penalty)
            if cost < least:
                best, least = number, cost
        _note_label(
            routing, schedules, place, day, parent, best, level, base + least + between(serving, level - day)
        )
    for number in range(offers):
        offer = routing.offers[day, number]
        if 0 < offer.room < weight * (1 - 1e-12):
            level = level_at(orders, day, held + offer.room)
            cost = base + offer_cost(offer, offer.room, 0.0) + between(serving, level - day)
            _note_label(routing, schedules, place, day, parent, number, level, cost)


@inlined
def _note_label(
    routing: Routing,
    schedules: Schedules,
    place: int,
    day: int,
    parent: int,
    offer: int,
    level: float,
    cost: float,
) -> None:
    """Each whole level has a state, and the levels between two of them share one."""
    orders, ahead, state = schedules.orders[place], level - day - 1, 0
    if ahead <= _WHOLE:
        cost += orders[day + 1].missed - missed_at(orders, level) if ahead < 0 else 0.0
    else:
        cost += between(schedules.overruns[day], ahead)
        state = 2 * int(ahead) + (ahead - int(ahead) > _WHOLE)
    label = schedules.labels[day + 1, state]
    credit = routing.parameters.level_credit * routing.state[0].load_penalty if state % 2 else 0.0
    if cost < label.cost + (credit and credit * (load_at(orders, level) - load_at(orders, label.level))):
        label.cost, label.level, label.parent, label.offer = cost, level, parent, offer
