"""The paper's sensitivity measures, with waste and fill rate."""

from dataclasses import dataclass

from dairy.evaluation.outcome import Outcome
from dairy.instance import Instance
from dairy.plan import Plan


@dataclass(frozen=True)
class Measures:
    """A plan in five numbers. Means are over the indices that the paper's variables carry.

    Attributes:
        production: The paper's QB, the output of a product on a day on which the plant is open.
        inventory: Its II, the plant's stock of a product at the end of a day.
        unmet_demand: Its UnmD, the shortage of a product at a center on a day that has orders.
        waste: The units written off in all.
        fill_rate: The share of ordered units that is supplied; 1 without orders.
    """

    production: float
    inventory: float
    unmet_demand: float
    waste: float
    fill_rate: float


def measure(instance: Instance, plan: Plan) -> Measures:
    """The measures of the sensitivity analysis in Javadi et al. (2024), with waste and fill rate.

    Args:
        instance: The problem.
        plan: A valid plan.

    Returns:
        Its measures.
    """
    outcome, demand = Outcome(instance, plan), instance.centers.demand
    open_days = instance.calendar.max_minutes > 0
    order_days = demand.any(axis=(1, 2))
    return Measures(
        production=float(outcome.produced[open_days].mean()) if open_days.any() else 0.0,
        inventory=float(outcome.kept.mean()),
        unmet_demand=float(outcome.unmet[order_days].mean()) if order_days.any() else 0.0,
        waste=float(outcome.written_off.sum()),
        fill_rate=float(1 - outcome.unmet.sum() / demand.sum()) if order_days.any() else 1.0,
    )
