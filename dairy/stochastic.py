"""The settings of `uncertainty=stochastic`."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.files import FilePath
from dairy.scenarios.forecast import Forecast
from dairy.support.ranges import require_count, require_share

_USUAL_SPREAD = 0.3


@dataclass(frozen=True)
class Stochastic:
    """Plan for the lowest cost of the replay, in which lots and routes are fixed and the orders vary.

    Attributes:
        spread: The largest share by which an order is off, from 0 to 1.
        samples: The most samples on which the search ranks its plans.
        risk: From 0, for the mean cost, to 1, for the mean of the dearest 5% of the samples.
        errors: A .csv or .xlsx table with other spreads for some days, centers or products.
        scenarios: A table of possible orders, which takes the place of `spread`.
        reference_scenarios: How many scenarios the reference's two-stage model has.

    Raises:
        InputError: If a value is out of range.
    """

    spread: float = _USUAL_SPREAD
    samples: int = 1000
    risk: float = 0.0
    errors: FilePath | None = None
    scenarios: FilePath | None = None
    reference_scenarios: int = 30

    def __post_init__(self) -> None:
        require_share("spread", self.spread)
        require_count("samples", self.samples)
        require_share("risk", self.risk)
        require_count("reference_scenarios", self.reference_scenarios)
        for name in ("errors", "scenarios"):
            if not isinstance(path := getattr(self, name), str | PathLike | None):
                raise InputError(f"{name} must be the path of a .csv or .xlsx file, not {path!r}")
        if self.scenarios and self.spread not in (0, _USUAL_SPREAD):
            raise InputError("spread is not used with scenarios; a table of errors can add one to them")

    def forecast(self, instance: Instance, open_share: Floats | float = 1.0) -> Forecast:
        """The distribution of the orders.

        Args:
            instance: The problem, with its orders as given.
            open_share: `[days, centers, products]`: the share of each order that is not firm.

        Returns:
            The orders or the scenarios, each with its error.

        Raises:
            InputError: With the file, row and column of each bad cell of a table.
        """
        scenarios, probabilities = instance.centers.demand[None], np.ones(1)
        spread = np.full(scenarios.shape[1:], 0.0 if self.scenarios else float(self.spread))
        if self.errors or self.scenarios:
            from dairy.tables.forecasts import read_errors, read_scenarios  # The tables are slow to import.

            if self.errors:
                spread = read_errors(Path(self.errors), instance, spread)
            if self.scenarios:
                scenarios, probabilities = read_scenarios(Path(self.scenarios), instance)
        return Forecast(scenarios, probabilities, spread * open_share)

    def apply(self, instance: Instance) -> Instance:
        """The instance as it is. Unlike `Uncertainty`, these settings change no order before the search."""
        return instance
