"""What a planner asks for."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Request:
    """The arguments of `plan solve`, which `--help` describes."""

    input: str
    out: Path | None = None
    time_limit: float | None = None
    seed: int = 0
    bound: bool = False
    bound_time_limit: float | None = None
    whole_units: bool = False
    start: Path | None = None
    freeze_through: str | None = None
    change_cost: float | None = None
    workers: int | None = None
    now: str | None = None
    rounding: str | None = None
    forecast_error: float | Path | None = None
    scenarios: Path | None = None
    risk: float = 0.0
    trade_off: Sequence[str] = ()
