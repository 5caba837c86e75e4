"""Every reader answers damaged or oversized input with `InputError`, and with nothing else."""

import contextlib
import copy
import datetime
import json
import math
import os
import random
import tracemalloc

import openpyxl
import pytest

import dairy
from dairy.io import limits
from dairy.io.plan_format import plan_to_dict
from tests.dairy.tables.samples import clean_tables, repacked, save_csv, save_xlsx
from tests.dairy.tables.test_building import WIDE
from tests.dairy.test_benchmark_files import FLEET, PRP, VRP, WINDOWS
from tests.instances import busy_plan, random_tiny, stored
from tests.optimum import optimum

# Set FUZZ_SEEDS higher for a long run.
SEEDS = range(int(os.environ.get("FUZZ_SEEDS", "20")))
BENCHMARKS = {"plain.vrp": VRP, "windows.vrp": WINDOWS, "fleet.vrp": FLEET, "lots.prp": PRP}
CELLS = [
    *(
        None,
        0,
        1,
        2,
        -1,
        0.5,
        1e300,
        1e-320,
        10**30,
        400,
        45000,
        True,
        "",
        "x",
        "nan",
        "1e999",
        "1.234",
        "1,2,3",
    ),
    *(
        "%",
        "٣",
        "²",
        "9" * 400,
        "0:61",
        "1/2/24",
        "31.02.2024",
        "2024-03-11",
        "Total",
        "Plant",
        "North",
        "L1",
    ),
    *("Crème", "day", "note", "from", "unlimited", "-", '"', "=A1", "#REF!", "start_date", "days", "plant"),
    *(datetime.date(2024, 3, 12), datetime.date(9999, 1, 1), datetime.time(1), datetime.timedelta(-1)),
]
VALUES = [
    *(x for x in CELLS if not hasattr(x, "resolution")),
    [],
    {},
    [[]],
    [1, [2]],
    ["P1"],
    "\ud800",
    10**400,
]


def read_or_refuse(read, *arguments):
    try:
        return read(*arguments)
    except dairy.InputError as error:
        assert str(arguments[0]) in str(error)  # noqa: PT017
        return None


def use(instance, plan=None):
    if instance:
        dairy.diagnose(instance)
        assert not math.isnan(dairy.check(instance, plan or dairy.idle_plan(instance)).cost)


def damage_tables(tables, rng):
    for _ in range(rng.randint(1, 3)):
        name = rng.choice(list(tables))
        rows = tables[name] or [[]]
        row, column = rng.choice(rows), rng.randrange(6)
        match rng.randrange(8):
            case 0:
                rows.remove(row)
            case 1:
                rows.insert(rng.randrange(len(rows) + 1), list(row))
            case 2:
                tables[name] = [line[:column] + line[column + 1 :] for line in rows]
            case 3:
                row.insert(column, rng.choice(CELLS))
            case _:
                at = column % max(len(row), 1)
                row[at : at + 1] = [rng.choice(CELLS)]
    return tables


def damage_document(document, rng):
    for _ in range(rng.randint(1, 3)):
        parent, key = document, rng.choice(list(document))
        while isinstance(parent[key], dict | list) and parent[key] and rng.random() < 0.8:
            parent = parent[key]
            key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if rng.random() < 0.2:
            del parent[key]
        else:
            parent[key] = copy.deepcopy(rng.choice([*VALUES, float("nan")]))
    return json.dumps(document).encode()


def damage_bytes(content, rng):
    at = rng.randrange(len(content))
    return content[:at] + rng.randbytes(rng.randrange(4)) + content[at + rng.choice([0, 1, 50, 10**9]) :]


@pytest.fixture(scope="module")
def solved():
    instance = dairy.with_fields(random_tiny(7), {"start_date": "2024-03-11"})
    plan = optimum(instance)
    assert plan.lots
    assert plan.routes
    return instance, plan


def sheets_of(path):
    return {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(path)}


def test_fuzzed_json(tmp_path, solved):
    instance, plan = solved
    for rng in map(random.Random, range(5 * len(SEEDS))):
        for document, path in ((dairy.instance_to_dict(instance), "i"), (plan_to_dict(plan), "p")):
            content = damage_document(document, rng)
            (tmp_path / path).write_bytes(damage_bytes(content, rng) if rng.random() < 0.2 else content)
        use(read_or_refuse(dairy.load_instance, tmp_path / "i"))
        use(instance, read_or_refuse(dairy.load_plan, tmp_path / "p", instance))


def test_fuzzed_json_with_every_rule(tmp_path):
    size = dairy.Dimensions(centers=3, products=2, families=1, recipes=1, lines=1, vehicles=3, days=2)
    instance = dairy.generate(size, "regional")
    stops = tuple(dairy.Stop(center, {"P1": 6}) for center in instance.centers.name)
    plan = dairy.Plan("", 0, routes=(dairy.Route(1, "V1", stops[:2]), dairy.Route(1, "V1", stops[2:])))
    for rng in map(random.Random, range(3 * len(SEEDS))):
        (tmp_path / "i").write_bytes(damage_document(dairy.instance_to_dict(instance), rng))
        if damaged := read_or_refuse(dairy.load_instance, tmp_path / "i"):
            use(dairy.snap_limits(damaged))
            use(damaged, plan)


def test_fuzzed_expressions_and_constraints(tmp_path):
    instance = stored("weave-05")
    plan, document = busy_plan(instance), dairy.instance_to_dict(instance)
    for rng in map(random.Random, range(3 * len(SEEDS))):
        rules = {key: copy.deepcopy(document[key]) for key in ("expressions", "constraints")}
        with contextlib.suppress(ValueError, TypeError):  # The damage may leave no JSON object.
            rules = dict(json.loads(damage_document(rules, rng)))
        (tmp_path / "i").write_text(json.dumps(document | rules))
        if damaged := read_or_refuse(dairy.load_instance, tmp_path / "i"):
            use(dairy.fold_prices(damaged), plan)


@pytest.mark.parametrize("name", BENCHMARKS)
def test_fuzzed_benchmark_files(tmp_path, name):
    for rng in map(random.Random, range(3 * len(SEEDS))):
        lines = damage_tables({name: [line.split() for line in BENCHMARKS[name].splitlines()]}, rng)[name]
        content = "\n".join(" ".join(map(str, line)) for line in lines).encode()
        (tmp_path / name).write_bytes(damage_bytes(content, rng) if rng.random() < 0.2 else content)
        use(read_or_refuse(dairy.load_instance, tmp_path / name))


def test_fuzzed_tables(tmp_path, solved):
    dairy.save_instance(solved[0], tmp_path / "full.xlsx")
    wide = (clean_tables() | {"orders": layout} for layout in WIDE.values())
    samples = [sheets_of(tmp_path / "full.xlsx")] * 3 + [clean_tables(), *wide]
    for seed in range(4 * len(SEEDS)):
        rng = random.Random(seed)
        tables = damage_tables(copy.deepcopy(rng.choice(samples)), rng)
        if seed % 8:
            path = save_csv(tmp_path / str(seed), tables, rng.choice(",;"))
        else:
            path = save_xlsx(tmp_path / "a.xlsx", tables)
        if instance := read_or_refuse(dairy.load_instance, path):
            use(instance)
            if seed % 4 == 0:
                dairy.convert(path, tmp_path / "copy")
                assert dairy.fingerprint(dairy.load_instance(tmp_path / "copy")) == dairy.fingerprint(
                    instance
                )


def test_fuzzed_bytes(tmp_path):
    whole = save_xlsx(tmp_path / "a.xlsx", clean_tables()).read_bytes()
    for rng in map(random.Random, SEEDS):
        file = rng.choice(sorted(save_csv(tmp_path / "csv", clean_tables()).iterdir()))
        file.write_bytes(damage_bytes(file.read_bytes(), rng))
        use(read_or_refuse(dairy.load_instance, tmp_path / "csv"))
        (tmp_path / "a.xlsx").write_bytes(whole)
        repacked(tmp_path / "a.xlsx", lambda _, x, rng=rng: damage_bytes(x, rng) if rng.random() < 0.1 else x)
        use(read_or_refuse(dairy.load_instance, tmp_path / "a.xlsx"))


def test_fuzzed_plan_workbooks(tmp_path, solved):
    instance, plan = solved
    dairy.write_plan_workbook(instance, plan, tmp_path / "plan.xlsx")
    sheets = sheets_of(tmp_path / "plan.xlsx")
    for rng in map(random.Random, SEEDS):
        tables = {
            name: copy.deepcopy(sheets[name]) for name in ("summary", "timetable", "routes", "shipments")
        }
        path = save_xlsx(tmp_path / "a.xlsx", damage_tables(tables, rng))
        use(instance, read_or_refuse(dairy.load_plan, path, instance))


@contextlib.contextmanager
def refused_within(megabytes, message):
    tracemalloc.start()
    try:
        with pytest.raises(dairy.InputError, match=message):
            yield
        assert tracemalloc.get_traced_memory()[1] < megabytes * 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["a.json", "a.xlsx", "csv/orders.csv"])
def test_a_file_above_the_limit_is_not_read(tmp_path, name):
    save_csv(tmp_path / "csv", clean_tables())
    with (tmp_path / name).open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with refused_within(20, "larger than the limit of 128 MiB"):
        dairy.load_instance(tmp_path / name.partition("/")[0])


@pytest.mark.parametrize(
    ("start", "repeated", "count", "end", "message"),
    [
        ("", "[", 100_000, "", "nested more than 16"),
        ("[" * 17, "]", 17, "", "nested more than 16"),
        ("[", "[],", limits.MAX_CONTAINERS, "0]", "lists and objects"),
        ("[", "0,", limits.MAX_VALUES + 1, "0]", "10,000,000 values"),
    ],
)
def test_json_that_is_too_deep_or_too_long(tmp_path, start, repeated, count, end, message):
    (tmp_path / "a.json").write_text(start + repeated * count + end)
    with refused_within(200, message):
        dairy.load_instance(tmp_path / "a.json")


def test_a_small_file_cannot_ask_for_a_huge_array(tmp_path):
    tables = clean_tables()
    tables["settings"].append(["days", 400])
    tables["centers"] += [[f"C{n}"] for n in range(500)]
    tables["products"] += [[f"P{n}", "Set", 5, 0, 1, 1] for n in range(500)]
    with refused_within(50, "400 days x 502 centers x 502 products is above the limit"):
        dairy.load_instance(save_csv(tmp_path, tables))
    tables["centers"] += [[f"D{n}"] for n in range(2000)]
    with refused_within(50, "2502 centers, expected 1 to 2000"):
        dairy.load_instance(save_csv(tmp_path, tables))


def test_a_csv_file_with_too_many_cells(tmp_path):
    (save_csv(tmp_path, clean_tables()) / "orders.csv").write_text("day," * (limits.MAX_TABLE_CELLS + 1))
    with refused_within(200, "orders.csv: above the limit of 3,000,000 cells"):
        dairy.load_instance(tmp_path)


@pytest.mark.parametrize(
    ("filler", "count", "message"),
    [
        (b" ", limits.MAX_UNPACKED_BYTES, "unpacks to more than"),
        (b"<c/>", 2 * limits.MAX_TABLE_CELLS, "3,000,000 cells"),
    ],
)
def test_a_workbook_that_unpacks_to_too_much(tmp_path, filler, count, message):
    def swell(name, part):
        return part.replace(b"</sheetData>", filler * count + b"</sheetData>") if "sheet1" in name else part

    path = repacked(save_xlsx(tmp_path / "a.xlsx", clean_tables()), swell)
    with refused_within(200, message):
        dairy.load_instance(path)


def test_a_row_number_far_past_the_last(tmp_path):
    def extend(name, part):
        return part.replace(b"</sheetData>", b'<row r="99999999999"/></sheetData>')

    with pytest.raises(dairy.InputError, match="1,048,576 rows"):
        dairy.load_instance(repacked(save_xlsx(tmp_path / "a.xlsx", clean_tables()), extend))


def test_xml_entities_are_not_expanded(tmp_path):
    def declare(name, part):
        return (
            b'<!DOCTYPE x [<!ENTITY a "b">]>' + part.replace(b"North", b"&a;") if "sheet6" in name else part
        )

    with pytest.raises(dairy.InputError, match=r"not a readable \.xlsx"):
        dairy.load_instance(repacked(save_xlsx(tmp_path / "a.xlsx", clean_tables()), declare))


def test_a_flood_of_errors_is_cut_short(tmp_path):
    tables = clean_tables()
    tables["orders"] += [[2, f"C{n}", "Plain", 1] for n in range(5000)]
    (tmp_path / "a.json").write_text(json.dumps({"format": "instance/1"} | dict.fromkeys(range(5000))))
    for path in (save_csv(tmp_path / "csv", tables), tmp_path / "a.json"):
        with pytest.raises(dairy.InputError, match="stopped after 200 problems"):
            dairy.load_instance(path)
