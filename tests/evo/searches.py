"""Running and judging short searches on the paper's strings."""

import random
from unittest import mock

import numpy as np
import pytest

import dairy
import evo
from experiments.config.hydra_app import parse
from experiments.config.settings import read_settings
from tests.evo.toy import course

BOTH = [evo.Stage(1, "both", "both")]


def configured(*overrides):
    return read_settings(parse(argv=overrides).compose()).variant


def whole_course(result):
    """`course`, and every gene of the last population."""
    return course(result), [
        (one.cost, *(string.tolist() for string in one.genome)) for one in result.population
    ]


def assert_costs_match_genomes(instance, result, decoder=evo.PaperDecoder):
    """Of a search with seed 0, whose decoder makes the first draw."""
    fresh = decoder(instance, np.random.default_rng(0))
    assert fresh.costs([one.genome for one in result.population]) == [one.cost for one in result.population]
    assert dairy.check(instance, result.plan).valid
    assert result.plan.cost == pytest.approx(result.history[-1]["best"])


class _KilledError(Exception):
    pass


def killed_and_resumed(instance, variant, path, generation, **options):
    """The search dies without a last write, and goes on where `random` is in another state."""

    def die(row):
        if row["generation"] == generation:
            raise _KilledError

    with mock.patch("evo.checkpoint.SECONDS_BETWEEN_WRITES", 0), mock.patch("os.fsync"):
        with pytest.raises(_KilledError):
            evo.solve(instance, variant, checkpoint=path, observer=die, **options)
        assert evo.checkpoint.obstacle(path, instance, variant, **options) is None
        random.random()
        return evo.solve(instance, variant, checkpoint=path, **options)
