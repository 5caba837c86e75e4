"""The settings that came after release 1.0, whose runs must still be resumed and compared."""

import json
from typing import Any


def _choice(group: str, name: str, target: str) -> dict[str, Any]:
    node = group.replace("/", ".")
    return {group: name, f"{node}._target_": target, f"{node}._partial_": True}


IMPLIED: dict[str, Any] = {
    "start": None,
    "rules": "none",
    "exact.start": "none",
    "ga.workers": 1,
    "ga/mutant_selection": ("uniform", "roulette"),  # `ga.mutant_selection._target_` says which.
    **_choice("ga/first_population", "half_seeded", "evo.paper.population.half_seeded"),
    **_choice("ga/line_mutation", "swap", "evo.paper.mutation.swap_families"),
    **_choice("ga/vehicle_mutation", "swap", "evo.paper.mutation.swap_centers"),
    **_choice("ga/survival", "best", "evo.selection.keep_best"),
    **_choice("ga/decoder", "paper", "evo.PaperDecoder"),
}
"""For each, the value that stands for what a run did before the key existed; a tuple lists several."""


def is_implied(key: str, value: Any) -> bool:
    """Whether a run without this key ran as with this value, which may also be MLflow's text for it."""
    implied = IMPLIED.get(key, ())
    return any(
        value in (one, json.dumps(one)) for one in (implied if isinstance(implied, tuple) else [implied])
    )
