"""What a user can choose about the reference."""

import logging
from dataclasses import dataclass

from dairy import InputError
from dairy.io.files import FilePath
from dairy.support.ranges import require_positive, require_share
from exact.exporting import format_of


@dataclass(frozen=True)
class Settings:
    """time_limit: seconds on the clock, building the model included.
    gap: stop once the plan is proven within this share of the optimum.
    memory_limit: megabytes, past which the solver is stopped.
    export: an .lp or .mps file to write the MILP to.
    """

    time_limit: float = 30
    gap: float = 0.0
    memory_limit: float = 2000
    export: FilePath | None = None

    def __post_init__(self) -> None:
        require_positive("time_limit", self.time_limit)
        require_share("gap", self.gap)
        require_positive("memory_limit", self.memory_limit)
        if self.export is not None:
            format_of(self.export)


@dataclass(frozen=True)
class Highs(Settings):
    """Route columns, cuts and a search for plans, all on HiGHS."""


@dataclass(frozen=True)
class Plain(Settings):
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
