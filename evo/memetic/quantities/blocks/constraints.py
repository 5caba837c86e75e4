"""A user's constraints as rows of the program.

What a layout fixes, such as its lots or its km, enters a row through a column whose bounds the kernel moves.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.constraint_rows import ConstraintRows
from evo.memetic.data.fleet import Fleet, most_items
from evo.memetic.data.records import NONE, records
from evo.memetic.data.tables import Usage
from evo.memetic.quantities.blocks.supply import Supply
from evo.memetic.simplex.program import Builder

OF_LOTS = ("lots", "lines", "batches")
_FIRST_PENALTY = 0.05
"""Annealing begins to charge for a hard row at this share of what so many goods are worth."""


class Constraints:
    """Each row is scaled to units of product, so that one tolerance and one penalty serve all."""

    def __init__(
        self, instance: Instance, lp: Builder, fleet: Fleet, rules: ConstraintRows, supply: Supply
    ) -> None:
        self._instance, self._lp, self.rules = instance, lp, rules
        most, usual = _sizes(instance, fleet, supply)
        heaviest = np.zeros(len(rules.low))
        self.most = np.maximum(rules.low, 0)
        for name, weights in rules.weights.items():
            self.most += 2 * most[name] * weights.sum(axis=1)
            heaviest = np.maximum(heaviest, rules.largest(name) * usual[name])
        self.scale = 1 / np.where(heaviest > 0, heaviest, 1)
        self.low, self.high = (
            np.maximum(rules.low, -1 / self.scale),
            np.minimum(rules.high, self.most + 1 / self.scale),
        )
        self.rows = lp.rows(self.low * self.scale, self.high * self.scale)
        self._plant: list[Any] = []

    def add_columns(self) -> None:
        lp, is_hard = self._lp, self.rules.excess_cost == math.inf
        self.lots_usage, self.routes_usage = lp.columns(np.zeros((2, len(self.rows))), 0, 0)
        self.costs = np.where(is_hard, 0, self.rules.excess_cost) / self.scale
        self.excess = lp.columns(0, np.tile(self.most * self.scale, (2, 1)), self.costs)
        """`[2, rows]`: above the maximum, and below the minimum."""
        lp.add(
            self.rows, [self.lots_usage, self.routes_usage, *self.excess], np.array([1, 1, -1, 1])[:, None]
        )

    def count(
        self, quantity: str, cells: Any, columns: Ints, factors: Any = 1.0, at_plant: bool = False
    ) -> None:
        """Each of the `columns`, times its factor, adds to a cell of the quantity. `cells` index its axes."""
        if quantity in self.rules.weights:
            flat = np.ravel_multi_index(cells, self.rules.shapes[quantity])
            flat, columns, factors = (array.ravel() for array in np.broadcast_arrays(flat, columns, factors))
            entries = (self.rules.weights[quantity][:, flat] * factors).tocoo()
            self._lp.add(self.rows[entries.row], columns[entries.col], entries.data * self.scale[entries.row])
            if at_plant:
                self._plant.append((entries.row, columns[entries.col], entries.data))

    def of_plant(self, values: Floats) -> Floats:
        """`[rows]`: what the lots and the plant's quantities add, given the values of all variables."""
        sums = values[self.lots_usage] / self.scale
        for rows, columns, weights in self._plant:
            sums += np.bincount(rows, weights * values[columns], len(sums))
        return sums

    def usage(self, names: tuple[str, ...]) -> Usage:
        """The kernel's table, in which these quantities count."""
        parts, starts, start = [sparse.csc_array((2 * len(self.rows), 0))], {}, 0
        for name in (name for name in names if name in self.rules.weights):
            weights = self.rules.weights[name] * self.scale[:, None]
            empty = sparse.csr_array(weights.shape)
            parts.append(sparse.vstack([weights, empty] if name in OF_LOTS else [empty, weights]))
            starts[name], start = start, start + weights.shape[1]
        table = sparse.hstack(parts).tocsc()
        columns = np.r_[self.lots_usage, self.routes_usage][table.indices]
        km = self._instance.roads.km if {"km", "load_km"} & self.rules.weights.keys() else np.zeros((0, 0))
        offsets = [starts.get(name, NONE) for name in Usage._fields[3:]]
        return Usage(
            table.indptr.astype(np.int64),
            records(table.nnz, column=columns, weight=table.data),
            np.array(km, order="C"),
            *offsets,
        )


def _sizes(instance: Instance, fleet: Fleet, supply: Supply) -> tuple[dict[str, float], dict[str, float]]:
    """For each quantity: the most that a cell can be, and about how much goes with a unit of product."""
    made, orders, km = supply.most_made.sum(axis=0).max(), instance.net_demand, instance.roads.km
    daily, order = (
        max(each.sum() / max(np.count_nonzero(each), 1), 1e-9)
        for each in (orders.sum(axis=1), orders.sum(axis=2))
    )
    trips, loads = (
        max(fleet.trucks["trips"].max(), 1),
        instance.max_delivery @ instance.products.load_per_unit,
    )
    legs, oldest = most_items(fleet) + 1, instance.days - supply.cohorts.made.min()
    sites, trucks = np.asarray(fleet.sites), np.asarray(fleet.trucks)
    waits = max(sites["opens"].max(), sites["picked"].max()) + trips * trucks["reload"].max()
    most = dict.fromkeys(("lots", "lines", "batches", "vehicles"), 1.0) | dict.fromkeys(
        ("made", "stock", "waste"), made
    )
    most |= {
        "trips": trips,
        "visits": trips,
        "age": made * oldest,
        "overtime": instance.line_deadline.max(initial=0),
    }
    most |= {"delivered": instance.max_delivery.max(), "short": orders.max(), "km": legs * km.max()}
    most |= {
        "load_km": most["km"] * loads.sum(axis=1).max(),
        "duty": waits + legs * (fleet.minutes.max() + sites["service"].max()),
    }
    usual = dict.fromkeys(most, 1.0) | dict.fromkeys(
        (*OF_LOTS, "vehicles", "trips"), 1 / (_FIRST_PENALTY * daily)
    )
    usual |= {"visits": 1 / order, "km": km.mean() / order, "duty": (fleet.minutes.mean() + 1) / order}
    usual |= {
        "load_km": km.mean() * instance.products.load_per_unit.mean(),
        "overtime": 1 / (instance.lines.rate.max() or 1),
    }
    return most, usual
