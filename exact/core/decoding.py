"""From the values of the model's variables to a checked plan."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from dairy import Instance, Plan
from dairy.evaluation.assemble import assemble_plan
from exact.core.matrix import Columns
from exact.core.preprocessing import Index
from exact.core.routes import Tour


def plan_from(
    instance: Instance,
    columns: Mapping[str, Columns],
    values: np.ndarray,
    tours: Sequence[Tour],
    quantity_unit: float = 1.0,
    driven: np.ndarray | None = None,
    shares: Sequence[np.ndarray] | None = None,
) -> Plan:
    """The plan for a solution of `with_routes(tours, core, data)`.

    Args:
        instance: In the user's units.
        columns: Those of the matrix that `along` returned.
        values: Its solution, with whole binaries.
        tours: As given to `along`.
        quantity_unit: How many of the user's units make one of the model's.
        driven: The mask of the tours to keep, if not all.
        shares: For a solution with no columns `share`, each stop's share of what its center receives.

    Raises:
        BrokenPlanError: If the checker finds a broken rule.
    """
    amounts = values * quantity_unit

    def spread(name: str, shape: tuple[int, ...]) -> np.ndarray:
        array = np.zeros(shape)
        array[columns[name].axes] = amounts[columns[name].at]
        return array

    sizes = spread("lot", (instance.days, *instance.lines.rate.shape))
    rank = {block: at for at, block in enumerate(_blocks_in_order(columns, values))}
    family = instance.family_of_product
    lots = sorted(columns["lot_runs"].chosen(values), key=lambda at: rank[*at[:2], family[at[2]]])
    delivered = spread("deliver", instance.centers.demand.shape)
    drops = [delivered[tour.day, list(tour.centers)] for tour in tours]
    if shares is not None:
        drops = [whole * share[:, None] for whole, share in zip(drops, shares, strict=True)]
    if "share" in columns:
        for (_, number, center, product), at in zip(*columns["share"], strict=True):
            drops[number][tours[number].centers.index(center), product] = amounts[at]
    kept = range(len(tours)) if driven is None else np.flatnonzero(driven).tolist()
    order = sorted(kept, key=lambda number: tours[number][:2])  # Trips keep their running order.
    shipments = [
        (day, product, made, amounts[at]) for (made, day, product), at in zip(*columns["ship"], strict=True)
    ]
    return assemble_plan(
        instance,
        [(day, line, product, sizes[day, line, product]) for day, line, product in lots],
        [(*tours[number], drops[number]) for number in order],
        shipments=shipments,
    )


def _blocks_in_order(columns: Mapping[str, Columns], values: np.ndarray) -> Iterator[Index]:
    """The day, line and family of each block of lots, in running order."""
    onward: dict[Index, Index] = {
        (day, line, family): (day, line, next_family)
        for day, line, family, next_family in columns["family_follows"].chosen(values)
    }
    for first in columns["family_first"].chosen(values):
        block: Index | None = first
        while block:
            yield block
            block = onward.get(block)
