"""The pages on the model name everything that the code has, and only places that exist."""

import re
from dataclasses import fields
from pathlib import Path

import dairy
from dairy.evaluation.rules import RULES
from dairy.instance import array_fields

ROOT = Path(__file__).parents[2]


def quoted(page):
    return set(re.findall(r"(?<!`)`([^`\n]+)`", (ROOT / "docs" / page).read_text()))


def test_the_model_has_every_rule_and_cost():
    names = {rule.__name__ for rule in RULES} | {rule.name for rule in dairy.Rule}
    assert (names | {component.name for component in fields(dairy.Costs)}) - quoted("model.md") == set()


def test_the_format_has_every_field():
    assert {key for _, key, _ in array_fields()} - quoted("formats.md") == set()


def test_the_guide_to_adding_a_rule_leads_to_files_that_exist():
    paths = [
        text for text in quoted("adding-a-rule.md") if re.match(r"(dairy|evo|exact|experiments|tests)/", text)
    ]
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
