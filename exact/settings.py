"""What a user can choose about the reference."""

import logging
from dataclasses import dataclass, field

from dairy import InputError
from dairy.io.files import FilePath
from dairy.support.ranges import require_positive, require_share
from exact.exporting import format_of


@dataclass(frozen=True)
class ReferenceSettings:
    """What `Highs` and `Plain` share.

    Attributes:
        time_limit: Seconds on the clock. Building the model counts, and compiling the kernels does not.
        gap: Stop once the plan is proven within this share of the optimum.
        memory_limit: Megabytes, past which the solver is stopped.
        export: An .lp or .mps file to write the MILP to.
        start: "search" asks whoever runs the search to pass its plan to `solve` as `start`.

    Raises:
        InputError: If a value is out of its range.
    """

    time_limit: float = 30
    gap: float = 0.0
    memory_limit: float = 2000
    export: FilePath | None = None
    start: str = field(default="none", kw_only=True)

    def __post_init__(self) -> None:
        require_positive("time_limit", self.time_limit)
        require_share("gap", self.gap)
        require_positive("memory_limit", self.memory_limit)
        object.__setattr__(self, "start", "none" if self.start is None else self.start)
        if self.start not in ("none", "search"):
            raise InputError(f"start must be 'none' or 'search', not {self.start!r}")
        if self.export is not None:
            format_of(self.export)


@dataclass(frozen=True)
class Highs(ReferenceSettings):
    """Route columns, cuts and a search for plans, all on HiGHS."""


@dataclass(frozen=True)
class Plain(ReferenceSettings):
    """The bare MILP. `solver` is any that Pyomo knows, such as `gurobi`, `cplex` or `cbc`."""

    solver: str = "highs"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.solver != "highs" and not _is_installed(self.solver):
            raise InputError(
                f"solver must be 'highs' or a solver that Pyomo finds on this machine, not {self.solver!r}"
            )


def _is_installed(solver: object) -> bool:
    from pyomo.common.log import LoggingIntercept
    from pyomo.environ import SolverFactory

    if not isinstance(solver, str) or solver not in SolverFactory:
        return False
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        return bool(SolverFactory(solver).available(exception_flag=False))
