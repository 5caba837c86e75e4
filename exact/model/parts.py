"""How variables and rules are declared. Each carries its axes, from which an export takes its names."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pyomo.core import Binary, Constraint, NonNegativeReals, Var

from dairy import Instance
from exact.core.preprocessing import Index, Scope

Model = Any
Rows = Iterator[tuple[Index, Any]]
Rule = Callable[[Model, Instance, Scope], Rows]


def switch(axes: str, index: Iterable[Index]) -> Var:
    return Var(list(index), domain=Binary, doc=axes)


def amount(axes: str, index: Iterable[Index | int], most: Callable[[Index], float] | None = None) -> Var:
    bounds = most and (lambda _, *at: (0, float(most(at))))
    return Var(list(index), domain=NonNegativeReals, bounds=bounds, doc=axes)


def grouped(variable: Var, key: Callable[..., tuple[Any, ...]]) -> dict[Index, list[Any]]:
    """A variable's entries by `key(*index)`; a missing key gives none."""
    groups = defaultdict(list)
    for index, entry in variable.items():
        groups[key(*index)].append(entry)
    return groups


class Rules:
    """A module's rules. Decorate a generator of (index, constraint) with `@rules.over(axes)`."""

    def __init__(self) -> None:
        self._rules: list[tuple[Rule, str]] = []

    def over(self, axes: str) -> Callable[[Rule], Rule]:
        def register(rule: Rule) -> Rule:
            self._rules.append((rule, axes))
            return rule

        return register

    def impose(self, model: Model, scope: Scope) -> None:
        for rule, axes in self._rules:
            rows = dict(rule(model, scope.instance, scope))
            if rows:
                keyed = {index[0] if len(index) == 1 else index: row for index, row in rows.items()}
                model.add_component(rule.__name__, Constraint(list(keyed), rule=keyed, doc=axes))
