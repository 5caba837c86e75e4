"""Each quantity that an expression can count, in the MILP's variables. Costs and limits use these."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pyomo.core import quicksum

from dairy.instance import Weights
from exact.core.preprocessing import Preprocessed
from exact.core.user_rules import Stage
from exact.model.parts import Model, stays

Terms = Iterator[tuple[int, float, Any]]
"""The day, the coefficient, and a variable or 1."""
Counter = Callable[[Model, Preprocessed, np.ndarray], Terms]


def _entries(variable: str) -> Counter:
    """For a variable that has the quantity's own axes."""

    def count(model: Model, _: Preprocessed, weights: np.ndarray) -> Terms:
        for at, entry in model.component(variable).items():
            yield (at[0] if isinstance(at, tuple) else at), weights[at], entry

    return count


def _made_on_any_line(model: Model, data: Preprocessed, weights: np.ndarray) -> Terms:
    """The weight that all lines share goes on the output, so that a model without lines has it too."""
    return _entries("output")(model, data, weights.min(axis=1))


def _made_on_some_lines(model: Model, data: Preprocessed, weights: np.ndarray) -> Terms:
    return _entries("lot")(model, data, weights - weights.min(axis=1, keepdims=True))


def _stock(model: Model, data: Preprocessed, weights: np.ndarray) -> Terms:
    for goods, product, nights in stays(model, data):
        for night in nights:
            yield night, weights[night, product], goods


def _waste(model: Model, data: Preprocessed, weights: np.ndarray) -> Terms:
    """Opening stock that is too old already is written off on the first day."""
    for (made, product), left in model.unshipped.items():
        if (day := max(made + int(data.instance.max_age[product]), made, 0)) < data.instance.days:
            yield day, weights[day, product], left


def _age(model: Model, _: Preprocessed, weights: np.ndarray) -> Terms:
    for (made, day, product), goods in model.ship.items():
        yield day, weights[day, product] * (day - made), goods


def _short(model: Model, data: Preprocessed, weights: np.ndarray) -> Terms:
    yield from _entries("short")(model, data, weights)
    for day, lost in enumerate((data.instance.net_demand * ~data.within_reach * weights).sum(axis=(1, 2))):
        yield day, lost, 1


def _vehicles(model: Model, _: Preprocessed, weights: np.ndarray) -> Terms:
    """A vehicle's first trip has the vehicle's own number."""
    return ((at[0], weights[at], drives) for at, drives in model.drives.items() if at[1] < weights.shape[1])


def _by_trip(variable: str) -> Counter:
    """For a variable that has the trip where the quantity has the vehicle."""

    def count(model: Model, _: Preprocessed, weights: np.ndarray) -> Terms:
        for (day, trip, *others), entry in model.component(variable).items():
            yield day, weights[day, trip % weights.shape[1], *others], entry

    return count


def _by_km(variable: str) -> Counter:
    """For a variable on the arcs."""

    def count(model: Model, data: Preprocessed, weights: np.ndarray) -> Terms:
        for (day, trip, *leg), entry in model.component(variable).items():
            yield day, weights[day, trip % weights.shape[1]] * data.instance.roads.km[*leg], entry

    return count


COUNTERS: dict[str, dict[Stage, Counter]] = {
    "made": {Stage.SUPPLY: _made_on_any_line, Stage.LINES: _made_on_some_lines},
    "lots": {Stage.LINES: _entries("lot_runs")},
    "lines": {Stage.LINES: _entries("line_runs")},
    "batches": {Stage.SUPPLY: _entries("batch_runs")},
    "overtime": {Stage.LINES: _entries("overtime")},
    "stock": {Stage.SUPPLY: _stock},
    "waste": {Stage.SUPPLY: _waste},
    "age": {Stage.SUPPLY: _age},
    "delivered": {Stage.SUPPLY: _entries("deliver")},
    "short": {Stage.SUPPLY: _short},
    "vehicles": {Stage.ROAD: _vehicles},
    "trips": {Stage.ROAD: _by_trip("drives")},
    "visits": {Stage.ROAD: _by_trip("visits")},
    "km": {Stage.ROAD: _by_km("arc")},
    "load_km": {Stage.ROAD: _by_km("on_board")},
    "duty": {Stage.ROAD: _entries("duty")},
}
"""For each quantity, the stages whose variables count it."""


def stages_of(weights: Weights) -> set[Stage]:
    """The stages at which these weights count anything."""
    stages = {stage for quantity in weights.keys() - {"made"} for stage in COUNTERS[quantity]}
    by_line = "made" in weights and np.ptp(weights["made"], axis=1).any()
    return stages | {Stage.SUPPLY} | ({Stage.LINES} if by_line else set())


def daily_sums(model: Model, data: Preprocessed, weights: Weights, stage: Stage) -> list[Any]:
    """For each day, the linear expression of what the variables of one stage add to a weighted sum."""
    terms = defaultdict(list)
    for quantity, each in weights.items():
        if count := COUNTERS[quantity].get(stage):
            for day, coefficient, variable in count(model, data, each):
                if coefficient:
                    terms[day].append(float(coefficient) * variable)
    return [quicksum(terms[day]) for day in range(data.instance.days)]
