"""The named sets of instances that ship with the package, each with its best known plan and bound.

A suite is a subfolder. `NAME.json` is an instance, and `best/NAME.json` its record, which no solver sees.
"""

from pathlib import Path

import dairy
from dairy import InputError, Instance
from dairy.io.files import read_json, require_format
from dairy.io.plan_format import plan_from_dict
from experiments.runs.best_known import BestKnown

FOLDER = Path(__file__).parent
RECORD_FORMAT = "suite-record/1"


def members(suite: str) -> list[str]:
    """The names of a suite's instances. Raises InputError."""
    suites = sorted({path.parent.name for path in FOLDER.glob("*/*.json")})
    if suite not in suites:
        raise InputError(f"suite: expected one of {', '.join(suites)}, not {suite!r}")
    return sorted(path.stem for path in (FOLDER / suite).glob("*.json"))


def shipped_file(name: str) -> Path | None:
    """The file of the instance of this name, in whichever suite."""
    return next((path for path in FOLDER.glob("*/*.json") if path.stem == name), None)


def chosen_file(suite: str | None, instance: str | None) -> Path | None:
    """The shipped file that a run's keys name, if any. Without `suite`, a user's file of the name wins."""
    if suite is None:
        return shipped_file(instance) if instance and not Path(instance).exists() else None
    if instance not in (names := members(suite)):
        raise InputError(
            f"suite={suite}: add -m to run all of it, or set instance to one of {', '.join(names)}"
        )
    return shipped_file(str(instance))


def record_file(file: Path) -> Path:
    """Where the record of a shipped instance is."""
    return file.parent / "best" / file.name


def read_record(file: Path, instance: Instance) -> BestKnown | None:
    """The record of a shipped file, with its plan checked; None if `instance` is no longer that problem."""
    document = read_json(record_file(file))
    require_format(document, RECORD_FORMAT)
    if dairy.fingerprint(instance) != document["fingerprint"]:
        return None
    return BestKnown(dairy.certify(instance, plan_from_dict(document["plan"])), document["bound"])
