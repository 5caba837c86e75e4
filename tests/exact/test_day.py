"""The compiled route search against trying every route, each loaded by an LP."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import dairy
from exact.branch_price.subproblem import DayPricing
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour
from tests.instances import one_of_everything

CENTERS, PRODUCTS, VEHICLES = 4, 2, 2


def random_day(seed):
    rng, places = np.random.default_rng(seed), (VEHICLES, CENTERS + 1, CENTERS + 1)
    document = dairy.instance_to_dict(one_of_everything())
    document["products"] = {"name": ["P1", "P2"], "family": ["F1", "F1"], "shelf_life_days": 10}
    document["lines"] = {"name": ["L1"], "rate": 9}
    demand = rng.uniform(5, 50, (CENTERS, PRODUCTS)) * (rng.random((CENTERS, PRODUCTS)) > 0.25)
    document["centers"] = {"name": list("ABCD"), "demand": demand, "shortage_cost": 9}
    document["vehicles"] = {
        "name": ["V1", "V2"],
        "max_load": rng.uniform(60, 130, VEHICLES),
        "min_load": rng.choice([0, 40, 60], VEHICLES),
        "fixed_cost": rng.uniform(0, 30, VEHICLES),
        "load_cost": rng.uniform(0, rng.choice([0, 1, 6]), places),
        "trip_cost": rng.uniform(0, rng.choice([0, 60]), places),
    }
    worth = rng.uniform(-2, 9, (CENTERS, PRODUCTS))
    return (
        Preprocessed(dairy.instance_from_dict(document)),
        worth,
        rng.uniform(0, rng.choice([0, 80]), CENTERS),
    )


def earnings_of_every_route(data, worth):
    fleet, earnings = data.instance.vehicles, {}
    for v, count in itertools.product(range(VEHICLES), range(1, CENTERS + 1)):
        for centers in itertools.permutations(range(CENTERS), count):
            tour = Tour(1, v, centers)
            margin, demand = (
                worth[centers, :] - tour.carriage(data.instance)[:, None],
                data.orders[1, centers],
            )
            load = np.ones(margin.size)
            limits = [fleet.max_load[v], -fleet.min_load[v]]
            best = linprog(-margin.ravel(), [load, -load], limits, bounds=[(0, d) for d in demand.ravel()])
            if best.success:
                earnings[tour] = -best.fun - tour.empty_cost(data.instance)
    return earnings


@pytest.mark.parametrize("seed", range(5))
def test_the_search_finds_the_best_route_and_packing_and_never_a_lower_ceiling(seed):
    data, worth, toll = random_day(seed)
    earnings, day = earnings_of_every_route(data, worth), DayPricing(data, 1, worth, toll)
    for v in range(VEHICLES):
        net = [
            earned - toll[list(tour.centers)].sum() for tour, earned in earnings.items() if tour.vehicle == v
        ]
        ceiling, routes = day.best_routes(v, -500.0, 10**6, False, 1)
        assert ceiling == pytest.approx(max(net), abs=1e-6)
        (tour, drops, cost), stops = routes[0], list(routes[0].tour.centers)
        assert (worth[stops] * drops).sum() - cost == pytest.approx(earnings[tour], abs=1e-6)
        assert all(day.best_routes(v, -500.0, budget, False, 1)[0] >= max(net) - 1e-6 for budget in range(6))

    pairs = itertools.combinations(earnings.items(), 2)
    apart = [a + b for (r, a), (s, b) in pairs if r.vehicle != s.vehicle and not {*r.centers} & {*s.centers}]
    best = max(0, *earnings.values(), *apart)
    assert all(day.pack(allowance).profit_bound >= best - 1e-6 for allowance in (0, 5, 50))
    packing = day.pack(1e5)
    assert packing.profit_bound == pytest.approx(best, abs=1e-6)
    assert sum(earnings[tour] for tour in day.tours_of(packing)) == pytest.approx(best, abs=1e-6)
