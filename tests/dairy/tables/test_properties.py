"""Seeded properties of the reader. `TABLE_ROUNDS` in the environment sets how many seeds are tried."""

import datetime
import random
from collections import Counter

import numpy as np
import pytest

import dairy
from tests.dairy.tables.samples import ROUNDS, data, respelled, save_csv, table, warnings_of

START = datetime.date(2027, 1, 11)
PRODUCTS, STORES = ("Natural", "Peach"), ("North", "South", "West")
DATES = "2027-01-04, 2027-01-12, 2027-01-13"
AMOUNTS = "0, 1, 12, 300, 1.5"
# The columns that SAP, Dynamics, Odoo and ERPNext add to each table, with some of their values.
EXPORTED = {
    "orders": f"""
        Sales Document | 900, 901
        Sales Document Type | OR, RE, QT, ZOR
        Item | 10, 20
        Document Date | {DATES}
        Created On | {DATES}
        Material Availability Date | {DATES}
        Sold-To Party | Hill Group, 77
        Plant | 1000, CS
        Storage Location | CS1, 0101
        Shipping Point | KG, 1000
        Route | EA, R001
        Net Value | {AMOUNTS}
        Net Price | {AMOUNTS}
        Currency | EUR
        Weight Unit | KG, G
        Overall Status | A, B, C
        Delivery Block | , 01
        Reason for Rejection | , , Z1
        Document No. | 1001, 1002
        Line No. | 10000, 20000
        Type | Item, G/L Account
        Location Code | BLUE, CS
        Quantity Invoiced | {AMOUNTS}
        Quantity Shipped | {AMOUNTS}
        Reserved Quantity | {AMOUNTS}
        Qty. to Invoice | {AMOUNTS}
        Qty. per Unit of Measure | 1, 12
        Quantity (Base) | {AMOUNTS}
        Unit Price | {AMOUNTS}
        Line Discount % | 0, 5
        Posting Date | {DATES}
        Shipment Date | {DATES}
        Promised Delivery Date | {DATES}
        Shipping Time | 1D, 2D
        On Time | 0, 1
        Order Reference | S00011, S00012
        Order Date | {DATES}
        Expiration | {DATES}
        Invoice Status | To Invoice, Nothing to Invoice
        Salesperson | Ann, North
        Lead Time | 0, 1, 2
        Packaging | Box, Pallet
        Payment Terms | 30 Days, CS
        Status | To Deliver and Bill, Draft, Closed, Cancelled
        Stock UOM | Nos, Kg
        Conversion Factor | 1, 12
        Stock Qty | {AMOUNTS}
        Delivered Qty | {AMOUNTS}
        % Delivered | 0, 50
        Warehouse | Stores - V, PAL
        Territory | North, South
        Rate | {AMOUNTS}""",
    "opening_stock": f"""
        Batch | A1, 13/01/27, 1.5
        Storage Location | CS, 0101
        Bin Code | PAL, 01-13-05
        Blocked | 0, 50
        Quality Inspection | 0, 20
        Reserved Quantity | {AMOUNTS}
        Stock Value | {AMOUNTS}
        Valuation Rate | {AMOUNTS}
        Posting Date | {DATES}
        Removal Date | {DATES}
        Warehouse | CS1, KG""",
    "products": f"""
        Material Type | FERT
        Base Unit of Measure | PCS, KG
        Unit Price | {AMOUNTS}
        Sales Price | {AMOUNTS}
        Inventory | {AMOUNTS}
        Quantity On Hand | {AMOUNTS}
        Last Date Modified | {DATES}
        Blocked | False, True
        Barcode | 5012345678900
        Lead Time Days | 0, 2""",
    "centers": f"""
        Country | GB
        Credit Limit | {AMOUNTS}
        Balance (LCY) | {AMOUNTS}
        Phone | 0101, 0630
        Customer Group | Retail, North
        Created On | {DATES}
        Disabled | 0, 1
        Location Code | BLUE""",
    "vehicles": f"""
        Model | Box
        Last Odometer | {AMOUNTS}
        Acquisition Date | {DATES}
        Fuel UOM | Litre
        Seats Number | 2, 3""",
}


def plant(rng):
    orders = [
        [
            START + datetime.timedelta(rng.randint(1, 3)),
            rng.choice(STORES),
            rng.choice(PRODUCTS),
            24 * rng.randint(1, 9),
        ]
        for _ in range(5)
    ]
    return {
        "settings": [
            ["setting", "value"],
            ["name", "a"],
            ["start_date", START],
            ["cooling_days", 1],
            ["speed_kmh", 50],
        ],
        "calendar": [["regular_minutes"], [480]],
        "products": table(
            "product|family|shelf_life_days|shortage_cost|case_size\nNatural|Set|21|5|6\nPeach|Fruit|21|4|12"
        ),
        "lines": [["line"], ["Cups"]],
        "rates": table("line | product | units_per_minute\nCups | Natural | 10\nCups | Peach | 20"),
        "centers": table("center|x|y|opens\nPlant|0|0|\nNorth|0|9|6\nSouth|0|-9|7\nWest|-9|0|8"),
        "orders": [
            rng.choice(
                [
                    ["day", "center", "product", "quantity"],
                    ["Delivery date", "Ship-to", "Material", "Order qty"],
                ]
            ),
            *orders,
        ],
        "vehicles": table("vehicle | max_load | cost_per_km\nVan | 1200 | 1\nTruck | 2400 | 2"),
        "opening_stock": table(
            "product | best_before | quantity\nNatural | 2027-01-29 | 48\nPeach | 2027-01-30 | 96"
        ),
    }


def figures(instance):
    document = data(instance)
    for label in ("name", "address"):
        document["centers"].pop(label, None)
    return document


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_more_columns_another_order_or_another_name_change_nothing_without_a_word(tmp_path, seed):
    rng = random.Random(seed)
    tables = plant(rng)
    plain = dairy.load_input(save_csv(tmp_path, tables))
    assert not warnings_of(plain)
    for name in ("orders", rng.choice(list(EXPORTED))):
        for heading, values in rng.sample(table(EXPORTED[name]), rng.randint(1, 2)):
            if heading not in tables[name][0]:
                cells = [heading, *(rng.choice(values.split(",")).strip() for _ in tables[name][1:])]
                tables[name] = [[*row, cell] for row, cell in zip(tables[name], cells, strict=True)]
    for name, rows in tables.items():
        order = rng.sample(range(len(rows[0])), len(rows[0]))
        tables[name] = [[row[at] for at in order] for row in rows]
    store = rng.choice(
        ["0101", "1,5", "13/01/2027", "CS", "Total Garage", "Cancelled", "Tuesday", "Natural", "7"]
    )
    tables = respelled(tables, lambda cell: store if cell == "West" else cell)
    try:
        loaded = dairy.load_input(save_csv(tmp_path, tables))
    except dairy.InputError as error:
        assert "table `columns` (" in str(error)  # noqa: PT017 (asking is one of the right outcomes)
    else:
        assert warnings_of(loaded) or figures(loaded.instance) == figures(plain.instance)


def in_kilograms(instance, kg):
    """What limits a plan physically, whatever the unit of its figures."""
    products = instance.products
    return np.concatenate(
        [
            (instance.centers.demand * kg).ravel(),
            (instance.lines.rate * kg).ravel(),
            (instance.vehicles.max_load[:, None] / products.load_per_unit * kg).ravel(),
            instance.recipes.max_batch[0, 0] / products.base_per_unit * kg,
            instance.centers.shortage_cost[0] / kg,
            [lot.quantity * kg[PRODUCTS.index(lot.product)] for lot in instance.opening_stock],
        ]
    )


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_plant_is_the_same_in_pieces_cases_and_kilograms(tmp_path, seed):
    def written(choose):
        rng = random.Random(seed)
        tables, weights = plant(rng), [rng.choice([0.125, 0.5, 5]) for _ in PRODUCTS]
        pieces = {
            name: {"pieces": 1, "cases": case, "kg": 1 / weight}
            for name, case, weight in zip(PRODUCTS, (6, 12), weights, strict=True)
        }
        for name, at, last in (("orders", 2, 3), ("opening_stock", 0, 2)):
            header, *rows = tables[name]
            units = [choose() for _ in rows] if seed % 2 else [choose()] * len(rows)
            tables[name] = [[*header, "UoM"]]
            tables[name] += [
                [*x[:last], float(x[last]) / pieces[x[at]][unit], unit]
                for x, unit in zip(rows, units, strict=True)
            ]
        rate, cost = choose(), choose()
        tables["rates"] = [
            ["line", "product", f"{rate} per hour"],
            *(["Cups", x, 600 / pieces[x][rate]] for x in PRODUCTS),
        ]
        tables["products"] = [
            [
                "product",
                "family",
                "shelf_life_days",
                f"Shortage cost per {cost}",
                "Pieces per case",
                "Net weight (kg)",
            ]
        ]
        tables["products"] += [
            [x, "F", 21, 5 * pieces[x][cost], pieces[x]["cases"], 1 / pieces[x]["kg"]] for x in PRODUCTS
        ]
        tables["recipes"] = [["recipe", "Max batch (kg)"], ["F", 2000]]
        tables["vehicles"][0][1] = "Payload (kg)"
        loaded = dairy.load_input(save_csv(tmp_path, tables))
        return in_kilograms(loaded.instance, np.array([loaded.labels.kg_per_unit[x] for x in PRODUCTS]))

    rng = random.Random(-seed)
    assert written(lambda: rng.choice(["pieces", "cases", "kg"])) == pytest.approx(written(lambda: "pieces"))


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_quantity_in_equals_quantity_used_plus_quantity_reported(tmp_path, seed):
    rng = random.Random(seed)
    tables = plant(rng)
    tables["settings"].append(["days", 3])
    orders = [
        [
            rng.choice([0, 1, 2, 2, 2, 4]),
            rng.choice(["North", "North", "South", "Total Garage"]),
            "Natural",
            rng.choice([-30, 0, 5, 20, 100]),
            rng.choice(["EA", "CS"]),
            rng.choice([None, 0, 10]),
            rng.choice(["Open", "Open", "Forecast", "Forecast", "Cancelled", "Quote", "Closed"]),
        ]
        for _ in range(30)
    ]
    stock = [
        [
            "Natural",
            rng.choice([0, -1]),
            rng.choice([-9, 0, 8]),
            rng.choice(["EA", "CS"]),
            rng.choice(["OK", "Blocked"]),
        ]
        for _ in range(8)
    ]
    tables["orders"] = [["day", "center", "product", "quantity", "unit", "Qty delivered", "status"], *orders]
    tables["opening_stock"] = [["product", "made_day", "quantity", "unit", "status"], *stock]
    loaded = dairy.load_input(save_csv(tmp_path, tables))
    in_plan = loaded.instance.centers.demand.sum(), sum(lot.quantity for lot in loaded.instance.opening_stock)
    for name, rows, at, used in zip(
        ("orders", "opening_stock"), (orders, stock), (3, 2), in_plan, strict=True
    ):
        tallies, balance = [tally for tally in loaded.tallies if tally.table == name], Counter()
        for row in rows:
            balance[{"EA": "piece", "CS": "case"}[row[at + 1]]] += row[at]
        for tally in tallies:
            balance[tally.unit] -= tally.quantity
            assert not (tally.left_out and tally.quantity) or any(
                tally.left_out in x.text for x in loaded.notices
            )
        assert (sum(tally.rows for tally in tallies), max(map(abs, balance.values()))) == (
            len(rows),
            pytest.approx(0, abs=1e-6),
        )
        assert sum(
            x.quantity * (6 if x.unit == "case" else 1) for x in tallies if not x.left_out
        ) == pytest.approx(used)
