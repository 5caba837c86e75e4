"""The best known front of an instance: the non-dominated plans of all runs with the same objectives."""

import hashlib
import json
import logging
from pathlib import Path

import filelock

import dairy
from dairy import Front, Instance, Plan
from dairy.evaluation.fronts import merged
from dairy.io.files import read_json, require_format, write_json
from dairy.io.plan_format import plan_from_dict, plan_to_dict
from dairy.support.atomic import FilePath
from experiments.runs.best_known import SECONDS_TO_WAIT

FORMAT = "best-front/1"
MOST_PLANS = 400
"""Each is checked again by every run."""

log = logging.getLogger(__name__)


def update_best_front(cache: FilePath, instance: Instance, found: Front) -> Front:
    """Add what is better in `found`, and return the best of all. A cache that fails costs only a warning."""
    names = hashlib.sha256(json.dumps(sorted(found.objectives)).encode()).hexdigest()
    path = Path(cache, "best-known", f"{dairy.fingerprint(instance)[:32]}-front-{names[:8]}.json")
    best = found
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(path.with_suffix(".lock"), timeout=SECONDS_TO_WAIT):
            stored = dairy.front_of(instance, found.objectives, [*_stored(path), found.plans[0]])
            best = merged([stored, found], MOST_PLANS)
            write_json(path, {"format": FORMAT, "plans": list(map(plan_to_dict, best.plans))})
    except (OSError, NotImplementedError) as error:
        log.warning("The best known front could not be stored in %s: %s", path.parent, error)
    return best


def _stored(path: Path) -> list[Plan]:
    if not path.is_file():
        return []
    try:
        require_format(document := read_json(path), FORMAT)
        return list(map(plan_from_dict, document["plans"]))
    except (ValueError, KeyError, TypeError) as error:
        log.warning("The best known front in %s is damaged, so it is ignored: %s", path, error)
        return []
