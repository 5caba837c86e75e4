"""The tightened model at each step of its growth. Each step's columns begin with those of the last."""

from functools import cached_property

from exact.core.matrix import Matrix
from exact.core.preprocessing import Preprocessed
from exact.model import add_production, add_routing, build_supply
from exact.model.production.line_count_cuts import add_line_count_cuts
from exact.model.production.timing import add_line_timing
from exact.model.production.valid_inequalities import tighten_lines, tighten_supply
from exact.model.routing.valid_inequalities import tighten_visits


class Relaxations:
    """Relaxations of the full MILP, each valid under every modelled rule.

    A step only leaves out constraints and costs, and no cost is negative.

    Attributes:
        stock: Output, all stock, and deliveries. Fixed production needs no more.
        supply: The same with a setup for each product and day, and the inequalities of lot sizing.
        lines: Also lots and the order of families, but no waiting for a recipe after the first.
        core: Everything but the vehicles.
    """

    def __init__(self, data: Preprocessed) -> None:
        self._data, self._model = data, build_supply(data)
        self.stock = Matrix.of(self._model)
        tighten_supply(self._model, data)
        self.supply = Matrix.of(self._model)
        add_production(self._model, data)
        tighten_lines(self._model, data)
        add_line_count_cuts(self._model, data)
        self.lines = Matrix.of(self._model)
        add_line_timing(self._model, data)
        self.core = Matrix.of(self._model)

    @cached_property
    def full(self) -> Matrix:
        """The whole MILP. It is built on request, since the arcs are most of a large model."""
        add_routing(self._model, self._data)
        tighten_visits(self._model, self._data)
        return Matrix.of(self._model)
