"""From a plan's lots to the binaries of production."""

import itertools
from collections.abc import Sequence

import numpy as np

from dairy import Instance, Plan
from exact.core.matrix import Matrix
from exact.core.preprocessing import Index


def binaries_of_lots(instance: Instance, plan: Plan, matrix: Matrix) -> np.ndarray:
    """Values for the matrix's columns. Lots that preprocessing has ruled out are left out."""
    lines, products = instance.position["lines"], instance.position["products"]
    lots = [(lot.day - 1, lines[lot.line], products[lot.product]) for lot in plan.lots]
    return binaries_of_sequence(instance, lots, matrix)


def binaries_of_sequence(instance: Instance, lots: Sequence[Index], matrix: Matrix) -> np.ndarray:
    """The same for lots in running order, each as its day, line and product."""
    if "lot_runs" in matrix.columns:
        possible = set(map(tuple, matrix.columns["lot_runs"].keys.tolist()))
        lots = [lot for lot in lots if lot in possible]
    sequences: dict[Index, dict[int, None]] = {}
    for day, line, product in lots:
        sequences.setdefault((day, line), {})[instance.family_of_product[product]] = None
    chosen: dict[str, set[Index]] = {
        "lot_runs": set(lots),
        "makes": {(day, product) for day, _, product in lots},
        "batch_runs": {(day, instance.recipe_of_product[product]) for day, _, product in lots},
        "line_runs": set(sequences),
        "family_runs": {(*at, family) for at, families in sequences.items() for family in families},
        "family_first": {(*at, next(iter(families))) for at, families in sequences.items()},
        "family_follows": {
            (*at, *pair) for at, families in sequences.items() for pair in itertools.pairwise(families)
        },
    }
    values = np.zeros(matrix.width)
    for name in chosen.keys() & matrix.columns.keys():
        keys, at = matrix.columns[name]
        values[at] = [tuple(key) in chosen[name] for key in keys.tolist()]
    return values
