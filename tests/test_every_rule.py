"""Every optional rule against every solver: it finds the known optimum, or declines as it declares."""

import math
from functools import cache
from pathlib import Path

import pytest

import dairy
import evo
import exact
from dairy import Rule
from exact.runtime.plain import solve_plain
from exact.runtime.strategy import solve_by_all_means
from experiments.config.hydra_app import parse
from experiments.config.settings import read_settings
from tests.exact.optima import drawn, draws
from tests.exact.solvers import at_most, state_for
from tests.instances import reference_cost, stored, stored_names

CASES = stored_names("road-*", "stock-*")
"""Each turns on the rule that it is named for."""
MIXED = ["knot-04", "knot-12"]
REFERENCES = {"plain": lambda state: solve_plain(state, "highs"), "highs": solve_by_all_means}
ON_THE_PAPERS_STRINGS = sorted(
    {path.stem for path in (Path(__file__).parents[1] / "conf" / "ga").glob("*.yaml")} - {"memetic", "none"}
)


def assert_optimal(name, plan):
    verdict = dairy.check(stored(name), plan)
    assert verdict.violations == ()
    assert plan.cost == pytest.approx(verdict.cost) == pytest.approx(reference_cost(name), rel=2e-6)


def proven(instance, reference):
    state, best = state_for(instance)
    REFERENCES[reference](state)
    return best.close("")


@cache
def configured(variant):
    overrides = [f"ga={variant}", "ga.npop=8", "ga.generations=4"]
    return read_settings(parse(argv=overrides).compose()).variant


def test_each_rule_has_a_case():
    covered = {
        rule for name in [*CASES, *stored_names("limit-*")] for rule in dairy.rules_in_use(stored(name))
    }
    assert covered == set(Rule) - {Rule.HOLDING_BACK}


@pytest.mark.parametrize("reference", REFERENCES)
@pytest.mark.parametrize("name", CASES)
def test_both_references_prove_the_optimum(name, reference):
    result = proven(stored(name), reference)
    assert (result.status, result.bound) == ("optimal", pytest.approx(reference_cost(name), rel=2e-6))
    assert_optimal(name, result.plan)


def test_the_rules_reach_the_references_own_process():
    result = exact.solve(stored("weave-04"), exact.Highs(time_limit=300))
    assert result.status == "optimal"
    assert_optimal("weave-04", result.plan)


@pytest.mark.parametrize("variant", ON_THE_PAPERS_STRINGS)
def test_the_variants_on_the_papers_strings_decline_each_rule_by_its_field(variant):
    for name in CASES:
        if not (rules := dairy.rules_in_use(stored(name))):  # Such as costs by the km, which they have.
            assert_optimal(name, evo.solve(stored(name), configured(variant)).plan)
            continue
        with pytest.raises(dairy.InputError, match="ga=memetic") as refusal:
            evo.solve(stored(name), configured(variant))
        assert all(any(field in str(refusal.value) for field in rule.fields) for rule in rules)


def searched(instance, target, generations):
    """The memetic GA's plan. The search ends early once it costs `target`."""
    best = [math.inf]
    return evo.solve(
        instance,
        evo.Memetic(generations=generations, time_limit=None),
        observer=lambda row: best.append(row["best"]),
        interrupted=lambda: best[-1] <= target * (1 + 1e-6) + 1e-4,
    ).plan


@pytest.mark.parametrize("name", [*CASES, *MIXED])
def test_the_memetic_ga_finds_the_optimum(name):
    assert_optimal(name, searched(stored(name), reference_cost(name), 100))


@draws(15, "mixed")
def test_the_memetic_ga_is_never_below_a_proven_optimum_nor_far_above(kind, seed):
    instance, best = drawn(kind, seed)
    if best == math.inf:
        with pytest.raises(dairy.InfeasibleError):
            searched(instance, best, 2)
    else:
        cost = dairy.certify(instance, searched(instance, best, 40)).cost
        assert at_most(best, cost)
        assert cost <= 1.02 * best + 1e-4
