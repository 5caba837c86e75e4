"""The cheapest checked plan and the highest bound of all runs on an instance, kept in the cache.

They only measure results. No solver is ever handed them, so a run's plan does not depend on earlier runs.
"""

import contextlib
import hashlib
import json
import logging
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import filelock

import dairy
from dairy import Instance, Plan
from dairy.io.files import read_json, require_format, write_json
from dairy.io.plan_format import plan_from_dict, plan_to_dict
from dairy.support.atomic import FilePath
from exact.cache import source_digest
from experiments.runs.gaps import below

FORMAT = "best-known/1"
SECONDS_TO_WAIT = 10
"""For another job to release the file, which it holds only to read, check and write one plan."""

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class BestKnown:
    """The best values known for one instance.

    Attributes:
        plan: The cheapest plan that has passed the checker.
        bound: The highest lower bound, which is never above that plan's cost.
    """

    plan: Plan | None = None
    bound: float | None = None

    @property
    def cost(self) -> float | None:
        """The cost of `plan`."""
        return self.plan.cost if self.plan else None

    def merged(self, other: "BestKnown") -> "BestKnown":
        """The better of each value. A bound that the cheaper plan contradicts is left out."""
        plan = min(filter(None, (self.plan, other.plan)), key=lambda plan: plan.cost, default=None)
        bounds = [bound for bound in (self.bound, other.bound) if bound is not None]
        if plan:
            bounds = [min(bound, plan.cost) for bound in bounds if not below(plan.cost, bound)]
        return BestKnown(plan, max(bounds, default=None))


class BestKnownFile:
    """One instance's entry in a cache folder. A cache that fails costs a warning, never a result."""

    def __init__(self, cache: FilePath, instance: Instance) -> None:
        self.path = Path(cache) / "best-known" / f"{dairy.fingerprint(instance)[:32]}.json"
        self._instance = instance

    def read(self) -> BestKnown:
        """The stored values, with the plan checked and priced again."""
        if not self.path.is_file():
            return BestKnown()
        try:
            return self._checked(read_json(self.path))
        except (ValueError, KeyError, TypeError, dairy.BrokenPlanError) as error:
            log.warning("The best known values in %s are damaged, so they are ignored: %s", self.path, error)
            return BestKnown()

    def update(self, found: BestKnown) -> BestKnown:
        """Store what is better in `found`, whose plan must be checked, and return the best of all."""
        try:
            with self._locked():
                stored = self.read()
                if (best := stored.merged(found)) != stored:
                    self._write(best)
                return best
        except (OSError, NotImplementedError) as error:
            log.warning("The best known values could not be stored in %s: %s", self.path.parent, error)
            return self.read().merged(found)

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(self.path.with_suffix(".lock"), timeout=SECONDS_TO_WAIT):
            yield

    def _checked(self, document: Any) -> BestKnown:
        require_format(document, FORMAT)
        plan = document["plan"] and dairy.certify(self._instance, plan_from_dict(document["plan"]))
        # No checker can judge a bound, so it counts only unchanged and under the code that proved it.
        bound = document["bound"] if document["bound_seal"] == self._seal(document["bound"]) else None
        return BestKnown(plan).merged(BestKnown(bound=bound))

    def _write(self, best: BestKnown) -> None:
        document = {"format": FORMAT, "bound": best.bound, "bound_seal": self._seal(best.bound)}
        write_json(self.path, document | {"plan": best.plan and plan_to_dict(best.plan)})

    def _seal(self, bound: float | None) -> str:
        return hashlib.sha256(json.dumps([bound, self.path.name, source_digest()]).encode()).hexdigest()
