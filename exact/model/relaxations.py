"""The tightened model at each step of its growth. Each step's columns begin with those of the last."""

from functools import cached_property

from exact.core.matrix import Matrix
from exact.core.preprocessing import Scope
from exact.model import add_arcs, add_clock, add_crews, add_lines, build_supply, tighten_lines, tighten_supply


class Layers:
    """`stock` is the supply before it is tightened, which is all that fixed production needs."""

    def __init__(self, scope: Scope) -> None:
        self._scope, self._model = scope, build_supply(scope)
        self.stock = Matrix.of(self._model)
        tighten_supply(self._model, scope)
        self.supply = Matrix.of(self._model)
        add_lines(self._model, scope)
        tighten_lines(self._model, scope)
        add_crews(self._model, scope)
        self.lines = Matrix.of(self._model)
        add_clock(self._model, scope)
        self.core = Matrix.of(self._model)

    @cached_property
    def full(self) -> Matrix:
        """Built on request, since the arcs are most of a large model."""
        add_arcs(self._model, self._scope)
        return Matrix.of(self._model)
