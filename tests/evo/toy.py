"""A variant with no decoder, to test the engine alone: a genome is three numbers that cost their size."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from deap import base

import dairy
import evo
from evo.selection import keep_best


@dataclass(frozen=True, kw_only=True)
class Toy(evo.Variant):
    npop: int = 6
    generations: int | None = 20
    step: float = 1.0
    offset: float = 0.0
    noise: Callable[[], float] = float

    def toolbox(self, instance, rng, start, budget):
        state = {"step": self.step}

        def breed(population):
            state["step"] *= 0.9 + self.noise() / 100
            return [(member.genome + state["step"] * rng.normal(size=3)).tolist() for member in population]

        def evaluate(genomes):
            return [self.offset + np.abs(genome).sum() for genome in genomes if not budget.expired()]

        toolbox = base.Toolbox()
        toolbox.register("populate", lambda: rng.uniform(5, 9, (self.npop, 3)).tolist())
        toolbox.register("breed", breed)
        toolbox.register("evaluate", evaluate)
        toolbox.register("survive", keep_best, count=self.npop)
        toolbox.register("diversity", lambda population: 1.0)
        toolbox.register("to_plan", lambda genome: dairy.idle_plan(instance))
        toolbox.register("details", lambda genome: {"genome": genome})
        toolbox.register("dump", lambda genome: genome)
        toolbox.register("load", lambda data: data)
        toolbox.register("dump_state", state.copy)
        toolbox.register("load_state", state.update)
        return toolbox


def course(result):
    """All of a result that a seed decides."""
    rows = [{key: row[key] for key in row if key != "seconds"} for row in result.history]
    details = {key: value for key, value in result.details.items() if key != "steps"}  # These hold seconds.
    return result.plan, rows, details, result.generations, result.evaluations, result.stop_reason


def after(calls):
    """An `interrupted` that turns true after so many polls."""
    polls = iter(range(calls))
    return lambda: next(polls, None) is None
