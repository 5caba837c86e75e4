import json
import math
import random
from functools import partial

import numpy as np
import pytest

import dairy
import evo
from evo.checkpoint import obstacle
from tests.evo.toy import Toy, after, course
from tests.instances import one_of_everything


@pytest.fixture
def path(tmp_path):
    return tmp_path / "checkpoint.json"


@pytest.mark.parametrize("polls", [3, 7, 8, 30, 61, 10_000])
@pytest.mark.parametrize("variant", [Toy(), Toy(generations=None, stall=3), Toy(offset=math.inf)])
def test_a_resumed_search_ends_as_an_unbroken_one(path, variant, polls):
    instance, seen = one_of_everything(), []
    evo.solve(instance, variant, checkpoint=path, interrupted=after(polls))
    resumed = evo.solve(instance, variant, checkpoint=path, observer=seen.append)
    assert course(resumed) == course(evo.solve(instance, variant))
    assert seen == list(resumed.history)


def test_resuming_does_not_repeat_finished_generations(path):
    first = evo.solve(one_of_everything(), Toy(), checkpoint=path, interrupted=after(60))
    resumed = evo.solve(one_of_everything(), Toy(), checkpoint=path)
    assert resumed.history[:5] == first.history[:5]
    assert resumed.seconds > first.history[4]["seconds"]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"seed": 1}, "seed"),
        ({"variant": Toy(pmut=0.5)}, "pmut"),
        ({"instance": one_of_everything({"centers.shortage_cost": 3})}, "instance"),
        ({"start": dairy.Plan("other", 0)}, "start plan"),
    ],
)
def test_a_checkpoint_of_another_search_is_refused(path, change, named):
    search = {"instance": one_of_everything(), "variant": Toy(), "checkpoint": path}
    evo.solve(**search)
    with pytest.raises(dairy.InputError, match=f"another {named};"):
        evo.solve(**search | change)


@pytest.mark.parametrize(
    "damage", [lambda text: text[:200], lambda text: text.replace("7", "8"), lambda _: ""]
)
def test_a_damaged_checkpoint_is_a_warning_and_a_fresh_start(path, caplog, damage):
    first = evo.solve(one_of_everything(), Toy(), checkpoint=path)
    path.write_text(damage(path.read_text()))
    assert course(evo.solve(one_of_everything(), Toy(), checkpoint=path)) == course(first)
    assert "damaged" in caplog.text


def test_a_newer_format_is_refused_and_kept(path):
    path.write_text(json.dumps({"format": "checkpoint/4"}))
    with pytest.raises(dairy.InputError, match="newer"):
        evo.solve(one_of_everything(), Toy(), checkpoint=path)
    assert "checkpoint/4" in path.read_text()


def test_a_checkpoint_that_cannot_be_written_does_not_end_the_search(path, caplog):
    path.write_text("a file, not a folder")
    assert evo.solve(one_of_everything(), Toy(), checkpoint=path / "inside.json").generations == 20
    assert caplog.text.count("cannot be written") == 1


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"generations": 9}, {"generations": 12}),
        ({"generations": 9}, {"generations": None, "evaluations": 78, "workers": 2}),
        ({"generations": None, "evaluations": 60}, {"generations": 12}),
    ],
)
def test_a_finished_search_goes_on_under_higher_limits(path, first, second):
    instance = one_of_everything()
    finished = evo.solve(instance, Toy(**first), checkpoint=path)
    assert obstacle(path, instance, Toy(**second)) is None
    continued = evo.solve(instance, Toy(**second), checkpoint=path)
    assert continued.history[:10] == finished.history  # Their seconds show that they were not run again.
    assert course(continued) == course(evo.solve(instance, Toy(**second)))
    assert continued.generations == 12


def test_a_search_that_met_its_time_limit_is_saved_whole(path):
    timed = Toy(generations=None, time_limit=0.02)
    finished = evo.solve(one_of_everything(), timed, checkpoint=path)
    assert (
        evo.solve(one_of_everything(), timed, checkpoint=path).history[: len(finished.history)]
        == finished.history
    )


def test_a_limit_below_what_is_spent_is_refused(path):
    evo.solve(one_of_everything(), Toy(generations=12), checkpoint=path)
    assert "beyond generations=9" in obstacle(path, one_of_everything(), Toy(generations=9))
    with pytest.raises(dairy.InputError, match="beyond generations=9"):
        evo.solve(one_of_everything(), Toy(generations=9), checkpoint=path)


def test_a_stalled_search_says_why_more_generations_change_nothing(path, caplog):
    evo.solve(one_of_everything(), Toy(stall=2, step=0), checkpoint=path)
    assert (
        evo.solve(one_of_everything(), Toy(stall=2, step=0, generations=50), checkpoint=path).generations == 2
    )
    assert "has met its limit `stall`" in caplog.text


def test_a_missing_checkpoint_is_an_obstacle(path):
    assert "missing" in obstacle(path, one_of_everything(), Toy())


@pytest.mark.parametrize("noise", [random.random, np.random.standard_normal])
def test_the_global_generators_are_seeded_saved_and_kept_from_the_caller(path, noise):
    search = partial(evo.solve, one_of_everything(), Toy(noise=noise))
    before = random.getstate(), np.random.get_bit_generator().state["state"]["pos"]
    unbroken = course(search())
    assert (random.getstate(), np.random.get_bit_generator().state["state"]["pos"]) == before
    assert course(search(observer=lambda row: noise())) == unbroken
    search(checkpoint=path, interrupted=after(40))
    assert course(search(checkpoint=path)) == unbroken
    assert unbroken != course(evo.solve(one_of_everything(), Toy()))
