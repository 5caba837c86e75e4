"""Each move of lots, run uncompiled. Products 0 and 1 are one family, and share a recipe with product 2."""

import numpy as np
import pytest

from evo.memetic.data.layouts import DRAFT
from evo.memetic.data.sequences import as_lists, from_lists
from evo.memetic.lots import moves, placing
from evo.memetic.lots.estimate import estimate
from evo.memetic.lots.lot_sizing import LotSizer
from tests.evo.memetic.states import Draws, idle_search, items, values
from tests.instances import one_of_everything

PLANT = {
    "days": 5,
    "cooling_days": 0,
    "recipes.name": ["R1", "R2"],
    "families.name": ["F1", "F2", "F3"],
    "families.recipe": ["R1", "R1", "R2"],
    "products.name": ["P1", "P2", "P3", "P4"],
    "products.family": ["F1", "F1", "F2", "F3"],
    "lines.name": ["L1", "L2"],
    "lines.changeover_cost": [[0, 9, 1], [9, 0, 9], [9, 1, 0]],
    "centers.demand": 10,
}


@pytest.fixture(scope="module")
def state():
    return idle_search(one_of_everything(PLANT)).state


def after(state, days, move, draws, *arguments, taken=()):
    """The lots of the days that have any after the move, which must have marked those that it edits."""
    layouts = state.layouts
    before = [days.get(day, [[], []]) for day in range(5)]
    layouts.lots[DRAFT], layouts.days.lots_edited = from_lists(before, state.lots.shape), False
    layouts.buffers[0, : len(taken) + 1] = [len(taken), *taken]
    move(state.model.plant, layouts, Draws(*draws), *arguments)
    lots = as_lists(layouts.lots[DRAFT])
    changed = {day for day in range(5) if lots[day] != before[day]}
    assert changed - {arguments[0]} <= set(np.flatnonzero(layouts.days.lots_edited))
    return {day: runs for day, runs in enumerate(lots) if any(runs)}


@pytest.mark.parametrize(
    ("extent", "taken"),
    [
        (placing.LOT, [1]),
        (placing.FAMILY, [0, 1]),
        (placing.RECIPE, [0, 1, 2]),
        (placing.WHOLE_LINE, [0, 1, 3, 2]),
    ],
)
def test_take_lifts_a_lot_its_family_its_recipe_or_its_line(state, extent, taken):
    run, buffer = items(0, 1, 3, 2), items()
    placing.take(state.model.plant.goods[0], run, 1, extent, buffer)
    assert values(buffer) == taken
    assert sorted(values(run) + taken) == [0, 1, 2, 3]


def test_give_keeps_families_together_and_changeovers_cheap(state):
    run = items(0, 2)
    placing.give(state.model.plant, run, Draws(0.5), 0, 0, items(3, 1), 0.0)
    assert values(run) == [0, 1, 3, 2]


@pytest.mark.parametrize(("draw", "added"), [(0.9, [1]), (0.1, [0, 1])])
def test_add_lots_adds_a_product_or_its_family(state, draw, added):
    assert after(state, {}, moves.add_lots, (0.3, draw, 0.9), 2, 1) == {2: [[], added]}


def test_relocate_lots_reaches_the_next_day(state):
    assert after(state, {}, moves.relocate_lots, (0.9, 0.9, 0.1, 0.9), 2, taken=[3]) == {3: [[3], []]}


def test_swap_lots_exchanges_two_lines_lots(state):
    swapped = after(state, {2: [[], [2]]}, moves.swap_lots, (0.5,), 2, 0, placing.LOT, taken=[3])
    assert swapped == {2: [[2], [3]]}


def test_scatter_lots_uses_only_lines_that_run(state):
    assert after(state, {2: [[], [2]]}, moves.scatter_lots, (0.5,), 2, taken=[0, 3]) == {2: [[], [0, 3, 2]]}


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        pytest.param(0.5, {2: [[3], []], 3: [[0], [2]]}, id="move"),
        pytest.param(0.9, {2: [[3], []]}, id="drop"),
    ],
)
def test_move_batch_takes_a_recipe_off_all_lines(state, draw, expected):
    assert after(state, {2: [[0, 3], [2]]}, moves.move_batch, (0.9, 0.9, 0.1, draw, 0.9), 2, 0) == expected


@pytest.mark.parametrize(
    ("draw", "days"),
    [
        pytest.param(0.1, [0, 2, 3], id="two of one"),
        pytest.param(0.5, [2, 4], id="shift both"),
        pytest.param(0.9, [2], id="one of two"),
    ],
)
def test_respace_lots_edits_two_days_of_one_product(state, draw, days):
    lots = {1: [[3], []], 3: [[3], []]}
    assert list(after(state, lots, moves.respace_lots, (0.1, draw, 0.6), 1, 3, placing.LOT)) == days


def test_lot_sizing_batches_days_when_holding_is_cheap():
    changes = {
        "days": 5,
        "centers.demand": [[[0]], [[10]], [[10]], [[10]], [[10]]],
        "recipes.batch_cost": 30,
        "products.shelf_life_days": 5,
    }
    instance = one_of_everything(changes)
    sizer, need = LotSizer(instance, np.full((5, 1, 1), 40.0)), instance.centers.demand.sum(axis=1)
    sizes = sizer.resize(np.zeros((5, 1)), need, [0], range(5), np.random.default_rng(0))
    assert sizes.ravel().tolist() == [20, 0, 20, 0, 0]


@pytest.mark.parametrize("minutes", [480, 25])
def test_the_estimate_differs_from_the_programs_cost_only_by_the_goods(minutes):
    """In 25 minutes a line cannot make three days' orders, and an earlier lot makes the rest."""
    changes = {
        "calendar.max_minutes": minutes,
        "calendar.regular_minutes": minutes,
        "lines.rate": 1,
        "products.shelf_life_days": 30,
    }
    instance = one_of_everything(
        PLANT | changes | {"centers.demand": [10, 0, 0, 0], "products.holding_cost": 0.5}
    )
    state, differences = idle_search(instance).state, set()
    state.screening(instance.net_demand.sum(axis=1), 1.0, 1.0)
    stops = from_lists([[[1]]] * 5, state.stops.shape)
    for days in ([0, 1, 2, 3, 4], [0, 2, 4], [0, 1, 2], [0, 2]):
        lots = from_lists([[[0] * (day in days), []] for day in range(5)], state.lots.shape)
        state.offer(lots, stops, np.inf)
        differences.add(round(state.cost - estimate(state.model.plant, state.estimator, lots), 6))
    assert len(differences) == 1
