"""What the keys `fields` and `rules` do to a run's instance."""

from collections.abc import Mapping
from typing import Any

import dairy
from dairy import InputError, Instance
from experiments.runs.keys import flattened

RULE_KEYS = ("expressions", "constraints")


def edited(instance: Instance, fields: Mapping[str, Any], rules: Mapping[str, Any]) -> Instance:
    """The instance with other fields and more rules. Raises InputError, which names the key."""
    try:
        instance = dairy.with_fields(instance, flattened(fields)) if fields else instance
    except InputError as error:
        raise error.within("fields") from None
    try:
        return dairy.with_rules(instance, *map(rules.get, RULE_KEYS))
    except InputError as error:
        raise error.within("rules") from None
