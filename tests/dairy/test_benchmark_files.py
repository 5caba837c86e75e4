import pytest

import dairy
from dairy import NoticeKind, Rule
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
        (VRP.replace("CVRP", "OVRP"), 5 + 6),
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


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0\n4 5 2 4 0 6 3 5 6 0"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2\n4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_every_layout_of_a_matrix(load, layout, numbers):
    head = f"DIMENSION: 4\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    text = f"{head}EDGE_WEIGHT_SECTION\n{numbers}\nDEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\n"
    assert load(text).roads.km.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    with pytest.raises(dairy.InputError, match=f"EDGE_WEIGHT: expected .* numbers as {layout}"):
        load(text.replace("\nDEMAND", " 7\nDEMAND"))
    if layout == "FULL_MATRIX":
        assert load(text.replace("0 1 2 3 1", "0 9 2 3 1")).roads.km[:2, :2].tolist() == [[0, 9], [1, 0]]


def test_the_user_states_the_rounding_and_a_notice_says_which_was_taken(tmp_path):
    (path := tmp_path / "a.vrp").write_text(VRP.replace("TYPE : CVRP", "COMMENT : 13.91"))
    (usual,) = dairy.load_input(path).notices
    assert ("rounded to whole numbers" in usual.text, usual.kind) == (True, NoticeKind.DOUBT)
    exact = dairy.load_input(path, rounding="none")
    assert tour_cost(exact.instance) == pytest.approx(5 + 37**0.5 + 8**0.5)
    assert [(x.text, x.kind) for x in exact.notices] == [
        ("distances are not rounded (rounding none)", NoticeKind.READ_AS)
    ]
    for source, rounding in ((path, "exact"), ("kalleh", "none")):
        with pytest.raises(dairy.InputError, match="rounding"):
            dairy.load_instance(source, rounding=rounding)


@pytest.mark.parametrize(
    ("text", "warning"),
    [(VRP.partition("\nDEPOT")[0], "cut short"), (VRP.replace("CVRP", "SDVRP"), "'SDVRP' is unknown")],
)
def test_a_file_that_may_mean_something_else_gets_a_warning(load, caplog, text, warning):
    assert tour_cost(load(text)) == 14
    assert warning in caplog.text


def test_a_limit_on_a_routes_length_counts_the_service(load):
    instance = load(VRP.replace("CAP", "DISTANCE: 30\nSERVICE_TIME: 9\nCAP"))
    assert (instance.vehicles.max_duty_minutes[0], instance.centers.service_minutes[0]) == (30, 9)


def test_an_unlimited_fleet_keeps_enough_of_each_type(load):
    loads = "\n".join(f"{at + 1} {4 if at < 600 else 20}" for at in range(1200))
    instance = load(
        with_sections(f"CAPACITY_SECTION\n{loads}", VRP.replace("CAPACITY : 10", "VEHICLES : 1200"))
    )
    assert instance.vehicles.max_load.tolist() == [4] * 7 + [20] * 6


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
