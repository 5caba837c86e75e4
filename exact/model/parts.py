"""How variables and constraints are declared. Each carries its axes, from which an export takes its names."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

from pyomo.core import Binary, Constraint, NonNegativeReals, Var

from dairy import Instance, Rule
from exact.core.modelled_rules import MODELLED_RULES
from exact.core.preprocessing import Index, Preprocessed

Model = Any
Rows = Iterator[tuple[Index, Any]]
RowGenerator = Callable[[Model, Instance, Preprocessed], Rows]


def binary(axes: str, index: Iterable[Index]) -> Var:
    """A variable that is 0 or 1."""
    return Var(list(index), domain=Binary, doc=axes)


def continuous(
    axes: str,
    index: Iterable[Index | int],
    most: Callable[[Index], float] | None = None,
    least: Callable[[Index], float] = lambda _: 0,
) -> Var:
    """A variable from 0 up, or between `least(index)` and `most(index)`."""
    bounds = most and (lambda _, *at: (float(least(at)), float(most(at))))
    return Var(list(index), domain=NonNegativeReals, bounds=bounds, doc=axes)


def grouped(variable: Var, key: Callable[..., tuple[Any, ...]]) -> dict[Index, list[Any]]:
    """A variable's entries by `key(*index)`; a missing key gives none."""
    groups = defaultdict(list)
    for index, entry in variable.items():
        groups[key(*index)].append(entry)
    return groups


def stays(model: Model, data: Preprocessed) -> Iterator[tuple[Any, int, range]]:
    """Each part of the plant's goods, its product, and the days at whose end it is in the store."""
    for (made, day, product), goods in model.ship.items():
        yield goods, product, range(max(made, 0), day)
    for (made, product), goods in model.unshipped.items():
        yield goods, product, data.nights_in_store(made, product)


class Constraints:
    """A module's constraints. Decorate a generator of (index, row) with `@constraints.over(axes)`.

    Args:
        valid_under: For inequalities that only tighten the model, the rules under which they cut off no
            optimal plan. They are left out for an instance that uses any other rule.
    """

    def __init__(self, valid_under: Collection[Rule] = MODELLED_RULES) -> None:
        self._valid_under = frozenset(valid_under)
        self._generators: list[tuple[RowGenerator, str]] = []

    def over(self, axes: str) -> Callable[[RowGenerator], RowGenerator]:
        """Register a generator, whose name becomes that of the constraint."""

        def register(generator: RowGenerator) -> RowGenerator:
            self._generators.append((generator, axes))
            return generator

        return register

    def impose(self, model: Model, data: Preprocessed) -> None:
        """Add the constraints that have any rows."""
        if not data.rules <= self._valid_under:
            return
        for generator, axes in self._generators:
            if rows := dict(generator(model, data.instance, data)):
                keyed = {index[0] if len(index) == 1 else index: row for index, row in rows.items()}
                model.add_component(generator.__name__, Constraint(list(keyed), rule=keyed, doc=axes))
