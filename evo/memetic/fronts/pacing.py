"""How long an episode is, and which steps and how many moves fit into it."""

import math
from typing import NamedTuple

from evo.memetic.data.context import Context, planned_seconds
from evo.memetic.data.parameters import FrontParameters
from evo.memetic.quantities.joint_model import joint_columns

STEPS = FILLING, PRICED_COOLING, PRICED_CHILDREN, CAPPED_CHILDREN = (
    "filling",
    "priced_cooling",
    "priced_children",
    "capped_children",
)
_SECONDS_A_COLUMN = 2e-4
"""About what a child of full effort takes, for each column of the joint program."""
_CHILDREN = 4
"""So many are to fit into an episode."""
_LEAST_EFFORT = 0.1


class Pace(NamedTuple):
    seconds: float
    """Of an episode."""
    effort: float
    """The share of the usual moves that its children make."""
    is_joint: bool
    """Whether the joint program is quick enough. Otherwise there are no children."""
    shares: dict[str, float]
    """Of the time, for each step that runs."""
    parallel: int
    descent: int


def pace_of(context: Context, parameters: FrontParameters) -> Pace:
    settings, columns = context.settings, joint_columns(context.instance, context.fleet)
    seconds = parameters.episode * planned_seconds(context)
    fits = columns <= settings.breeding.columns_a_second * max(2 * seconds, 1)
    is_joint = settings.steps.children and (fits or not settings.steps.cooling)
    allowed = True, settings.steps.cooling, is_joint, is_joint
    shares = {step: getattr(parameters, step) * it for step, it in zip(STEPS, allowed, strict=True)}
    effort = min(max(seconds / (_CHILDREN * _SECONDS_A_COLUMN * columns), _LEAST_EFFORT), 1.0)
    return Pace(
        seconds,
        effort,
        is_joint,
        {step: share for step, share in shares.items() if share} or {FILLING: 1.0},
        settings.workers if context.by_clock else 1,
        math.ceil(effort * parameters.descent),
    )
