"""The settings that older releases lacked, whose runs must still be resumed and compared."""

import functools
import json
from pathlib import Path
from typing import Any

import yaml

from experiments.runs.keys import flattened


def _choice(group: str, name: str, target: str) -> dict[str, Any]:
    node = group.replace("/", ".")
    return {group: name, f"{node}._target_": target, f"{node}._partial_": True}


_IMPLIED: dict[str, Any] = {
    "start": None,
    "rounding": None,
    "objectives": ["cost"],
    "suite": None,
    "rules": "none",
    "exact.start": "none",
    "ga.workers": 1,
    "ga/mutant_selection": ("uniform", "roulette"),  # `ga.mutant_selection._target_` says which.
    **_choice("ga/first_population", "half_seeded", "evo.paper.population.half_seeded"),
    **_choice("ga/line_mutation", "swap", "evo.paper.mutation.swap_families"),
    **_choice("ga/vehicle_mutation", "swap", "evo.paper.mutation.swap_centers"),
    **_choice("ga/survival", "best", "evo.selection.keep_best"),
    **_choice("ga/constraint_handling", "feasibility_first", "evo.constraint_handling.feasibility_first"),
    **_choice("ga/decoder", "paper", "evo.PaperDecoder"),
}
"""For each, the value that stands for what a run did before the key existed; a tuple lists several."""


_MEMETIC = Path(__file__).resolve().parents[2] / "conf" / "ga" / "memetic.yaml"
_MEMETIC_GROUPS = ("steps", "breeding", "annealing", "cooling", "partitioning", "moves", "router", "front")
"""These parameters were constants of the code, so a run without them had the defaults."""


def is_added(key: str) -> bool:
    """Whether the stored config of an older run may lack this key."""
    return key in _IMPLIED or key.startswith(tuple(f"ga.{group}." for group in _MEMETIC_GROUPS))


def is_implied(key: str, value: Any) -> bool:
    """Whether a run without this key ran as with this value, which may also be MLflow's text for it."""
    if not is_added(key):
        return False
    implied = (_IMPLIED if key in _IMPLIED else _memetic_defaults()).get(key, ())
    return any(
        value in (one, json.dumps(one)) for one in (implied if isinstance(implied, tuple) else [implied])
    )


@functools.cache
def _memetic_defaults() -> dict[str, Any]:
    return flattened({"ga": yaml.safe_load(_MEMETIC.read_bytes())})
