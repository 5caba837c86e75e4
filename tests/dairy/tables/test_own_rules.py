"""The tables `expressions` and `constraints`."""

# ruff: noqa: E501 (a case stays on one line)

import re
from pathlib import Path

import pytest

from dairy import Constraint, Expression, Term
from tests.dairy.tables.samples import respelled, table

MANUAL = Path(__file__).parents[3] / "docs" / "tables.md"


@pytest.fixture
def form():
    return "csv"


@pytest.fixture
def plant(tables):
    tables["lines"].append(["L2", 20])
    return respelled(tables, lambda cell: "Greek" if cell == "Crème" else cell)


def example(title):
    """The two tables that follow a title in the manual."""
    blocks = re.findall(r"(?m)(?:^\|.*\n)+", MANUAL.read_text("utf-8").partition(f"**{title}")[2])
    found = ([row[1:-1] for row in table(block) if row[1] != "---"] for block in blocks)
    return dict(zip(("expressions", "constraints"), found, strict=False))


MILK = Term("made", 1.05, product=("Plain",)), Term("made", 2.5, product=("Greek",))
EXAMPLES = {
    "Milk": (Expression("milk", MILK, unit="litres"), ("so_far", (None, 1000, 2000), (1000, 2000, 3000))),
    "Packaging": (
        Expression("cups", (Term("made", product=("Plain", "Greek")),)),
        ("so_far", None, (400, 400, 2400)),
    ),
    "One crew": (Expression("crew", (Term("lines", line=("L1", "L2")),)), ("day", None, 1)),
    "A key customer": (Expression("North short", (Term("short", center=("North",)),)), ("plan", None, 0)),
    "A carbon": (Expression("co2", (Term("km", 0.9), Term("made", 1.2)), 0.1, "kg"), ("plan", None, 900, 2)),
}


@pytest.mark.parametrize("title", EXAMPLES)
def test_the_examples_of_the_manual_say_what_it_claims(read, plant, title):
    loaded, (expression, limits) = read(plant | example(title)), EXAMPLES[title]
    assert (loaded.instance.expressions, loaded.notices) == ((expression,), ())
    assert loaded.instance.constraints == (Constraint(expression.name, *limits),)


def test_families_weekdays_and_days_outside_the_plan(load, plant):
    plant["settings"].append(["start_date", "2027-03-01"])
    plant["expressions"] = table(
        "expression | counts | days | product\na | Made | Wed; 2027-03-01 | set\nA | lots | 9"
    )
    plant["constraints"] = table(
        "expression | over | day | max\nLines | | Tue | 1\nlines | each day | | 2\nlots | | 1 | 3"
    )
    instance = load(plant)
    assert instance.expressions[0].terms == (Term("made", day=(3, 1), product=("Greek",)), Term("lots", 0))
    assert instance.constraints == (
        Constraint("lines", "day", max=(2, 1, 2)),
        Constraint("lots", "day", max=(3, None, None)),
    )


@pytest.mark.parametrize(
    ("term", "limit", "message"),
    [
        ("a|mde", "a||||1", "expressions.csv, row 2, column B (counts): expected one of made, lots"),
        ("a|made|-1", "a||||1", "row 2, column C (weight): expected a number of 0 or more"),
        ("a|made||Plain; Grek", "a||||1", "column D (product): expected one of the products, found 'Grek'; did you"),
        ("a|km||Plain", "a||||1", "row 2, column D (product): 'km' is not counted by product"),
        ("km|km", "km||||1", "row 2, column A (expression): 'km' is built in"),
        ("a|km|||1\na|made|||2", "a||||1", "row 3, column E (price): differs from an earlier row"),
        ("milk|made", "mlik||||1", "constraints.csv, row 2, column A (expression): "),
        ("a|waste", "a|||1", "row 2, column D (min): 'a' counts waste, which may have no min"),
        ("a|made", "a|||5|4", "row 2, column D (min): 5 is above the max of 4"),
        ("a|made", "a|so far|||4\na||2|5", "column D (min): 5 is above the max of 4 on day 2"),
        ("a|made", "a", "constraints.csv, row 2: has neither a min nor a max"),
        ("a|made", "a|weekly|||1", "column B (over): expected whole plan, each day or so far"),
        ("a|made", "a||||4\na||2||1", "row 3, column B (over): expected each day or so far, since the row has a day"),
        ("a|made", "a||2||4\na||2||1", "row 3, column E (max): an earlier row gives this limit"),
    ],
)  # fmt: skip
def test_a_mistake_gets_its_place_and_cause(refusal, plant, term, limit, message):
    plant["expressions"] = table(f"expression | counts | weight | product | price\n{term}")
    plant["constraints"] = table(f"expression | over | day | min | max\n{limit}")
    (found,) = refusal(plant).splitlines()
    assert message in found


def test_kilometres_are_never_a_silent_0(refusal, plant):
    del plant["distances"]
    plant |= {
        "vehicles": table("vehicle | max_load\nV1 | 9"),
        "constraints": table("expression | max\nkm | 100"),
    }
    assert "row 2, column A (expression): needs a table of distances, or coordinates" in refusal(plant)
