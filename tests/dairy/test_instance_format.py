import datetime
import json
import math

import pytest

import dairy
from dairy.instance import Unit, array_fields
from dairy.io.files import require_format
from tests.instances import one_of_everything, random_tiny, stored


@pytest.mark.parametrize("seed", range(10))
def test_an_instance_reads_back_as_it_was(tmp_path, seed):
    instance = random_tiny(seed)
    dairy.write_instance(instance, tmp_path / "a.json")
    again = dairy.read_instance(tmp_path / "a.json")
    assert dairy.fingerprint(again) == dairy.fingerprint(instance)
    assert (again.lines.changeover_cost == instance.lines.changeover_cost).all()


def test_absent_fields_and_broadcasting():
    instance = stored("rule-late-recipe-runs-second")
    assert instance.recipes.release_minutes.tolist() == [[350, 0], [350, 0]]
    assert (instance.storage_capacity, instance.products.max_lot[0], instance.products.min_lot[0]) == (
        math.inf,
        math.inf,
        0,
    )
    assert not instance.centers.demand.flags.writeable


def test_a_limit_on_some_days_only_survives_json(tmp_path):
    dairy.write_instance(one_of_everything({"calendar.plant_capacity": [5, math.inf]}), tmp_path / "a.json")
    assert dairy.read_instance(tmp_path / "a.json").calendar.plant_capacity.tolist() == [5, math.inf]


def test_dates_and_the_shift_are_written_only_when_set():
    assert not dairy.instance_to_dict(one_of_everything()).keys() & {"start_date", "shift_start"}
    dated = dairy.with_fields(one_of_everything({"start_date": "2024-03-11", "shift_start": 0}), {})
    assert (dated.start_date, dated.shift_start) == (datetime.date(2024, 3, 11), 0)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    document = dairy.instance_to_dict(one_of_everything({"name": "Café"}))
    (tmp_path / "a.json").write_text(json.dumps(document, ensure_ascii=False), encoding=encoding)
    assert dairy.read_instance(tmp_path / "a.json").name == "Café"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"centers.demand": [1, 2, 3]},
            "centers.demand: has the shape 3, expected 2 days x 1 centers x 1 products",
        ),
        ({"centers.demand": [[[1]], [[1, 2]]]}, "centers.demand: its rows differ in length"),
        ({"centers.demand": [[[0]], [[math.nan]]]}, "centers.demand[1][0][0]: nan is not a number"),
        ({"lines.rate": -1}, "lines.rate: -1 is negative"),
        ({"lines.rate": "1"}, "lines.rate: expected a number, found '1'"),
        ({"lines.rate": None}, "lines.rate: expected a number, found nothing"),
        ({"lines.fixed_cost": math.inf}, "lines.fixed_cost: inf is above the limit"),
        ({"products.family": ["F11"]}, "products.family[0]: unknown name 'F11'; did you mean 'F1'?"),
        ({"lines.name": ["L1", "L1"]}, "lines.name: the name 'L1' is repeated"),
        ({"vehicles.min_load": 2000}, "vehicles.min_load[0]: 2000 is above max_load"),
        ({"products.critical_rate": 30}, "write 30% as 0.3"),
        ({"products.unit_cots": 1}, "products.unit_cots: unknown key; did you mean 'unit_cost'?"),
        ({"format": "instance/4"}, "instance/4 is newer than this release"),
        ({"days": 10**9}, "days: expected a whole number from 1 to 400"),
        ({"start_date": "11/03/2024"}, "start_date: expected a date such as 2024-03-31"),
        ({"shift_start": "06:00"}, "shift_start: expected minutes after midnight"),
        ({"opening_stock": [{"product": "P1", "made_day": 1, "quantity": 5}]}, "opening_stock[0].made_day"),
    ],
)
def test_bad_input_names_its_place_and_cause(changes, message):
    with pytest.raises(dairy.InputError) as caught:
        one_of_everything(changes)
    assert message in str(caught.value)


def test_all_problems_come_at_once():
    with pytest.raises(dairy.InputError) as caught:
        one_of_everything({"lines.rate": -1, "split_lots": "yes", "vehicles.max_load": [1, 2]})
    assert len(caught.value.problems) == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1, column 1"),
        (b'{"a": 1, "a": 2}', "stands twice"),
        (b'{"a": "\xe9"}', "not UTF-8"),
        (None, "cannot be read"),
    ],
)
def test_a_file_that_is_not_json(tmp_path, content, message):
    if content is not None:
        (tmp_path / "a.json").write_bytes(content)
    with pytest.raises(dairy.InputError, match=message):
        dairy.read_instance(tmp_path / "a.json")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"centers.opens_minute": [[0], [600]], "centers.closes_minute": 480},
            "centers.opens_minute[1][0]: 600 is after closes_minute",
        ),
        (
            {"vehicles.start_minute": 300, "vehicles.end_minute": 18},
            "start_minute[0][0]: 300 is after end_minute, 18; times are minutes after midnight",
        ),
        ({"vehicles.max_trips": 1.5}, "vehicles.max_trips[0][0]: 1.5 is not a whole number"),
        ({"vehicles.serves": 2}, "vehicles.serves[0][0]: 2 is neither 0 nor 1"),
        ({"centers.critical_rate": 75}, "centers.critical_rate[0][0]: 75 is not a share below 1"),
        ({"products.load_per_unit": 0}, "products.load_per_unit[0]: 0 is not above 0"),
        ({"roads.minutes": [[0, 1, 2]] * 3}, "roads.minutes: has the shape 3 x 3, expected 2 places x 2"),
        ({"roads.minute": 1}, "roads.minute: unknown key; did you mean 'minutes'?"),
        ({"centers.opens_minute": "06:00"}, "centers.opens_minute: expected a number, found '06:00'"),
        ({"centers.address": ["a", "b"]}, "centers.address: expected a list of 1 texts"),
        ({"products.description": [7]}, "products.description[0]: expected text, found 7"),
        (
            {"centers.opening_stock": 30, "centers.storage_capacity": 50, "products.load_per_unit": 2},
            "centers.opening_stock[0]: 60 of load is left on the first evening",
        ),
    ],
)
def test_a_bad_field_of_the_second_version_names_its_place_and_cause(changes, message):
    with pytest.raises(dairy.InputError) as caught:
        one_of_everything(changes)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"centers.closes_minute": 11}, "centers.closes_minute: at most 11, too little for a usual trip"),
        ({"vehicles.max_duty_minutes": 9}, "if these are hours, write 9 as 540 minutes"),
        ({"roads.minutes": 0.75, "roads.km": 50}, "roads.minutes: a usual trip of 50 km takes 0.75 minutes"),
        ({"centers.closes_minute": 20, "roads.minutes": 5}, ""),
    ],
)
def test_hours_typed_for_minutes_get_a_warning(changes, warning, tmp_path, caplog):
    dairy.write_instance(one_of_everything({"roads.minutes": 40} | changes), tmp_path / "week.json")
    dairy.read_instance(tmp_path / "week.json")
    assert warning in caplog.text
    assert len(caplog.records) == bool(warning)


@pytest.mark.parametrize(
    "field", [field for field in array_fields() if field[2].since > 1], ids=lambda x: x[1]
)
def test_each_added_field_goes_round_and_is_the_only_reason_for_its_version(field):
    group, key, spec = field
    path, old = f"{group}.{key}", one_of_everything()
    value = {Unit.SHARE: 0.5, Unit.FLAG: 0}.get(spec.unit, 7)
    document = dairy.instance_to_dict(dairy.with_fields(old, {path: value}))
    assert document["format"] == f"instance/{spec.since}"
    assert (dairy.instance_from_dict(document).array(path) == value).all()
    assert dairy.fingerprint(dairy.instance_from_dict(document)) != dairy.fingerprint(old)
    assert dairy.instance_to_dict(dairy.with_fields(old, {path: spec.absent})) == dairy.instance_to_dict(old)


@pytest.mark.parametrize(("km", "warned"), [(0.1, True), (30, True), (49, False)])
def test_a_road_shorter_than_the_straight_line_gets_a_warning(km, warned, tmp_path, caplog):
    changes = {"centers.coordinates": [[0, 0], [30, 40]], "roads.km": [[0, km], [60, 0]]}
    dairy.write_instance(one_of_everything(changes), tmp_path / "week.json")
    dairy.read_instance(tmp_path / "week.json")
    assert (f"from the plant to C1 is {km:g} km, and the straight line 50 km" in caplog.text) == warned


def test_descriptions_and_addresses_are_kept_and_leave_the_fingerprint_alone():
    labelled = one_of_everything({"products.description": ["Plain, 500 g"], "centers.address": ["1 High St"]})
    again = dairy.instance_from_dict(dairy.instance_to_dict(labelled))
    assert (again.products.description, again.centers.address) == (("Plain, 500 g",), ("1 High St",))
    assert dairy.fingerprint(again) == dairy.fingerprint(one_of_everything())


def test_a_format_is_read_in_its_own_and_every_older_version():
    assert [require_format({"format": f"run/{version}"}, "run/3") for version in (1, 2, 3)] == [1, 2, 3]
    with pytest.raises(dairy.InputError, match="expected 'run/1' or 'run/2', found 'run/0'"):
        require_format({"format": "run/0"}, "run/2")


def test_the_first_releases_fingerprint_stands():
    released = "0ba284075776b9dae1eef7e59628d865cd6ad792ae043237a08c76f47dd29249"
    assert dairy.fingerprint(stored("tangle-01")) == released
