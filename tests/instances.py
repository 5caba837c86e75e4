"""Instances for tests: the stored ones, one to adapt by hand, and random tiny ones."""

import csv
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import dairy
from dairy.evaluation.assemble import ship_oldest_first
from dairy.instance import QUANTITIES
from dairy.instance.expressions import KEY_OF_AXIS

FOLDER = Path(__file__).parent / "data" / "instances"
with (FOLDER / "reference.csv").open() as file:
    REFERENCE = {row["instance"]: row for row in csv.DictReader(file)}

PAPER_RULES_ONLY = ("balanced-*", "rule-*", "table3-*", "tangle-*")
"""The stored instances that use none of the optional rules of the road or of stock."""


def stored_names(*patterns):
    """The names that match any of the patterns, by default those of `PAPER_RULES_ONLY`."""
    paths = (path for pattern in patterns or PAPER_RULES_ONLY for path in FOLDER.glob(f"{pattern}.json"))
    return sorted(path.stem for path in paths)


def stored(name):
    return dairy.read_instance(FOLDER / f"{name}.json")


def reference_cost(name):
    return float(REFERENCE[name]["cost"])


def one_of_everything(changes=None):
    """Two days, one order of 100 on the second, optimum 180. `changes` as in `dairy.with_fields`."""
    return dairy.with_fields(stored("rule-one-of-everything"), changes or {})


def random_tiny(seed, most=3):
    """Every rule of the paper in play, edge values included. The opening stock may overfill the store."""
    rng = np.random.default_rng(seed)
    days, products, lines, centers, vehicles = (int(n) for n in rng.integers(1, most + 1, 5))
    families = int(rng.integers(1, products + 1))
    recipes = int(rng.integers(1, families + 1))

    def draw(low, high, *shape, zeros=0.2):
        return np.round(rng.uniform(low, high, shape), 2) * (rng.random(shape) >= zeros)

    def limit(low, high, *shape):
        return draw(low, high, *shape, zeros=0) if rng.random() < 0.6 else None

    def names(letter, count, of=None):
        return [f"{letter}{at % (of or count) + 1}" for at in range(count)]

    return dairy.instance_from_dict(
        {
            "format": "instance/1",
            "name": f"tiny-{seed}",
            "days": days,
            "cooling_days": int(rng.integers(0, min(days, 3))),
            "storage_capacity": limit(0, 25),
            "split_lots": bool(rng.random() < 0.6),
            "split_families": bool(rng.random() < 0.6),
            "calendar": {
                "regular_minutes": draw(80, 200, days, zeros=0.1),
                "max_minutes": draw(150, 300, days, zeros=0.1),
                "overtime_cost": draw(0.5, 4, days),
                "plant_capacity": limit(60, 400, days),
            },
            "recipes": {
                "name": names("R", recipes),
                "prep_minutes": draw(0, 10, recipes),
                "release_minutes": draw(0, 90, days, recipes, zeros=0.5),
                "batch_cost": draw(5, 60, days, recipes),
                "min_batch": draw(10, 100, days, recipes, zeros=0.4),
                "max_batch": limit(100, 300, days, recipes),
            },
            "families": {"name": names("F", families), "recipe": names("R", families, recipes)},
            "products": {
                "name": names("P", products),
                "family": names("F", products, families),
                "shelf_life_days": rng.choice([1, 3, 4, 6, 10, 10], products),
                "critical_rate": rng.choice([0, 0.25, 0.5, 0.7], products),
                "unit_cost": draw(0.1, 1.5, products),
                "waste_cost": draw(0.1, 2, products),
                "min_lot": draw(10, 80, products, zeros=0.4),
                "max_lot": limit(80, 250, products),
                "pallets_per_unit": draw(0.03, 0.12, products),
                "holding_cost": draw(0.05, 1, days, products),
            },
            "lines": {
                "name": names("L", lines),
                "available_minutes": limit(120, 320, days, lines),
                "opening_minutes": draw(0, 10, days, lines),
                "shutdown_minutes": draw(0, 20, days, lines),
                "prep_minutes": draw(0, 15, days, lines),
                "fixed_cost": draw(10, 80, days, lines),
                "operating_cost": draw(0, 15, days, lines),
                "rate": draw(0.4, 2.5, lines, products),
                "setup_minutes": draw(0, 30, lines, products),
                "changeover_minutes": draw(0, 50, lines, families, families),
                "changeover_cost": draw(0, 90, days, lines, families, families),
            },
            "centers": {
                "name": names("C", centers),
                "demand": draw(10, 80, days, centers, products),
                "shortage_cost": draw(2, 12, centers, products, zeros=0.05),
            },
            "vehicles": {
                "name": names("V", vehicles),
                "max_load": draw(90, 300, vehicles, zeros=0),
                "min_load": draw(20, 90, vehicles, zeros=0.4),
                "fixed_cost": draw(5, 60, vehicles),
                "load_cost": draw(0, rng.choice([0, 0.5, 4]), vehicles, centers + 1, centers + 1),
                "trip_cost": draw(0, rng.choice([0, 20, 90]), vehicles, centers + 1, centers + 1),
            },
            "opening_stock": [
                {"product": product, "made_day": int(rng.integers(-3, 1)), "quantity": float(draw(10, 120))}
                for product in rng.choice(names("P", products), rng.integers(0, 4)).tolist()
            ],
        }
    )


def tiny_instances(most=3):
    """A Hypothesis strategy over `random_tiny`; a failure prints the seed in the instance's name."""
    return st.integers(0, 2**31).map(lambda seed: random_tiny(seed, most))


def random_mixed(seed, most=3, *, road=True, stock=True):
    """`random_tiny` with a random half of the optional rules of the road and of stock added.

    Distances and driving times are asymmetric, often 0, and obey no triangle inequality.
    """
    document = dairy.instance_to_dict(random_tiny(seed, most))
    document |= {"format": "instance/2", "name": f"mixed-{seed}"}
    rng = np.random.default_rng([seed, 2])
    sizes = [len(document[group]["name"]) for group in ("centers", "products", "vehicles")]
    rules = [
        rule
        for wanted, draw_rules in ((road, _road_rules), (stock, _stock_rules))
        for rule in draw_rules(rng, document["days"], *sizes)
        if rng.random() < 0.5 and wanted
    ]
    if road:
        places = (sizes[0] + 1,) * 2
        rules.append({"roads.minutes": _whole(rng, 5, 70, places, zeros=0.15)})
        rules.append({"roads.km": _whole(rng, 1, 30, places, zeros=0.15)})
    for rule in rules:
        for path, values in rule.items():
            group, field = path.split(".")
            document.setdefault(group, {})[field] = np.asarray(values).tolist()
    centers = document["centers"]
    if "storage_capacity" in centers and "opening_stock" in centers:  # More than fits is bad input.
        load = (np.array(centers["opening_stock"]) * document["products"].get("load_per_unit", 1)).sum(axis=1)
        centers["storage_capacity"] = np.maximum(centers["storage_capacity"], load).tolist()
    return dairy.instance_from_dict(document)


def mixed_instances(most=3, *, road=True, stock=True):
    """A Hypothesis strategy over `random_mixed`; a failure prints the seed in the instance's name."""
    return st.integers(0, 2**31).map(lambda seed: random_mixed(seed, most, road=road, stock=stock))


def _whole(rng, low, high, shape, zeros=0.2):
    return rng.integers(low, high + 1, shape) * (rng.random(shape) >= zeros)


def _road_rules(rng, days, centers, products, vehicles):
    """The fields of each rule."""
    opens, start = _whole(rng, 0, 200, (days, centers)), _whole(rng, 0, 60, (days, vehicles))
    return [
        {
            "centers.opens_minute": opens,
            "centers.closes_minute": opens + _whole(rng, 30, 200, opens.shape, 0.1),
        },
        {"centers.service_minutes": _whole(rng, 5, 25, centers)},
        {"centers.picked_minute": _whole(rng, 0, 150, (days, centers), zeros=0.5)},
        {"centers.max_visits": rng.choice([0, 1, 1, 2, 2, 3], (days, centers))},
        {
            "vehicles.start_minute": start,
            "vehicles.end_minute": start + _whole(rng, 120, 450, start.shape, 0),
        },
        {"vehicles.max_duty_minutes": _whole(rng, 70, 300, vehicles, zeros=0)},
        {"vehicles.minute_cost": _whole(rng, 1, 8, vehicles) / 10},
        {
            "vehicles.max_trips": rng.choice([0, 1, 2, 2, 2, 3], (days, vehicles)),
            "vehicles.reload_minutes": _whole(rng, 5, 40, vehicles),
            "vehicles.max_load": _whole(rng, 50, 130, vehicles, zeros=0),
            "vehicles.min_load": _whole(rng, 10, 50, vehicles, zeros=0.5),
        },
        {"vehicles.serves": _whole(rng, 1, 1, (vehicles, centers), zeros=0.25)},
        {
            "vehicles.cost_per_km": _whole(rng, 2, 12, vehicles) / 10,
            "vehicles.cost_per_unit_km": _whole(rng, 1, 30, vehicles, zeros=0.5) / 1000,
        },
        {"products.load_per_unit": rng.choice([0.25, 0.5, 1, 1.5, 2], products)},
    ]


def _stock_rules(rng, days, centers, products, _vehicles):
    """The fields of each rule."""
    return [
        {
            "products.safety_stock": _whole(rng, 10, 120, (days, products), zeros=0.5),
            "products.safety_cost": _whole(rng, 5, 60, products, zeros=0.1) / 10,
        },
        {"centers.critical_rate": rng.choice([0, 0.5, 0.7, 0.8, 0.9], (centers, products))},
        {
            "centers.early_days": rng.choice([0, 1, 1, 2, 5], centers),
            "centers.holding_cost": _whole(rng, 1, 12, (centers, products)) / 20,
        },
        {"centers.early_days": rng.choice([0, 1, 2], centers)},
        {"centers.storage_capacity": _whole(rng, 10, 150, centers, zeros=0.1)},
        {"centers.opening_stock": _whole(rng, 5, 130, (centers, products), zeros=0.5)},
    ]


def random_term(rng, instance, quantities=tuple(QUANTITIES)):
    """The document of a term of any of these quantities, which names each of its axes with some chance."""
    quantity = str(rng.choice(quantities))
    usual = {"made": 0.3, "stock": 0.3, "age": 0.3, "delivered": 0.3, "load_km": 0.02, "duty": 0.2}
    scale = usual.get(quantity, 20 if QUANTITIES[quantity].unit.label == "count" else 1)
    term = {"of": quantity, "weight": float(rng.choice([0.5, 1, 1, 2, 3]) * scale)}
    for axis in QUANTITIES[quantity].axes:
        if rng.random() < 0.35:
            members = range(1, instance.days + 1) if axis == "days" else getattr(instance, axis).name
            term[KEY_OF_AXIS[axis]] = rng.choice(members, rng.integers(1, 3)).tolist()
    return term


def with_random_rules(instance, seed, *, prices=True, constraints=True, hard=True, base=True):
    """The instance with random expressions, and with random prices, constraints and `base_per_unit`.

    Limits are drawn round the values of `busy_plan`, so they often bind, and hard ones may leave no plan.
    `Rule.HOLDING_BACK` is never in use.
    """
    rng = np.random.default_rng([seed, 3])
    changes = {"name": f"{instance.name}-rules-{seed}"}
    if not instance.roads.km.any():
        changes["roads.km"] = _whole(rng, 1, 30, instance.roads.km.shape, zeros=0)
    if base and rng.random() < 0.5:
        changes["products.base_per_unit"] = rng.choice([0.25, 0.5, 1, 1.5], instance.size["products"])
    instance = dairy.with_fields(instance, changes)
    busy, with_min = busy_plan(instance), [name for name, kind in QUANTITIES.items() if kind.allows_min]
    while True:
        expressions, limits = [], []
        for name in ("a", "b", "c")[: rng.integers(1, 4)]:
            has_min = rng.random() < 0.35
            quantities = with_min if has_min else tuple(QUANTITIES)
            terms = [random_term(rng, instance, quantities) for _ in range(rng.integers(1, 4))]
            price = float(rng.choice([0, 0.3, 1, 2])) * prices
            expressions.append({"name": name, "terms": terms, "price": price})
            if constraints and rng.random() < 0.75:
                usual = dairy.expression_values(dairy.with_rules(instance, expressions), busy, [name])[name]
                limits.append({"expression": name} | _random_limits(rng, instance.days, usual, has_min, hard))
        ruled = dairy.with_rules(instance, expressions, limits)
        if dairy.Rule.HOLDING_BACK not in dairy.rules_in_use(ruled):
            return ruled


def _random_limits(rng, days, usual, has_min, hard):
    over = str(rng.choice(["plan", "plan", "day", "so_far"]))
    shares = {"plan": np.ones(1), "day": np.ones(days) / days, "so_far": np.arange(1, days + 1) / days}[over]
    given = rng.random(len(shares)) < (1 if over == "plan" else 0.75)

    def limit(low, high):
        values = np.where(given, (usual * shares * rng.uniform(low, high)).round(1), None).tolist()
        return values[0] if over == "plan" else values

    limits = {"over": over, "min": limit(0.1, 0.6)} if has_min else {"over": over}
    if not has_min or rng.random() < 0.4:
        limits["max"] = limit(0.6, 1.2) if has_min else limit(0.2, 1.1)
    return limits | ({} if hard and rng.random() < 0.6 else {"excess_cost": float(rng.choice([0.5, 2, 10]))})


def ruled_instances(most=3, *, road=True, stock=True, **kinds):
    """A Hypothesis strategy over `random_mixed` and `with_random_rules`, which takes `kinds`."""
    return st.integers(0, 2**31).map(
        lambda seed: with_random_rules(random_mixed(seed, most, road=road, stock=stock), seed, **kinds)
    )


def busy_plan(instance):
    """A plan that uses every line and vehicle, and tries to fill every order. It need not be valid."""
    lines, products, vehicles = instance.lines.name, instance.products.name, instance.vehicles.name
    lots, routes = [], []
    for day, orders in enumerate(instance.net_demand, 1):
        ahead = instance.net_demand[min(day - 1 + instance.cooling_days, instance.days - 1)].sum(axis=0)
        lots += [
            dairy.Lot(day, lines[(at + day) % len(lines)], product, 1.2 * ahead[at])
            for at, product in enumerate(products)
        ]
        stops = [
            dairy.Stop(center, dict(zip(products, order.tolist(), strict=True)))
            for center, order in zip(instance.centers.name, orders, strict=True)
        ]
        for at in range(min(len(vehicles), len(stops))):
            vehicle = vehicles[(at + day) % len(vehicles)]
            routes.append(dairy.Route(day, vehicle, tuple(stops[at :: len(vehicles)])))
    return ship_oldest_first(instance, dairy.Plan(instance.name, 0.0, tuple(lots), tuple(routes)))
