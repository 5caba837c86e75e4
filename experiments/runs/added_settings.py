"""The settings that came after release 1.0, whose runs must still be resumed and compared."""

import json
from typing import Any

IMPLIED: dict[str, Any] = {
    "start": None,
    "exact.start": "none",
    "ga.workers": 1,
}
"""For each, the value that stands for what a run did before the key existed."""


def is_implied(key: str, value: Any) -> bool:
    """Whether a run without this key ran as with this value, which may also be MLflow's text for it."""
    return key in IMPLIED and value in (IMPLIED[key], json.dumps(IMPLIED[key]))
