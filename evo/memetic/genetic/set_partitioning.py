"""Recombine the routes that annealing has passed, by set partitioning (Subramanian et al., 2012).

Where a mixed fleet is nearly full and its routes are short, each cooling gets other parts of the packing
right, and no local move joins them.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from dairy.instance import Floats, Ints
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.parameters import Partitioning

Route = tuple[int, ...]


class Columns(NamedTuple):
    places: Ints  # [column, stop], ended by zeros
    kind: Ints
    cost: Floats


def suits(fleet: Fleet, day: int, stops: Ints, parameters: Partitioning) -> bool:
    """Whether the fleet is mixed, these routes are short, and no clock or split order links them."""
    trucks, counts = fleet.trucks[day], stops[:, 0]
    plain = not fleet.timed and trucks.trips.max() == 1 and fleet.sites[day].visits.max() == 1
    is_short = 0 < counts.sum() <= parameters.mean_stops * np.count_nonzero(counts)
    return bool(plain and trucks.kind.max() > 0 and is_short)


def partition(
    fleet: Fleet,
    day: int,
    loads: Floats,
    stops: Ints,
    routes: Iterable[Route],
    halt: Callable[[], bool],
    parameters: Partitioning,
) -> Ints:
    """A day's `stops`, with the same centers on the cheapest choice of `routes` that is found before `halt`.

    `loads` is by place.
    """
    kinds, out = np.asarray(fleet.trucks[day].kind), np.flatnonzero(stops[:, 0])
    own = [tuple(stops[vehicle, 1 : stops[vehicle, 0] + 1].tolist()) for vehicle in out]
    visited = {place for route in own for place in route}
    listed = [*own, *(route for route in routes if visited.issuperset(route))]
    places = np.zeros((len(listed), max(map(len, listed)) + 1), np.int64)
    for row, route in zip(places, listed, strict=True):
        row[: len(route)] = route
    cost = _costs(fleet, day, loads, places)
    start = np.arange(len(own)), kinds[out]
    if not np.isfinite(cost[start]).all():
        return stops
    rows, kind = (
        np.concatenate(both) for both in zip(start, _promising(places, cost, parameters.kinds), strict=True)
    )
    columns = Columns(places[rows], kind, cost[rows, kind])
    covered = np.isin(np.arange(len(loads)), list(visited))
    better = np.zeros_like(stops)
    # HiGHS fixes its number of threads at the first solve in each thread, and refuses any other after that.
    with ThreadPoolExecutor(1) as thread:
        chosen = thread.submit(
            _choose, columns, covered, np.bincount(kinds), len(own), halt, parameters
        ).result()
    for column in chosen:
        route = np.trim_zeros(columns.places[column])
        vehicle = np.flatnonzero((kinds == columns.kind[column]) & (better[:, 0] == 0))[0]
        better[vehicle, : len(route) + 1] = [len(route), *route]
    return better


def _costs(fleet: Fleet, day: int, loads: Floats, places: Ints) -> Floats:
    """`[route, kind]`, infinite where a truck of that kind cannot drive it."""
    before, on_board = np.roll(places, 1, axis=1), loads[places][:, ::-1].cumsum(axis=1)[:, ::-1]
    costs = []
    for vehicle in np.unique(fleet.trucks[day].kind, return_index=True)[1]:
        truck, load = fleet.trucks[day, vehicle], on_board[:, 0]
        legs = (
            fleet.trip[truck.network, before, places] + on_board * fleet.haul[truck.network, before, places]
        )
        fits = (truck.min_load <= load * (1 + 1e-11)) & (load <= truck.max_load * (1 + 1e-11))
        fits &= fleet.serves[vehicle, places].all(axis=1) & (truck.trips > 0)
        costs.append(np.where(fits, truck.fixed_cost + legs.sum(axis=1), np.inf))
    return np.column_stack(costs)


def _promising(places: Ints, cost: Floats, kinds: int) -> tuple[Ints, Ints]:
    """Routes and kinds: for each set of centers its few cheapest kinds, each in its cheapest order."""
    centers = np.unique(np.sort(places, axis=1), axis=0, return_inverse=True)[1]
    rank = cost.argsort(axis=1, kind="stable").argsort(axis=1)
    rows, kind = np.nonzero(np.isfinite(cost) & (rank < kinds))
    order = np.argsort(cost[rows, kind], kind="stable")
    first = order[np.unique((centers[rows] * cost.shape[1] + kind)[order], return_index=True)[1]]
    return rows[first], kind[first]


def _choose(
    columns: Columns,
    covered: np.ndarray,
    trucks: Ints,
    own: int,
    halt: Callable[[], bool],
    parameters: Partitioning,
) -> Ints:
    """The first `own` columns are a solution. The MILP has those, and the others of least reduced cost."""
    import highspy  # Here, as few searches need it and every one would wait for it.

    column, stop = columns.places.nonzero()
    every = np.arange(len(columns.cost))
    at = np.r_[columns.places[column, stop], len(covered) + columns.kind], np.r_[column, every]
    matrix = sparse.csc_array((np.ones(len(at[0])), at), (len(covered) + len(trucks), len(every)))
    cost = columns.cost / (columns.cost[:own].mean() or 1.0)
    limits = np.r_[covered, 0.0 * trucks], np.r_[covered, 1.0 * trucks]

    relaxation = _model(matrix, cost, limits, integer=False)
    relaxation.cbSimplexInterrupt += lambda event: event.interrupt(halt())
    relaxation.run()
    if relaxation.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return every[:own]
    reduced_cost = np.array(relaxation.getSolution().col_dual[own:])
    kept = np.r_[:own, own + np.argsort(reduced_cost, kind="stable")[: parameters.columns]]

    highs = _model(matrix[:, kept], cost[kept], limits, integer=True)
    highs.setOptionValue("mip_max_nodes", parameters.nodes)
    highs.setSolution(len(kept), np.arange(len(kept), dtype=np.int32), (kept < own).astype(float))
    highs.cbMipInterrupt += lambda event: event.interrupt(halt())
    highs.run()
    found = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return kept[np.array(highs.getSolution().col_value) > 0.5] if found else every[:own]


def _model(matrix: sparse.csc_array, cost: Floats, limits: tuple[Floats, Floats], integer: bool) -> Any:
    import highspy

    highs = highspy.Highs()
    options = {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 2e-4,
        "mip_pscost_minreliable": 0,
        "mip_allow_restart": False,
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(
        *(len(cost), matrix.shape[0], matrix.nnz),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(cost, np.zeros(len(cost)), np.ones(len(cost)), *limits),
        *(matrix.indptr, matrix.indices, matrix.data, np.full(len(cost), integer, np.int32)),
    )
    return highs
