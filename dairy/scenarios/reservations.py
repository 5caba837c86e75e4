"""The orders that a plan for uncertain demand is valid for.

In a replay, a planned delivery only reserves goods, and spare goods serve the rest of the order. A plan may
therefore reserve less than the forecast, or more where a center is to hold a buffer.
"""

from dataclasses import replace

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.instance import Floats, Instance
from dairy.instance.fields import frozen
from dairy.plan import Plan
from dairy.scenarios.replay import replay

_DUST = 1e-7


def with_orders(instance: Instance, demand: Floats) -> Instance:
    """The instance with other orders, `[days, centers, products]`, which are not validated."""
    return replace(instance, centers=replace(instance.centers, demand=frozen(np.array(demand))))


def with_buffers(instance: Instance, plan: Plan) -> Instance:
    """The instance with each order raised by what a plan brings beyond it."""
    surplus, demand = Outcome(instance, plan).center_stock.surplus, np.array(instance.centers.demand)
    day, center, product = np.nonzero(surplus > _DUST)
    last_use = np.minimum(day + instance.centers.early_days[center].astype(int), instance.days - 1)
    np.add.at(demand, (last_use, center, product), surplus[day, center, product])
    return with_orders(instance, demand)


def as_reserved(instance: Instance, plan: Plan) -> Instance:
    """The instance with the orders that a plan reserves goods for.

    An order rises by the buffer that the plan brings for it, and falls by what it leaves to spare goods. The
    plan is then short only of what a replay on the orders as given is short of.
    """
    short = replay(instance, plan, instance.centers.demand[None]).short
    served_anyway = Outcome(instance, plan).unmet - short
    demand = with_buffers(instance, plan).centers.demand - served_anyway * (served_anyway > _DUST)
    return with_orders(instance, np.maximum(demand, 0))
