import pytest

import dairy
from dairy import Rule
from dairy.evaluation.assemble import assemble_plan

VRP = """NAME : three
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 2 -2
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
EOF
"""
PRP = """Type 1
n 2
l 3
u 2
f 100
C 1e+10
Q 40
k 2085
0 0 0 : h 1 L 1e+10 L0 0
1 3 4 : h 2 L 20 L0 10
2 2 -2 : h 3 L 10 L0 5
d
1 10 10 10
2 5 5 5
"""


def with_sections(sections, text=VRP):
    return text.replace("DEPOT_SECTION", f"{sections}\nDEPOT_SECTION", 1)


WINDOWS = with_sections(
    "TIME_WINDOW_SECTION\n1 0 100\n2 10 20\n3 0 50", VRP.replace("CAP", "VEHICLES: 2\nSERVICE_TIME: 7\nCAP")
)
FLEET = with_sections(
    "CAPACITY_SECTION\n1 9\n2 20\nVEHICLES_FIXED_COST_SECTION\n1 500\n2 900\n"
    "VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 50\n2 120",
    VRP.replace("CAPACITY : 10", "VEHICLES : 2"),
)


@pytest.fixture
def load(tmp_path):
    def loaded(text, suffix=".vrp", encoding="utf-8"):
        (path := tmp_path / f"case{suffix}").write_bytes(text.encode(encoding))
        return dairy.load_instance(path)

    return loaded


def tour_cost(instance):
    return assemble_plan(instance, [], [(0, 0, [0, 1])], instance.centers.demand).cost


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (VRP, 5 + 6 + 3),
        (VRP.replace("EUC_2D", "CEIL_2D"), 5 + 7 + 3),
        (WINDOWS, 5 + 6.0 + 2.8),
        (FLEET, 5 + 0.5 * (5 + 37**0.5 + 8**0.5)),
        (
            with_sections(
                "EDGE_WEIGHT_SECTION\n1.5\n2 4",
                VRP.replace("EUC_2D", "EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW"),
            ),
            7.5,
        ),
    ],
)
def test_a_tour_costs_what_the_conventions_of_its_set_say(load, text, cost):
    assert tour_cost(load(text)) == pytest.approx(cost)


def test_windows_release_times_and_reloading(load):
    instance = load(
        with_sections("RELEASE_TIME_SECTION\n1 0\n2 0\n3 9\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1", WINDOWS)
    )
    assert dairy.rules_in_use(instance) == {Rule.TIME_WINDOWS, Rule.MULTIPLE_TRIPS}
    (duty,) = dairy.duties(instance, assemble_plan(instance, [], [(0, 0, [0, 1])], instance.centers.demand))
    assert (duty.departure, duty.back) == (9, pytest.approx(9 + 13.8 + 14))


def test_a_production_routing_plan_pays_setup_holding_and_rounded_distances(load):
    instance = load(PRP, ".prp")
    plan = assemble_plan(instance, [(1, 0, 0, 30)], [(1, 0, [0, 1], [[20], [10]])])
    assert plan.cost == 100 + 2 * 30 + 14 + (2 * 10 + 3 * 5)


def test_a_production_routing_file_keeps_its_limits_and_the_plants_stock(load):
    text = PRP.replace("C 1e+10", "C 25").replace("L 1e+10 L0 0", "L 12 L0 7").replace("k 2085", "k 1")
    instance = load(text, ".prp")
    assert (instance.calendar.plant_capacity[0], instance.storage_capacity) == (25, 12)
    assert (instance.opening_stock[0].quantity, instance.vehicles.name) == (7, ("V1",))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("text", "suffix"), [(VRP, ".VRP"), (PRP, ".prp")])
def test_files_saved_on_windows_read_the_same(load, text, suffix, encoding):
    saved = load(text.replace("\n", " \r\n").replace(" ", "\t"), suffix, encoding)
    assert dairy.fingerprint(saved) == dairy.fingerprint(load(text, suffix))


@pytest.mark.parametrize(
    ("text", "suffix", "message"),
    [
        ("", ".vrp", "the file is empty"),
        ("NAME: x", ".vrp", "DIMENSION: expected a whole number"),
        ("a poem", ".vrp", "not a VRPLIB file"),
        (VRP.replace("3 5\n", ""), ".vrp", "DEMAND: expected 3 rows of 1 number"),
        (VRP.replace("3 5\n", "3 five\n"), ".vrp", "DEMAND: .* found text"),
        (VRP.replace("3 5\n", "3 -5\n"), ".vrp", "DEMAND, row 3: -5 is out of range"),
        (VRP.replace("2 4\n3 5", "3 5\n2 4"), ".vrp", "line 12: expected row 2 of DEMAND_SECTION"),
        (VRP.replace("CAPACITY : 10\n", ""), ".vrp", "CAPACITY: is missing"),
        (VRP.replace("CAPACITY : 10", "CAPACITY : 0"), ".vrp", "CAPACITY: expected a number above 0"),
        (VRP.replace("1\n-1", "1\n2\n-1"), ".vrp", "expected one depot"),
        (VRP.replace("EUC_2D", "GEO"), ".vrp", "EDGE_WEIGHT_TYPE: .* found 'GEO'"),
        (with_sections("PRIZE_SECTION\n1 0\n2 1\n3 1"), ".vrp", "PRIZE: this rule is not supported"),
        (WINDOWS.replace("2 10 20", "2 20 10"), ".vrp", "row 2: closes at 10, before it opens at 20"),
        ("Type 1", ".prp", "ends before the line 'n'"),
        (PRP.replace("Type 1", "Type 2"), ".prp", "line 1: only Type 1"),
        (PRP.replace("n 2", "n 2.5"), ".prp", "line 2: the number of customers must be a whole number"),
        (PRP.replace("u 2\n", ""), ".prp", "line 4: expected 'u'"),
        (PRP.replace("n 2", "n 3"), ".prp", "each of 3 customers"),
        (PRP.replace("h 2 L", "h L"), ".prp", "line 10: expected node 1"),
        (PRP.replace("2 5 5 5", "2 5 5"), ".prp", "line 14: expected customer 2 and its 3 demands"),
        (PRP.replace("2 5 5 5", "2 5 x 5"), ".prp", "line 14: expected a number of 0 or more, found 'x'"),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(load, text, suffix, message):
    with pytest.raises(dairy.InputError, match=f"case{suffix}: .*{message}"):
        load(text, suffix)


def test_a_benchmark_file_is_never_written(tmp_path):
    with pytest.raises(dairy.InputError, match=r"expected a \.json file"):
        dairy.convert("kalleh", tmp_path / "kalleh.vrp")
