"""The numbers of `result.json` that only a run with uncertain demand has."""

from dataclasses import dataclass
from typing import Any

import exact
from dairy.scenarios.outlook import Estimate, Outlook


@dataclass(frozen=True)
class Replays:
    """How a run's plans fare on samples that no solver has seen.

    Attributes:
        outlook: Of the run's plan.
        risk: The weight of the dearest 5% of the samples.
        unseen: False if the orders have no other outcomes than a user's scenarios, which the search knows.
        certain: Whether the orders have only one outcome, so that the run was an ordinary one.
        two_stage: The reference's model, if it was solved.
        reference_outlook: Of its plan.
        on_its_scenarios: The mean replay cost of the run's plan on the model's scenarios.
    """

    outlook: Outlook
    risk: float = 0.0
    unseen: bool = True
    certain: bool = False
    two_stage: "exact.TwoStage | None" = None
    reference_outlook: Outlook | None = None
    on_its_scenarios: float | None = None


def replay_numbers(replays: Replays | None) -> dict[str, Any]:
    """The keys `replay_cost`, `replay_tail_cost`, `replay_fill_rate` and `stochastic`."""
    if replays is None:
        return dict.fromkeys(("replay_cost", "replay_tail_cost", "replay_fill_rate", "stochastic"))
    outlook, replayed = replays.outlook, replays.outlook.replayed
    details = {
        "risk": replays.risk,
        "objective": replayed.cost_at(replays.risk),
        "samples": len(replayed.costs),
        "unseen": replays.unseen,
        "cost": Estimate.of(replayed.costs)._asdict(),
        "tail_fill_rate": outlook.tail_fill_rate,
        "breach_rate": replayed.breach_rate,
        "at_risk": [risk._asdict() for risk in outlook.at_risk],
        "two_stage": _two_stage_numbers(replays),
    }
    return {
        "replay_cost": replayed.mean_cost,
        "replay_tail_cost": replayed.tail_cost,
        "replay_fill_rate": replayed.fill_rate,
        "stochastic": None if replays.certain else details,
    }


def _two_stage_numbers(replays: Replays) -> dict[str, Any] | None:
    if (model := replays.two_stage) is None:
        return None
    own, rival = replays.outlook.replayed, replays.reference_outlook and replays.reference_outlook.replayed
    estimates = {
        "vss": model.vss,
        "evpi": model.evpi,
        "difference": rival and Estimate.of(own.costs - rival.costs),
    }
    return {
        "scenarios": len(model.scenarios),
        "objective": model.objective,
        "bound": model.bound,
        "plan_on_scenarios": replays.on_its_scenarios,
        "replay_cost": rival and rival.mean_cost,
        **{name: estimate and estimate._asdict() for name, estimate in estimates.items()},
    }
