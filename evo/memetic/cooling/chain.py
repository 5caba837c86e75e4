"""The state of one cooling, which may go on over many generations."""

from typing import Any, NamedTuple

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.genome import Genome, dump_array, load_array
from evo.memetic.data.sequences import as_lists, from_lists
from evo.memetic.data.visits import Routes
from evo.memetic.search.multipliers import Multipliers


class Chain(NamedTuple):
    lots: Ints
    """The latest that were valid."""
    trial_lots: Ints
    """Where the annealing of the lots stands. These may use slack."""
    routes: Routes
    basis: Ints
    """Of the pooled program."""
    supplied: Floats
    """`[days, products]`: the share of the orders that the routes plan for."""
    multipliers: Multipliers
    effort: float = 1.0
    """As a share of a full cooling's moves."""
    until: float = 1.0
    """The share of the budget by which it must have cooled."""
    holds_lots: bool = False
    """Whether the lots stay until the routes have followed them, and then change only for the better."""
    phase: float = 0.0
    """From 0, hot, to 1, cold. Below 0 it is hotter still."""
    slack_penalty: float = 1.0
    penalties: tuple[float, float] | None = None
    """The router's."""
    routes_share: float = 0.5
    """Of what the routes and the lots cost together, apart from the goods."""
    pattern: str = ""
    """The days of production that a relocation gave it."""

    def dump(self) -> dict[str, Any]:
        return self._asdict() | {
            "lots": as_lists(self.lots),
            "trial_lots": as_lists(self.trial_lots),
            "routes": [as_lists(self.routes.stops), dump_array(self.routes.loads)],
            "basis": dump_array(self.basis),
            "supplied": dump_array(self.supplied),
            "multipliers": [array.tolist() for array in self.multipliers],
        }


def load_chain(data: dict[str, Any], idle: Genome) -> Chain:
    stops, loads = data["routes"]
    return Chain(**data)._replace(
        lots=from_lists(data["lots"], idle.lots.shape),
        trial_lots=from_lists(data["trial_lots"], idle.lots.shape),
        routes=Routes(from_lists(stops, idle.stops.shape), load_array(loads)),
        basis=load_array(data["basis"]),
        supplied=load_array(data["supplied"]),
        multipliers=Multipliers(*map(np.array, data["multipliers"])),
        penalties=data["penalties"] and tuple(data["penalties"]),
    )
