"""Distances for an instance that counts kilometres and has no `roads.km`."""

import logging
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dairy.errors import InputError
from dairy.instance.expressions import BY_THE_KM
from dairy.instance.fields import Floats, compact, frozen
from dairy.instance.problem import Instance

_log = logging.getLogger(__name__)
_REMEDY = "give roads.km or centers.coordinates"


def with_distances(instance: Instance, objectives: Iterable[str] = ()) -> Instance:
    """The instance with `roads.km`, if it has none and something counts kilometres.

    They are the distances that only labelled the output, or else straight lines between the coordinates. A
    warning says which were taken.

    Args:
        instance: The problem. Its expressions, its constraints and its costs by the km all count kilometres.
        objectives: The names of further expressions that will be evaluated.

    Returns:
        `instance` itself if it has distances or needs none, so that its fingerprint stays.

    Raises:
        InputError: If an expression counts kilometres and there is nothing to take them from. For a cost by
            the km, that is only a warning.
    """
    if compact(instance.roads.km).any():
        return instance
    counting = counting_km(instance, objectives)
    rates = [key for key in ("cost_per_km", "cost_per_unit_km") if getattr(instance.vehicles, key).any()]
    if not (counting or rates):
        return instance
    asker = f"the expression {counting[0]!r}" if counting else f"vehicles.{rates[0]}"
    for km, source in (
        (instance.roads.label_km, "the input's own distances"),
        (straight_km(instance), "straight lines between the coordinates"),
    ):
        if km is not None and km.any():
            _log.warning("roads.km: %s counts kilometres, so the plan uses %s", asker, source)
            return replace(instance, roads=replace(instance.roads, km=frozen(np.array(km)), label_km=None))
    if counting:
        raise InputError(f"roads.km: {asker} counts kilometres, and there are no distances; {_REMEDY}")
    _log.warning("roads.km: there are no distances, so %s adds no cost; %s", asker, _REMEDY)
    return instance


def counting_km(instance: Instance, objectives: Iterable[str] = ()) -> list[str]:
    """The names of the declared, constrained or given expressions that count kilometres."""
    names = [each.name for each in instance.expressions] + [each.expression for each in instance.constraints]
    names += [name for name in objectives if name != "cost"]
    return [name for name in dict.fromkeys(names) if instance.expression(name).quantities & BY_THE_KM]


def straight_km(instance: Instance) -> Floats | None:
    """`[places, places]`: the straight lines between the coordinates, or None without coordinates."""
    if (points := instance.centers.coordinates) is None:
        return None
    return np.asarray(np.hypot(*(axis[:, None] - axis for axis in points.T)))
