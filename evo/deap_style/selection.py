"""Any selection, ours or in DEAP's style, as a function from costs to indices."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from deap import base, tools

from evo.deap_style.wrapper import DeapList, Part
from evo.individual import fitness_class
from evo.selection import pareto_ranks, wheel_weights

_PROPORTIONAL = ("selRoulette", "selStochasticUniversalSampling")
"""These read a fitness as a share of the wheel whatever its sign, and so would favour the dearest."""
_WITHOUT_REPEATS = ("selNSGA2", "selNSGA3", "selSPEA2")
_BY_DOMINANCE = (*_WITHOUT_REPEATS, "selTournamentDCD")

GenesOf = Callable[[int], list[Any]]


class _Weight(base.Fitness):
    weights = (1.0,)


@dataclass(frozen=True)
class CheckedSelection:
    """An `evo.selection.Selection` that returns exactly the number of indices asked for."""

    part: Part

    def __call__(
        self,
        costs: np.ndarray,
        count: int,
        rng: np.random.Generator,
        genes_of: GenesOf | None = None,
        objectives: np.ndarray | None = None,
    ) -> np.ndarray:
        """Pick. `genes_of(index)` fills the individuals of a user's function in DEAP's style.

        `objectives`, `[individuals, objectives]`, replace the costs for a function that can compare vectors.
        """
        if self.part.in_deap_style:
            by_vectors = objectives is not None and self.part.stock_name in (None, *_BY_DOMINANCE)
            individuals = self._individuals(objectives if by_vectors else costs, genes_of)  # type: ignore[arg-type]
            return np.array(self._by_deap(individuals, count), dtype=np.int64)
        picked = np.asarray(self.part(costs.copy(), count, rng))
        if picked.shape != (count,) or not set(picked.tolist()) <= set(range(len(costs))):
            raise self.part.refusal(
                f"return {count} indices into the costs that it is given", f"returned {picked.tolist()!r:.60}"
            )
        return picked.astype(np.int64)

    def _individuals(self, costs: np.ndarray, genes_of: GenesOf | None) -> list[DeapList]:
        stock, values = self.part.stock_name, costs
        if stock in _PROPORTIONAL:
            values = wheel_weights(costs)
        elif stock:  # Several of them subtract one fitness from another.
            values = np.minimum(costs, 2 * np.abs(costs[np.isfinite(costs)]).max(initial=0) + 1)
        if stock and values.ndim > 1:  # SPEA2 measures distances, for which objectives need one scale.
            values = (values - values.min(axis=0)) / np.where(
                np.ptp(values, axis=0), np.ptp(values, axis=0), 1
            )
        individuals = []
        for position, value in enumerate(values.tolist()):
            individual = DeapList(genes_of(position) if genes_of and not stock else ())
            individual.position = position
            if stock in _PROPORTIONAL:
                individual.fitness = _Weight()
            elif values.ndim > 1:
                individual.fitness = fitness_class(len(value))()
            individual.fitness.values = value if values.ndim > 1 else (value,)
            individuals.append(individual)
        return individuals

    def _by_deap(self, individuals: list[DeapList], count: int) -> list[int]:
        """One that picks nobody twice, such as `selBest`, is asked again when it runs out of individuals."""
        picked: list[int] = []
        while (wanted := count - len(picked)) > 0:
            chosen = self._ask(list(individuals), wanted)
            if not (
                isinstance(chosen, Sequence)
                and len(chosen) in (wanted, min(wanted, len(individuals)))
                and all(hasattr(one, "position") for one in chosen)
            ):
                raise self.part.refusal(
                    f"return a list of {wanted} of the individuals that it is given",
                    f"returned {len(chosen)} items"
                    if isinstance(chosen, Sequence)
                    else f"returned {chosen!r:.60}",
                )
            picked += [one.position for one in chosen]
        return picked

    def _ask(self, individuals: list[DeapList], wanted: int) -> Any:
        most = min(wanted, len(individuals))
        objectives = len(individuals[0].fitness.values)
        if self.part.stock_name == "selTournamentDCD":
            for front in _fronts(individuals) if objectives > 1 else [individuals]:
                tools.emo.assignCrowdingDist(front)
            # It takes its entrants in fours.
            entrants = individuals if objectives > 1 and len(individuals) % 4 == 0 else individuals * 4
            return self.part(entrants, len(entrants))[:most]
        count = most if self.part.stock_name in _WITHOUT_REPEATS else wanted
        return self.part(individuals, count, **_reference_directions(self.part, objectives, count))


def _fronts(individuals: list[DeapList]) -> list[list[DeapList]]:
    ranks = pareto_ranks(np.array([one.fitness.values for one in individuals]))
    return [[individuals[at] for at in np.flatnonzero(ranks == rank)] for rank in np.unique(ranks)]


def _reference_directions(part: Part, objectives: int, count: int) -> dict[str, Any]:
    """A config file cannot know the objectives, so NSGA-III may leave these out and get about `count`."""
    if part.stock_name != "selNSGA3" or "ref_points" in part.call.keywords:
        return {}
    divisions = [each for each in range(1, count) if math.comb(each + objectives - 1, each) <= count]
    return {"ref_points": tools.uniform_reference_points(objectives, max(divisions, default=1))}


def checked_selection(key: str, operator: Any) -> CheckedSelection:
    """Check a selection, and give it the engine's calling convention.

    Args:
        key: The name of the setting, for messages.
        operator: One of `evo.selection` or a function like them, one of `deap.tools`, or one marked with
            `from_deap`; with its arguments bound, if it has any.

    Returns:
        A function of `(costs, count, rng)` to `count` indices. It may draw from the global `random`.

    Raises:
        InputError: If the operator is no selection, or lacks an argument.
    """
    part = Part.of(key, operator)
    part.require_kind("sel", "selection")
    if part.stock_name == "selNSGA3WithMemory":
        raise part.refusal("keep nothing between calls that a checkpoint would lose", "does")
    parameters = ("individuals", "k") if part.in_deap_style else ("costs", "count", "rng")
    part.require_signature(*parameters, **_reference_directions(part, objectives=2, count=2))
    return CheckedSelection(part)
