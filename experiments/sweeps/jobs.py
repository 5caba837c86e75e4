"""A job of a sweep, study or tuning, and how it ended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from experiments.console.exit_status import BAD_INPUT, DONE, FAILED, explain


@dataclass(frozen=True)
class Job:
    """Overrides of the root config. `name` is that of its MLflow run."""

    overrides: Sequence[str]
    name: str | None = None
    tags: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class JobReport:
    """How a job ended.

    Attributes:
        job: What was asked.
        status: `refused` for bad settings, `skipped` if a job that it needs failed, or else its manifest's.
        error: Why it did not finish.
        folder: Its folder, if it got one.
        result: The `result.json` of a finished job, with its gaps to the best values known now.
    """

    job: Job
    status: str
    error: str | None = None
    folder: Path | None = None
    result: dict[str, Any] | None = None


def exit_status(reports: Sequence[JobReport]) -> int:
    """0 if all finished, 2 if bad settings were the only trouble, and else 1."""
    troubles = {report.status for report in reports} - {"finished"}
    if not troubles:
        return DONE
    return BAD_INPUT if troubles == {"refused"} else FAILED


def was_interrupted(reports: Sequence[JobReport]) -> bool:
    """Whether a signal stopped a job, or kept one from starting."""
    interrupted = explain(KeyboardInterrupt())
    return any(report.status == "waiting" or report.error == interrupted for report in reports)
