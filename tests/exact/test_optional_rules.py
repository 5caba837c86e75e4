"""The MILP under the rules of the road and of stock, against the checker and against itself unreduced."""

import itertools
import math
from functools import cached_property

import numpy as np
import pytest

import dairy
from dairy import Rule
from exact.core import modelled_rules
from exact.core.matrix import Matrix
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour, driving_cost, with_routes
from exact.model import add_routing, build_core, build_supply
from exact.model.parts import Constraints
from exact.model.routing import timing
from exact.model.routing.subtour_cuts import violated_subtour_cuts, with_subtour_cuts
from exact.runtime.plain import solve_tightened
from tests.exact.optima import drawn, draws
from tests.exact.solvers import at_most, optimum, same, with_relaxations
from tests.instances import one_of_everything, random_mixed, stored


class Unreduced(Preprocessed):
    """Has every decision that the rules allow, with limits too loose to matter on a tiny instance."""

    def _full(self, value, *axes):
        return np.full([self.instance.size[axis] for axis in axes], value)

    worthwhile_lot = cached_property(lambda self: self._full(2e3, "days", "products"))
    max_drop = cached_property(lambda self: self._full(2e3, "days", "centers"))
    _quickest = cached_property(lambda self: (self._full(0.0, "centers"),) * 2)
    max_trips = cached_property(
        lambda self: self.instance.vehicles.max_trips.astype(int) * (self.max_load > 0)
    )


def unreduced_optimum(instance):
    with pytest.MonkeyPatch.context() as patch:
        ends = np.minimum(instance.vehicles.end_minute, 3e3)
        patch.setattr(timing, "_last_useful_minute", lambda _, day, vehicle: ends[day, vehicle])
        model = build_core(data := Unreduced(instance))
        add_routing(model, data)
    return Matrix.of(model).solve(mip_feasibility_tolerance=1e-8).bound


def optimum_over_all_routes(instance):
    """For one day and one vehicle. The times come from the checker's own timetable, and no arc is used."""
    data, centers = Preprocessed(instance), range(instance.size["centers"])
    core = Matrix.of(build_core(data))
    trips = [Tour(0, 0, stops) for count in centers for stops in itertools.permutations(centers, count + 1)]
    days = [tours for count in range(3) for tours in itertools.product(trips, repeat=count)]
    drivable = (tours for tours in days if driving_cost(tours, instance) < math.inf)
    return min(with_routes(tours, core, data).solve().bound for tours in drivable)


def one_truck_for_a_day(seed):
    """The centers and the truck of a random instance's first day, with goods on hand and no line open."""
    mixed = random_mixed(seed, stock=False)
    changes = {"days": 1, "cooling_days": 0, "centers.name": mixed.centers.name}
    changes |= {"opening_stock": [{"product": "P1", "made_day": 0, "quantity": 500}]}
    for group, key, spec in dairy.instance.array_fields():
        if group in ("centers", "vehicles", "roads"):
            at = tuple(slice(None if axis in ("centers", "places") else 1) for axis in spec.axes)
            if np.isfinite(values := mixed.array(f"{group}.{key}")[at]).all():
                changes[f"{group}.{key}"] = values
    changes |= {"calendar.max_minutes": 0, "calendar.regular_minutes": 0, "centers.shortage_cost": 12}
    return one_of_everything(
        changes | {"vehicles.max_trips": 2, "vehicles.max_load": 60, "vehicles.min_load": 0}
    )


@draws(5, "mixed", first=5)
def test_no_reduction_inequality_or_relaxation_passes_the_checked_optimum(kind, seed):
    instance, best = drawn(kind, seed)
    assert unreduced_optimum(instance) == same(best)

    state, relaxations, record = with_relaxations(instance)
    solve_tightened(state, relaxations.full)
    assert record.within(0)
    assert record.cost == same(best)
    assert at_most(state.data.unit_cost_bound(), state.cost)
    assert at_most(relaxations.core.relaxed().solve().bound, state.cost)


@pytest.mark.parametrize("seed", range(8))
def test_arcs_and_their_clock_give_the_best_of_all_routes(seed):
    instance = one_truck_for_a_day(seed)
    assert optimum(instance) == same(optimum_over_all_routes(instance))


def test_an_instance_of_the_paper_has_nothing_of_the_optional_rules():
    model = build_core(data := Preprocessed(stored("tangle-01")))
    add_routing(model, data)
    columns = Matrix.of(model).columns
    assert not any(len(columns[name].at) for name in ("fill", "below_safety", "departure", "duty"))
    assert len(columns["arc"].at) == data.arc_count


def test_a_rule_that_is_not_modelled_is_declined(monkeypatch):
    monkeypatch.setattr(modelled_rules, "MODELLED_RULES", modelled_rules.ROAD_RULES)
    with pytest.raises(dairy.InputError, match=r"products\.safety_stock: the MILP cannot plan"):
        Preprocessed(stored("stock-closing-target"))


def test_an_inequality_is_left_out_under_a_rule_that_it_does_not_name():
    inequalities = Constraints(valid_under={Rule.EARLY_DELIVERY})

    @inequalities.over("day product")
    def no_surplus(model, *_):
        return ((at, left <= 0) for at, left in model.unshipped.items())

    for name, imposed in (("stock-early-delivery-saves-a-trip", True), ("stock-closing-target", False)):
        model = build_supply(data := Preprocessed(stored(name)))
        inequalities.impose(model, data)
        assert hasattr(model, "no_surplus") == imposed


def test_a_huge_number_of_trips_and_visits_gives_a_small_model():
    instance = dairy.with_fields(
        stored("road-second-trip"), {"vehicles.max_trips": 999, "centers.max_visits": 999}
    )
    assert Preprocessed(instance).max_trips.tolist() == [[0], [2]]
    assert optimum(instance) == same(290)


@pytest.mark.parametrize(
    ("name", "centers"),
    [
        ("road-window-out-of-reach", [(0,)]),
        ("road-must-be-back", [(0,)]),
        ("road-duty-too-long", [(0, 1)]),
        ("road-no-time-to-reload", [(0,), (1,)]),
        ("road-second-trip", [(0,), (0,)]),
        ("road-costs-by-the-km", [(0, 0)]),
    ],
)
def test_routes_that_break_a_rule_of_the_road_are_no_plan(name, centers):
    state, relaxations, _ = with_relaxations(stored(name))
    assert state.offer(np.ones(relaxations.core.width), [Tour(1, 0, stops) for stops in centers]) is None
    assert driving_cost([Tour(1, 0, stops) for stops in centers], stored(name)) == math.inf


def test_subtour_cuts_join_a_far_cluster_to_the_plant():
    """The relaxation would circle among three neighbours, and feed them through a sliver of the long arc."""
    km = np.ones((5, 5))
    km[:2, 2:] = km[2:, :2] = 100
    changes = {"centers.name": list("ABCD"), "centers.demand": [[[0]] * 4, [[500], [5], [5], [5]]]}
    changes |= {"centers.shortage_cost": 99, "vehicles.trip_cost": km, "vehicles.load_cost": 0}
    _, relaxations, _ = with_relaxations(
        one_of_everything(changes | {"vehicles.max_load": 999, "lines.rate": 9})
    )
    bounds = []
    cut = with_subtour_cuts(relaxations.full, 60, bounds.append)
    best = relaxations.full.solve()
    assert bounds[0] < 0.9 * best.bound
    assert bounds[-1] == same(best.bound) == same(cut.relaxed().solve().bound)
    assert violated_subtour_cuts(relaxations.full, best.values).shape[0] == 0
