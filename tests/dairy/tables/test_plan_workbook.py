import datetime

import openpyxl
import pytest

import dairy
from dairy.replanning.changes import changes
from tests.instances import one_of_everything, random_tiny, stored
from tests.optimum import optimum


@pytest.fixture
def edited(tmp_path):
    """Writes an instance's optimal plan, lets `edit` loose on the workbook, and judges what is read back."""

    def judge(instance, edit):
        dairy.write_plan_workbook(instance, optimum(instance), tmp_path / "plan.xlsx")
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        edit(book)
        book.save(tmp_path / "plan.xlsx")
        verdict = dairy.check(instance, dairy.load_plan(tmp_path / "plan.xlsx", instance))
        return verdict.cost, {violation.rule for violation in verdict.violations}

    return judge


def setting(**sheets):
    def edit(book):
        for sheet, cells in sheets.items():
            for place, value in cells.items():
                book[sheet][place] = value

    return edit


@pytest.mark.parametrize(
    "instance",
    [
        *map(stored, ["rule-shortcut-through-idle-center", "rule-newest-first-is-cheaper", "rule-no-demand"]),
        *(dairy.with_fields(random_tiny(seed), {"start_date": "2024-02-28"}) for seed in (0, 4, 7)),
        one_of_everything(
            {f"{x}.name": [y] for x, y in (("centers", "Total"), ("lines", "=1+1"), ("vehicles", "007"))}
        ),
    ],
    ids=lambda instance: instance.name,
)
def test_a_plan_reads_back_as_it_was(tmp_path, instance):
    plan = optimum(instance)
    dairy.write_plan_workbook(instance, plan, tmp_path / "plan.xlsx")
    again = dairy.load_plan(tmp_path / "plan.xlsx", instance)
    assert (set(again.lots), set(again.routes), set(again.shipments)) == (
        set(plan.lots),
        set(plan.routes),
        set(plan.shipments),
    )
    assert (changes(plan, again), again.cost) == ((), pytest.approx(plan.cost))


def test_the_sheets_for_the_floor_and_the_drivers(tmp_path):
    labels = {"start_date": "2024-03-11", "shift_start": 22 * 60, "vehicles.max_load": 90}
    instance = dairy.with_fields(stored("rule-minimum-lot-leaves-waste"), labels)
    dairy.write_plan_workbook(instance, optimum(instance), tmp_path / "plan.xlsx", bound=1.5)
    book = {sheet.title: list(sheet.values)[1:] for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx")}
    first, second, third = (datetime.datetime(2024, 3, day) for day in (11, 12, 13))
    start, end = datetime.timedelta(hours=22), datetime.timedelta(hours=26, minutes=10)
    expiry = datetime.datetime(2024, 3, 14)
    assert book["timetable"] == [
        (first, "L1", 1, "P1", pytest.approx(250), None, start, end, "F1", expiry, None)
    ]
    assert book["trips"] == [(second, "V1", 90, 90, 40, "C1")]
    assert book["loading"] == [(second, "V1", "P1", first, 90, expiry)]
    assert [row[3:] for row in book["stock"]] == [
        (0, 250, 0, 0, 250),
        (1, 250, 90, 0, 160),
        (2, 160, 0, 160, 0),
    ]
    assert book["waste"] == [(third, "P1", first, 160)]
    assert book["shortages"][0][:7] == (second, "C1", "P1", 100, 10, 100, "Truck full")
    assert dict(book["summary"]).items() >= {"total cost": 541, "proven lower bound": 1.5}.items()


@pytest.mark.parametrize(
    ("edit", "cost", "rules"),
    [
        (setting(routes={"F2": 80}, timetable={"E2": 80}), 358, set()),
        (setting(timetable={"E2": 700}), None, {"line_hours"}),
        (setting(timetable={"E2": 50}), None, {"in_stock"}),
        (setting(timetable={"E2": 150}, routes={"F2": 150}), None, {"delivery_within_demand"}),
        (setting(timetable={"A2": 2}, shipments={"C2": 2}), None, {"freshness"}),
        (setting(routes={"B2": "V9"}), None, {"known_names"}),
        (setting(routes={"D2": " c1"}), 180, set()),
        (lambda book: book.remove(book["shipments"]), 180, set()),
    ],
)
def test_an_edited_plan_is_priced_and_judged(edited, edit, cost, rules):
    found_cost, found_rules = edited(one_of_everything(), edit)
    assert found_rules == rules
    assert cost is None or found_cost == pytest.approx(cost)


def test_the_numbers_set_the_order_and_not_the_rows(edited):
    assert edited(stored("rule-one-way-streets"), setting(routes={"C2": 2.5})) == (pytest.approx(200), set())
    assert edited(stored("rule-late-recipe-runs-second"), setting(timetable={"C3": 0}))[0] == pytest.approx(
        485
    )


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (setting(routes={"F2": "lots"}), r"sheet routes, row 2, column F \(quantity\): expected a number"),
        (setting(routes={"E2": None}), r"sheet routes, row 2, column E \(product\): is empty"),
        (setting(timetable={"A2": datetime.date(2024, 3, 11)}), "the data has no start_date"),
        (lambda book: book["summary"].append(["format", "plan-workbook/4"]), "newer than this release"),
    ],
)
def test_what_cannot_be_read_is_named(edited, edit, message):
    with pytest.raises(dairy.InputError, match=message):
        edited(one_of_everything(), edit)
