"""Generalised subtour elimination constraints for the arc MILP, added as its relaxation violates them.

For a trip, a set of centers and any one of them: the arcs within the set are at most the visits to the
others. The flow of load already keeps goods off a loop that misses the plant, but in the relaxation a
sliver of an arc can feed such a loop. These cuts hold under every rule, since they only say that a trip
is connected.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from exact.core import clock
from exact.core.matrix import Matrix, Status, accepted, set_options

LEAST_VIOLATION = 0.01
"""In arcs."""
_STEPS = 10**6
"""SciPy's maximum flow takes whole capacities, so an arc is this many."""


def with_subtour_cuts(
    full: Matrix, seconds: float, on_bound: Callable[[float], object] | None = None
) -> Matrix:
    """Solve the relaxation and cut it in rounds, until no cut is violated or the time is up.

    Args:
        full: The arc MILP.
        seconds: On the clock.
        on_bound: Is told the value of each relaxation that is solved.

    Returns:
        The MILP with the cuts that bind at the end.
    """
    deadline, highs = clock.now() + seconds, full.relaxed().load()
    cuts, values = sparse.csr_array((0, full.width)), np.zeros(full.width)
    while (left := deadline - clock.now()) > 0:
        set_options(highs, time_limit=highs.getRunTime() + left)
        highs.run()
        if highs.getModelStatus() != Status.kOptimal:
            break
        values = np.array(highs.getSolution().col_value)
        if on_bound:
            on_bound(highs.getObjectiveValue())
        found = violated_subtour_cuts(full, values)
        if not (count := found.shape[0]):
            break
        limits = np.full(count, -np.inf), np.zeros(count)
        accepted(highs.addRows(count, *limits, found.nnz, found.indptr[:-1], found.indices, found.data))
        cuts = sparse.vstack([cuts, found], format="csr")
    return full.with_rows(cuts[cuts @ values > -0.25], -np.inf, 0)


def violated_subtour_cuts(full: Matrix, values: np.ndarray) -> sparse.csr_array:
    """Rows that must be at most 0 and are not at `values`, found by a minimum cut for each visit."""
    arcs, visits = full.columns["arc"], full.columns["visits"]
    rows: list[np.ndarray] = []
    entries: list[np.ndarray] = []
    for trip in np.unique(visits.keys[values[visits.at] > LEAST_VIOLATION, :2], axis=0):
        own_arcs, own_visits = ((each.keys[:, :2] == trip).all(axis=1) for each in (arcs, visits))
        ends, arc_at = arcs.keys[own_arcs, 2:], arcs.at[own_arcs]
        place, visit_at = visits.keys[own_visits, 2] + 1, visits.at[own_visits]
        steps = (values[arc_at].clip(0) * _STEPS).astype(np.int32)
        graph = sparse.csr_array((steps, ends.T.astype(np.int32)), shape=(place.max() + 1,) * 2)
        graph.eliminate_zeros()
        for inside, kept in _cut_off_sets(graph, place, values[visit_at]):
            within, others = arc_at[inside[ends].all(axis=1)], visit_at[inside[place] & (place != kept)]
            rows.append(np.append(within, others))
            entries.append(np.repeat([1.0, -1.0], [len(within), len(others)]))
    if not rows:
        return sparse.csr_array((0, full.width))
    starts = np.cumsum([0, *map(len, rows)])
    return sparse.csr_array((np.concatenate(entries), np.concatenate(rows), starts), (len(rows), full.width))


def _cut_off_sets(
    graph: sparse.csr_array, places: np.ndarray, visited: np.ndarray
) -> Iterator[tuple[np.ndarray, int]]:
    """Masks of places that the plant feeds less than one of them is visited, and that place."""
    covered = np.zeros(graph.shape[0], bool)
    for at in np.argsort(-visited):
        place = int(places[at])
        if covered[place] or visited[at] <= LEAST_VIOLATION:
            continue
        flow = maximum_flow(graph, 0, place)
        if flow.flow_value < (visited[at] - LEAST_VIOLATION) * _STEPS:
            inside = np.zeros(graph.shape[0], bool)
            residual = (graph - flow.flow) > 0
            inside[breadth_first_order(residual.T, place, return_predecessors=False)] = True
            covered |= inside
            yield inside, place
