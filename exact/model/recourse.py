"""The two-stage model: lots and routes are chosen once, and each scenario then ships what suits its orders.

The first stage is the whole MILP for the highest possible orders, without the costs that depend on what is
shipped. Its deliveries only show that a valid plan with these lots and routes exists. As in a replay, a
scenario keeps neither minimum loads nor the store's limit. Unlike a replay, it knows all its days at once.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.core import Block, quicksum

import dairy
from dairy import Instance
from dairy.instance import Floats
from dairy.scenarios.reservations import with_orders
from exact.core.preprocessing import Preprocessed
from exact.model.parts import Constraints, Model, Rows, continuous, grouped, stays
from exact.model.public import PlanModel, build_for_users
from exact.model.routing.arcs import truck_of
from exact.model.stock.plant import add_plant_stock

_SECOND_STAGE_COSTS = (
    *("products.holding_cost", "products.waste_cost", "products.safety_cost"),
    *("centers.shortage_cost", "centers.holding_cost", "vehicles.load_cost", "vehicles.cost_per_unit_km"),
)

scenario_rows, mean_rows = Constraints(), Constraints()


def build_two_stage(highest: Instance, scenarios: Floats, probabilities: Floats) -> PlanModel:
    """`highest` has the highest orders and no prices on what varies. The objective is the expected cost."""
    free = dairy.with_fields(
        replace(highest, expressions=(), constraints=()), dict.fromkeys(_SECOND_STAGE_COSTS, 0)
    )
    model = build_for_users(replace(free, expressions=highest.expressions, constraints=highest.constraints))
    data = Preprocessed(replace(highest, storage_capacity=np.inf), keep_every_plan=True)
    model.scenario = Block(range(len(scenarios)))
    for block, orders, probability in zip(model.scenario.values(), scenarios, probabilities, strict=True):
        block.output, block.probability = dict(model.output.items()), float(probability)
        block.ordered = with_orders(highest, orders)
        block.deliver = continuous("day center product", model.deliver)
        block.drop = continuous("day trip center", model.drop)
        block.short = continuous(
            "day center product", map(tuple, np.argwhere(block.ordered.net_demand + data.orders).tolist())
        )
        add_plant_stock(block, data)
        scenario_rows.impose(block, data)
        model.cost.expr += block.probability * quicksum(_scenario_costs(block, data))
    model.mean_on_board = continuous("day trip place place", model.on_board)
    mean_rows.impose(model, data)
    networks = highest.networks
    model.cost.expr += quicksum(
        networks.haul[networks.of_vehicle[truck_of(highest, day, trip)[1]], *leg] * load
        for (day, trip, *leg), load in model.mean_on_board.items()
    )
    return model


def _scenario_costs(block: Model, data: Preprocessed) -> list[Any]:
    instance, products, centers = data.instance, data.instance.products, data.instance.centers
    return [
        float((block.ordered.opening_stock_left * centers.holding_cost).sum()),
        *(centers.shortage_cost[at[1:]] * short for at, short in block.short.items()),
        *(
            products.holding_cost[list(nights), product].sum() * goods
            for goods, product, nights in stays(block, data)
        ),
        *(products.safety_cost[product] * lacking for (_, product), lacking in block.below_safety.items()),
        *(
            products.waste_cost[product] * goods
            for (made, product), goods in block.unshipped.items()
            if made + instance.max_age[product] < instance.days
        ),
    ]


@scenario_rows.over("day center product")
def order_is_delivered_or_short(block: Model, _instance: Instance, _: Preprocessed) -> Rows:
    for at, short in block.short.items():
        yield at, short + (block.deliver[at] if at in block.deliver else 0) == block.ordered.net_demand[at]  # noqa: SIM401


@scenario_rows.over("day center")
def drops_bring_the_deliveries(block: Model, instance: Instance, _: Preprocessed) -> Rows:
    drops, load = grouped(block.drop, lambda day, _, center: (day, center)), instance.products.load_per_unit
    loads = grouped(block.deliver, lambda day, center, _: (day, center))
    for at in sorted(drops | loads):
        yield at, quicksum(drops[at]) == quicksum(load[each.index()[2]] * each for each in loads[at])


@scenario_rows.over("day trip center")
def drop_follows_a_visit(block: Model, instance: Instance, _: Preprocessed) -> Rows:
    loads = block.ordered.net_demand @ instance.products.load_per_unit
    for at, drop in block.drop.items():
        yield at, drop <= loads[at[0], at[2]] * block.model().visits[at]


@scenario_rows.over("day trip")
def trip_holds_its_drops(block: Model, instance: Instance, _: Preprocessed) -> Rows:
    for at, drops in grouped(block.drop, lambda day, trip, _: (day, trip)).items():
        yield at, quicksum(drops) <= _most_load(block, instance, *at) * block.model().drives[at]


@scenario_rows.over("day day product")
def shipment_needs_a_lot(block: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """It only tightens the model."""
    runs, ordered = (
        grouped(block.model().lot_runs, lambda day, _, product: (day, product)),
        block.ordered.net_demand.sum(axis=1),
    )
    for (made, day, product), goods in block.ship.items():
        if made >= 0:
            yield (made, day, product), goods <= ordered[day, product] * quicksum(runs[made, product])


def _most_load(block: Model, instance: Instance, day: int, trip: int) -> float:
    ordered = (block.ordered.net_demand[day] @ instance.products.load_per_unit).sum()
    return float(min(instance.vehicles.max_load[truck_of(instance, day, trip)[1]], ordered))


@mean_rows.over("day trip center")
def mean_load_falls_by_mean_drop(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """The cost of hauling is linear, so one flow of the expected load prices all scenarios."""
    net = grouped(model.mean_on_board, lambda day, trip, _, destination: (day, trip, destination - 1))
    for (day, trip, origin, _destination), load in model.mean_on_board.items():
        net[day, trip, origin - 1].append(-load)
    for at in model.drop:
        yield (
            at,
            quicksum(net[at])
            == quicksum(block.probability * block.drop[at] for block in model.scenario.values()),
        )


@mean_rows.over("day trip place place")
def mean_load_follows_the_arcs(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    most = {
        at: sum(each.probability * _most_load(each, instance, *at) for each in model.scenario.values())
        for at in model.drives
    }
    for at, load in model.mean_on_board.items():
        yield at, load <= most[at[:2]] * model.arc[at]
